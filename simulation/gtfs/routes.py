"""Finds a feed's routes by id or name, and lists them with their dates."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...files.spreadsheet import plain_id
from ...schemas.base import fold, tidy_text
from ...schemas.errors import InputError, listed, suggest
from .feed import Feed, Record
from .services import Days, service_days
from .stock import mode_of
from .wording import has_part, printable

_NAMES = ("route_id", "route_short_name", "route_long_name")


class Route(NamedTuple):
    """Several rows of routes.txt may share a name, and are then one route."""

    ids: frozenset[str]
    title: str
    mode: str


class Listing(NamedTuple):
    id: str
    name: str
    mode: str
    trips: int
    days: Days


def titles(routes: Sequence[Route]) -> str:
    return " and ".join(dict.fromkeys(route.title for route in routes))


def find_routes(feed: Feed, wanted: Sequence[str]) -> list[Route]:
    """Each by id, or else by short or long name, or else by part of a name."""
    records = list(feed.rows("routes", "route_id"))
    return list(dict.fromkeys(_find(feed, records, tidy_text(each)) for each in wanted))


def route_of(records: Sequence[Record]) -> Route:
    first = records[0]
    title = plain_id(first.text("route_short_name")) or first.text("route_id")
    ids = frozenset(each.text("route_id") for each in records)
    return Route(ids, title, mode_of(plain_id(first.text("route_type"))))


def list_routes(feed: Feed) -> list[Listing]:
    records = list(feed.rows("routes", "route_id"))
    used = Counter(
        (each.text("route_id"), each.text("service_id"))
        for each in feed.rows("trips", "route_id", "service_id", streamed=True)
    )
    services, trips, days = service_days(feed), Counter[str](), defaultdict[str, Days](Days)
    for (route, service), number in used.items():
        trips[route] += number
        days[route].add(services.get(service, Days()))
    return [
        Listing(printable(name), _full_name(each), route_of([each]).mode, trips[name], days[name])
        for each in records
        for name in [each.text("route_id")]
    ]


def _full_name(record: Record) -> str:
    names = (record.text(key) for key in _NAMES[1:])
    return printable(" ".join(name for name in names if name and name != record.text("route_id")))


def _find(feed: Feed, records: list[Record], wanted: str) -> Route:
    matches = [
        [each for each in records if each.text("route_id") == wanted.strip()],
        *([each for each in records if fold(each.text(key)) == fold(wanted)] for key in _NAMES),
    ]
    found = next(filter(None, matches), None) if wanted.strip() else None
    if not found:
        found = [each for each in records if has_part(each.text("route_long_name"), wanted)]
        if len({fold(each.text("route_long_name")) for each in found}) > 1:
            choices = [f"{each.text('route_id')} ({_full_name(each)})" for each in found]
            remedy = f"Give the id of each one that you want: {listed(choices)}."
            raise InputError(f"several routes match '{wanted}'", remedy, file=str(feed.path))
    if not found:
        names = (each.text(key) for key in _NAMES[:2] for each in records if each.text(key))
        remedy = suggest(wanted, names, rest="leave out --route to list them all")
        raise InputError(f"there is no route '{wanted}'", remedy, file=str(feed.path))
    if len({each.text("agency_id") for each in found}) > 1:
        remedy = f"Give one of their ids: {', '.join(sorted(route_of(found).ids))}."
        raise found[1].error(f"several agencies have a route '{wanted}'", remedy)
    return route_of(found)
