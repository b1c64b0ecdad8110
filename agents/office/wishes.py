"""A driver's request that the office has yet to finish with, and the answers that it can get."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ...schemas.messages import Objection
from .journeys import Journey, Stride


class Wait(NamedTuple):
    why: Objection
    other: str | None


@dataclass(eq=False)
class Wish:
    """A tram's wish to go on to a stride. It stands until the tram is on it."""

    journey: Journey
    first: int
    since: int
    rank: int
    """Its trip's place in the timetable, which parts two wishes of one moment."""
    number: int = 0
    """That of the latest request."""
    ready: bool = False
    """If not, its signal is against it."""
    reversing: bool = False
    """It has only just left the line, to change ends."""
    granted: bool = False
    stood_down: bool = False
    """Its leave has once been taken back, for an opposing train that might get the road sooner."""
    objection: Wait | None = None
    """What its driver was last told."""
    found: dict[object, object] = field(default_factory=dict)
    """Results of searches, which hold until the outlook changes."""

    @property
    def stride(self) -> Stride:
        return self.journey.strides[self.first]

    @property
    def joining(self) -> bool:
        """Whether the tram is coming on to the line."""
        return self.first == 0

    @property
    def at_fixed_signal(self) -> bool:
        """Whether its driver asks a signalman, and so cannot tell when he will get the road."""
        gate = self.stride.gate
        return bool(self.first and gate and gate.book and gate.book.procedure == "signal")
