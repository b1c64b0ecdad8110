"""Gathers a feed's stops into stations, since each platform may have an id of its own."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from ...files.spreadsheet import plain_id
from ...schemas.base import fold
from ...schemas.errors import InputError
from .feed import Feed, Record
from .geometry import METRES_PER_DEGREE, Point, metres

ONE_STATION = 250.0
"""Stops of one name within so many metres are platforms of one station."""
ACROSS_THE_WAY = 60.0
"""So are stops as near as this whose names share a word, unless a trip runs from one to the other."""
COLUMNS = ("stop_id", "stop_lat", "stop_lon")

_PLATFORM = re.compile(
    r"[\s,(/-]+(?:(?:platform|plat|pl|track|peron|tor|gleis|gl|voie|quai|binario|spoor|spor|vía)"
    r"\b\.? ?\w{1,3}|(?:north|south|east|west|in|out)bound(?: platform)?)\)?$",
    re.IGNORECASE,
)


class Station(NamedTuple):
    id: str
    name: str
    point: Point


class Stations:
    """Owns the stations found so far, `by_stop` id and by the id of each parent station."""

    def __init__(self) -> None:
        self.by_stop: dict[str, Station] = {}
        self._squares: dict[tuple[int, int], list[Station]] = defaultdict(list)

    def add(self, record: Record, apart_from: Collection[str] = ()) -> Station:
        """`apart_from` has the stops that come just before or after this one on a trip."""
        stop = record.text("stop_id")
        others = {self.by_stop[each] for each in apart_from if each in self.by_stop}
        if (station := self.find(record, others)) is None:
            name = _PLATFORM.sub("", record.text("stop_name")[:500]) or stop
            station = Station(_parent(record) or stop, name, point_of(record))
            self._squares[_square(station.point)].append(station)
        self.by_stop[stop] = self.by_stop[station.id] = station
        return station

    def find(self, record: Record, others: Collection[Station] = ()) -> Station | None:
        """The known station that a stop is a platform of."""
        if parent := _parent(record):
            return self.by_stop.get(parent)
        point = point_of(record)
        name = fold(_PLATFORM.sub("", record.text("stop_name")[:500]) or record.text("stop_id"))
        near = sorted((metres(each.point, point), each) for each in self._near(point))
        namesakes = (each for gap, each in near if gap < ONE_STATION and fold(each.name) == name)
        opposite = (
            each
            for gap, each in near
            if 0 < gap < ACROSS_THE_WAY and each not in others and _words(each.name) & _words(name)
        )
        return next(namesakes, None) or next(opposite, None)

    def _near(self, point: Point) -> Iterator[Station]:
        north, east = _square(point)
        for square in product((north - 1, north, north + 1), (east - 1, east, east + 1)):
            yield from self._squares.get(square, ())


def find_stations(feed: Feed, patterns: Iterable[Sequence[str]]) -> Stations:
    """The stations of trips that serve these stops, in these orders."""
    neighbours: dict[str, set[str]] = {}
    for stops in patterns:
        neighbours.setdefault(stops[0], set())
        for one, other in pairwise(stops):
            neighbours[one].add(other)
            neighbours.setdefault(other, set()).add(one)
    records = {
        each.text("stop_id"): each for each in feed.rows("stops", *COLUMNS, among=neighbours)
    }
    if missing := sorted(set(neighbours) - set(records)):
        cause = f"stop_times.txt names the stop '{missing[0]}', and stops.txt does not"
        raise InputError(cause, "Add it to stops.txt.", file=str(feed.path))
    stations = Stations()
    for stop, record in sorted(records.items()):
        stations.add(record, neighbours[stop])
    return stations


def located_stops(feed: Feed) -> Iterator[Record]:
    """Every stop of the feed that has coordinates. Some kinds of entry need none."""
    rows = feed.rows("stops", *COLUMNS, streamed=True)
    return (each for each in rows if each.text("stop_lat") and each.text("stop_lon"))


def point_of(record: Record) -> Point:
    return Point(record.degrees("stop_lat", 90), record.degrees("stop_lon", 180))


def _parent(record: Record) -> str:
    return plain_id(record.text("parent_station"))


def _words(name: str) -> set[str]:
    return set(re.findall(r"\w{3,}", name.casefold()))


def _square(point: Point) -> tuple[int, int]:
    """A square of the map, over `ONE_STATION` wide as far north as there are railways."""
    degrees = ONE_STATION / METRES_PER_DEGREE
    return int(point.latitude // degrees), int(point.longitude // (4 * degrees))
