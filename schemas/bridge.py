"""The bridge's file format, which maps a model tramway's sensors and lights to a layout's."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator, Field

from .base import Model, Name
from .errors import unknown
from .layout import Layout
from .netlist import Lamp
from .units import Interval


def _channel(text: str) -> str:
    if not text.isprintable() or "+" in text or "#" in text:
        raise ValueError("a channel is the start of a topic. Leave out '+' and '#'")
    return text


class Hookup(Model):
    """Keys are JMRI's names, as they stand in its topics."""

    channel: Annotated[str, AfterValidator(_channel)] = Field(
        "", description="What JMRI puts before every topic, such as /trains/"
    )
    sensors: dict[Name, Name] = Field({}, description="The contactor that each sensor works")
    lights: dict[Name, Name] = Field({}, description="The lamp, BOX.LAMP, that each light follows")
    power: Name | None = Field(None, description="The substation that track power switches")
    pulse: Interval = Field(0.4, description="How long a sensor closes its contactor")

    def lamps(self, layout: Layout) -> dict[str, tuple[str, str]]:
        """Each light's box and lamp. Raises `InputError` for any name that the layout lacks."""
        for sensor, contactor in self.sensors.items():
            if contactor not in layout.contactors:
                raise unknown("contactor", contactor, layout.contactors, ("sensors", sensor))
        if self.power is not None and self.power not in layout.substations:
            raise unknown("substation", self.power, layout.substations, ("power",))
        lamps = {
            f"{box.id}.{part.shows or part.id}": (box.id, part.shows or part.id)
            for box in layout.boxes.values()
            for part in layout.designs[box.design].parts
            if isinstance(part, Lamp)
        }
        for light, lamp in self.lights.items():
            if lamp not in lamps:
                raise unknown("lamp", lamp, lamps, ("lights", light))
        return {light: lamps[lamp] for light, lamp in self.lights.items()}
