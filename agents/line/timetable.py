"""The working timetable: when each trip would be where if nothing hindered it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ...schemas.layout import Leg, Trip
from .course import Course, Courses
from .motion import plan

SLOWEST_PACE = 1.0
"""However much time a motorman has in hand, he runs at this speed at least."""


class Booked(NamedTuple):
    """A stop in the timetable. Times are seconds since the start."""

    halt: int
    arrive: float
    depart: float


class Occupation(NamedTuple):
    """When a trip is booked over a single track."""

    trip: Trip
    heading: int
    enters: float
    leaves: float


class Timetable:
    """Every motorman's copy is the same, and none can change it."""

    def __init__(self, courses: Courses) -> None:
        self.courses = courses
        self._layout = courses.layout
        self._running: dict[tuple[Course, int, int, float, float, float], float] = {}

    def course(self, trip: Trip, leg: Leg) -> Course:
        return self.courses.get(leg.path, self._layout.trams[trip.tram].length)

    def booked(self, trip: Trip) -> list[list[Booked]]:
        """The stops of each leg of a trip, from its first halt to its last."""
        tram, clock = self._layout.trams[trip.tram], trip.depart
        listed = any(leg.departs or leg.arrives for leg in trip.legs)
        legs = []
        for leg in trip.legs:
            course = self.course(trip, leg)
            clock = max(clock, leg.departs.get(0, 0))
            stops = [Booked(0, clock, clock)]
            last = len(course.stops) - 1
            for number in range(1, last + 1):
                halt = course.path.halts[number]
                usual = halt.length or not (listed or halt.place in self._layout.places)
                timed = number in leg.departs or number in leg.arrives
                if not (number == last or timed or (usual and trip.dwell)):
                    continue
                key = course, stops[-1].halt, number, trip.speed, tram.acceleration, tram.braking
                if key not in self._running:
                    start, end = course.stops[key[1]], course.stops[number]
                    self._running[key] = self.running(trip, course, start, end, trip.speed)
                arrive = leg.arrives.get(number, clock + trip.reaction / 2 + self._running[key])
                clock = leg.departs.get(number, arrive + trip.dwell + trip.dwell_spread / 2)
                stops.append(Booked(number, round(min(arrive, clock), 1), round(clock, 1)))
            legs.append(stops)
        return legs

    def running(self, trip: Trip, course: Course, start: float, end: float, top: float) -> float:
        """The seconds from a stand at `start` to a stand at `end`."""
        tram = self._layout.trams[trip.tram]
        way = course.speeds.stretches(start, end, top, tram.braking)
        return plan(0.0, way, tram.acceleration, tram.braking, 1)[-1][0]

    def pace(self, trip: Trip, course: Course, start: float, end: float, seconds: float) -> float:
        """The lowest top speed that gets from `start` to `end` in time, or else the trip's own."""
        low, high = SLOWEST_PACE, trip.speed
        while high - low > 0.01:
            middle = (low + high) / 2
            if self.running(trip, course, start, end, middle) > seconds:
                low = middle
            else:
                high = middle
        return high

    @cached_property
    def occupations(self) -> dict[str, list[Occupation]]:
        """The timetabled trips over each single track."""
        found: dict[str, list[Occupation]] = {}
        for trip in self._layout.trips.values():
            if trip.timetabled:
                for section, occupation in self._occupy(trip):
                    found.setdefault(section, []).append(occupation)
        return found

    def _occupy(self, trip: Trip) -> Iterator[tuple[str, Occupation]]:
        for leg, stops in zip(trip.legs, self.booked(trip), strict=True):
            course = self.course(trip, leg)
            places = [course.stops[stop.halt] for stop in stops]
            for way in course.ways:
                if way.track.kind == "single":
                    enters, leaves = (_passing(x, places, stops) for x in (way.low, way.high))
                    yield way.track.of, Occupation(trip, way.step.heading, enters, leaves)


def _passing(x: float, places: list[float], stops: list[Booked]) -> float:
    index = min(max(1, bisect_left(places, x)), len(places) - 1)
    share = (x - places[index - 1]) / (places[index] - places[index - 1] or 1)
    left, arrives = stops[index - 1].depart, stops[index].arrive
    return left + (arrives - left) * min(1.0, max(0.0, share))
