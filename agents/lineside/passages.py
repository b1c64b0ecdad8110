"""Each time that a trip is to ask a signalman for a section, worked out from the timetable."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...schemas.layout import Trip
from ...schemas.units import ms
from ..line.course import Course
from ..line.timetable import Booked, Timetable


class Passage(NamedTuple):
    """One train's use of a section. Passages sort in booked order, and times are milliseconds."""

    enters: int
    leaves: int
    tram: str
    trip: str
    post: str
    """The signalman whom it asks."""
    turns: bool
    """It turns before it is clear of the section."""
    timetabled: bool


_FOUND: WeakKeyDictionary[Timetable, dict[str, list[Passage]]] = WeakKeyDictionary()


def passages(timetable: Timetable, circuit: str) -> list[Passage]:
    """A circuit's passages, with those of each tram in the order in which it makes them."""
    if timetable not in _FOUND:
        layout = timetable.courses.layout
        found = _FOUND[timetable] = {name: [] for name in layout.circuits}
        for tram in layout.trams.values():
            for trip in tram.trips:
                for passage in _of_trip(timetable, layout.trips[trip]):
                    found[layout.signalmen[passage.post].circuit].append(passage)
    return _FOUND[timetable][circuit]


def _of_trip(timetable: Timetable, trip: Trip) -> Iterator[Passage]:
    for leg, stops in zip(trip.legs, timetable.booked(trip), strict=True):
        course = timetable.course(trip, leg)
        for gate in course.gates:
            entry = gate.entry
            if entry is None or entry.signalman is None or entry.intermediate:
                continue
            last = entry.going[-1][0]
            ahead = (way for way in course.ways if way.track.of == last and way.high > gate.limit)
            clear = next((way.high for way in ahead), gate.limit)
            yield Passage(
                enters=_booked_at(gate.limit, course, stops),
                leaves=_booked_at(clear, course, stops),
                tram=trip.tram,
                trip=trip.id,
                post=entry.signalman,
                turns=clear > course.stops[-1],
                timetabled=trip.timetabled,
            )


def _booked_at(x: float, course: Course, stops: list[Booked]) -> int:
    """When the front is due at `x`, at an even speed from one stop to the next."""
    after = bisect_left(stops, x, 1, len(stops) - 1, key=lambda stop: course.stops[stop.halt])
    first, second = stops[after - 1], stops[after]
    start, end = course.stops[first.halt], course.stops[second.halt]
    share = min(1.0, max(0.0, (x - start) / (end - start or 1)))
    return ms(first.depart + share * (second.arrive - first.depart))
