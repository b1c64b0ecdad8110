"""Makes a scenario from some routes of a GTFS feed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from math import ceil
from pathlib import Path
from typing import NamedTuple

from ...agents.line.speeds import SHORT_OF
from ...schemas.errors import InputError
from ...schemas.scenario import BUILD
from ..plan.vehicles import procedure_under
from .duties import broken_blocks, give_roads, in_blocks
from .feed import open_feed, parse_date
from .findings import findings
from .inference import Fitted, infer_line
from .named_loops import NamedLoops
from .other_routes import other_routes
from .pace import top_speed
from .queues import kept_in_order
from .routes import Route, find_routes, titles
from .runs import Run, make_runs
from .stations import find_stations
from .stock import (
    BY_MODE,
    OFF_THE_RAILS,
    PLAIN,
    RAILWAY_SIGNALLING,
    TOKEN_SIGNALLING,
    Stock,
    with_options,
)
from .track_map import TrackMap
from .trips import find_shapes, find_trips
from .wording import some
from .writer import Writer

LOOP_ALLOWANCE = 8
"""Seconds lost in slowing for the contactor at one end of a loop."""
ANY_SYSTEM_ALLOWANCE = 12
"""The same for an inferred line, where a token may have to be got instead."""


class Imported(NamedTuple):
    text: str
    notes: list[str]
    """What the user should know was left out or changed."""
    findings: list[str]
    """Lines that tell what was worked out."""


def import_gtfs(
    feed_path: Path,
    *,
    route: str | Sequence[str],
    day: str,
    loops: str | None = None,
    options: Mapping[str, str] | None = None,
    railway: bool | None = None,
    encoding: str | None = None,
) -> Imported:
    """Without `loops`, the line is worked out from the timetable.

    `options` replace what a `Stock` assumes. If they name the user's own signalling, `railway` says
    whether it has fixed signals.
    """
    if (when := parse_date(day)) is None:
        raise InputError(f"'{day}' is not a date", "Write it like 2023-03-14.")
    notes, options = list[str](), options or {}
    with open_feed(feed_path, encoding) as feed:
        routes = find_routes(feed, [route] if isinstance(route, str) else route)
        stock = with_options(
            BY_MODE.get(routes[0].mode, PLAIN) if loops is None else PLAIN, options
        )
        trips = find_trips(feed, routes, when, notes)
        stations = find_stations(feed, ([time.stop for time in trip.times] for trip in trips))
        shapes = find_shapes(feed, {trip.shape for trip in trips} - {""})
        runs, patterns = make_runs(trips, stations.by_stop, shapes, notes)
        if not runs:
            remedy = "Check stop_times.txt and frequencies.txt, or choose another day."
            raise InputError(f"no trip of route {titles(routes)} goes anywhere on {when}", remedy)
        track = TrackMap(patterns, runs)
        runs = _followed(runs, track, notes)
        if loops is None:
            fitted, stock = _inferred(runs, track, stock, options, _is_railway(stock, railway))
            notes += _doubts(routes, fitted)
        else:
            named = NamedLoops(feed, stations.by_stop, track, f"route {titles(routes)} on {when}")
            fitted = named.fit(loops, runs, notes)
            speed = top_speed(fitted.runs, track, fitted.line.places, LOOP_ALLOWANCE)
            stock = stock._replace(speed=stock.speed or speed)
        notes += other_routes(feed, routes, when, stations, fitted.line.stations())
    notes += broken_blocks(fitted.runs, in_blocks(fitted.runs))
    railway = _is_railway(stock, railway)
    give_roads(fitted.line, fitted.runs, fitted.track, stock.speed or 0, railway=railway)
    vehicle = "train" if railway or stock.traction != "electric" else "tram"
    writer = Writer(fitted, stock, inferred=loops is None)
    text = writer.text(_title(routes, fitted, when), notes, vehicle)
    return Imported(text, notes, list(findings(fitted, stock, vehicle)) if loops is None else [])


def path_from(folder: Path, file: str) -> str:
    """How a scenario in `folder` names a file."""
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(file).resolve().as_posix()


def _followed(runs: Sequence[Run], track: TrackMap, notes: list[str]) -> list[Run]:
    """The runs with every station that they pass."""
    followed = [track.straightened(track.follow(run)) for run in runs]
    if lost := [f"{run.id} at {each.name}" for run, calls in followed for each in calls]:
        notes.append(
            f"Calls that are out of their order along the line are left out: {some(lost)}."
        )
    return [run for run, _ in followed]


def _inferred(
    runs: Sequence[Run], track: TrackMap, stock: Stock, options: Mapping[str, str], railway: bool
) -> tuple[Fitted, Stock]:
    """The line, and the stock with whatever the line has settled."""
    speed = stock.speed or top_speed(runs, track, (), 0)
    fitted = infer_line(runs, track, stock, speed)
    if stock.speed is None:
        with_loops = top_speed(fitted.runs, fitted.track, fitted.line.places, ANY_SYSTEM_ALLOWANCE)
        speed = max(speed, with_loops)
    if "sight" not in options:  # on double track he must be able to stop within it
        stopping = (speed / 3.6) ** 2 / (2 * BUILD["braking"]) + SHORT_OF
        stock = stock._replace(sight=max(stock.sight, 50 * ceil(stopping / 50)))
    if not railway:
        fitted = kept_in_order(fitted, speed)
    if "signalling" not in options:
        stock = stock._replace(signalling=_suited(stock.signalling, fitted))
    return fitted, stock._replace(speed=speed)


def _suited(usual: str, fitted: Fitted) -> str:
    """A tramway's loops do not allow overtaking, and a token is best for turning within a section."""
    line, runs, _ = fitted
    if usual != RAILWAY_SIGNALLING and not any(each.overtakes for each in line.places.values()):
        return usual
    turning = any(each not in line.places for run in runs for each in line.route(run))
    return TOKEN_SIGNALLING if turning else RAILWAY_SIGNALLING


def _is_railway(stock: Stock, own: bool | None) -> bool:
    return procedure_under(stock.signalling, {}) == "signal" if own is None else own


def _doubts(routes: Sequence[Route], fitted: Fitted) -> Iterator[str]:
    """Reasons not to believe the line that was worked out."""
    for route in routes:
        if route.mode in OFF_THE_RAILS:
            yield f"Route {route.title} is a {route.mode} route, and is treated as if it ran on rails."
    if not routes[0].mode:
        yield f"Route {routes[0].title} has no known route_type, so a small tram is assumed."
    hops = {(a.station, b.station) for run in fitted.runs for a, b in pairwise(run.calls)}
    has_an_end = any(len(near) == 1 for near in fitted.track.links.values())
    if has_an_end and not any(hop[::-1] in hops for hop in hops):
        yield (
            "All the trips go one way, so no crossing places could be found. "
            "If the other way is a route of its own, give both with --route."
        )


def _title(routes: Sequence[Route], fitted: Fitted, day: date) -> str:
    first, *_, last = fitted.line.places
    return f"Route {titles(routes)}, {first.name} to {last.name}, on {day}"
