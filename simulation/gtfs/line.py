"""Fits a feed's trips to the single line that runs between the chosen loops."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...schemas.errors import InputError
from ...schemas.limits import CALLS, TRIPS
from .geometry import Point, distances, project
from .trips import FeedTrip, Station

BESIDE_LINE = 200.0
"""A stop further than this from the line, and than a quarter of the gap it is in, is on another."""


class Call(NamedTuple):
    """Times are seconds since midnight."""

    station: Station
    arrive: int
    depart: int


class Run(NamedTuple):
    """A trip, or a part of one, from a loop to a loop."""

    id: str
    calls: list[Call]


class Stretch(NamedTuple):
    """The single track between two loops."""

    length: float
    stops: dict[Station, float]
    """With the distance of each from the first loop."""
    shaped: bool
    """Whether it was measured along a shape."""


class _Pattern(NamedTuple):
    """The stations of a trip, and how far along it each is."""

    stations: tuple[Station, ...]
    metres: list[float]
    shaped: bool


class Line:
    """The single line between the chosen loops, measured from the trips that use it.

    It owns the `stretches` between the loops, the `runs` over them, and the names of the trips that
    had to be `cut` short.
    """

    def __init__(
        self,
        loops: Sequence[Station],
        trips: Sequence[FeedTrip],
        stations: Mapping[str, Station],
        shapes: Mapping[str, list[Point]],
    ) -> None:
        self.loops = loops
        self.runs: list[Run] = []
        self.cut: list[str] = []
        """Trips that run on the line to or from a stop that is no loop."""
        self._number = {loop: number for number, loop in enumerate(loops)}
        self._calls = 0
        patterns: dict[tuple[str, tuple[Station, ...]], _Pattern] = {}
        followed = []
        for trip in trips:
            served = tuple(stations[time.stop] for time in trip.times)
            if (trip.shape, served) not in patterns:
                measured = distances([each.point for each in served], shapes.get(trip.shape, ()))
                patterns[trip.shape, served] = _Pattern(served, *measured)
            followed.append(patterns[trip.shape, served])
        self.stretches: list[Stretch] = []
        self._stretch_of: dict[Station, int] = {}
        for number in range(len(loops) - 1):
            self.stretches.append(self._stretch(number, list(patterns.values())))
            self._stretch_of |= dict.fromkeys(self.stretches[-1].stops, number)
        for trip, pattern in zip(trips, followed, strict=True):
            self._add(trip, _timed(trip, pattern))
        self.runs.sort(key=lambda run: (run.calls[0].depart, run.id))

    def route(self, run: Run) -> list[Station]:
        """Every loop that a run passes, whether or not it calls."""
        numbers = [self._number[each.station] for each in run.calls if each.station in self._number]
        passed = numbers[:1]
        for start, end in pairwise(numbers):
            step = 1 if end > start else -1
            passed += range(start + step, end + step, step)
        return [self.loops[number] for number in passed]

    def _hops(self, stations: Sequence[Station]) -> Iterator[tuple[int, int]]:
        """The indexes of each call at a loop and of the next."""
        return pairwise(index for index, each in enumerate(stations) if each in self._number)

    def _stretch(self, number: int, patterns: list[_Pattern]) -> Stretch:
        """Measured on the trip that calls most often; other trips may add stops beside its way."""
        first, last = self.loops[number : number + 2]
        ways = []
        for pattern in patterns:
            for start, end in self._hops(pattern.stations):
                if {pattern.stations[start], pattern.stations[end]} == {first, last}:
                    forward = pattern.stations[start] == first
                    order = range(start, end + 1) if forward else range(end, start - 1, -1)
                    zero = pattern.metres[order[0]]
                    way = [(pattern.stations[at], abs(pattern.metres[at] - zero)) for at in order]
                    ways.append((forward, pattern.shaped, way))
        if not ways:
            raise InputError(
                f"no trip runs between {first.id} and {last.id} without calling at another of the loops",
                "List the loops in their order along the line.",
            )
        _, shaped, usual = max(
            ways, key=lambda each: (len(each[2]), each[1], each[0], -each[2][-1][1])
        )
        if usual[-1][1] < 10:
            cause = f"the feed puts {first.id} and {last.id} in the same place"
            raise InputError(cause, "Leave one of them out, or correct its coordinates.")
        stops = dict(usual[1:-1])
        for _, _, way in ways:
            for station, _ in way[1:-1]:
                if station not in stops and (along := _beside(station, usual)) is not None:
                    stops[station] = along
        in_order = sorted(stops.items(), key=lambda each: each[1])
        own = {station: at for station, at in in_order if station not in self._stretch_of}
        return Stretch(usual[-1][1], own, shaped)

    def _add(self, trip: FeedTrip, calls: list[Call]) -> None:
        parts: list[list[Call]] = []
        used, reached = set[int](), -1
        for start, end in self._hops([call.station for call in calls]):
            if hop := self._on_line(calls[start : end + 1]):
                if start == reached:
                    parts[-1] += hop[1:]
                else:
                    parts.append(hop)
                used.update(range(start, end + 1))
                reached = end
        if any(
            call.station in self._stretch_of and at not in used for at, call in enumerate(calls)
        ):
            self.cut.append(trip.id)
        for number, start in enumerate(
            trip.starts if trip.starts is not None else [calls[0].depart], 1
        ):
            name, shift = (
                trip.id if trip.starts is None else f"{trip.id}-{number}",
                start - calls[0].depart,
            )
            for index, part in enumerate(parts, 1):
                self._calls += len(part)
                CALLS.check(self._calls)
                TRIPS.check(len(self.runs) + 1)
                shifted = [
                    Call(station, arrive + shift, depart + shift)
                    for station, arrive, depart in part
                ]
                self.runs.append(Run(name if len(parts) == 1 else f"{name}.{index}", shifted))

    def _on_line(self, hop: list[Call]) -> list[Call] | None:
        """The calls from one loop to another, if they are made along the line."""
        start, end = self._number[hop[0].station], self._number[hop[-1].station]
        low, high = sorted((start, end))
        kept, reached = [hop[0]], None
        for call in hop[1:-1]:
            number = self._stretch_of.get(call.station, -1)
            if not low <= number < high:
                return None
            sign = 1 if end > start else -1
            position = sign * number, sign * list(self.stretches[number].stops).index(call.station)
            if reached is None or position > reached:  # stops either side of a street may swap
                kept.append(call)
                reached = position
        return [*kept, hop[-1]] if low < high else None


def _beside(station: Station, way: list[tuple[Station, float]]) -> float | None:
    """How far along a way a station stands, if it stands by it at all."""
    feet = [
        (*project(station.point, start.point, end.point), low, high)
        for (start, low), (end, high) in pairwise(way)
    ]
    off, share, low, high = min(feet)
    return low + share * (high - low) if off <= max(BESIDE_LINE, (high - low) / 4) else None


def _timed(trip: FeedTrip, pattern: _Pattern) -> list[Call]:
    """A trip's calls. Blank times are shared out by distance, and repeated calls are joined."""
    known = [
        (index, time.arrive, time.depart)
        for index, time in enumerate(trip.times)
        if time.arrive is not None and time.depart is not None
    ]
    times = [known[0][1:]]
    for (start, _, left), (end, arrive, depart) in pairwise(known):
        origin, whole = pattern.metres[start], pattern.metres[end] - pattern.metres[start]
        for index in range(start + 1, end):
            passing = round(
                left + (arrive - left) * (pattern.metres[index] - origin) / (whole or 1)
            )
            times.append((passing, passing))
        times.append((arrive, depart))
    calls: list[Call] = []
    for station, (arrive, depart) in zip(pattern.stations, times, strict=True):
        again = calls and calls[-1].station == station
        calls.append(Call(station, calls.pop().arrive if again else arrive, depart))
    return calls
