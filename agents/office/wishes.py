"""A driver's request that the office has yet to finish with, and the answers that it can get."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar, TypeVarTuple, cast

from ...schemas.messages import Objection
from .journeys import Journey, Stride

T = TypeVar("T")
Ts = TypeVarTuple("Ts")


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
    _found: dict[object, object] = field(default_factory=dict)
    _found_for: int = -1

    def once(self, version: int, key: object, search: Callable[[*Ts], T], *given: *Ts) -> T:
        """The result of a search, which is made only once for each version of the outlook."""
        if self._found_for != version:
            self._found, self._found_for = {}, version
        if key not in self._found:
            self._found[key] = search(*given)
        return cast(T, self._found[key])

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
