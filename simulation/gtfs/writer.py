"""Writes an imported line and its runs as a scenario that a person can read and correct."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import yaml

from ...schemas.base import LONGEST_NAME, fold
from ..sheets.headings import rough
from .duties import in_blocks
from .findings import reason
from .inference import Fitted
from .pace import DWELL
from .runs import Call, Run
from .stations import Station
from .stock import PLAIN, Stock
from .wording import clock, printable

ROOM_FOR_DELAY = 3600
SHORTEST_SECTION = 100

_HOW_TO_CORRECT = """\
  # The track is the least that the timetable needs, and the real line may have more.
  # To make a section double, give it `track: double`. To take out a loop, give it `roads: 1`.
  # To add one, cut a section in two, and name the new place in the routes. Each is written once."""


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


class Writer:
    """Owns the id of each station, trip and vehicle."""

    def __init__(self, fitted: Fitted, stock: Stock, *, inferred: bool) -> None:
        self._line, self._runs, self._track = fitted
        self._stock = stock
        self._inferred = inferred
        names = _Names()
        self._ids = {station: names.make(place.id) for station, place in self._line.places.items()}
        for section in self._line.sections:
            self._ids |= {stop: names.make(stop.id) for stop in section.stations[1:-1]}
        names = _Names()
        self._trips = [names.make(run.id) for run in self._runs]
        self._cars: dict[int, str] = {}
        for duty in in_blocks(self._runs):
            if len(duty) > 1:
                self._cars |= dict.fromkeys(duty, names.make(self._runs[duty[0]].block))

    def text(self, title: str, notes: Sequence[str], vehicle: str) -> str:
        parts = self._heading(title, notes), self._network(), self._trams(), self._example(vehicle)
        return "\n\n".join("\n".join(part) for part in parts) + "\n"

    def _heading(self, title: str, notes: Sequence[str]) -> Iterator[str]:
        start = max(0, (self._runs[0].calls[0].depart // 60 - 2) * 60)
        minutes = (max(run.calls[-1].arrive for run in self._runs) + ROOM_FOR_DELAY - start) // 60
        assumed = "The loops, signalling, speed and rolling stock are assumed."
        if self._inferred:
            assumed = "The track is worked out from them. Signalling, speed and rolling stock are assumed."
        yield "format: 1"
        yield f"name: {_quoted(title, inline=False)}"
        yield f"note: Stops and times are from a GTFS feed. {assumed}"
        if notes:
            yield f"description: {_quoted(' '.join(notes), inline=False)}"
        yield f"start: {_time(start)}"
        yield f"duration: {minutes // 60} h {minutes % 60} min"

    def _network(self) -> Iterator[str]:
        stock = self._stock
        yield "network:"
        yield f"  signalling: {_quoted(stock.signalling)}"
        for key in ("sight", "loop_length"):
            if self._inferred or getattr(stock, key) != getattr(PLAIN, key):
                yield f"  {key}: {_metres(getattr(stock, key))}"
        if self._inferred:
            yield _HOW_TO_CORRECT
        yield "  sections:"
        yield from self._sections()
        yield "  places:"
        for station, place in self._line.places.items():
            more = f", roads: {place.roads}" * (place.roads != 2) + ", siding: true" * place.siding
            why = f"  # {reason(place)}" * self._inferred
            yield f"    - {{id: {self._ids[station]}, name: {_quoted(station.name)}{more}}}{why}"

    def _sections(self) -> Iterator[str]:
        """An inferred section leaves out half a loop at each end. With `--loops`, each loop is extra."""
        half = self._stock.loop_length / 2 if self._inferred else 0
        for number, (stations, double) in enumerate(self._line.sections, 1):
            along = self._track.along(stations)
            length = max(round(along[-1] - 2 * half), SHORTEST_SECTION if half else 0)
            shaped = all(self._track.links[a][b].shaped for a, b in pairwise(stations))
            how = "along the feed's shape" if shaped else "in straight lines between stops"
            yield f"    - id: s{number}"
            yield f"      from: {self._ids[stations[0]]}"
            yield f"      to: {self._ids[stations[-1]]}"
            yield f"      length: {length} m  # {how}"
            if double:
                yield "      track: double" + "  # they meet all along it" * self._inferred
            if stations[2:]:
                yield "      stops:"
            for stop, at in zip(stations[1:-1], along[1:], strict=False):
                within = min(max(1, round(at - half)), length - 1)
                yield f"        - {{id: {self._ids[stop]}, name: {_quoted(stop.name)}, at: {within} m}}"

    def _trams(self) -> Iterator[str]:
        stock = self._stock
        build = f"{{length: {_metres(stock.length)}, traction: {stock.traction}}}"
        usual = (stock.length, stock.traction) == (PLAIN.length, PLAIN.traction)
        routes = list(self._routes())
        yield "trams:"
        for number, run in enumerate(self._runs):
            yield f"  - id: {self._trips[number]}"
            if number in self._cars:
                yield f"    car: {self._cars[number]}"
            yield f"    route: {routes[number]}"
            yield f"    depart: {_time(run.calls[0].depart)}"
            yield "    speed: *speed" if number else f"    speed: &speed {stock.speed:.6g} km/h"
            if self._inferred or not usual:
                yield "    <<: *vehicle" if number else f"    <<: &vehicle {build}  # of every trip"
            passes = any(not call.stops for call in run.calls if call.station in self._line.places)
            yield f"    dwell: {0 if passes else DWELL} s"  # any dwell is a stop at every loop
            yield "    calls:"
            yield from self._calls(run)

    def _routes(self) -> Iterator[str]:
        """Each run's. On an inferred line, which may need correcting, each route is written out once."""
        routes = [tuple(self._line.route(run)) for run in self._runs]
        uses, names, anchors = Counter(routes), _Names(), dict[tuple[Station, ...], str]()
        for route in routes:
            listed = f"[{', '.join(self._ids[each] for each in route)}]"
            if route in anchors:
                yield f"*{anchors[route]}"
            elif self._inferred and uses[route] > 1:
                ends = (
                    re.sub(r"[^a-z0-9]+", "-", rough(each.id))[:30]
                    for each in (route[0], route[-1])
                )
                anchors[route] = re.sub(
                    r"[^\w-]", "", names.make("-to-".join(ends)).replace("~", "_")
                )
                yield f"&{anchors[route]} {listed}"
            else:
                yield listed

    def _calls(self, run: Run) -> Iterator[str]:
        """A call applies when the trip next reaches its stop. So if it passes there first, that is listed."""
        *between, last = run.calls[1:]
        kept, onward = list[Call](), last.station
        for call in reversed(between):
            if call.stops or call.station == onward:
                kept.append(call)
                onward = call.station
        if run.calls[0].station == onward:
            kept.append(run.calls[0]._replace(arrive=run.calls[0].depart))
        for station, arrive, depart, _, remark in reversed(kept):
            arrival = f"arrive: {_time(arrive)}, " if arrive < depart else ""
            comment = f"  # {printable(remark)}" * bool(remark)
            yield f"      - {{at: {self._ids[station]}, {arrival}depart: {_time(depart)}}}{comment}"
        yield f"      - {{at: {self._ids[last.station]}, arrive: {_time(last.arrive)}}}"

    def _example(self, vehicle: str) -> Iterator[str]:
        first, target = _time(self._runs[0].calls[0].depart + 60), self._cars.get(0, self._trips[0])
        yield f"# To see what a late {vehicle} does to the rest, remove the marks from:"
        yield "# events:"
        yield f"#   - {{at: {first}, do: hold, target: {target}, for: 15 min}}"


def _time(seconds: int) -> str:
    return f'"{clock(seconds)}"'


def _metres(length: float) -> str:
    return f"{round(length, 2):.10g} m"


def _quoted(text: str, *, inline: bool = True) -> str:
    """Text as YAML, bare if no parser could take it for anything else."""
    bare = r"[^\W\d][\w .()'-]*[\w.)]|[^\W\d]" if inline else r"[^\W\d][\w .,()'-]*[\w.)]"
    if re.fullmatch(bare, text) and yaml.safe_load(text) == text:
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**9).strip()
