"""What the model has reported of its sensors, switches and power, and whether to believe it."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from itertools import count

from ...schemas.bridge import Hookup, TopicPair
from ..mqtt.client import Received

_SENSOR = {b"ACTIVE": True, b"INACTIVE": False}
_TURNOUT = {b"THROWN": True, b"CLOSED": False}
_POWER = {b"ON": True, b"OFF": False}

logger = logging.getLogger("trolleywire")


@dataclass(eq=False)
class Input:
    """One thing on the model that is active or not."""

    name: str
    topics: tuple[str, ...]
    meanings: dict[bytes, bool]
    active: bool | None = None
    """None until it is reported, or if the report has no meaning."""
    live: bool = False
    """Whether it was heard as it happened, since the model was last lost."""
    source: str | None = None
    turn: int = 0
    """Higher for the input that changed later."""


class Inputs:
    """Owns the last report of each input, and the news of the model's last will."""

    def __init__(self, hookup: Hookup) -> None:
        def make(name: str, pair: TopicPair, meanings: dict[bytes, bool], inverted: bool) -> Input:
            meant = {payload: active != inverted for payload, active in meanings.items()}
            made = Input(name, hookup.topics_for(pair, name), meant)
            for topic in made.topics:
                self._on.setdefault(topic, []).append(made)
            return made

        topics = hookup.topics
        self._on: dict[str, list[Input]] = {}
        self.sensors = {
            name: make(name, topics.sensor, _SENSOR, each.inverted)
            for name, each in hookup.sensors.items()
        }
        self.switches = {
            name: make(name, topics.turnout, _TURNOUT, each.inverted)
            if each.turnout
            else make(name, topics.sensor, _SENSOR, each.inverted)
            for name, each in hookup.levers.items()
        }
        self.power = make("", topics.power, _POWER, False) if hookup.power else None
        self._will = hookup.channel + topics.will, topics.will_message.encode()
        self._will_stands = False
        self.lost = False
        """Whether the will has been heard as it happened, and no report since."""
        self._turns = count(1)

    @property
    def topics(self) -> list[str]:
        return [self._will[0], *self._on]

    def trusted(self, each: Input) -> bool | None:
        """Whether an input is active, or None if that is not known. A will voids older reports."""
        return each.active if each.live or not self._will_stands else None

    def forget(self) -> None:
        """The connection is lost. The broker will say again what it has retained."""
        self._will_stands = False
        for inputs in self._on.values():
            for each in inputs:
                each.active, each.live, each.source = None, False, None

    def hear(self, message: Received) -> list[Input]:
        """Returns the inputs that have changed just now.

        A retained value is what happened some time ago, and a repeated one is an echo.
        """
        topic, payload, retained = message
        if topic == self._will[0]:
            self._hear_will(stands=payload == self._will[1], retained=retained)
        changed = []
        for each in self._on.get(topic, ()):
            if retained and (each.live or each.source == each.topics[0] != topic):
                continue  # what the model said itself counts for more than JMRI's copy
            active = each.meanings.get(payload)
            if active != each.active:
                each.turn = next(self._turns)
                changed += [] if retained else [each]
            each.active, each.live, each.source = active, not retained, topic
            self.lost &= retained
        return changed

    def _hear_will(self, *, stands: bool, retained: bool) -> None:
        self._will_stands = stands
        if not retained:
            self.lost = stands and bool(self._on)
            for inputs in self._on.values():
                for each in inputs:
                    each.live &= not stands
        if stands:
            logger.warning(
                "%s says that the model was lost, so each sensor is doubted until it reports. "
                "If the model is back, publish an empty retained message there.",
                self._will[0],
            )
