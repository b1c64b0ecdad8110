"""One simulation of a pattern at one headway. It ends as soon as it is plain whether delays grow."""

from __future__ import annotations

import asyncio
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from math import ceil
from statistics import fmean
from typing import NamedTuple

from ...schemas.envelope import Envelope
from ...schemas.layout import Layout, Trip
from ...schemas.messages import Incident, Presence, Status, TripMark
from ...simulation.plan.build import Plan
from ...simulation.runtime.run import play
from .arithmetic import Stretch, sums
from .growth import Lateness, Trend, trend
from .offer import journey_time
from .pattern import Pattern
from .usage import Usage, Use

FEWEST_CYCLES = 10
USUAL_CYCLES = 24
MOST_CYCLES = 60
"""Headways that are measured once the line has filled: in a plain case, usually, and in doubt."""
PLATOONS_S = 3600.0
"""However long the platoons, each direction has had a few turns after this."""
CROWDED, CROWDED_PER_SECTION = 4, 1 / 3
"""Vehicles that follow one another can get through in ever longer platoons, ever later, and those
are slow to simulate. Unless a trial is thorough, it fails once they are this many headways late."""
HOPELESS_S = 1800.0
"""Delays that have risen steadily by this much are not waiting for their turn."""
QUEUE_FORMS = 1.5
"""Once delays have grown by this many headways there is a queue. A line may then carry more,
since vehicles cross at other loops or follow one another, so growth before that proves nothing."""
IDLE_S = 14.0
"""A stretch that is idle for no longer than this between one vehicle and the next is full."""
NEGLIGIBLE = 0.002
"""Growth in one headway, as a share of it, that counts as none."""
THE_END = ""
"""The point at which trips are completed."""


class Outcome(NamedTuple):
    headway: int
    steady: bool
    crowded: bool
    """Whether it failed only for the length of its delays, which might have levelled off."""
    may_level_off: bool
    """Whether delays grew so slowly that the queue which might stop them had yet to form."""
    growth: float
    """Seconds of delay added in each headway, where it grows most surely."""
    noise: float
    """The standard error of that."""
    delays: list[float]
    """The mean delay on arrival of the first trips of the workings, then the second, and so on."""
    mean_delay: float | None
    """Of trips completed once the line had filled."""
    stretches: dict[Stretch, Use]
    loops: dict[str, float]
    incidents: tuple[str, ...]
    simulated: float

    @property
    def managed(self) -> float | None:
        """The headway at which trips got through an overloaded line. None if it did not tell."""
        share = 1 - self.growth / self.headway
        return self.headway / share if share > 0.1 and not self.crowded else None

    @property
    def followed(self) -> bool:
        return any(use.followed for use in self.stretches.values())


def try_headway(pattern: Pattern, headway: int, thorough: bool) -> Outcome:
    lag = max(each.first(headway) for each in pattern.workings)
    worked = sums(pattern)
    filling = ceil((lag + 1.25 * worked.longest_trip) / headway) + 2
    most = max(MOST_CYCLES, ceil(4 * PLATOONS_S / headway) * thorough)
    plan = pattern.plan(headway, filling + most)
    watch = _Watch(plan, pattern, worked.shared, headway, filling, thorough)
    with suppress(_Decided):
        asyncio.run(play(plan, watchers=[watch]))
        watch.reach(plan.scenario.duration)
    return watch.outcome()


class _Decided(Exception):
    """Ends a run from within its watcher."""


class _Watch:
    """Follows a run, and owns the lateness at each section and at the trips' ends."""

    def __init__(
        self,
        plan: Plan,
        pattern: Pattern,
        shared: frozenset[Stretch],
        headway: int,
        filling: int,
        thorough: bool,
    ) -> None:
        self._layout = layout = plan.layout
        self._thorough = thorough
        self._shared = shared
        self._crowded = False
        self._headway = headway
        self._filling = filling
        self._workings = len(pattern.workings)
        self._cycles = 0
        firsts = [layout.trips[f"{each.trip.id}-1"] for each in pattern.workings]
        self._passages = counts = Counter(
            point for trip in firsts for point in self._points(trip).values()
        )
        self._lateness = {point: Lateness(count, headway) for point, count in counts.items()}
        self._tokens_drift = _tokens_drift(layout, firsts)
        self._on_time = fmean(trip.depart + journey_time(plan, trip) for trip in firsts)
        """The lateness at the trips' ends when there is no delay."""
        sections = max(len(self._points(trip)) - 1 for trip in firsts)
        self._most_delay = (CROWDED + CROWDED_PER_SECTION * sections) * headway
        self._ahead: dict[str, dict[str, str]] = {}
        """For each tram, the tracks that its trip has yet to reach, with their points."""
        self._usage = Usage(layout)
        self._delays: dict[int, list[float]] = defaultdict(list)
        self._settled: list[float] = []
        self._incidents: dict[str, None] = {}

    def __call__(self, envelopes: Sequence[Envelope]) -> None:
        for envelope in envelopes:
            message = envelope.message
            if type(message) is Presence:
                self.reach(time := envelope.t / 1000)
                _, track, tram = envelope.topic.split("/")
                self._usage.presence(time, track, tram, on=message.state == "on")
                if message.state == "on" and (point := self._ahead.get(tram, {}).pop(track, None)):
                    self._lateness[point].passes(time)
            elif type(message) is Status:
                self.reach(time := envelope.t / 1000)
                self._usage.status(time, envelope.subject, message)
            elif type(message) is TripMark:
                self.reach(time := envelope.t / 1000)
                self._mark(time, envelope.subject, message)
            elif type(message) is Incident:
                self._incidents[message.kind] = None

    def reach(self, time: float) -> None:
        """Close each headway that is over by this time. Raises `_Decided` once enough are."""
        while time >= (self._cycles + 1) * self._headway:
            self._cycles += 1
            for lateness in self._lateness.values():
                lateness.end_cycle()
            if self._cycles >= self._filling + FEWEST_CYCLES and self._seen_enough():
                raise _Decided

    def outcome(self) -> Outcome:
        worst, window = self._worst(), self._window()
        delays: list[float] = []
        while len(cycle := self._delays[len(delays) + 1]) == self._workings:
            delays.append(fmean(cycle))
        return Outcome(
            headway=self._headway,
            steady=not self._crowded and worst.at_least(2) <= NEGLIGIBLE * self._headway,
            crowded=self._crowded,
            may_level_off=not self._crowded and self._may_level_off(),
            growth=worst.slope,
            noise=worst.error,
            delays=delays,
            mean_delay=fmean(self._settled) if self._settled else None,
            stretches=self._usage.of_stretches(*window),
            loops=self._usage.of_loops(*window),
            incidents=tuple(self._incidents),
            simulated=window[1],
        )

    def _points(self, trip: Trip) -> dict[str, str]:
        layout = self._layout
        steps = (step for leg in trip.legs for step in layout.paths[leg.path].steps)
        tracks = (layout.tracks[step.track] for step in steps)
        return {THE_END: THE_END} | {each.id: each.of for each in tracks if each.kind != "loop"}

    def _mark(self, time: float, tram: str, mark: TripMark) -> None:
        if mark.state == "started":
            self._ahead[tram] = self._points(self._layout.trips[mark.trip])
            return
        for point in self._ahead.pop(tram).values():  # its end, and any track that it began on
            self._lateness[point].passes(time)
        delay = max(0.0, time - mark.due)
        self._delays[int(mark.trip.rpartition("-")[2])].append(delay)
        if self._cycles >= self._filling:
            self._settled.append(delay)

    def _first_measured(self) -> int:
        """Delays take a while to find their level, so a longer run drops more of its start."""
        return max(self._filling, self._cycles // 3)

    def _window(self) -> tuple[float, float]:
        return self._first_measured() * self._headway, self._cycles * self._headway

    def _trends(self) -> list[Trend]:
        return [trend(each.series[self._first_measured() :]) for each in self._lateness.values()]

    def _worst(self) -> Trend:
        return max(self._trends(), key=lambda each: each.at_least(2))

    def _seen_enough(self) -> bool:
        headway, measured = self._headway, self._cycles - self._filling
        trends, negligible = self._trends(), NEGLIGIBLE * self._headway
        surely = max(each.at_least(6 if measured < USUAL_CYCLES else 4) for each in trends)
        if surely > negligible and self._may_level_off():
            by_the_end = self._worst().slope * (self._filling + MOST_CYCLES)
            return measured >= USUAL_CYCLES and by_the_end < QUEUE_FORMS * headway
        if surely * measured > HOPELESS_S:
            return True
        if any(use.followed for use in self._usage.of_stretches(*self._window()).values()):
            if self._thorough and measured * headway < 2 * PLATOONS_S:
                return False
            if not self._thorough:
                delay = fmean(self._lateness[THE_END].series[-FEWEST_CYCLES:]) - self._on_time
                self._crowded = delay > self._most_delay
                if self._crowded or measured < USUAL_CYCLES:
                    return self._crowded or self._plainly_level(trends)
        if self._tokens_drift:  # a magazine takes a long time to empty
            return False
        if measured < USUAL_CYCLES:
            return surely > 5 * negligible or self._plainly_level(trends)
        return surely > negligible or all(t.at_least(1.5) <= negligible for t in trends)

    def _may_level_off(self) -> bool:
        """Whether delays have grown too little to form a queue, and no stretch is plainly full."""
        if self._worst().slope * self._cycles >= QUEUE_FORMS * self._headway:
            return False
        for stretch, use in self._usage.of_stretches(*self._window()).items():
            passages = max(self._passages[name] for name in stretch)
            full = (1 - use.busy) * self._headway <= IDLE_S * passages
            if full and (use.followed or stretch not in self._shared):
                return False
        return True

    def _plainly_level(self, trends: list[Trend]) -> bool:
        return all(each.at_least(-2) <= NEGLIGIBLE * self._headway for each in trends)


def _tokens_drift(layout: Layout, trips: list[Trip]) -> bool:
    """Whether more of these trips go one way than the other over a section worked by token."""
    balance: Counter[str] = Counter()
    for leg in (leg for trip in trips for leg in trip.legs):
        for step in layout.paths[leg.path].steps:
            balance[step.track] += step.heading
    return any(balance[entry.going[0][0]] for entry in layout.entries if entry.token)
