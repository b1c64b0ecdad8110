"""The things that a tram meets along a path. Every position is that of its front."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ...rules.base import RuleBook, rule_book
from ...schemas.layout import Circuit, Entry, Step, Strip, Track

CLEARANCE = 1.0
"""How far short of the points a tram without a signal stops."""
STAND_OFF = 3.0
"""How far short of converging points a tram waits its turn."""


class Junction(NamedTuple):
    """Points where a tram could foul another that uses neither of its tracks."""

    name: str
    between: tuple[str, str]
    conflicts: tuple[tuple[str, str], ...]
    """The tracks of each movement that it would foul."""


@dataclass(eq=False)
class Way:
    """A track on the path. The tram is on it while its front is from `low` to `high`."""

    index: int
    step: Step
    track: Track
    """In a loop, its own road. It may be given another, of the same length."""
    low: float
    high: float
    places: tuple[str, str]
    """The places behind and ahead."""
    beside: str | None
    """The other road of a loop or double line."""
    in_view: slice
    """The steps on which trams could matter while the front is on this one."""
    sight: float
    group: int | None
    """Which of the path's groups it is in, if the road is chosen here."""
    junction: Junction | None
    """The points at its beginning."""
    is_a_block: bool
    """Whether it is single track, or a signalled double line."""

    @property
    def end(self) -> float:
        return self.low + self.step.length

    @property
    def going(self) -> tuple[str, int]:
        """Its section, and the heading."""
        return self.track.of, self.track.direction or self.step.heading


@dataclass(eq=False)
class Touch:
    """A contactor. The wheel is under it while the tram's front is from `low` to `high`."""

    strip: Strip
    low: float
    high: float
    way: Way
    """The track whose signals it works. It may hang over another."""


Zone = Way | Touch


class Mark(NamedTuple):
    """Running forwards past `x`, the tram enters the zone, or else leaves it."""

    x: float
    enters: bool
    zone: Zone


@dataclass(eq=False)
class Gate:
    """A place that may not be passed without a signal, or at least a look."""

    way: Way
    wait: float
    limit: float
    sections: tuple[tuple[str, int], ...]
    """The single tracks that it leads on to, each with the heading."""
    on_sight: frozenset[str]
    """Those of them that have no signal, and must be seen to be empty."""
    refuge: bool
    """Whether a tram waiting here is clear of the single track."""
    entry: Entry | None = None
    circuit: Circuit | None = None
    touch: Touch | None = None
    """The setting contactor."""
    boxes: tuple[str, ...] = field(init=False)
    book: RuleBook | None = field(init=False)

    def __post_init__(self) -> None:
        self.boxes = self.entry.boxes if self.entry else ()
        self.book = rule_book(self.circuit.working) if self.circuit else None


@dataclass(eq=False)
class Checkpoint:
    """A place where a driver tells the traffic office that he means to go on to a track."""

    way: Way
    stop: float
    """Where he waits if it objects."""
    gate: Gate | None
