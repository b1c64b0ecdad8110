"""What `check` warns of: things that will run, but perhaps not as their author means."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from ...agents.line.timetable import Occupation
from ...schemas.errors import InputError, Where
from ...schemas.layout import Trip
from ...schemas.units import ms, write_time_of_day
from ..plan.build import Plan
from .scenario import Located

LATE = 60
"""Seconds behind its own timetable at which an unhindered trip earns a warning."""


def warnings(located: Located) -> Iterator[InputError]:
    """The warnings for a scenario, as `InputError`s with file and line, to print and not raise."""
    checks = _Warnings(located.plan)
    found = (checks.opposing(), checks.too_fast(), checks.after_the_end())
    return (located.sources.place(warning) for kind in found for warning in kind)


class _Warnings:
    """Finds each kind of warning in a plan, and where the trip concerned was written."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._written: dict[tuple[bool, str], Where] = {
            (key == "services", each.id): (key, index)
            for key in ("trams", "services")
            for index, each in enumerate(getattr(plan.scenario, key))
        }

    def opposing(self) -> Iterator[InputError]:
        """Two services that clash in a section again and again get one warning."""
        for section, booked in self._plan.timetable.occupations.items():
            clashes: dict[tuple[Where, Where], list[tuple[Occupation, Occupation]]] = {}
            for first, second in _clashes(booked):
                lines = self._where(first.trip), self._where(second.trip)
                clashes.setdefault(lines, []).append((first, second))
            for (_, where), ((first, second), *more) in clashes.items():
                again = f", and their services clash there {len(more)} more times" * bool(more)
                yield InputError(
                    f"opposing trips {first.trip.id} and {second.trip.id} are both timetabled in "
                    f"section {section} from {self._clock(second.enters)} "
                    f"to {self._clock(min(first.leaves, second.leaves))}{again}",
                    "One must wait for the other; time them to cross at a loop.",
                    where=where,
                )

    def too_fast(self) -> Iterator[InputError]:
        for trip in self._plan.layout.trips.values():
            if any(leg.departs or leg.arrives for leg in trip.legs):
                late, place = max(self._lateness(trip))
                if late > LATE:
                    yield InputError(
                        f"trip {trip.id} cannot keep its times at {trip.speed * 3.6:.3g} km/h: "
                        f"unhindered, it is {late:.0f} s late at {place}",
                        "Raise its `speed`, or allow it longer.",
                        where=self._where(trip),
                    )

    def after_the_end(self) -> Iterator[InputError]:
        scenario, remedy = self._plan.scenario, "Check its time, or lengthen `duration`."
        ends = f"after the scenario ends at {self._clock(scenario.duration)}"
        warned = set()
        for trip in self._plan.layout.trips.values():
            if trip.depart >= scenario.duration and self._where(trip) not in warned:
                warned.add(self._where(trip))
                cause = f"trip {trip.id} leaves at {self._clock(trip.depart)}, {ends}"
                yield InputError(cause, remedy, where=self._where(trip))
        for index, event in enumerate(scenario.events):
            if (time := scenario.tick(event.at)) > ms(scenario.duration):
                cause = f"this {event.do} is at {self._clock(time / 1000)}, {ends}"
                yield InputError(cause, remedy, where=("events", index))

    def _lateness(self, trip: Trip) -> Iterator[tuple[float, str]]:
        timetable, clock = self._plan.timetable, trip.depart
        for leg, stops in zip(trip.legs, timetable.booked(trip), strict=True):
            course = timetable.course(trip, leg)
            clock = max(clock, stops[0].depart)
            for before, stop in pairwise(stops):
                start, end = course.stops[before.halt], course.stops[stop.halt]
                clock += timetable.running(trip, course, start, end, trip.speed)
                due = leg.arrives.get(stop.halt, leg.departs.get(stop.halt, clock))
                yield clock - due, course.path.halts[stop.halt].place
                clock = max(
                    max(clock, leg.arrives.get(stop.halt, 0)) + trip.dwell,
                    leg.departs.get(stop.halt, 0),
                )

    def _where(self, trip: Trip) -> Where:
        return self._written[trip.service is not None, trip.service or trip.id]

    def _clock(self, seconds: float) -> str:
        return write_time_of_day(round(self._plan.scenario.start + seconds))


def _clashes(booked: list[Occupation]) -> Iterator[tuple[Occupation, Occupation]]:
    """Each trip that is booked in before an opposing one is out, after the last such to leave."""
    last_out: dict[int, Occupation] = {}
    for each in sorted(booked, key=lambda each: each.enters):
        other = last_out.get(-each.heading)
        if other and other.leaves > each.enters and other.trip.tram != each.trip.tram:
            yield other, each
        if each.leaves > last_out.setdefault(each.heading, each).leaves:
            last_out[each.heading] = each
