"""Finds in a GTFS feed the trips of some routes on one day, and their shapes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ...files.spreadsheet import plain_id
from ...schemas.errors import InputError
from ...schemas.limits import TRIPS
from .feed import Feed, Record
from .geometry import Point
from .routes import Route, titles
from .services import WEEKDAYS, services_on
from .wording import some


class StopTime(NamedTuple):
    """Times are seconds since the midnight of the service day, or None where left blank."""

    stop: str
    arrive: int | None
    depart: int | None
    passes: bool
    """Whether nobody may board or alight, and no time is allowed to stand."""


class FeedTrip(NamedTuple):
    id: str
    shape: str
    block: str
    times: list[StopTime]
    starts: list[int] | None
    """When it leaves its first stop, if frequencies.txt repeats it."""


def find_trips(feed: Feed, routes: Sequence[Route], day: date, notes: list[str]) -> list[FeedTrip]:
    ids = {each for route in routes for each in route.ids}
    listed = list(feed.rows("trips", "route_id", "service_id", "trip_id", among=ids))
    running, span = services_on(feed, {each.text("service_id") for each in listed}, day)
    trips: dict[str, Record] = {}
    for record in listed:
        if record.text("service_id") in running:
            if not record.text("trip_id"):
                raise record.bad("trip_id", "Give every trip an id.")
            if trips.setdefault(record.text("trip_id"), record) is not record:
                raise record.error(
                    f"there is more than one trip '{record.text('trip_id')}'", "Keep one."
                )
    when = f"{WEEKDAYS[day.weekday()].title()} {day}"
    if not trips:
        remedy = "No calendar has its service_id; choose another route."
        if span:
            remedy = f"Choose a day on which it runs, from {min(span)} to {max(span)}."
        cause = f"route {titles(routes)} has no trips on {when}"
        raise InputError(cause, remedy, file=str(feed.path))
    used = {record.text("route_id") for record in trips.values()}
    notes += [
        f"route {each.title} has no trips on {when}." for each in routes if not each.ids & used
    ]
    times, starts = _stop_times(feed, trips), _frequencies(feed, trips)
    if not times:
        cause = (
            f"stop_times.txt has no rows for the trips of route {titles(routes)}, "
            f"such as {min(trips)}"
        )
        raise InputError(cause, "Check that the feed is whole.", file=str(feed.path))
    if empty := [name for name in trips if name not in times]:
        notes.append(f"Left out, since stop_times.txt has no rows for them: {some(empty)}.")
    return [
        FeedTrip(
            name,
            record.text("shape_id"),
            plain_id(record.text("block_id")),
            times[name],
            starts.get(name),
        )
        for name, record in trips.items()
        if name in times
    ]


def find_shapes(feed: Feed, shapes: Collection[str]) -> dict[str, list[Point]]:
    columns = ("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    points: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    for each in feed.optional_rows("shapes", *columns, among=shapes) if shapes else ():
        point = Point(each.degrees(columns[1], 90), each.degrees(columns[2], 180))
        points[each.text("shape_id")].append((each.whole(columns[3]), point))
    return {name: [point for _, point in sorted(shape)] for name, shape in points.items()}


def _stop_times(feed: Feed, trips: Collection[str]) -> dict[str, list[StopTime]]:
    columns = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
    found: dict[str, list[tuple[int, int, StopTime]]] = defaultdict(list)
    file = ""
    for each in feed.rows("stop_times", *columns, among=trips):
        if not each.text("stop_id"):
            raise each.bad("stop_id", "Only trips between fixed stops can be imported.")
        given = [each.time(column) for column in columns[3:] if each.text(column)]
        arrive, depart = (given[0], given[-1]) if given else (None, None)
        closed = {plain_id(each.text(key)) for key in ("pickup_type", "drop_off_type")} == {"1"}
        time = StopTime(each.text("stop_id"), arrive, depart, closed and arrive == depart)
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
