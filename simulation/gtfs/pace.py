"""How fast the vehicles must be, and how early or late each can be anywhere along its run."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Container, Sequence
from itertools import pairwise
from math import sqrt

from ...schemas.scenario import BUILD
from .runs import Call, Run
from .stations import Station
from .track_map import TrackMap

DWELL = 15
"""Seconds at a call for which the feed allows none."""
SPEEDS = (25, 30, 40, 50, 60, 70, 80, 100, 120, 140, 160, 200, 250, 300)
"""In km/h."""
FASTEST_USUAL = 160
HOPELESS = 120
"""A speed above the usual ones is tried only for trips that would otherwise be this late."""
NEAR_ENOUGH = 15
"""Seconds of lateness that do not justify a higher speed."""
_INERTIA = (1 / BUILD["acceleration"] + 1 / BUILD["braking"]) / 2
_NEAR = 0.01


def running(distance: float, speed: float) -> float:
    """The seconds from a stand to a stand, at a top speed in km/h."""
    peak = min(speed / 3.6, sqrt(max(0, distance) / _INERTIA))
    return distance / peak + peak * _INERTIA if peak else 0


def top_speed(
    runs: Sequence[Run], track: TrackMap, loops: Container[Station], allowance: float
) -> int:
    """The lowest round speed at which the runs keep time about as well as at any.

    A vehicle loses `allowance` seconds at each end of a loop.
    """
    patterns = set()
    for run in runs:
        along, zero = track.along([call.station for call in run.calls]), run.calls[0].depart
        hops, start, lost = [], 0.0, 0.0
        for (before, call), end in zip(pairwise(run.calls), along[1:], strict=True):
            lost += allowance * ((before.station in loops) + (call.station in loops))
            if call.stops:
                hops.append((end - start, lost, call.arrive - zero, call.depart - zero))
                start, lost = end, 0
        patterns.add(tuple(hops))
    late = {speed: max(_lateness(hops, speed) for hops in patterns) for speed in SPEEDS}
    best = late[FASTEST_USUAL]
    if best > HOPELESS and late[SPEEDS[-1]] < HOPELESS:
        best = late[SPEEDS[-1]]
    return next(speed for speed in SPEEDS if late[speed] <= best + NEAR_ENOUGH)


def _lateness(hops: tuple[tuple[float, float, int, int], ...], speed: int) -> float:
    clock = worst = 0.0
    for distance, lost, arrive, depart in hops:
        clock += running(distance, speed) + lost
        worst = max(worst, clock - arrive)
        clock = max(clock + DWELL, depart)
    return worst


class Timing:
    """One run's times at any distance along it. It owns the `waits` that are added to the run.

    A feed often gives only the time of leaving a station, and no time where a train does not call.
    So at most places a train can be anywhere from `early`, at full speed, to `late`.
    """

    def __init__(self, run: Run, track: TrackMap, speed: float) -> None:
        self.run = run
        self.metres = track.along([call.station for call in run.calls])
        self.waits: dict[float, Call] = {}
        self._speed = speed
        self._calls = [call for call in run.calls if call.stops]
        self._stops = [at for at, call in zip(self.metres, run.calls, strict=True) if call.stops]

    def booked(self, at: float) -> tuple[float, float]:
        """Its arrival and departure, shared out by distance between stations."""
        index = min(bisect_left(self.metres, at - _NEAR), len(self.metres) - 1)
        call = self.run.calls[index]
        if self.metres[index] <= at + _NEAR:
            return call.arrive, call.depart
        start, left = self.metres[index - 1], self.run.calls[index - 1].depart
        time = left + (call.arrive - left) * (at - start) / (self.metres[index] - start)
        return time, time

    def calls_at(self, at: float) -> bool:
        return self._stops[self._next(at)] <= at + _NEAR

    def early(self, at: float) -> float:
        """The soonest that it can have arrived."""
        index = self._next(at)
        if not index:
            return self._calls[0].depart
        if self.calls_at(at) and self._is_paced(index):
            return self._calls[index].arrive
        start, left = self._last_stand(index, at)
        soonest = left + running(at - start, self._speed)
        return soonest if start in self.waits else min(soonest, self.booked(at)[0])

    def late(self, at: float) -> float:
        """The latest that it can leave."""
        index = self._next(at)
        if self.calls_at(at):
            return self._calls[index].depart
        latest = self._calls[index].arrive - running(self._stops[index] - at, self._speed)
        return max(latest, self.booked(at)[1])

    def expected(self, at: float) -> float:
        """When it will arrive. Towards a booked arrival, a driver takes all the time that he has."""
        index = self._next(at)
        waits_first = any(at - _NEAR <= each < self._stops[index] for each in self.waits)
        if not index or waits_first or not self._is_paced(index):
            return self.early(at)
        start, left = self._last_stand(index, at)
        share = (at - start) / (self._stops[index] - start or 1)
        return left + (self._calls[index].arrive - left) * share

    def leaves(self, at: float) -> float:
        if self.calls_at(at):
            return self.late(at)
        return max(self.expected(at), self.waits[at].depart if at in self.waits else 0)

    def _next(self, at: float) -> int:
        return min(bisect_right(self._stops, at - _NEAR), len(self._stops) - 1)

    def _is_paced(self, index: int) -> bool:
        call = self._calls[index]
        return call.arrive < call.depart or index == len(self._calls) - 1

    def _last_stand(self, index: int, at: float) -> tuple[float, float]:
        """Where it last stood before this distance, and when it left."""
        start, left = self._stops[index - 1], self._calls[index - 1].depart
        waits = (
            (each, call.depart) for each, call in self.waits.items() if start < each < at - _NEAR
        )
        return max(waits, default=(start, left))
