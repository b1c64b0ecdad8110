"""The booked path of each trip: straight lines between the times that the timetable gives it.

The layout has the times that the scenario gave. The others are worked out by the simulator, and
are known only from a tram's calls, so they end at the last stop that it reached.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...schemas.layout import Trip
from .history import History
from .movements import Trace

Point = tuple[float, float]


def booked_traces(history: History) -> Iterator[Trace]:
    """A trace for each leg of each trip, as far as the end of the history."""
    for trip in history.layout.trips.values():
        for number, leg in enumerate(trip.legs):
            points = list(_until(history.end, _timed(history, trip, number)))
            if len({x for _, x in points}) > 1:
                yield Trace(trip.tram, trip.id, leg.path, points)


def _timed(history: History, trip: Trip, number: int) -> Iterator[Point]:
    leg, reached = trip.legs[number], history.trips[trip.id].reached
    halts = history.layout.paths[leg.path].halts
    for index, halt in enumerate(halts):
        given = leg.departs.get(index, trip.depart if number == index == 0 else None)
        leaves, x = reached.get((number, index), (given, halt.start + halt.length / 2))
        arrives = leg.arrives.get(index)
        ends_trip = number == len(trip.legs) - 1 and index == len(halts) - 1
        if arrives is None and given is None and leaves is not None and index and not ends_trip:
            arrives = leaves - trip.dwell - trip.dwell_spread / 2
        yield from ((t, x) for t in (arrives, leaves) if t is not None)


def _until(end: float, points: Iterator[Point]) -> Iterator[Point]:
    before: Point | None = None
    for t, x in points:
        if t > end:
            if before:
                yield end, before[1] + (x - before[1]) * (end - before[0]) / (t - before[0])
            return
        before = max(t, before[0]) if before else t, x
        yield before
