"""What is asked of `verify`, and what it answers for each set of faults."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .section import Fault

Verdict = Literal["harmless", "stops traffic", "safe", "dangerous", "unconfirmed", "undecided"]
Hands = Literal["method", "any"]
Faults = frozenset[Fault]
Shown = dict[str, list[str]]

SAFE: dict[Verdict, bool] = {
    "harmless": True,
    "stops traffic": True,
    "safe": True,
    "dangerous": False,
}


class Bounds(NamedTuple):
    """How far the search goes. A safe verdict says nothing of what lies beyond these."""

    trams: int = 3
    faults: int = 1
    states: int = 1_000_000
    """The most that one search of one case may visit."""
    length: float = 600.0
    every_order: bool = False
    """Whether relays move in any order under faults too, even on a railway."""
    hands: Hands = "method"


@dataclass(frozen=True)
class Case:
    """The verdict on one set of faults, with the evidence for it."""

    fault: str
    verdict: Verdict
    states: int
    hazards: tuple[str, ...] = ()
    """Of `stops` and `unprotected`."""
    shows: dict[str, Shown] | None = None
    """The lamps at each end once the faults have come: `empty`, or with a tram `from a` and so on."""
    story: tuple[str, ...] = ()
    scenario: dict[str, Any] | None = None
    because: str | None = None
    """The case with fewer faults that is dangerous already."""
    every_order: bool = True
    """False if relays moved only at their real timings, and only while nothing else happened."""
    every_order_trams: int | None = None
    """With so many vehicles, fewer than the bound, every order was tried all the same."""
    race: str | None = None
    """The overtaking on which `story` rests, if real relay timings rule it out."""
    met: dict[Faults, tuple[int, ...]] = field(default_factory=dict, repr=False, compare=False)
    """The settings of the contacts that its search was the first to meet, under each set of faults."""

    @property
    def safe(self) -> bool | None:
        """None if the search was cut short, or found what no replay confirmed."""
        return SAFE.get(self.verdict)


def name_of(faults: Faults) -> str:
    return " + ".join(fault.name for fault in sorted(faults)) or "none"
