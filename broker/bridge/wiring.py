"""Checks a bridge's file against a run's layout, and works out what each entry stands for."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from ...schemas.bridge import Hookup, Light, Mast, Switch
from ...schemas.errors import InputError, Where, unknown
from ...schemas.layout import Box, Circuit, Layout
from ...schemas.netlist import Counter, Lamp, Lever, Magazine, Part, Relay

ON, OFF = b"ON", b"OFF"


def mast_payload(aspect: str, *, lit: bool = True) -> bytes:
    return f"{aspect}; {'Lit' if lit else 'Unlit'}; Unheld".encode()


class BoxView(NamedTuple):
    """What a box last showed."""

    lit: tuple[str, ...]
    positions: dict[str, str]


class WiredLight(NamedTuple):
    box: str
    name: str
    """Of a lamp, or else of the part that must stand at `when`."""
    when: str | None
    at_danger: bytes

    def shows(self, view: BoxView) -> bytes:
        if self.when is None:
            return ON if self.name in view.lit else OFF
        stands = view.positions.get(self.name, "")
        return ON if self.when in (stands, *stands.split()) else OFF


class WiredMast(NamedTuple):
    box: str
    aspects: dict[str, str]
    danger: str

    @property
    def at_danger(self) -> bytes:
        return mast_payload(self.danger)

    def shows(self, view: BoxView) -> bytes:
        shown = (aspect for lamp, aspect in self.aspects.items() if lamp in view.lit)
        return mast_payload(next(shown, self.danger), lit=bool(view.lit))


class WiredLever(NamedTuple):
    target: str
    active: str
    inactive: str


class WiredMagazine(NamedTuple):
    target: str
    move: str
    fellows: dict[tuple[str, str], int]
    """Every magazine of its circuit, by box and part, with the tokens that it starts with."""


class Wiring:
    """A file's entries by JMRI's names. Making one raises `InputError` for what the layout lacks."""

    def __init__(self, hookup: Hookup, layout: Layout) -> None:
        self._layout = layout
        self._parts = [
            (box, part)
            for box in layout.boxes.values()
            for part in layout.designs[box.design].parts
        ]
        if hookup.power is not None and hookup.power not in layout.substations:
            raise unknown("substation", hookup.power, layout.substations, ("power",))
        self.contactors: dict[str, list[str]] = defaultdict(list)
        """Those that each sensor closes for a moment."""
        self.track_circuits: dict[str, list[str]] = defaultdict(list)
        """The sensors that hold each."""
        self._wire_sensors(hookup)
        unmanned = {each.circuit for each in layout.entries if each.signalman is None}
        self.automatic = {
            target: circuit
            for target in self.track_circuits
            if (circuit := layout.boxes[layout.contactors[target].box].circuit) in unmanned
        }
        """The installation of each track circuit that is in one with automatic signals."""
        self.switches = {
            name: self._switch(each, ("levers", name)) for name, each in hookup.levers.items()
        }
        self.lights = {
            name: self._light(each, ("lights", name)) for name, each in hookup.lights.items()
        }
        self.masts = {
            name: self._mast(each, ("masts", name)) for name, each in hookup.masts.items()
        }

    def _wire_sensors(self, hookup: Hookup) -> None:
        rails: dict[str, set[tuple[str, int, int, int]]] = defaultdict(set)
        for strip in self._layout.strips:
            if strip.axles:
                stretch = strip.section, strip.heading, round(strip.offset), round(strip.length)
                rails[strip.contactor].add(stretch)
        for name, sensor in hookup.sensors.items():
            for target in sensor.works:
                if target not in self._layout.contactors:
                    raise unknown("contactor", target, self._layout.contactors, ("sensors", name))
                if target in rails:
                    self.track_circuits[target].append(name)
                else:
                    self.contactors[name].append(target)
        # The signals at the two ends of a block each have a relay on its rails.
        named = dict(self.track_circuits)
        for other in [each for each in rails if each not in named]:
            for target, sensors in named.items():
                if rails[other] == rails[target]:
                    self.track_circuits[other] += sensors

    def _find(
        self, noun: str, name: str, kinds: tuple[type[Part], ...], where: Where
    ) -> tuple[Box, Part]:
        found = {
            f"{box.id}.{_shown_as(part)}": (box, part)
            for box, part in self._parts
            if isinstance(part, kinds)
        }
        if name not in found:
            raise unknown(noun, name, found, where)
        return found[name]

    def _switch(self, switch: Switch, where: Where) -> WiredLever | WiredMagazine:
        box, part = self._find("lever", switch.works, (Lever, Magazine), where)
        if isinstance(part, Lever):
            for position in (switch.active, switch.inactive):
                if position is not None and position not in part.positions:
                    raise unknown("position", position, part.positions, where)
            first, second, *_ = part.positions
            active = switch.active or (first if switch.inactive == second else second)
            inactive = switch.inactive or (second if active == first else first)
            return WiredLever(switch.works, active, inactive)
        if switch.active not in ("take", "put") or switch.inactive:
            remedy = "Give it `active: take` or `active: put`, and no `inactive`."
            raise InputError(f"{switch.works} is a magazine of tokens", remedy, where=where)
        fellows = {
            (other.id, each.id): each.holds
            for other, each in self._parts
            if isinstance(each, Magazine) and other.circuit == box.circuit
        }
        return WiredMagazine(switch.works, switch.active, fellows)

    def _light(self, light: Light, where: Where) -> WiredLight:
        if light.when is None:
            box, part = self._find("lamp", light.follows, (Lamp,), where)
            circuit, lamp = self._layout.circuits[box.circuit], _shown_as(part)
            stops = lamp in (*circuit.stop, *circuit.trips)
            return WiredLight(box.id, lamp, None, ON if stops else OFF)
        kinds = Relay, Lever, Magazine, Counter
        box, part = self._find("moving part", light.follows, kinds, where)
        if light.when not in _positions(part):
            raise unknown("position", light.when, _positions(part), where)
        return WiredLight(box.id, part.id, light.when, OFF)

    def _mast(self, mast: Mast, where: Where) -> WiredMast:
        layout = self._layout
        if mast.follows not in layout.boxes:
            raise unknown("box", mast.follows, layout.boxes, where)
        box = layout.boxes[mast.follows]
        circuit, parts = layout.circuits[box.circuit], layout.designs[box.design].parts
        lamps = [_shown_as(part) for part in parts if isinstance(part, Lamp)]
        for lamp in mast.aspects or ():
            if lamp not in lamps:
                raise unknown(f"lamp in {box.id} called", lamp, lamps, (*where, "aspects", lamp))
        given = mast.aspects or _usual_aspects(circuit)
        stops = {lamp: mast.danger for lamp in circuit.stop if lamp not in given}
        return WiredMast(box.id, stops | given, mast.danger)


def _usual_aspects(circuit: Circuit) -> dict[str, str]:
    """In the words of JMRI's basic signal system, with the more restrictive first."""
    clear = circuit.clear or circuit.proceed
    cautions = {lamp: "Approach" for lamp in circuit.proceed if lamp not in clear}
    return cautions | dict.fromkeys(clear, "Clear")


def _shown_as(part: Part) -> str:
    return part.shows or part.id if isinstance(part, Lamp) else part.id


def _positions(part: Part) -> tuple[str, ...]:
    if isinstance(part, Relay):
        return ("down", "normal", "reverse") if part.polarised else ("down", "up")
    if isinstance(part, Lever):
        return part.positions
    if isinstance(part, Magazine):
        return "empty", "holding", "even", "odd"
    return "zero", "counting", "right", "left"
