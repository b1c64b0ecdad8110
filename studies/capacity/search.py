"""Closes in on the shortest steady headway of a pattern, two trials at a time.

The trials that are asked for depend only on the outcomes so far, and never on how many processes
there are.
"""

from __future__ import annotations

from math import ceil, floor, inf, sqrt

from .pattern import Pattern
from .trial import Outcome

FINEST, COARSEST = 0.01, 0.05
"""How near the search comes, as a share of the headway. The more that delays scatter, the coarser."""
FOR_PLATOONS = 0.12
"""Platoons only run later and later, so there is no sharp limit to be found."""
MOST_ROUNDS = 10
MOST_JAMS = 6


class Search:
    """Owns the outcomes of one pattern's trials, and says which headways are `wanted` next.

    A `rough` search is for a change that is expected to make no difference.
    """

    def __init__(
        self, title: str, pattern: Pattern, first: tuple[float, float], *, rough: bool = False
    ) -> None:
        self.title = title
        self.pattern = pattern
        self.outcomes: list[Outcome] = []
        self._rough = rough
        self._rounds = 0
        self.wanted = self._untried(*first)

    @property
    def too_short(self) -> Outcome | None:
        """The longest headway at which delays grew, unless they levelled off at a shorter one."""
        least = min((each.headway for each in self.outcomes if each.steady), default=inf)
        growing = (
            each
            for each in self.outcomes
            if not each.steady and not (each.may_level_off and each.headway > least)
        )
        return max(growing, key=lambda each: each.headway, default=None)

    @property
    def found(self) -> Outcome | None:
        """The shortest steady one above that. One that is steady below it was only lucky."""
        low = self.too_short.headway if self.too_short else 0
        above = (each for each in self.outcomes if each.steady and each.headway > low)
        return min(above, key=lambda each: each.headway, default=None)

    def learn(self, outcomes: list[Outcome]) -> None:
        """Take the outcomes of all that were `wanted`."""
        self.outcomes += outcomes
        self._rounds += 1
        self.wanted = self._untried(*self._next()) if self._rounds < MOST_ROUNDS else []

    def _next(self) -> tuple[float, ...]:
        low, high = self.too_short, self.found
        doubtful = low and low.may_level_off and not self._rough
        if low and doubtful and (probes := self._untried(*self._with_a_queue(low))):
            return tuple(probes)
        if low and high:
            return self._between(low, high)
        if high:
            return self._below(high)
        assert low
        if low.crowded:
            return 1.12 * low.headway, 1.4 * low.headway
        if not low.managed:
            jams = sum(each.managed is None and not each.crowded for each in self.outcomes)
            return () if jams >= MOST_JAMS else (1.5 * low.headway, 2.5 * low.headway)
        # Each round that fails to find a steady headway makes the next look further.
        step = self._resolution(low) * 1.5 ** (self._rounds - 1)
        near = max(low.managed * (1 + FINEST / 2), low.headway * (1 + step))
        return ceil(near), ceil(near * (1 + step))

    def _with_a_queue(self, doubtful: Outcome) -> tuple[float, ...]:
        """Shorter headways, at which a queue forms soon enough to show what the line then carries."""
        grew = [each for each in self.outcomes if not each.steady]
        if not (sure := [each for each in grew if not each.may_level_off]):
            shortest = min(each.headway for each in grew)
            return 0.85 * shortest, 0.93 * shortest
        managed = max(sure, key=lambda each: each.headway).managed or inf
        return tuple(each for each in (1.01 * managed, 1.03 * managed) if each < doubtful.headway)

    def _below(self, high: Outcome) -> tuple[float, ...]:
        if high.followed or not high.stretches:  # longer platoons may carry far more
            late = (high.mean_delay or 0) / high.headway
            step = 0.7 if late < 2 else 0.8 if late < 3 else 0.9
            return step * step * high.headway, step * high.headway
        busy = max(use.busy for use in high.stretches.values())
        step = 0.02 * 2 ** (self._rounds - 1)
        near = high.headway * min(1 - step, max(0.5, busy + 0.04))
        return near * max(0.5, 1 - 2 * step), near

    def _between(self, low: Outcome, high: Outcome) -> tuple[float, ...]:
        step = max(self._resolution(low), self._resolution(high))
        least, most = low.headway, high.headway
        if most - least <= max(1, ceil(step * most)):
            return ()
        if low.managed is None or low.managed > most * (1 + step) or self._rounds > 3:
            third = (most / least) ** (1 / 3)
            return (sqrt(least * most),) if third**1.5 < 1 + step else (least * third, most / third)
        gap = max(1, floor(step * low.managed))
        upper = min(most, max(least + gap, ceil(low.managed + gap / 2)))
        return tuple(each for each in (upper - gap, upper) if least < each < most)

    def _untried(self, *headways: float) -> list[int]:
        whole = {max(self.pattern.least_headway, round(each)) for each in headways}
        return sorted(whole - {each.headway for each in self.outcomes})

    def _resolution(self, outcome: Outcome) -> float:
        if outcome.crowded:
            return FOR_PLATOONS
        if outcome.followed or self._rough:
            return COARSEST
        return min(COARSEST, max(FINEST, 4 * outcome.noise / outcome.headway))
