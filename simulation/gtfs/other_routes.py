"""Looks for routes that were not asked for, but whose trips use the same track on the same day."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from ...schemas.errors import InputError
from .feed import Feed
from .routes import Route, route_of
from .services import services_on
from .stations import Station, Stations, located_stops
from .stock import OFF_THE_RAILS
from .wording import count, some


def other_routes(
    feed: Feed, chosen: Sequence[Route], day: date, stations: Stations, line: Collection[Station]
) -> list[str]:
    """A warning, if there is one to give. A fault in another route's rows does not stop the import."""
    try:
        trips = _trips_on_the_line(feed, chosen, day, stations, line)
    except InputError as error:
        return [f"Other routes on this track could not be looked for: {error}"]
    if not trips:
        return []
    named = some(f"{route} ({count(number, 'trip')})" for route, number in trips.most_common())
    return [
        f"Other routes use this track on that day, and are left out: {named}. "
        f"To include one, add it, as with --route {trips.most_common(1)[0][0]}."
    ]


def _trips_on_the_line(
    feed: Feed, chosen: Sequence[Route], day: date, stations: Stations, line: Collection[Station]
) -> Counter[str]:
    """By route id, the trips that call at two of the line's stations or more."""
    ours = {each for route in chosen for each in route.ids}
    kinds = {_runs_on(route.mode) for route in chosen}
    routes = {
        each.text("route_id")
        for each in feed.rows("routes", "route_id")
        if _runs_on(route_of([each]).mode) in kinds
    } - ours
    if not routes:
        return Counter()
    listed = [
        (each.text("trip_id"), each.text("route_id"), each.text("service_id"))
        for each in feed.rows(
            "trips", "route_id", "service_id", "trip_id", among=routes, streamed=True
        )
    ]
    running, _ = services_on(feed, {service for _, _, service in listed}, day)
    trips = {trip: route for trip, route, service in listed if service in running}
    if not trips:
        return Counter()
    platforms = {
        each.text("stop_id"): station
        for each in located_stops(feed)
        if (station := stations.by_stop.get(each.text("stop_id")) or stations.find(each))
        and station in line
    }
    calls: dict[str, set[Station]] = defaultdict(set)
    columns = ("trip_id", "stop_id")
    for each in feed.rows("stop_times", *columns, among=trips, streamed=True):
        if station := platforms.get(each.text("stop_id")):
            calls[each.text("trip_id")].add(station)
    return Counter(trips[trip] for trip, made in calls.items() if len(made) > 1)


def _runs_on(mode: str) -> str:
    """A bus that replaces a train calls at the same stations, but is not on its track."""
    return mode if mode in OFF_THE_RAILS else "rails"
