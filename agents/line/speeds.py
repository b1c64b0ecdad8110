"""How fast a tram may go along its course: for the track, the contactors, and what he can see."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple

from .features import Touch, Way
from .motion import Stretch

SHORT_OF = 3.0
"""Metres by which a driver on sight means to stop short of anything that comes into view."""


class Restriction(NamedTuple):
    """A speed limit that a signal has put on one train."""

    start: float
    end: float
    speed: float


def sight_speed(sight: float, braking: float) -> float:
    """The speed from which ordinary braking stops a tram within what its driver can see."""
    return sqrt(2 * braking * max(sight - SHORT_OF, sight / 2))


class SpeedLimits:
    """Owns the course cut into lengths, over each of which every limit is the same."""

    def __init__(self, ways: Sequence[Way], touches: Sequence[Touch], proved: set[Way]) -> None:
        """On the `proved` ways a signal shows the line to be clear. Elsewhere he goes by sight."""
        looking = list(_looking(ways, proved))
        zones = [(way.low, way.end, way.track.speed or inf, inf, False) for way in ways]
        zones += [(low, high, inf, sight, False) for low, high, sight in looking]
        zones += [
            (each.low, each.high, each.strip.speed, inf, not each.strip.pendulum)
            for each in touches
        ]
        self._bounds = sorted({round(x, 4) for zone in zones for x in zone[:2]})
        self._limits = [(inf, inf, False)] * len(self._bounds)
        """From each bound on: the speed limit, the sight that he depends on, and whether to coast."""
        for low, high, speed, sight, coasting in zones:
            first, last = (bisect_right(self._bounds, round(x, 4)) - 1 for x in (low, high))
            for index in range(first, last):
                was = self._limits[index]
                self._limits[index] = min(was[0], speed), min(was[1], sight), was[2] or coasting
        self.stretches = lru_cache(maxsize=8 * len(ways))(self._stretches)

    def restricted(
        self, start: float, end: float, top: float, braking: float, extra: Sequence[Restriction]
    ) -> tuple[Stretch, ...]:
        """`stretches`, for a tram that has some limits of its own."""
        if not extra:
            return self.stretches(start, end, top, braking)
        cuts = {start, end, *(x for each in extra for x in each[:2] if start < x < end)}
        found: list[Stretch] = []
        for low, high in pairwise(sorted(cuts)):
            limits = (each.speed for each in extra if each.start <= low < each.end)
            found += self.stretches(low, high, min([top, *limits]), braking)
        return tuple(found)

    def _stretches(
        self, start: float, end: float, top: float, braking: float
    ) -> tuple[Stretch, ...]:
        """The way forward from `start` to `end`, for a tram that keeps to the limits."""
        found: list[Stretch] = []
        bounds = self._bounds
        index = bisect_right(bounds, start)
        while start < end:
            until = min(end, bounds[index]) if index < len(bounds) else end
            limit, sight, coasting = self._limits[max(0, index - 1)]
            length, limit = until - start, min(top, limit, sight_speed(sight, braking))
            if found and found[-1][1] == limit and found[-1][2] == coasting:
                length += found.pop()[0]
            if length > 1e-4:
                found.append((round(length, 4), limit, coasting))
            start, index = until, index + 1
        return tuple(found)


def _looking(ways: Sequence[Way], proved: set[Way]) -> Iterator[tuple[float, float, float]]:
    """Where he depends on sight, and how far it reaches. That begins as such a track comes into view."""
    for way in ways:
        if way in proved:
            continue
        yield way.low, way.end, way.sight
        for index in range(way.index - 1, -1, -1):
            before = ways[index]
            if before.end <= way.low - way.sight:
                break
            sight = min(way.sight, before.sight)
            if before.end > way.low - sight:
                yield max(before.low, way.low - sight), before.end, sight
