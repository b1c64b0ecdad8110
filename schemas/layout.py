"""A scenario worked out in full: every track, box, wire and trip, by its final name.

Agents are configured from it, and viewers get it on the retained `layout` topic and in a log's
first line. Distances are metres and times are seconds since the start. A `heading` is 1 from a
section's `from` end to its `to` end, and -1 the other way.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from .base import Model
from .methods import Method
from .netlist import Design
from .scenario import Rules, Stop, Traction
from .units import DAY

VehicleKind = Literal["tram", "train"]


class Place(Model):
    id: str
    name: str
    kind: Literal["loop", "depot", "junction"]
    length: float
    roads: int = 2
    free_roads: bool = Field(False, description="Whether a tram may be given any of them")
    siding: bool
    feed: str
    sides: dict[str, int] = Field(description="The end, 0 or 1, at which each section joins")
    position: tuple[float, float] | None


class Section(Model):
    id: str
    name: str
    origin: str = Field(alias="from")
    to: str
    length: float
    double: bool
    feed: str
    circuit: str | None
    stops: tuple[Stop, ...]


def track_name(section: str, direction: int) -> str:
    return section + {0: "", 1: ".forward", -1: ".back"}[direction]


class Track(Model):
    """A single line, or one road of a loop or of a double line, measured in its `direction`."""

    id: str
    kind: Literal["single", "double", "loop"]
    of: str = Field(description="Its section or loop")
    direction: int = Field(description="A road's heading, or 1 from a loop's end 0; single is 0")
    length: float
    feed: str
    sight: float
    speed: float | None


class Circuit(Model):
    """One installation of a signalling system."""

    id: str
    system: str
    title: str
    working: str = Field(description="Its rule book")
    drivable: bool = Field(True, description="Whether a person can drive over it from the cab")
    stop: tuple[str, ...]
    proceed: tuple[str, ...]
    clear: tuple[str, ...]
    medium: tuple[str, ...] = ()
    reduce: tuple[str, ...] = ()
    medium_speed: float = 0
    trips: tuple[str, ...]
    signalmen: tuple[str, ...]
    sections: tuple[str, ...]
    boxes: tuple[str, ...]
    cables: tuple[str, ...]


class Box(Model):
    id: str
    name: str
    circuit: str
    design: str
    place: str
    feed: str
    cables: tuple[str, ...]
    along: tuple[str, float] | None = Field(description="A section, and metres from its `from` end")
    faces: int | None = Field(
        description="For a fixed signal, the heading of the trains it governs"
    )


class Signalman(Model):
    id: str
    circuit: str
    box: str
    place: str | None = Field(description="Absent at a post within a section")
    method: str
    siding: str | None = Field(None, description="The stop whose siding he works")


class Wire(Model):
    id: str
    nodes: tuple[str, str] = Field(description="In the cable's `from` box, and in its `to` box")
    ohms: float


class Cable(Model):
    id: str
    origin: str = Field(alias="from")
    to: str
    wires: tuple[Wire, ...]
    delay: float


class Contactor(Model):
    id: str
    box: str
    part: str
    reliable_to: float = Field(description="The speed above which a wheel may miss")
    pulse: float | None = Field(None, description="A pendulum closes for this long when struck")
    repeats: tuple[str, ...] = Field((), description="It is closed while these signals are all off")


class Strip(Model):
    """Where trams with one heading over a section work a contactor."""

    contactor: str
    reversing: str | None = Field(description="The contactor worked by a wheel running back")
    section: str
    heading: int
    coming_from: str | None = Field(description="Only for trams that come by this section")
    offset: float = Field(description="From where they enter the section; it may lie outside")
    length: float
    speed: float
    axles: bool = Field(False, description="It is a track circuit, worked by the whole train")
    pendulum: bool = Field(False, description="It may be run under with power on")


class Entry(Model):
    """Where a motorman must have a signal before he goes on over these sections."""

    circuit: str
    going: tuple[tuple[str, int], ...] = Field(description="Each section with its heading")
    coming_from: str | None = Field(description="Only for trams that come by this section")
    boxes: tuple[str, ...]
    contactor: str | None
    limit: float = Field(description="From the start of the first section")
    selector: tuple[str, str, str] | None
    follows_green: tuple[str, ...] | None
    duplicate_avoids: tuple[str, ...] = ()
    retires: bool
    intermediate: bool
    signalman: str | None
    token: bool


class Guard(Model):
    """A tram that entered this way is protected while one of the boxes shows stop."""

    section: str
    heading: int
    boxes: tuple[str, ...]


class Step(Model):
    """A track on a path. `heading` is -1 where the path runs against the track's measure."""

    track: str
    start: float
    length: float
    heading: int


class Halt(Model):
    """A loop (from `start`, for `length`) or a stop (at `start`) on a path."""

    place: str
    start: float
    length: float


class Path(Model):
    """Tracks travelled without turning back. Trams give their positions as `x` along it."""

    id: str
    steps: tuple[Step, ...]
    halts: tuple[Halt, ...] = Field(description="The first is where it begins, the last its end")
    groups: tuple[tuple[int, ...], ...] = Field(
        (), description="Two groups of the steps, by number, at which the road is chosen"
    )
    variants: tuple[tuple[str, ...], ...] = Field(
        (), description="The same path by other roads, by the choice in each group"
    )
    variant_of: str | None = Field(None, description="The path that trips name, if not this")


class Leg(Model):
    """A path, and how a tram comes on to it: from off the line, by turning, or straight on."""

    path: str
    joins: Literal["appear", "turn", "continue"]
    departs: dict[int, float] = Field(description="Timetabled departures, by number of halt")
    arrives: dict[int, float] = Field({}, description="Timetabled arrivals, likewise")


class Trip(Model):
    id: str
    tram: str
    service: str | None
    route: tuple[str, ...]
    depart: float
    legs: tuple[Leg, ...]
    speed: float
    dwell: float
    dwell_spread: float
    reaction: float
    timetabled: bool
    leader: str | None = Field(description="The tram that this trip duplicates")


class Tram(Model):
    id: str
    length: float
    acceleration: float
    braking: float
    traction: Traction = "electric"
    kind: VehicleKind = Field("tram", description="What it is called in text for people")
    trips: tuple[str, ...]


class Layout(Model):
    name: str
    note: str
    start: float = Field(description="Seconds since midnight")
    duration: float
    rules: Rules
    substations: dict[str, float] = Field(description="The voltage of each")
    places: dict[str, Place]
    sections: dict[str, Section]
    tracks: dict[str, Track]
    designs: dict[str, Design]
    circuits: dict[str, Circuit]
    boxes: dict[str, Box]
    cables: dict[str, Cable]
    contactors: dict[str, Contactor]
    signalmen: dict[str, Signalman]
    methods: dict[str, Method]
    strips: tuple[Strip, ...]
    entries: tuple[Entry, ...]
    guards: tuple[Guard, ...]
    paths: dict[str, Path]
    trips: dict[str, Trip]
    trams: dict[str, Tram]

    def by_day(self, t: int) -> bool:
        """Whether it is day-time, `t` milliseconds after the start."""
        dawn, dusk = self.rules.day_time
        hour = (self.start + t / 1000) % DAY
        return dawn <= hour < dusk if dawn <= dusk else not dusk <= hour < dawn

    def tracks_of(self, sections: Iterable[str]) -> list[str]:
        return [
            track_name(name, direction)
            for name in sections
            for direction in ((1, -1) if self.sections[name].double else (0,))
        ]

    def track_at(self, path: str, x: float) -> Track:
        """The track at a point of a path."""
        steps = self.paths[path].steps
        return self.tracks[
            next((each for each in reversed(steps) if each.start < x), steps[0]).track
        ]
