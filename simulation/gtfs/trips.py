"""Finds in a GTFS feed the trips of one route on one day, and the stations that they serve."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ...files.spreadsheet import plain_id
from ...schemas.base import fold
from ...schemas.errors import InputError, suggest
from ...schemas.limits import TRIPS
from .feed import Feed, Record
from .geometry import Point, metres

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
ONE_STATION = 250.0
"""Stops of one name within so many metres are platforms of one station."""


class Route(NamedTuple):
    ids: set[str]
    title: str


class Station(NamedTuple):
    id: str
    name: str
    point: Point


class StopTime(NamedTuple):
    """Times are seconds since the midnight of the service day, or None where left blank."""

    stop: str
    arrive: int | None
    depart: int | None


class FeedTrip(NamedTuple):
    id: str
    shape: str
    times: list[StopTime]
    starts: list[int] | None
    """When it leaves its first stop, if frequencies.txt repeats it."""


def find_route(feed: Feed, wanted: str) -> Route:
    """By id, or else by short or long name, which several rows may share."""
    routes = list(feed.rows("routes", "route_id"))
    columns = ("route_id", "route_short_name", "route_long_name")
    matches = [
        [each for each in routes if each.text("route_id") == wanted.strip()],
        *([each for each in routes if fold(each.text(key)) == fold(wanted)] for key in columns),
    ]
    found = next(filter(None, matches), None)
    if not found or not wanted.strip():
        names = (each.text(key) for key in columns[:2] for each in routes if each.text(key))
        raise InputError(
            f"there is no route '{wanted}'", suggest(wanted, names), file=str(feed.path)
        )
    ids = {each.text("route_id") for each in found}
    if len({each.text("agency_id") for each in found}) > 1:
        remedy = f"Give one of their ids: {', '.join(sorted(ids))}."
        raise found[1].error(f"several agencies have a route '{wanted}'", remedy)
    return Route(ids, plain_id(found[0].text("route_short_name")) or found[0].text("route_id"))


def find_trips(feed: Feed, route: Route, day: date) -> list[FeedTrip]:
    listed = list(feed.rows("trips", "route_id", "service_id", "trip_id", among=route.ids))
    running, span = _services(feed, {each.text("service_id") for each in listed}, day)
    trips: dict[str, Record] = {}
    for record in listed:
        if record.text("service_id") in running:
            if not record.text("trip_id"):
                raise record.bad("trip_id", "Give every trip an id.")
            if trips.setdefault(record.text("trip_id"), record) is not record:
                raise record.error(
                    f"there is more than one trip '{record.text('trip_id')}'", "Keep one."
                )
    if not trips:
        remedy = "No calendar has its service_id; choose another route."
        if span:
            remedy = f"Choose a day on which it runs, from {min(span)} to {max(span)}."
        cause = f"route {route.title} has no trips on {_WEEKDAYS[day.weekday()].title()} {day}"
        raise InputError(cause, remedy, file=str(feed.path))
    times, starts = _stop_times(feed, trips), _frequencies(feed, trips)
    if not times:
        cause = (
            f"stop_times.txt has no rows for the trips of route {route.title}, such as {min(trips)}"
        )
        raise InputError(cause, "Check that the feed is whole.", file=str(feed.path))
    return [
        FeedTrip(name, record.text("shape_id"), times[name], starts.get(name))
        for name, record in trips.items()
        if name in times
    ]


def find_stations(feed: Feed, stops: Collection[str]) -> dict[str, Station]:
    """The station of each of these stops, and of each parent station, by stop id."""
    columns = ("stop_id", "stop_lat", "stop_lon")
    records = {each.text("stop_id"): each for each in feed.rows("stops", *columns, among=stops)}
    if missing := sorted(set(stops) - set(records)):
        cause = f"stop_times.txt names the stop '{missing[0]}', and stops.txt does not"
        raise InputError(cause, "Add it to stops.txt.", file=str(feed.path))
    stations: dict[str, Station] = {}
    namesakes: dict[str, list[Station]] = defaultdict(list)
    for stop, record in sorted(records.items()):
        point = Point(record.degrees("stop_lat", 90), record.degrees("stop_lon", 180))
        parent, name = plain_id(record.text("parent_station")), record.text("stop_name") or stop
        near = (each for each in namesakes[fold(name)] if metres(each.point, point) < ONE_STATION)
        station = stations.get(parent) or (None if parent else next(near, None))
        if station is None:
            station = Station(parent or stop, name, point)
            namesakes[fold(name)].append(station)
        stations[stop] = stations[station.id] = station
    return stations


def find_shapes(feed: Feed, shapes: Collection[str]) -> dict[str, list[Point]]:
    columns = ("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    points: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    for each in feed.optional_rows("shapes", *columns, among=shapes) if shapes else ():
        point = Point(each.degrees(columns[1], 90), each.degrees(columns[2], 180))
        points[each.text("shape_id")].append((each.whole(columns[3]), point))
    return {name: [point for _, point in sorted(shape)] for name, shape in points.items()}


def _services(feed: Feed, services: set[str], day: date) -> tuple[set[str], list[date]]:
    """Which of the services run on a day, and dates between which all their days lie."""
    if not (feed.has("calendar") or feed.has("calendar_dates")):
        cause = "the feed has neither calendar.txt nor calendar_dates.txt"
        raise InputError(cause, "Add one, to say when its trips run.", file=str(feed.path))
    running, span, weekday = set(), [], _WEEKDAYS[day.weekday()]
    columns = ("service_id", weekday, "start_date", "end_date")
    for each in feed.optional_rows("calendar", *columns, among=services):
        first, last = each.day("start_date"), each.day("end_date")
        span += [first, last]
        if each.whole(weekday, 0, 1) and first <= day <= last:
            running.add(each.text("service_id"))
    for each in feed.optional_rows(
        "calendar_dates", "service_id", "date", "exception_type", among=services
    ):
        added = each.whole("exception_type", 1, 2) == 1
        span += [each.day("date")] * added
        if each.day("date") == day:
            (running.add if added else running.discard)(each.text("service_id"))
    return running, span


def _stop_times(feed: Feed, trips: Collection[str]) -> dict[str, list[StopTime]]:
    columns = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
    found: dict[str, list[tuple[int, int, StopTime]]] = defaultdict(list)
    file = ""
    for each in feed.rows("stop_times", *columns, among=trips):
        if not each.text("stop_id"):
            raise each.bad("stop_id", "Only trips between fixed stops can be imported.")
        given = [each.time(column) for column in columns[3:] if each.text(column)]
        arrive, depart = (given[0], given[-1]) if given else (None, None)
        time = StopTime(each.text("stop_id"), arrive, depart)
        found[each.text("trip_id")].append((each.whole("stop_sequence"), each.line, time))
        file = each.file
    for trip, rows in found.items():
        rows.sort()
        _check_order(trip, rows, file)
    return {trip: [time for _, _, time in rows] for trip, rows in found.items()}


def _check_order(trip: str, rows: list[tuple[int, int, StopTime]], file: str) -> None:
    for (before, _, _), (number, line, _) in pairwise(rows):
        if number == before:
            cause = f"trip {trip} has stop_sequence {number} twice"
            raise InputError(cause, "Number its stops in rising order.", file=file, line=line)
    for _, line, end in (rows[0], rows[-1]):
        if end.depart is None:
            cause = f"trip {trip} has no time at its first or last stop"
            raise InputError(cause, "Only times between them may be blank.", file=file, line=line)
    latest = 0
    for _, line, time in rows:
        if time.arrive is not None and time.depart is not None:
            if not latest <= time.arrive <= time.depart:
                remedy = "Correct them. After midnight they count on, like 24:05:00."
                raise InputError(
                    f"the times of trip {trip} run backwards", remedy, file=file, line=line
                )
            latest = time.depart


def _frequencies(feed: Feed, trips: Collection[str]) -> dict[str, list[int]]:
    """A period's trips leave from its start until, but not at, its end."""
    starts: dict[str, set[int]] = defaultdict(set)
    columns, count = ("trip_id", "start_time", "end_time", "headway_secs"), 0
    for each in feed.optional_rows("frequencies", *columns, among=trips):
        first, end = each.time("start_time"), each.time("end_time")
        if end < first:
            raise each.bad("end_time", "After midnight times count on, like 24:05:00.")
        period = range(first, end, each.whole("headway_secs", 1))
        count += len(period)
        TRIPS.check(count, file=each.file, line=each.line)
        starts[each.text("trip_id")].update(period)
    return {trip: sorted(times) for trip, times in starts.items()}
