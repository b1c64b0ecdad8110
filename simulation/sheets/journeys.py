"""Finds a trip's route and calls from its times."""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from ...schemas.errors import InputError
from ...schemas.limits import ROUTE_HALTS
from ...schemas.units import DAY, write_time_of_day
from ..plan.tracks import Tracks
from .cells import Side
from .clock import Moment
from .workings import Doubts

LONGEST_GAP = 6 * 3600
"""Between two times of one trip. A longer one is an afternoon time that lacks its pm."""


class _Time(NamedTuple):
    seconds: float
    place: str
    side: Side
    line: int


class _Call(NamedTuple):
    place: str
    times: list[_Time]


class Journeys:
    """Makes the `route`, `depart` and `calls` of trips over one network."""

    def __init__(self, tracks: Tracks, doubts: Doubts) -> None:
        self._tracks = tracks
        self._doubts = doubts
        self._way = cache(tracks.way)
        self._metres = cache(self._distance)

    def keys(self, moments: list[Moment]) -> dict[str, Any]:
        times = [
            _Time(x.seconds, x.place, x.side, x.line) for x in moments if x.seconds is not None
        ]
        calls, route = self._journey(times)
        timed = {call.place for call in calls}
        for moment in moments:
            if moment.place not in timed:
                self._add_untimed(calls, moment)
        first, *between, last = calls
        timings = [_timing(call) for call in between if self._stops(call)]
        timings.append({"at": last.place, "arrive": _written(last.times[0])})
        return {"route": route, "depart": _written(first.times[-1]), "calls": timings}

    def _journey(self, times: list[_Time]) -> tuple[list[_Call], list[str]]:
        """The calls in the order in which they are made, and the route through them."""
        if len({time.place for time in times}) < 2:
            raise InputError("a trip needs times at two places", "Add one, or delete the trip.")
        latest = max(time.seconds for time in times)
        times = [
            each._replace(seconds=each.seconds + DAY) if latest - each.seconds > DAY / 2 else each
            for each in times
        ]
        for early, late in pairwise(sorted(times)):
            if late.seconds - early.seconds > LONGEST_GAP:
                raise InputError(
                    f"hours pass between {_written(early)} at {early.place} "
                    f"and {_written(late)} at {late.place}",
                    "Write afternoon times like 13:05 or 1:05 pm.",
                )
        # A trip reads forwards or backwards. It may turn back only if the stations do.
        for order in sorted((times, times[::-1]), key=lambda order: order[0].seconds):
            as_written = _calls(order)
            calls = _calls(sorted(order, key=lambda time: time.seconds))
            route = self._route([call.place for call in calls])
            places = [call.place for call in as_written]
            turning = len(set(places)) < len(places) and places == [each.place for each in calls]
            if route and (turning or len(set(route)) == len(route)):
                self._doubt_stands(as_written)
                return calls, route
        listed = ", ".join(f"{time.place} {_written(time)}" for time in times)
        raise InputError(
            f"the times do not follow the line from one loop to another: {listed}",
            "Correct them. A trip begins and ends at a loop; make its return a trip of its own.",
        )

    def _route(self, calls: list[str]) -> list[str] | None:
        """Every loop passed in making these calls, and any stop at which the tram turns back."""
        stops = self._tracks.stops
        if calls[0] in stops or calls[-1] in stops:
            return None
        route, passed = [calls[0]], []
        for name in calls[1:]:
            if name in stops:
                passed.append(name)
            elif name == route[-1]:
                route += [passed[len(passed) // 2], name]
                passed = []
            elif way := self._way(route[-1], name):
                route += way[1:]
                passed = []
                ROUTE_HALTS.check(len(route))
            else:
                raise InputError(
                    f"no track joins {route[-1]} to {name}", "Add the sections between."
                )
        return route

    def _doubt_stands(self, as_written: list[_Call]) -> None:
        for place, (first, *_, last) in (each for each in as_written if len(each.times) > 1):
            if (first.side, last.side) == ("arrive", "depart") and first.seconds > last.seconds:
                self._doubts.add(
                    f"a trip leaves {place} at {_written(last)}, "
                    f"before it arrives at {_written(first)}",
                    "The earlier time is taken for the arrival; correct them if that is wrong.",
                    first.line,
                )

    def _stops(self, call: _Call) -> bool:
        """A passing time is kept at a loop, where it may be there for the sake of a crossing."""
        if any(time.side != "pass" for time in call.times):
            return True
        self._doubts.add(
            f"{_written(call.times[0])} at {call.place} is taken for a passing time",
            "At a loop the trip stops until such a time, and at a stop it runs through.",
            call.times[0].line,
            kind="pass",
        )
        return call.place in self._tracks.places

    def _add_untimed(self, calls: list[_Call], moment: Moment) -> None:
        """A call at a stop is timed by its distance. At a loop, the usual dwell serves."""
        for index, (before, after) in enumerate(pairwise(calls), 1):
            there = self._metres(before.place, moment.place)
            on = self._metres(moment.place, after.place)
            if there + on < self._metres(before.place, after.place) + 0.001:
                if moment.place in self._tracks.stops and there and on:
                    left, due = before.times[-1].seconds, after.times[0].seconds
                    seconds = max(left, int(left + (due - left) * there / (there + on)))
                    time = _Time(seconds, moment.place, "depart", moment.line)
                    calls.insert(index, _Call(moment.place, [time]))
                return
        self._doubts.add(
            f"a call at {moment.place} has no time and is not between two that have, "
            "so it is left out",
            "Give it a time.",
            moment.line,
        )

    def _distance(self, one: str, other: str) -> float:
        """Along the sections between two places or stops."""
        stops = self._tracks.stops
        if one in stops and other in stops and stops[one][0] is stops[other][0]:
            return abs(stops[one][1].at - stops[other][1].at)
        every = set(self._tracks.sections)
        return min(
            near + far + self._tracks.distance(start, end, every)
            if self._way(start, end)
            else float("inf")
            for start, near in self._ends(one)
            for end, far in self._ends(other)
        )

    def _ends(self, name: str) -> list[tuple[str, float]]:
        if name not in self._tracks.stops:
            return [(name, 0)]
        section, stop = self._tracks.stops[name]
        return [(section.origin, stop.at), (section.to, section.length - stop.at)]


def _calls(times: list[_Time]) -> list[_Call]:
    calls: list[_Call] = []
    for time in times:
        if not calls or calls[-1].place != time.place:
            calls.append(_Call(time.place, []))
        calls[-1].times.append(time)
    return calls


def _timing(call: _Call) -> dict[str, str]:
    """Of two times at one place, the earlier is the arrival whichever way the trip reads."""
    first, last = call.times[0], call.times[-1]
    if len(call.times) == 1:
        return {"at": call.place, "arrive" if first.side == "arrive" else "depart": _written(first)}
    return {"at": call.place, "arrive": _written(first), "depart": _written(last)}


def _written(time: _Time) -> str:
    return write_time_of_day(time.seconds)
