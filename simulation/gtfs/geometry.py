"""Distances on the ground, between stops and along the shapes of a GTFS feed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import cos, hypot, radians
from typing import NamedTuple

METRES_PER_DEGREE = 111_195.0
ON_SHAPE = 40.0
"""A shape that comes within so many metres of a stop has reached it, though it may pass again."""
OFF_SHAPE = 300.0
"""A shape that comes no nearer than this to one of a trip's stops is not believed."""


class Point(NamedTuple):
    latitude: float
    longitude: float


def metres(one: Point, other: Point) -> float:
    return hypot(*_east_and_north(one, other))


def project(point: Point, start: Point, end: Point) -> tuple[float, float]:
    """A point's distance from a straight stretch, and how far along it (0 to 1) it is nearest."""
    (x, y), (east, north) = _east_and_north(start, point), _east_and_north(start, end)
    share = min(1.0, max(0.0, (x * east + y * north) / (east * east + north * north or 1)))
    return hypot(x - share * east, y - share * north), share


def distances(stops: Sequence[Point], shape: Sequence[Point]) -> tuple[list[float], bool]:
    """How far along its way each stop is, and whether that was measured on the shape."""
    along = _along(stops, shape) if len(shape) > 1 else None
    return along or _chainage(stops), along is not None


def _along(stops: Sequence[Point], shape: Sequence[Point]) -> list[float] | None:
    chainage, found, first = _chainage(shape), list[float](), 0
    for stop in stops:
        least, foot = float("inf"), 0.0
        for index in range(first, len(shape) - 1):
            off, share = project(stop, shape[index], shape[index + 1])
            if off < least:
                least, first = off, index
                foot = chainage[index] + share * (chainage[index + 1] - chainage[index])
            elif least < ON_SHAPE < off:
                break
        if least > OFF_SHAPE or (found and foot < found[-1] - ON_SHAPE):
            return None
        found.append(max(foot, found[-1]) if found else foot)
    return found


def _chainage(points: Sequence[Point]) -> list[float]:
    return list(accumulate((metres(*pair) for pair in pairwise(points)), initial=0.0))


def _east_and_north(origin: Point, to: Point) -> tuple[float, float]:
    """On a flat map, which between neighbouring stops errs by far less than their coordinates do."""
    east = (to.longitude - origin.longitude + 180) % 360 - 180
    east *= cos(radians((origin.latitude + to.latitude) / 2))
    return east * METRES_PER_DEGREE, (to.latitude - origin.latitude) * METRES_PER_DEGREE
