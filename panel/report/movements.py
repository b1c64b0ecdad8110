"""Where each tram was, and how it kept its times. Times are seconds, and positions metres."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from ...schemas.layout import Layout, Trip
from ...schemas.messages import Call, Motion, TripMark

JUMP = 1.0
"""A tram that is this far from where its last motion left it has been put somewhere else."""


@dataclass(slots=True)
class Trace:
    """A tram's way along one path, by whichever roads, as times and positions."""

    tram: str
    trip: str | None
    path: str
    points: list[tuple[float, float]] = field(default_factory=list)


class Stop(NamedTuple):
    """A booked stop that was made. The tram was `ready` to leave, and was `due` to."""

    arrived: float
    ready: float
    due: float


@dataclass(slots=True)
class TripTimes:
    started: float | None = None
    completed: float | None = None
    due: float | None = None
    stops: list[Stop] = field(default_factory=list)
    leg: int = 0
    """The leg that it is on."""
    reached: dict[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    """By number of leg and halt: the time that the timetable has there, and where it stood."""

    @property
    def delay(self) -> float | None:
        return None if self.completed is None or self.due is None else self.completed - self.due


class Moving(NamedTuple):
    """A tram's latest motion, and the trace that it will add to."""

    trace: Trace
    since: float
    motion: Motion

    @property
    def rests(self) -> float:
        """When it comes to a stand."""
        return self.since + self.motion.segments[-1][0]

    def x_at(self, t: float) -> float:
        return [(t, self.motion.x), *self.points(t)][-1][1]

    def points(self, until: float) -> Iterator[tuple[float, float]]:
        """Enough points to draw it: the ends of each segment, and the middle of a curve."""
        _, since, motion = self
        lasted = until - since
        for (t, x, v, a), following in pairwise((*motion.segments, (lasted, 0.0, 0.0, 0.0))):
            span = min(following[0], lasted) - t
            if span < 0:
                return
            for elapsed in (0, span / 2, span) if a and span > 2 else (0, span):
                yield since + t + elapsed, motion.x + x + (v + a * elapsed / 2) * elapsed


class Movements:
    """Owns each tram's traces and latest motion, and each trip's times."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.trips = {name: TripTimes() for name in layout.trips}
        self.moving: dict[str, Moving] = {}
        """The trams that are on the line."""
        self.working: dict[str, Trip] = {}
        """The trams that have started a trip, and not completed it."""
        self._traces: list[Trace] = []

    def traces(self, end: float) -> Iterator[Trace]:
        """Every tram's movements, with the latest carried on to `end`."""
        unfinished = {id(each.trace): each for each in self.moving.values()}
        for trace in self._traces:
            latest = unfinished.get(id(trace))
            yield replace(trace, points=[*trace.points, *latest.points(end)]) if latest else trace

    def booked_stand(self, tram: str) -> tuple[float, float] | None:
        """If its motion ends at a stop that it has yet to leave: from when, and booked until when."""
        if tram not in self.working or tram not in self.moving:
            return None
        trip, moving = self.working[tram], self.moving[tram]
        x = moving.x_at(moving.rests)
        number, halt = self._halt_near(tram, x)
        leg, length = trip.legs[number], self._layout.trams[tram].length
        place = self._layout.paths[leg.path].halts[halt]
        there = place.start - JUMP <= x <= place.start + place.length + length
        if not there or (number, halt) in self.trips[trip.id].reached:
            return None
        return moving.rests, max(moving.rests + trip.dwell * bool(halt), leg.departs.get(halt, 0))

    def move(self, t: float, tram: str, motion: Motion) -> None:
        trace = None
        if latest := self.moving.pop(tram, None):
            trace = latest.trace
            trace.points += latest.points(t)
        if motion.path is None:
            return
        path = self._layout.paths[motion.path].variant_of or motion.path
        if trace is None or trace.path != path or abs(trace.points[-1][1] - motion.x) > JUMP:
            trip = self.working.get(tram)
            trace = Trace(tram, trip.id if trip else None, path)
            self._traces.append(trace)
        self.moving[tram] = Moving(trace, t, motion)

    def mark(self, t: float, tram: str, mark: TripMark) -> None:
        times = self.trips[mark.trip]
        if mark.state == "completed":
            times.completed, times.due = t, mark.due
            self._reach(t, tram, mark.place, mark.due)
            self.working.pop(tram, None)
            return
        times.started, self.working[tram] = t, self._layout.trips[mark.trip]
        if latest := self.moving.get(tram):
            latest.trace.trip = mark.trip

    def call(self, t: float, tram: str, call: Call) -> None:
        self.trips[call.trip].stops.append(Stop(call.arrived, t, call.due))
        self._reach(t, tram, call.place, call.due)

    def _reach(self, t: float, tram: str, place: str, due: float) -> None:
        if tram not in self.working or tram not in self.moving:
            return
        trip, x = self.working[tram], self.moving[tram].x_at(t)
        times = self.trips[trip.id]
        leg, halt = self._halt_near(tram, x, place)
        times.reached[leg, halt] = due, x
        last = halt == len(self._layout.paths[trip.legs[leg].path].halts) - 1
        times.leg = min(leg + last, len(trip.legs) - 1)

    def _halt_near(self, tram: str, x: float, place: str | None = None) -> tuple[int, int]:
        """The numbers of a tram's leg, and of the halt nearest to `x`, at `place` if it can be."""
        trip, path = self.working[tram], self.moving[tram].trace.path
        first = self.trips[trip.id].leg
        leg = next((n for n in range(first, len(trip.legs)) if trip.legs[n].path == path), first)
        halts = self._layout.paths[trip.legs[leg].path].halts
        _, _, halt = min(
            (each.place != place, max(each.start - x, x - each.start - each.length), number)
            for number, each in enumerate(halts)
        )
        return leg, halt
