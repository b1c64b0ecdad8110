"""When the timetable has each vehicle at each place and in each section, for the warnings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ...schemas.errors import Where
from ...schemas.layout import Leg, Trip
from ...schemas.units import write_time_of_day
from ...schemas.vehicles import Vehicles
from ..plan.build import Plan


class Stage(NamedTuple):
    """A stay at a place or a run over a section, as made by trips that all run alike.

    Times are seconds since each trip's departure.
    """

    begins: float
    ends: float
    trips: list[Trip]
    came_by: str | None = None
    goes_by: str | None = None
    """For a stay, the sections before and after. There is none where it joins or leaves the line."""


class Spell(NamedTuple):
    """One trip's making of a stage, in seconds since the start."""

    begins: float
    ends: float
    trip: Trip
    stage: Stage


class Bookings:
    """Owns the stages of all timetabled trips, and knows where each trip was written.

    Trips that differ only in when they leave share their stages, which keeps a long line cheap.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.layout = layout = plan.layout
        self.vehicles = Vehicles(layout)
        self.stays: dict[str, list[Stage]] = defaultdict(list)
        """By place. A stay begins on arriving there, so a vehicle's first place has none."""
        self.runs: dict[tuple[str, str], list[Stage]] = defaultdict(list)
        """By section and the place left. Only runs from end to end are here."""
        self._written: dict[tuple[bool, str], Where] = {
            (key == "services", each.id): (key, index)
            for key in ("trams", "services")
            for index, each in enumerate(getattr(plan.scenario, key))
        }
        alike: dict[Hashable, list[Trip]] = defaultdict(list)
        for trip in layout.trips.values():
            if trip.timetabled:
                alike[self._pattern(trip)].append(trip)
        ends = {}
        for trips in alike.values():
            ends.update(dict.fromkeys((trip.id for trip in trips), self._add_trips(trips)))
        for tram in layout.trams.values():
            for name, following in pairwise((*tram.trips, None)):
                if name in ends:
                    onward = layout.trips[following] if following else None
                    self._add_lay_over(layout.trips[name], ends[name], onward)

    def where(self, trip: Trip) -> Where:
        return self._written[trip.service is not None, trip.service or trip.id]

    def clock(self, seconds: float) -> str:
        return write_time_of_day(round(self.plan.scenario.start + seconds))

    def sections(self, leg: Leg) -> Iterator[str]:
        tracks = (self.layout.tracks[step.track] for step in self.layout.paths[leg.path].steps)
        return (track.of for track in tracks if track.kind != "loop")

    def _pattern(self, trip: Trip) -> Hashable:
        tram = self.layout.trams[trip.tram]
        calls = tuple(
            tuple((halt, time - trip.depart) for halt, time in times.items())
            for leg in trip.legs
            for times in (leg.arrives, leg.departs)
        )
        handling = trip.speed, trip.dwell, trip.dwell_spread, trip.reaction
        return trip.route, calls, handling, tram.length, tram.acceleration, tram.braking

    def _add_trips(self, trips: list[Trip]) -> Stage:
        """Adds all their stages but the last, the stay where they end, which it returns."""
        (place, last), *onward = self._visits(trips)
        for reached, visit in onward:
            if last.goes_by is None:  # it turns, and this is the same place again
                last = last._replace(ends=visit.ends, goes_by=visit.goes_by)
                continue
            if last.came_by:
                self.stays[place].append(last)
            if reached != place:
                self.runs[last.goes_by, place].append(Stage(last.ends, visit.begins, trips))
            place, last = reached, visit
        return last

    def _visits(self, trips: list[Trip]) -> Iterator[tuple[str, Stage]]:
        """Each place of each leg. Where they do not stop, the time is shared out by distance."""
        trip, timetable, places = trips[0], self.plan.timetable, self.layout.places
        for leg, stops in zip(trip.legs, timetable.booked(trip), strict=True):
            course, sections = timetable.course(trip, leg), self.sections(leg)
            halts, fronts, following = course.path.halts, course.stops, 0
            came_by = None if halts[0].place in places else next(sections)
            for number, halt in enumerate(halts):
                following += stops[following].halt < number
                if halt.place not in places:
                    continue
                last, stop = stops[following - 1], stops[following]
                arrive, depart = stop.arrive, stop.depart
                if stop.halt != number:
                    start, end = fronts[last.halt], fronts[stop.halt]
                    share = (fronts[number] - start) / (end - start or 1)
                    arrive = depart = last.depart + (arrive - last.depart) * share
                goes_by = next(sections, None)
                times = arrive - trip.depart, depart - trip.depart
                yield halt.place, Stage(*times, trips, came_by, goes_by)
                came_by = goes_by

    def _add_lay_over(self, trip: Trip, arrival: Stage, onward: Trip | None) -> None:
        place = self.layout.places[trip.route[-1]]
        stay = arrival._replace(ends=arrival.begins, trips=[trip])
        if onward and not place.siding:
            ends = max(arrival.begins, onward.depart - trip.depart)
            stay = stay._replace(ends=ends, goes_by=next(self.sections(onward.legs[0])))
        self.stays[place.id].append(stay)


def spells(stages: Iterable[Stage]) -> list[Spell]:
    """Every making of these stages, in order of beginning."""
    found = [
        Spell(trip.depart + stage.begins, trip.depart + stage.ends, trip, stage)
        for stage in stages
        for trip in stage.trips
    ]
    found.sort(key=lambda spell: spell.begins)
    return found


def more_times(count: int) -> str:
    """The end of a warning that stands for `count` others."""
    return f", and it happens there {count:,} more time{'s' * (count > 1)}" * bool(count)
