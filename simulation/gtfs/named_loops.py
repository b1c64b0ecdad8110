"""Makes the line that `--loops` describes, and cuts the runs down to it."""

from __future__ import annotations

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...schemas.base import fold, tidy_text
from ...schemas.errors import InputError, listed, suggest
from ...schemas.units import Length
from .duties import joined, onward_runs
from .feed import Feed
from .geometry import project
from .inference import Fitted
from .line import Line, Place, Section, legs
from .runs import Run, in_order
from .stations import Station, located_stops, point_of
from .stock import quantity
from .track_map import BESIDE_LINE, TrackMap
from .wording import has_part, some

SAME_PLACE = 10.0
_DISTANCE = re.compile(r"[\d.]+ ?(m|km|mi|miles?|ch|yd)( .*)?", re.IGNORECASE)
_Way = tuple[Station, ...]


class _Loop(NamedTuple):
    station: Station
    id: str
    """The stop id by which it was asked for."""
    double: bool
    """Whether the track that leads to it is double."""


class NamedLoops:
    """Reads the list of loops. It owns the map, on which it puts those that no trip calls at."""

    def __init__(
        self, feed: Feed, stations: Mapping[str, Station], track: TrackMap, served_by: str
    ) -> None:
        self._feed = feed
        self._stations = {stop: each for stop, each in stations.items() if each in track.links}
        self._track = track
        self._served_by = served_by

    def fit(self, text: str, runs: Sequence[Run], notes: list[str]) -> Fitted:
        loops = self._read(text, runs)
        if len({loop.station for loop in loops}) < 2:
            remedy = (
                "Give the two ends of the single line, and any crossing places, like --loops a,b,c."
            )
            raise InputError("--loops needs two stops at least", remedy)
        followed = [self._track.follow(run) for run in runs]
        places: dict[Station, Place] = {}
        for loop in loops:
            places.setdefault(loop.station, Place(loop.id))
        sections = list(self._sections(loops, followed))
        if forks := [each for each in _forks(sections) if each not in places]:
            notes.append(
                f"A loop is added where the lines divide: {some(each.name for each in forks)}."
            )
            places |= {each: Place(each.id) for each in forks}
        line = Line(places, _divided(sections, places), followed)
        whole = joined(followed, _turns_on(line, followed), places)
        return Fitted(line, _cut(line, whole, notes), self._track)

    def _read(self, text: str, runs: Sequence[Run]) -> list[_Loop]:
        names = []
        for item in next(
            csv.reader([" ".join(tidy_text(text).split())], skipinitialspace=True), []
        ):
            parts = [item] if self._served(item.strip()) else item.split("=")
            names += [(part.strip(), bool(n)) for n, part in enumerate(parts) if part.strip()]
        found = {
            index: self._find(name)
            for index, (name, _) in enumerate(names)
            if self._served(name) or not _DISTANCE.fullmatch(name)
        }
        for index, (name, _) in enumerate(names):
            if index not in found:
                onward = min((each for each in found if each > index), default=None)
                if onward is None or 0 not in found:
                    cause = f"--loops has the distance {name} at one of its ends"
                    raise InputError(cause, "Put it between two stops, like --loops a,4.5km,b.")
                found[index] = self._at(name, found[0][1], found[onward][1], runs)
        return [_Loop(found[n][1], found[n][0], double) for n, (_, double) in enumerate(names)]

    def _served(self, name: str) -> dict[str, Station]:
        stations = self._stations
        if name in stations:
            return {name: stations[name]}
        by_id = {stop: each for stop, each in stations.items() if fold(stop) == fold(name)}
        return by_id or {
            each.id: each for each in stations.values() if fold(each.name) == fold(name)
        }

    def _find(self, name: str) -> tuple[str, Station]:
        """A whole id or name comes before part of a name, and a stop that is served before another."""
        served = self._stations.values()
        found = (
            self._served(name)
            or self._passed(name, whole=True)
            or {each.id: each for each in served if has_part(each.name, name)}
            or self._passed(name, whole=False)
        )
        if not found:
            cause = f"{self._served_by} calls at no stop '{name}'"
            raise InputError(cause, suggest(name, (each.name for each in served)))
        if len(set(found.values())) > 1:
            choices = listed([f"{each.name} ({stop})" for stop, each in found.items()])
            raise InputError(f"several stops match '{name}'", f"Give one of their ids: {choices}.")
        stop, station = min(found.items())
        if station not in self._track.links:
            _, at, origin, to = min(self._links_beside(station))
            self._track.split(origin, to, station, at)
            self._stations[stop] = station
        return stop, station

    def _passed(self, name: str, *, whole: bool) -> dict[str, Station]:
        """Stops that no trip calls at, but that stand by the line."""
        found = {}
        for record in located_stops(self._feed):
            stop, called = record.text("stop_id"), record.text("stop_name")
            fits = fold(name) in (fold(stop), fold(called)) if whole else has_part(called, name)
            if fits and stop not in self._stations:
                station = Station(stop, called or stop, point_of(record))
                if any(self._links_beside(station)):
                    found[stop] = station
        return found

    def _links_beside(self, station: Station) -> Iterator[tuple[float, float, Station, Station]]:
        """How far it is from each link that it stands by, and how far along."""
        for origin, to in self._track.pairs():
            off, share = project(station.point, origin.point, to.point)
            length = self._track.links[origin][to].length
            if 0 < share < 1 and off <= max(BESIDE_LINE, length / 4):
                yield off, share * length, origin, to

    def _at(
        self, name: str, first: Station, onward: Station, runs: Sequence[Run]
    ) -> tuple[str, Station]:
        """A new place at a distance from the first loop, on the way to another."""
        track, distance = self._track, quantity("loops", name, Length)
        ways = _ways([track.follow(run) for run in runs], {first, onward})
        way = ways.get((first, onward), ())
        along = track.along(way)
        if distance >= along[-1]:
            cause = f"no trip runs as far as {name} from {first.name} on its way to {onward.name}"
            raise InputError(cause, "Measure from the first of the loops, and list them in order.")
        index = next(n for n, at in enumerate(along) if at > distance) - 1
        for near in (index, index + 1):
            if abs(along[near] - distance) < SAME_PLACE:
                return way[near].id, way[near]
        station = track.place_between(way[index], way[index + 1], distance - along[index])
        track.split(way[index], way[index + 1], station, distance - along[index])
        return station.id, station

    def _sections(self, loops: list[_Loop], runs: Sequence[Run]) -> Iterator[Section]:
        """Each loop is joined to the one before it, or else branches from an earlier one."""
        ways, made = _ways(runs, {loop.station for loop in loops}), set[frozenset[Station]]()
        for index, loop in enumerate(loops[1:], 1):
            before, earlier = loops[index - 1], [each.station for each in loops[:index]]
            again = loop.station in earlier
            origins = [before.station] if again else earlier[::-1]
            way = next(filter(None, (ways.get((each, loop.station)) for each in origins)), None)
            if again and (not way or frozenset((way[0], way[-1])) in made):
                if index == len(loops) - 1:
                    remedy = "List each loop once, unless to close a ring or to begin a branch."
                    raise InputError(f"--loops names {loop.station.name} twice", remedy)
                continue
            if not way:
                raise InputError(
                    f"no trip runs between {before.id} and {loop.id} without passing another of the loops",
                    "List the loops in their order along the line.",
                )
            if self._track.along(way)[-1] < SAME_PLACE:
                cause = f"the feed puts {way[0].id} and {loop.id} in the same place"
                raise InputError(cause, "Leave one of them out, or correct its coordinates.")
            made.add(frozenset((way[0], way[-1])))
            yield Section(way, loop.double)


def _ways(runs: Sequence[Run], loops: set[Station]) -> dict[tuple[Station, Station], _Way]:
    """The most used way from each loop to each that is next to it."""
    used: dict[tuple[Station, Station], Counter[_Way]] = defaultdict(Counter)
    for run in runs:
        for first, last in legs(run, loops):
            way = tuple(call.station for call in run.calls[first : last + 1])
            if {way[0], way[-1]} <= loops and len(set(way)) == len(way):
                used[way[0], way[-1]][way] += 1
                used[way[-1], way[0]][way[::-1]] += 1
    return {ends: ways.most_common(1)[0][0] for ends, ways in used.items()}


def _forks(sections: Sequence[Section]) -> list[Station]:
    neighbours: dict[Station, set[Station]] = defaultdict(set)
    for one, other in (pair for section in sections for pair in pairwise(section.stations)):
        neighbours[one].add(other)
        neighbours[other].add(one)
    return [station for station, near in neighbours.items() if len(near) > 2]


def _divided(sections: Sequence[Section], places: Container[Station]) -> list[Section]:
    """The sections, cut at every place. Only one is kept between any two."""
    found: dict[frozenset[Station], Section] = {}
    for stations, double in sections:
        for first, last in pairwise(n for n, each in enumerate(stations) if each in places):
            part = Section(stations[first : last + 1], double)
            found.setdefault(frozenset((stations[first], stations[last])), part)
    return list(found.values())


def _turns_on(line: Line, runs: Sequence[Run]) -> dict[int, int]:
    """The onward runs of those that end on the line."""
    return {
        number: following
        for number, following in onward_runs(runs).items()
        if line.section_of(*runs[number].calls[-2:]) is not None
    }


def _cut(line: Line, runs: Sequence[Run], notes: list[str]) -> list[Run]:
    """The parts of the runs that go from loop to loop along the line."""
    kept, between, beyond = list[Run](), list[str](), list[str]()
    for run in runs:
        parts: list[tuple[int, int]] = []
        for first, last in legs(run, line.places):
            calls = run.calls[first : last + 1]
            if line.can_work(calls):
                parts.append((parts.pop()[0] if parts and parts[-1][1] == first else first, last))
            elif any(line.section_of(*pair) is not None for pair in pairwise(calls)):
                between.append(run.id)
            else:
                beyond.append(run.id)
        for number, part in enumerate(parts, 1):
            kept.append(run.part(*part)._replace(id=f"{run.id}.{number}" if parts[1:] else run.id))
    if between:
        notes.append(
            f"{len(set(between))} of the feed's trips, such as {between[0]}, begin, end or leave the "
            "line between two loops, and that part of each is left out. A trip is kept if it turns "
            "back on single track, or if its stop is in --loops."
        )
    if beyond:
        notes.append(
            f"What these trips do away from the line is left out: {some(beyond)}. To keep it, leave "
            "out --loops, or name more of them. A ring ends with its first loop again."
        )
    if not kept:
        remedy = "Check the periods in frequencies.txt, or choose another day."
        raise InputError("no trip runs from one of these loops to another", remedy)
    return in_order(kept)
