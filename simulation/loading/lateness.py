"""How late a trip would be with nothing in its way."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from ...agents.line.timetable import Timetable
from ...schemas.layout import Trip


def lateness(timetable: Timetable, trip: Trip, speed: float) -> Iterator[tuple[float, str]]:
    """The seconds behind its times at each place where it stops, at this top speed."""
    clock = trip.depart
    for leg, stops in zip(trip.legs, timetable.booked(trip), strict=True):
        course = timetable.course(trip, leg)
        clock = max(clock, stops[0].depart)
        for before, stop in pairwise(stops):
            start, end = course.stops[before.halt], course.stops[stop.halt]
            clock += timetable.running(trip, course, start, end, speed)
            due = leg.arrives.get(stop.halt, leg.departs.get(stop.halt, clock))
            yield clock - due, course.path.halts[stop.halt].place
            clock = max(
                max(clock, leg.arrives.get(stop.halt, 0)) + trip.dwell,
                leg.departs.get(stop.halt, 0),
            )
