"""What a planner would work out by hand. It only chooses what to simulate first."""

from __future__ import annotations

from collections import defaultdict
from math import fsum
from typing import NamedTuple

from ...rules.base import rule_book
from ...schemas.layout import Layout
from .offer import journey_time
from .pattern import Pattern

CHANGE_OVER = 10.0
"""Seconds from one vehicle's leaving a stretch to the next one's entering it."""
_APART = 100_000.0
"""A headway at which each working's first trip is over before its second begins."""

Stretch = tuple[str, ...]
"""Single-track sections with no place to cross between them."""


class Sums(NamedTuple):
    loads: dict[Stretch, float]
    """The seconds in each headway for which a stretch is needed, by one vehicle at a time."""
    sections: dict[str, float]
    """The same for each section of those."""
    shared: frozenset[Stretch]
    """Those through which vehicles may follow one another, and so do better than `loads` says."""
    longest_trip: float
    stands: float
    """The headway that stopping at a loop needs."""
    cars: float
    """The headway at which the busiest car is never idle."""

    @property
    def headway(self) -> float:
        return max(self.stands, self.cars, *self.loads.values())

    @property
    def may_do_better(self) -> bool:
        return any(self.loads[each] == self.headway for each in self.shared)


def stretches(layout: Layout) -> dict[str, Stretch]:
    """The stretch that each single-track section is part of."""
    found: dict[str, Stretch] = {
        name: (name,) for name, section in layout.sections.items() if not section.double
    }
    for place in layout.places.values():
        if not place.length or place.roads == 1:
            joined = {each for name in place.sides for each in found.get(name, ())}
            found |= dict.fromkeys(joined, tuple(name for name in found if name in joined))
    return found


def sums(pattern: Pattern) -> Sums:
    """Raises `InputError` if the pattern cannot be run."""
    known = tuple(
        each._replace(trip=each.trip.model_copy(update={"timetabled": True}))
        for each in pattern.workings
    )
    cycles = 2 + int(max(each.lag + len(each.cars) for each in known))
    plan = pattern._replace(workings=known).plan(_APART, cycles)
    firsts = {f"{each.trip.id}-1": each for each in known}
    takes = {name: journey_time(plan, plan.layout.trips[name]) for name in firsts}
    stretch_of = stretches(plan.layout)
    passages: dict[tuple[Stretch, str, int], list[float]] = defaultdict(list)
    sections: dict[str, float] = defaultdict(float)
    for section, occupations in plan.timetable.occupations.items():
        for trip, heading, enters, leaves in occupations:
            if trip.id in firsts:
                passages[stretch_of[section], trip.id, heading].append(leaves - enters)
                sections[section] += leaves - enters
    loads: dict[Stretch, float] = defaultdict(float)
    for (stretch, _, _), times in passages.items():
        loads[stretch] += fsum(times) + CHANGE_OVER
    work: dict[str, float] = defaultdict(float)
    for name, working in firsts.items():
        for car in working.cars:
            work[car] += takes[name] / len(working.cars)
    return Sums(
        loads=dict(loads),
        sections=dict(sections),
        shared=frozenset(each for each in loads if _lets_follow(plan.layout, each)),
        longest_trip=max(takes.values()),
        stands=max(each.trip.dwell for each in known) + CHANGE_OVER,
        cars=max(work.values(), default=0.0),
    )


def _lets_follow(layout: Layout, stretch: Stretch) -> bool:
    circuit = layout.sections[stretch[0]].circuit
    return (
        len(stretch) > 1
        or circuit is None
        or rule_book(layout.circuits[circuit].working).lets_trams_follow()
        or any(each.intermediate and each.circuit == circuit for each in layout.entries)
    )
