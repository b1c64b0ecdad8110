"""A pattern: the trips that a line is offered once in every headway."""

from __future__ import annotations

from collections import Counter
from math import ceil
from typing import NamedTuple

from ...schemas.limits import QUEUE
from ...schemas.scenario import Scenario, Timing, Tram
from ...schemas.units import Moment
from ...simulation.plan.build import Plan, make_plan


class Working(NamedTuple):
    """A trip that is repeated."""

    trip: Tram
    """It departs at 0, and the times of its calls are spans since then."""
    offset: float = 0.0
    """Seconds after the pattern's first departure. Whole headways are taken off it."""
    cars: tuple[str, ...] = ()
    lag: float = 0.0
    """Further headways. With `cars`, it keeps each car's trips in their order at any headway."""

    def first(self, headway: float) -> float:
        return self.offset % headway + self.lag * headway


class Pattern(NamedTuple):
    line: Scenario
    """It has no trips, events or faults."""
    workings: tuple[Working, ...]

    @property
    def has_cars(self) -> bool:
        return any(each.cars for each in self.workings)

    @property
    def least_headway(self) -> int:
        """The shortest that a scenario may have."""
        most = max(Counter(each.trip.route[0] for each in self.workings).values())
        return ceil(3600 / max(1, QUEUE.most // most - 1))

    def without_cars(self) -> Pattern:
        """The same trips, each with a vehicle of its own."""
        return self._replace(workings=tuple(each._replace(cars=()) for each in self.workings))

    def plan(self, headway: float, cycles: int) -> Plan:
        """A run of so many headways, with trips offered to its end. Raises `InputError`."""
        duration = headway * cycles
        trips = []
        for working in self.workings:
            first = working.first(headway)
            for number in range(ceil((duration - first) / headway)):
                trips.append(_repeat(working, number, first + number * headway))
        update = {"duration": duration, "trams": self._ending_at_loops(trips)}
        return make_plan(self.line.model_copy(update=update))

    def _ending_at_loops(self, trips: list[Tram]) -> tuple[Tram, ...]:
        """In order of time, less the last trips of a car that would leave it at a junction."""
        junctions = {each.id for each in self.line.network.places if each.kind == "junction"}
        kept, going_on = [], set()
        for trip in reversed(sorted(trips, key=lambda trip: trip.depart.seconds)):  # noqa: C413
            if trip.car is None or trip.car in going_on or trip.route[-1] not in junctions:
                going_on.add(trip.car)
                kept.append(trip)
        return tuple(reversed(kept))


def _repeat(working: Working, number: int, depart: float) -> Tram:
    def later(moment: Moment | None) -> Moment | None:
        return moment and Moment(depart + moment.seconds, of_day=False)

    trip, cars = working.trip, working.cars
    calls = (Timing(at=c.at, arrive=later(c.arrive), depart=later(c.depart)) for c in trip.calls)
    return trip.model_copy(
        update={
            "id": f"{trip.id}-{number + 1}",
            "car": cars[number % len(cars)] if cars else None,
            "depart": later(trip.depart),
            "calls": tuple(calls),
        }
    )
