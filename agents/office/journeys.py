"""A tram's time on the line, as the office sees it: a list of tracks to be taken and freed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...schemas.layout import Leg, Tram, Trip
from ..line.course import RUN_THROUGH, Course, Courses
from ..line.features import Gate, Way
from ..line.motion import NEAR

Road = tuple[str, int]
"""A track, and the heading over it."""


class Stride(NamedTuple):
    """One track of a journey. Distances are from its beginning."""

    course: Course
    way: Way
    roads: tuple[Road, ...]
    """Its own road first, then any others that it may be given."""
    chosen: bool
    """Whether it is given a road only when there is room on it."""
    points: tuple[str, ...]
    """One name for each movement that it would foul at the junction where the track begins."""
    asked: bool
    """Whether the driver asks for it. If not, it goes with the stride before."""
    gate: Gate | None
    """The gate at which it is asked for."""
    single: bool
    circuit: str | None
    signalled: bool
    """Whether a signal or a token keeps opposing trams out."""
    set_on_the_way: bool
    """Its signal goes out, and is set again, after the tram has left its loop."""
    stand: float
    """Where the front of the first tram on it waits."""
    inside: float
    """How far a tram behind that one must get, to free as much as the first does."""
    refuge: bool
    """Whether a tram can wait here and leave the way free for those going the other way."""
    freed_after: int
    """It is free again when the tram stands this many strides further on."""


@dataclass(eq=False)
class Journey:
    """From coming on to the line until leaving it, over any number of legs and trips."""

    tram: str
    length: float
    strides: list[Stride] = field(default_factory=list)
    legs: dict[tuple[str, int], int] = field(default_factory=dict)
    """For each trip and leg, the number of the stride that is its step 0."""
    turns: set[int] = field(default_factory=set)
    """Strides of single track on which it turns back, out and home."""
    last: int = 0
    """Its last real stride. One more may follow, for the way out that it needs after a lay-over."""
    last_turn: int = 0
    """The stride on which it last turns back, if it ever does."""
    departs: float = 0
    """When it is booked to leave the loop where it comes on."""

    def stage(self, first: int) -> range:
        """The strides that are given together, beginning with one that is asked for."""
        end = first + 1
        while end < len(self.strides) and not self.strides[end].asked:
            end += 1
        return range(first, end)


class Journeys:
    """Makes journeys. It owns the strides of each course, worked out once."""

    def __init__(self, courses: Courses) -> None:
        self._courses = courses
        self._layout = courses.layout
        self._strides: dict[Course, list[Stride]] = {}

    def beginning(self, tram: str, trip: str, leg: int, step: int) -> Journey:
        """The journey of a tram that comes on to the line at a step of a leg."""
        car = self._layout.trams[tram]
        journey, strides = Journey(tram, car.length), list[Stride]()
        for each, number, booked in self._legs_from(car, trip, leg):
            more = self._strides_of(self._courses.get(booked.path, car.length))
            if not strides:
                journey.legs[each.id, number] = -step
                journey.departs = booked.departs.get(0, 0)
                strides += more[step:]
                strides[0] = strides[0]._replace(asked=True, inside=strides[0].stand)
            elif booked.joins == "appear":
                journey.last = len(strides) - 1
                if self._layout.places[more[0].way.track.of].free_roads and more[1].single:
                    # It keeps its road until it can leave by the way that it came.
                    strides.append(more[1]._replace(asked=True, points=()))
                break
            elif booked.joins == "continue":
                journey.legs[each.id, number] = len(strides) - 1
                strides[-1] = strides[-1]._replace(freed_after=more[0].freed_after)
                strides += more[1:]
            else:
                journey.legs[each.id, number] = len(strides)
                self._turn(journey, strides, more)
            journey.last = len(strides) - 1
        journey.strides = strides
        return journey

    def _turn(self, journey: Journey, strides: list[Stride], more: list[Stride]) -> None:
        """Whatever it has not freed as it turns, it keeps until it is off the track that it turned on."""
        turn = len(strides)
        for number in range(turn - 1, -1, -1):
            stride = strides[number]
            if number + stride.freed_after >= turn and stride.course is strides[-1].course:
                strides[number] = stride._replace(freed_after=turn - number + more[0].freed_after)
                journey.turns.add(number)
            elif stride.refuge:
                break
        journey.turns.add(turn)
        journey.last_turn = turn
        strides += more

    def _legs_from(self, car: Tram, trip: str, leg: int) -> Iterator[tuple[Trip, int, Leg]]:
        """The legs that follow one another without a visit to a siding."""
        for name in car.trips[car.trips.index(trip) :]:
            each = self._layout.trips[name]
            for number in range(leg if name == trip else 0, len(each.legs)):
                yield each, number, each.legs[number]
            if self._layout.places[each.route[-1]].siding:
                return

    def _strides_of(self, course: Course) -> list[Stride]:
        if course not in self._strides:
            self._strides[course] = list(self._work_out(course))
        return self._strides[course]

    def _work_out(self, course: Course) -> Iterator[Stride]:
        ways, survey = course.ways, self._courses.survey
        points = {each.way.index: each for each in course.checkpoints}
        stands = [course.berths.get(way, way.end) for way in ways[:-1]] + [course.stops[-1]]
        for index, point in points.items():
            stands[index - 1] = min(stands[index - 1], point.stop)
        freed = [_first_beyond(stands, index, x) for index, x in enumerate(course.clear_at)]
        needs = [0.0] * (len(ways) + 1)
        for index, x in enumerate(course.clear_at):
            margin = RUN_THROUGH if x > ways[index].high else 0
            needs[freed[index]] = max(needs[freed[index]], x + margin)
        held_to, gate = 0, None
        set_again = {
            each.sections[-1] for each in course.gates if each.entry and each.entry.retires
        }
        for index, way in enumerate(ways):
            if index in points:
                gate = points[index].gate
            single, junction = way.track.kind == "single", way.junction
            place = self._layout.places[way.track.of] if way.track.kind == "loop" else None
            alone = place is not None and place.roads == 1
            railway = gate and gate.book and gate.book.procedure == "signal"
            yield Stride(
                course=course,
                way=way,
                roads=tuple((step.track, step.heading) for step in course.roads(way)),
                points=tuple(
                    repr(sorted((junction.between, other))) for other in junction.conflicts
                )
                if junction
                else (),
                chosen=bool(place and place.free_roads),
                circuit=None if place else self._layout.sections[way.track.of].circuit,
                asked=index in points,
                gate=gate,
                single=single,
                signalled=way.track.of in survey.guarded
                or bool(railway and gate and way.going in gate.sections),
                set_on_the_way=way.going in set_again,
                stand=stands[index] - way.low,
                inside=min(needs[index] or stands[index], stands[index]) - way.low,
                refuge=not (single or alone) and held_to <= index,
                freed_after=freed[index] - index,
            )
            held_to = max(held_to, freed[index])


def _first_beyond(stands: list[float], index: int, x: float) -> int:
    later = range(index + 1, len(stands))
    return next((each for each in later if stands[each] > x - NEAR), len(stands))
