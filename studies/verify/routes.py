"""What a vehicle meets on each journey, taken from the courses that simulated drivers follow.

Every position is that of its front, in metres from where its first path begins.
"""

from __future__ import annotations

from typing import NamedTuple

from ...schemas.layout import Entry, Strip
from ...simulation.plan.build import Plan

Going = tuple[str, int]
"""A section, and a heading over it."""


class Stretch(NamedTuple):
    """The part of a journey that is over one section."""

    going: Going
    low: float
    high: float


class Gate(NamedTuple):
    """A place that may not be passed without a signal, or at least a look."""

    x: float
    wait: float
    """Where a vehicle stands to wait for it."""
    entry: Entry | None
    setting: Strip | None
    covers: tuple[Going, ...]
    """What it gives leave to enter."""
    on_sight: frozenset[str]
    """Sections ahead that have no signal, and must be seen to be empty."""


class Span(NamedTuple):
    """Where a contactor or a track circuit is worked."""

    low: float
    high: float
    strip: Strip


class Route(NamedTuple):
    places: tuple[str, ...]
    start: float
    stretches: list[Stretch]
    gates: list[Gate]
    spans: list[Span]
    """Less the setting contactors of the gates."""
    turns: list[float]
    stops: dict[str, float]


def routes_of(plan: Plan) -> list[Route]:
    """The route of each trip of a plan."""
    routes = []
    for trip in plan.layout.trips.values():
        courses = [plan.timetable.course(trip, leg) for leg in trip.legs]
        route, reached = Route(trip.route, courses[0].stops[0], [], [], [], [], {}), 0.0
        for number, course in enumerate(courses):
            first, last = course.stops[0], course.stops[-1]
            shift = reached - first if number else 0.0
            route.turns.extend([reached] * bool(number))
            reached = last + shift
            route.stretches.extend(
                Stretch(way.going, max(way.low, first) + shift, min(way.end, last) + shift)
                for way in course.ways
                if way.track.kind != "loop"
            )
            for gate in course.gates:
                x = gate.way.low + (gate.entry.limit if gate.entry else 0)
                route.gates.append(
                    Gate(
                        round((gate.touch.low if gate.touch else x) + shift, 2),
                        round(gate.wait + shift, 2),
                        gate.entry,
                        gate.touch.strip if gate.touch else None,
                        gate.sections,
                        gate.on_sight,
                    )
                )
            route.spans.extend(
                Span(round(each.low + shift, 2), round(each.high + shift, 2), each.strip)
                for each in (*course.touches, *course.treads)
                if first < each.low < last and all(gate.touch is not each for gate in course.gates)
            )
            halts = zip(course.path.halts, course.stops, strict=True)
            route.stops.update((halt.place, x + shift) for halt, x in halts)
        routes.append(route)
    return routes


def oppose(one: frozenset[Going], other: frozenset[Going]) -> bool:
    """Whether two vehicles with these sections could meet. With no heading, any two on one can."""
    return any((section, -heading) in other for section, heading in one)
