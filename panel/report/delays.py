"""How one tram's wait was passed on to others."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from .blame import Blame
from .history import History
from .waits import Wait, waits

NOTICEABLE = 5.0
"""Seconds. A shorter wait is counted, but is not taken to have delayed anyone else."""
MOST_EARLIER = 50
"""How many of a late tram's latest waits are searched for the cause."""


@dataclass(eq=False)
class Delay:
    """A wait, or the part of one that was for one tram."""

    wait: Wait
    blocker: str | None
    """The tram waited for."""
    cause: Delay | None = None
    """The wait that had made that tram late."""
    knock_on: float = 0.0
    """How many seconds of this wait are put down to the cause."""
    passed_on: list[Delay] = field(default_factory=list)
    """The waits that this is the cause of."""

    @property
    def inherited(self) -> bool:
        """Whether it is mostly a knock-on, so that what it passes on belongs to the same chain."""
        return self.knock_on >= self.wait.length / 2

    def follows_from(self, other: Delay) -> bool:
        link: Delay | None = self
        while link and link is not other:
            link = link.cause
        return link is other


class _Timing(NamedTuple):
    """How late a tram was on leaving a stop, or at the end of a trip."""

    t: float
    late: float
    ends_trip: bool


def delays(history: History) -> list[Delay]:
    """Every wait in order, each linked to the wait that had made the tram in its way late."""
    blame = Blame(history)
    found = [
        Delay(replace(wait, start=start, end=end), blocker)
        for wait in waits(history)
        for start, end, blocker in blame.shares(wait)
    ]
    found.sort(key=lambda each: each.wait.start)
    noticed = [each for each in found if each.wait.length >= NOTICEABLE]
    by_tram: dict[str, list[Delay]] = defaultdict(list)
    for delay in noticed:
        by_tram[delay.wait.tram].append(delay)
    timings = {tram: _timings(history, tram) for tram in by_tram}
    charged: dict[tuple[Delay | None, str], float] = defaultdict(float)
    for delay in noticed:
        if delay.blocker is None or delay.blocker not in by_tram:
            continue
        cause, carried = _cause(delay, by_tram[delay.blocker], timings[delay.blocker])
        carried -= charged[cause, delay.wait.trip]  # a trip cannot lose the same seconds twice
        own = timings[delay.wait.tram]
        following = bisect_left(own, delay.wait.end, key=lambda each: each.t)
        lost = own[following].late if following < len(own) else inf
        if cause and (seconds := min(delay.wait.length, carried, lost)) >= NOTICEABLE:
            delay.cause, delay.knock_on = cause, seconds
            charged[cause, delay.wait.trip] += seconds
            cause.passed_on.append(delay)
    return found


def _timings(history: History, tram: str) -> list[_Timing]:
    found = []
    for trip in history.layout.trams[tram].trips:
        times = history.trips[trip]
        found += [_Timing(stop.ready, stop.ready - stop.due, False) for stop in times.stops]
        if times.completed is not None and times.delay is not None:
            found.append(_Timing(times.completed, times.delay, True))
    return found


def _cause(
    delay: Delay, earlier: list[Delay], timings: list[_Timing]
) -> tuple[Delay | None, float]:
    """Of the blocker's waits, that of which most had not been made up, and how many seconds."""
    wait, cause, most, late = delay.wait, None, 0.0, inf
    timed = bisect_right(timings, wait.end, key=lambda each: each.t)
    begun = bisect_left(earlier, wait.end, key=lambda each: each.wait.start)
    latest = timings[timed - 1] if timed else None
    # One that is laying over stands where it would have stood if it had been punctual.
    laying_over = latest.t if latest and latest.ends_trip and latest.t < wait.start else -inf
    for each in reversed(earlier[max(0, begun - MOST_EARLIER) : begun]):
        while timed and timings[timed - 1].t >= each.wait.end:
            timed -= 1
            late = min(late, timings[timed].late)
        if late < NOTICEABLE or each.wait.end <= laying_over:
            break
        carried = min(min(each.wait.end, wait.end) - each.wait.start, late)
        in_return = each.blocker == wait.tram and each.wait.start > wait.start
        if carried > most and not in_return and not each.follows_from(delay):
            cause, most = each, carried
    return cause, most
