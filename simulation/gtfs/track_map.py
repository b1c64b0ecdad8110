"""Works out which stations are next to one another on the ground, from the trips that serve them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from math import fsum, inf
from typing import NamedTuple

from .geometry import Point, metres, project
from .runs import Call, Pattern, Run
from .stations import Station

BESIDE_LINE = 200.0
"""A stop within so many metres of the straight line between two others may stand between them."""
ON_LINE = 50.0
"""One that leads on to somewhere else must be as near as this, or it is on a branch."""
SAME_WAY = 1.15
"""A way by other stations that is no more than so many times as long is the same track."""
WINDING = 3.0
"""It may be this much longer than a straight line, if the times allow it."""
EXPRESS = 0.55
"""A train that does not stop takes at least this share of the time of one that does."""
FASTER = 1.4
"""Or else it averages no more than so many times the speed of the fastest hop."""
SWAPPED = 250.0
"""Stops closer than this may be listed in the same order both ways, being across a street."""


class Link(NamedTuple):
    length: float
    shaped: bool
    """Whether it was measured along a shape."""


class TrackMap:
    """Owns the `links` from each station to its neighbours, and the way of each hop that skips some."""

    def __init__(self, patterns: Sequence[Pattern], runs: Sequence[Run]) -> None:
        self.links: dict[Station, dict[Station, Link]] = defaultdict(dict)
        self._via: dict[tuple[Station, Station], list[Station]] = {}
        self._seconds: dict[frozenset[Station], float] = {}
        self._patterns: dict[frozenset[Station], set[int]] = defaultdict(set)
        for run in runs:
            for one, other in pairwise(run.calls):
                hop, taken = frozenset((one.station, other.station)), other.arrive - one.depart
                self._seconds[hop] = min(taken, self._seconds.get(hop, inf))
        for number, (stations, along, shaped) in enumerate(patterns):
            for (a, b), (start, end) in zip(pairwise(stations), pairwise(along), strict=True):
                if frozenset((a, b)) in self._seconds:
                    self._patterns[frozenset((a, b))].add(number)
                    if b not in self.links[a] or shaped > self.links[a][b].shaped:
                        self._join(a, b, Link(end - start, shaped))
        self._fastest = max(
            self.links[a][b].length / (self._seconds[frozenset((a, b))] + 30)
            for a, b in self.pairs()
        )
        for _ in range(4 * len(self.links)):
            self._drop_skips()
            if not self._place_a_stop():
                break

    def copy(self) -> TrackMap:
        other = copy(self)
        other.links = defaultdict(dict, {each: dict(near) for each, near in self.links.items()})
        other._via = dict(self._via)
        return other

    def way(self, origin: Station, to: Station) -> list[Station]:
        """The stations after `origin` on a trip's hop, ending with `to`."""
        found, ahead = [origin], [to]
        while ahead:
            if between := self._via.get((found[-1], ahead[-1])):
                ahead += reversed(between)
            else:
                found.append(ahead.pop())
        return found[1:]

    def along(self, stations: Sequence[Station]) -> list[float]:
        """The distance of each from the first, where each is next to the one before."""
        return list(
            accumulate((self.links[a][b].length for a, b in pairwise(stations)), initial=0.0)
        )

    def follow(self, run: Run) -> Run:
        """The run with every station that it passes."""
        calls = [run.calls[0]]
        for last, call in pairwise(run.calls):
            if len(way := self.way(last.station, call.station)) > 1:
                _, *along, whole = self.along([last.station, *way])
                for station, distance in zip(way, along, strict=False):
                    time = round(
                        last.depart + (call.arrive - last.depart) * distance / (whole or 1)
                    )
                    calls.append(Call(station, time, time, stops=False))
            calls.append(call)
        return run._replace(calls=tuple(calls))

    def straightened(self, run: Run) -> tuple[Run, list[Station]]:
        """A followed run without any step back between two close stops, and the calls that this loses."""
        calls, lost = list[Call](), list[Station]()
        for call in run.calls:
            calls.append(call)
            if len(calls) < 4:
                continue
            one, other, back, again = calls[-4:]
            twice = (one.station, other.station) == (back.station, again.station)
            if (
                twice
                and not (one.stops and again.stops)
                and self.links[one.station][other.station].length < SWAPPED
            ):
                lost += [back.station] * (back.stops and not one.stops)
                calls[-3:] = [again if again.stops or not other.stops else other]
        return run._replace(calls=tuple(calls)), lost

    def split(self, origin: Station, to: Station, new: Station, at: float) -> None:
        """Put a station on a link, so many metres from its `origin`."""
        length, shaped = self.links[origin][to]
        self._replace(origin, to, [new])
        self._join(origin, new, Link(at, shaped))
        self._join(new, to, Link(length - at, shaped))

    def place_between(self, origin: Station, to: Station, at: float) -> Station:
        """A place with no station of its own, so many metres along a link. It is not yet on the map."""
        share = at / (self.links[origin][to].length or 1)
        point = Point(*(a + (b - a) * share for a, b in zip(origin.point, to.point, strict=True)))
        name = f"{round(at, -1) / 1000:g} km from {origin.name} towards {to.name}"
        return Station(f"{origin.id}-{to.id}-{round(at, -1):.0f}m", name, point)

    def pairs(self) -> Iterator[tuple[Station, Station]]:
        return ((a, b) for a, near in self.links.items() for b in near if a < b)

    def _join(self, one: Station, other: Station, link: Link) -> None:
        self.links[one][other] = self.links[other][one] = link

    def _replace(self, origin: Station, to: Station, between: list[Station]) -> None:
        del self.links[origin][to], self.links[to][origin]
        self._via[origin, to], self._via[to, origin] = between, between[::-1]

    def _by_length(self) -> list[tuple[Station, Station]]:
        """The links, shortest first."""
        found = [(self.links[a][b].length, a, b) for a, b in self.pairs()]
        return [(a, b) for _, a, b in sorted(found)]

    def _drop_skips(self) -> None:
        """Take away each link that is only a run through other stations without calling."""
        for origin, to in reversed(self._by_length()):
            direct = self.links[origin][to]
            way = self._other_way(origin, to, WINDING * direct.length, direct.length)
            if way and self._is_same_track(direct, way):
                self._replace(origin, to, way[1:-1])

    def _is_same_track(self, direct: Link, way: list[Station]) -> bool:
        hop, hops = frozenset((way[0], way[-1])), [frozenset(each) for each in pairwise(way)]
        if self.along(way)[-1] <= SAME_WAY * direct.length + ON_LINE:
            return True
        if direct.shaped or self._patterns[hop].intersection(
            *(self._patterns[each] for each in hops)
        ):
            return False  # its shape goes another way, or one trip goes round a ring by both
        taken, stopping = (
            self._seconds.get(hop, inf),
            fsum(self._seconds.get(each, 0) for each in hops),
        )
        return taken >= EXPRESS * stopping or self.along(way)[-1] <= FASTER * self._fastest * taken

    def _other_way(
        self, origin: Station, to: Station, most: float, longest_link: float = inf
    ) -> list[Station]:
        """The shortest way between two neighbours that is not their own link, if it is short enough."""
        queue, before = [(0.0, origin, origin)], dict[Station, Station]()
        while queue and to not in before:
            far, station, behind = heappop(queue)
            if station in before:
                continue
            before[station] = behind
            for onward, link in self.links[station].items():
                fits = far + link.length <= most and link.length <= longest_link
                if fits and (station, onward) != (origin, to):
                    heappush(queue, (far + link.length, onward, station))
        way = [to] if to in before else []
        while way and way[-1] != origin:
            way.append(before[way[-1]])
        return way[::-1]

    def _place_a_stop(self) -> bool:
        """Find a stop that stands on a link, though no trip shows it, and put it there."""
        for pair in self._by_length():
            for origin, to in (pair, pair[::-1]):
                for station in self.links[origin]:
                    if station != to and self._place(station, origin, to):
                        return True
        return False

    def _place(self, station: Station, origin: Station, to: Station) -> bool:
        whole, first = self.links[origin][to], self.links[origin][station]
        off, share = project(station.point, origin.point, to.point)
        if (
            not 0 < share < 1
            or off > max(BESIDE_LINE, whole.length / 4)
            or (station, to) in self._via
        ):
            return False
        if station not in self._other_way(origin, to, 2 * WINDING * whole.length):
            is_an_end = len(self.links[station]) == 1
            if off > (max(BESIDE_LINE, whole.length / 10) if is_an_end else ON_LINE):
                return False
        known = self.links[station].get(to)
        on_shape = whole.shaped and first.shaped and first.length < whole.length
        self.split(origin, to, station, first.length if on_shape else share * whole.length)
        if off > BESIDE_LINE and not whole.shaped:  # the line bends here
            self._join(origin, station, first)
            self._join(station, to, known or Link(metres(station.point, to.point), False))
        return True
