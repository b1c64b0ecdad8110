"""Writes a scenario for the single line of one route of a GTFS feed."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Iterator, Mapping
from datetime import date
from itertools import accumulate, pairwise
from math import sqrt
from pathlib import Path
from typing import NamedTuple

import yaml

from ...schemas.base import LONGEST_NAME, fold, tidy_text
from ...schemas.errors import InputError, suggest
from ...schemas.scenario import BUILD, LOOP_LENGTH
from ...schemas.units import write_time_of_day
from ..plan.vehicles import procedure_under
from .feed import open_feed, parse_date
from .line import Line, Run
from .trips import Station, find_route, find_shapes, find_stations, find_trips

DWELL = 15
"""Seconds at a call for which the feed allows none."""
LOOP_ALLOWANCE = 8
"""Seconds lost in slowing for the contactor at one end of a loop."""
SPEEDS = (25, 30, 40, 50, 60, 70, 80, 100, 120, 140, 160)
"""In km/h."""
NEAR_ENOUGH = 15
"""Seconds of lateness that do not justify a higher speed."""
ROOM_FOR_DELAY = 3600


class Imported(NamedTuple):
    text: str
    notes: list[str]
    """What the user should know was left out."""


def import_gtfs(
    feed_path: Path,
    *,
    route: str,
    day: str,
    loops: str,
    signalling: str = "ballarat",
    encoding: str | None = None,
) -> Imported:
    """`loops` lists stops by id or name, with commas between, in their order along the line."""
    if (when := parse_date(day)) is None:
        raise InputError(f"'{day}' is not a date", "Write it like 2023-03-14.")
    with open_feed(feed_path, encoding) as feed:
        found = find_route(feed, tidy_text(route))
        trips = find_trips(feed, found, when)
        stations = find_stations(feed, {time.stop for trip in trips for time in trip.times})
        chosen = _loops(loops, stations, f"route {found.title} on {when}")
        shapes = find_shapes(feed, {trip.shape for trip in trips} - {""})
    line = Line(list(chosen), trips, stations, shapes)
    if not line.runs:
        remedy = "Check the periods in frequencies.txt, or choose another day."
        raise InputError("no trip runs from one of these loops to another", remedy)
    notes = []
    if line.cut:
        notes.append(
            f"{len(line.cut)} of the feed's trips, such as {line.cut[0]}, begin, end or leave the "
            "line between two loops, and that part of each is left out. To keep it, add the stop "
            "to --loops."
        )
    writer = _Writer(line, chosen)
    return Imported("\n".join(writer.lines(found.title, when, signalling, notes)) + "\n", notes)


def path_from(folder: Path, file: str) -> str:
    """How a scenario in `folder` names a file."""
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return Path(file).resolve().as_posix()


def _loops(listed: str, stations: Mapping[str, Station], served_by: str) -> dict[Station, str]:
    """Each loop, and the stop id by which it was asked for."""
    loops: dict[Station, str] = {}
    names = next(csv.reader([" ".join(tidy_text(listed).split())], skipinitialspace=True), [])
    for name in filter(None, map(str.strip, names)):
        by_id = {stop: each for stop, each in stations.items() if fold(stop) == fold(name)}
        by_name = {each.id: each for each in stations.values() if fold(each.name) == fold(name)}
        found = {name: stations[name]} if name in stations else by_id or by_name
        if not found:
            known = [*stations, *(each.name for each in stations.values())]
            raise InputError(f"{served_by} calls at no stop '{name}'", suggest(name, known))
        if len(set(found.values())) > 1:
            remedy = f"Give one of their ids: {', '.join(found)}."
            raise InputError(f"several stops are called '{name}'", remedy)
        stop, station = min(found.items())
        if station in loops:
            raise InputError(f"--loops names {station.name} twice", "List each loop once.")
        loops[station] = stop
    if len(loops) < 2:
        remedy = (
            "Give the two ends of the single line, and any crossing places, like --loops a,b,c."
        )
        raise InputError("--loops needs two stops at least", remedy)
    return loops


class _Names:
    """Makes a feed's ids into names that are fit for topics, and distinct in any letter case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def make(self, wanted: str) -> str:
        safe = "".join(each if each.isprintable() and each not in "/+#" else "-" for each in wanted)
        name = base = " ".join(safe[: LONGEST_NAME - 10].split())
        number = 1
        while fold(name) in self._taken:
            number += 1
            name = f"{base}~{number}"
        self._taken.add(fold(name))
        return _quoted(name)


class _Writer:
    """Writes a `Line` as a scenario's YAML. It owns each station's id and distance along the line."""

    def __init__(self, line: Line, loops: Mapping[Station, str]) -> None:
        self._line = line
        names = _Names()
        self._ids = {station: names.make(stop) for station, stop in loops.items()}
        self._metres = {line.loops[0]: 0.0}
        starts = accumulate((each.length + LOOP_LENGTH for each in line.stretches), initial=0.0)
        for start, stretch, end in zip(starts, line.stretches, line.loops[1:], strict=False):
            for stop, at in stretch.stops.items():
                self._ids[stop] = names.make(stop.id)
                self._metres[stop] = start + LOOP_LENGTH / 2 + at
            self._metres[end] = start + LOOP_LENGTH + stretch.length

    def lines(self, route: str, day: date, signalling: str, notes: list[str]) -> Iterator[str]:
        line = self._line
        start = max(0, (line.runs[0].calls[0].depart // 60 - 2) * 60)
        minutes = (max(run.calls[-1].arrive for run in line.runs) + ROOM_FOR_DELAY - start) // 60
        title = f"Route {route}, {line.loops[0].name} to {line.loops[-1].name}, on {day}"
        note = (
            "Stops and times are from a GTFS feed. The loops, signalling, speed and rolling stock "
            "are assumed."
        )
        yield "format: 1"
        yield f"name: {_quoted(title, inline=False)}"
        yield f"note: {note}"
        if notes:
            yield f"description: {_quoted(' '.join(notes), inline=False)}"
        yield f"start: {_time(start)}"
        yield f"duration: {minutes // 60} h {minutes % 60} min"
        yield from ("", "network:", f"  signalling: {_quoted(signalling)}", "  sections:")
        yield from self._sections()
        yield "  places:"
        for loop in line.loops:
            yield f"    - {{id: {self._ids[loop]}, name: {_quoted(loop.name)}}}"
        yield from ("", "trams:")
        names, speed = _Names(), self._speed()
        ids = [names.make(run.id) for run in line.runs]
        for index, (name, run) in enumerate(zip(ids, line.runs, strict=True)):
            yield from self._tram(name, run, f"&speed {speed} km/h" if index == 0 else "*speed")
        kind = "train" if procedure_under(signalling, {}) == "signal" else "tram"
        yield from (
            "",
            f"# To see what a late {kind} does to the rest, remove the marks from:",
            "# events:",
        )
        first = _time(line.runs[0].calls[0].depart + 60)
        yield f"#   - {{at: {first}, do: hold, target: {ids[0]}, for: 15 min}}"

    def _sections(self) -> Iterator[str]:
        ends = pairwise(self._line.loops)
        for number, (stretch, (origin, to)) in enumerate(
            zip(self._line.stretches, ends, strict=True), 1
        ):
            length = round(stretch.length)
            how = "along the feed's shape" if stretch.shaped else "in straight lines between stops"
            yield f"    - id: s{number}"
            yield f"      from: {self._ids[origin]}"
            yield f"      to: {self._ids[to]}"
            yield f"      length: {length} m  # {how}"
            if stretch.stops:
                yield "      stops:"
            for stop, at in stretch.stops.items():
                within = min(max(1, round(at)), length - 1)
                yield f"        - {{id: {self._ids[stop]}, name: {_quoted(stop.name)}, at: {within} m}}"

    def _tram(self, name: str, run: Run, speed: str) -> Iterator[str]:
        first, *between, last = run.calls
        route = self._line.route(run)
        calls_at_all = set(route) <= {call.station for call in run.calls}
        yield f"  - id: {name}"
        yield f"    route: [{', '.join(self._ids[loop] for loop in route)}]"
        yield f"    depart: {_time(first.depart)}"
        yield f"    speed: {speed}"
        yield f"    dwell: {DWELL if calls_at_all else 0} s"  # any dwell is a stop at every loop
        yield "    calls:"
        for station, arrive, depart in between:
            arrival = f"arrive: {_time(arrive)}, " if arrive < depart else ""
            yield f"      - {{at: {self._ids[station]}, {arrival}depart: {_time(depart)}}}"
        yield f"      - {{at: {self._ids[last.station]}, arrive: {_time(last.arrive)}}}"

    def _speed(self) -> int:
        """The lowest round top speed at which the trips keep time about as well as at any."""
        runs = self._line.runs
        late = {speed: max(self._lateness(run, speed / 3.6) for run in runs) for speed in SPEEDS}
        return next(speed for speed in SPEEDS if late[speed] <= late[SPEEDS[-1]] + NEAR_ENOUGH)

    def _lateness(self, run: Run, top: float) -> float:
        clock, worst = float(run.calls[0].depart), 0.0
        inertia = (1 / BUILD["acceleration"] + 1 / BUILD["braking"]) / 2
        for before, call in pairwise(run.calls):
            gap = abs(self._metres[call.station] - self._metres[before.station])
            peak = min(top, sqrt(gap / inertia))
            loops = sum(each.station in self._line.loops for each in (before, call))
            clock += (gap / peak + peak * inertia if peak else 0) + loops * LOOP_ALLOWANCE
            worst = max(worst, clock - call.arrive)
            clock = max(clock + DWELL, call.depart)
        return worst


def _time(seconds: int) -> str:
    return f'"{write_time_of_day(seconds).removesuffix(":00")}"'


def _quoted(text: str, *, inline: bool = True) -> str:
    """Text as YAML, bare if no parser could take it for anything else."""
    bare = r"[^\W\d][\w .()'-]*[\w.)]|[^\W\d]" if inline else r"[^\W\d][\w .,()'-]*[\w.)]"
    if re.fullmatch(bare, text) and yaml.safe_load(text) == text:
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**9).strip()
