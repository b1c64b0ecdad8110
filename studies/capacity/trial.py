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
from ...simulation.runtime.run import play
from .arithmetic import Stretch, sums
from .growth import Lateness, Trend, trend
from .pattern import Pattern
from .usage import Usage, Use

FEWEST_CYCLES = 10
USUAL_CYCLES = 24
MOST_CYCLES = 60
"""Headways that are measured once the line has filled: in a plain case, usually, and in doubt."""
PLATOONS_S = 3600.0
"""Where vehicles follow one another in, each direction must have had a few turns."""
HOPELESS_S = 1800.0
"""Delays that have risen steadily by this much are not waiting for their turn."""
NEGLIGIBLE = 0.002
"""Growth in one headway, as a share of it, that counts as none."""
THE_END = ""
"""The point at which trips are completed."""


class Outcome(NamedTuple):
    headway: int
    steady: bool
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
        """The headway at which trips got through an overloaded line. None if it jammed."""
        share = 1 - self.growth / self.headway
        return self.headway / share if share > 0.1 else None

    @property
    def followed(self) -> bool:
        return any(use.followed for use in self.stretches.values())


def try_headway(pattern: Pattern, headway: int) -> Outcome:
    lag = max(each.first(headway) for each in pattern.workings)
    filling = ceil((lag + 1.25 * sums(pattern).longest_trip) / headway) + 2
    most = max(MOST_CYCLES, ceil(2 * PLATOONS_S / headway))
    plan = pattern.plan(headway, filling + most)
    watch = _Watch(plan.layout, pattern, headway, filling)
    with suppress(_Decided):
        asyncio.run(play(plan, watchers=[watch]))
        watch.reach(plan.scenario.duration)
    return watch.outcome()


class _Decided(Exception):
    """Ends a run from within its watcher."""


class _Watch:
    """Follows a run, and owns the lateness at each section and at the trips' ends."""

    def __init__(self, layout: Layout, pattern: Pattern, headway: int, filling: int) -> None:
        self._layout = layout
        self._headway = headway
        self._filling = filling
        self._workings = len(pattern.workings)
        self._cycles = 0
        firsts = [layout.trips[f"{each.trip.id}-1"] for each in pattern.workings]
        counts = Counter(point for trip in firsts for point in self._points(trip).values())
        self._lateness = {point: Lateness(count, headway) for point, count in counts.items()}
        self._tokens_drift = _tokens_drift(layout, firsts)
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
        delays = []
        while len(cycle := self._delays[len(delays) + 1]) == self._workings:
            delays.append(fmean(cycle))
        return Outcome(
            headway=self._headway,
            steady=worst.at_least(2) <= NEGLIGIBLE * self._headway,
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
        if surely * measured > HOPELESS_S:
            return True
        if self._tokens_drift:  # a magazine takes a long time to empty
            return False
        uses = self._usage.of_stretches(*self._window()).values()
        if measured * headway < PLATOONS_S and any(use.followed for use in uses):
            return False
        if measured < USUAL_CYCLES:
            return surely > 5 * negligible or all(t.at_least(-2) <= negligible for t in trends)
        return surely > negligible or all(t.at_least(1.5) <= negligible for t in trends)


def _tokens_drift(layout: Layout, trips: list[Trip]) -> bool:
    """Whether more of these trips go one way than the other over a section worked by token."""
    balance: Counter[str] = Counter()
    for leg in (leg for trip in trips for leg in trip.legs):
        for step in layout.paths[leg.path].steps:
            balance[step.track] += step.heading
    return any(balance[entry.going[0][0]] for entry in layout.entries if entry.token)
