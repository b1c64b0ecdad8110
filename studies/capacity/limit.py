"""Reads from a run at the shortest headway which part of the line sets that headway."""

from __future__ import annotations

from typing import NamedTuple

from .arithmetic import Stretch, Sums
from .trial import Outcome

EQUAL = 0.96
"""A stretch that is pressed this nearly as hard as the worst is as much of a limit."""
NEAR = 0.9
"""And one that is pressed this nearly might be, so a loop is tried in it."""
SLACK = 0.7
"""A stretch that is less busy than this is not the limit."""
ELASTIC = 0.85
"""Track that vehicles follow one another through looks full long before it is."""


class Limit(NamedTuple):
    pressure: dict[Stretch, float]
    """How hard each stretch is pressed, the hardest first. Equal ones go by their loads."""
    loop: str | None
    """The loop that is the limit, if no stretch is."""

    def within(self, share: float) -> list[Stretch]:
        most = max(self.pressure.values(), default=0)
        return [stretch for stretch, each in self.pressure.items() if each >= share * most]


def limit(outcome: Outcome, sums: Sums) -> Limit:
    uses = outcome.stretches
    longest = max((sums.loads[each] for each, use in uses.items() if use.followed), default=1)
    pressure = {
        stretch: use.busy * (ELASTIC * sums.loads[stretch] / longest if use.followed else 1)
        for stretch, use in uses.items()
    }
    busiest = max((use.busy for use in uses.values()), default=0)
    loop = max(outcome.loops, key=lambda name: round(outcome.loops[name], 2))
    equal = EQUAL * max(pressure.values(), default=0)
    order = sorted(
        pressure, key=lambda each: (-min(pressure[each], equal), -round(sums.loads[each]))
    )
    return Limit(
        {each: pressure[each] for each in order},
        loop if busiest < min(SLACK, outcome.loops[loop]) else None,
    )
