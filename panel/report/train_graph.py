"""Time-distance diagrams: one for each route, showing every tram that uses any part of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from ...schemas.describe import describe_incident
from ...schemas.layout import Layout, Path
from .charts import Label, Shade, shading
from .history import History, Trace

MARGIN = 12
NAME_HEIGHT = 13
TOLERANCE = 0.25
"""Pixels by which a drawn line may stray from the tram's true position."""

Point = tuple[float, float]


class Reach(NamedTuple):
    """A section or a loop on a path, whichever of its roads the path takes."""

    loop: bool
    of: str
    start: float
    length: float
    heading: int
    feed: str


class Route(NamedTuple):
    name: str
    path: Path
    trips: int
    """How many trips run over it, or over a part of it and no other route's."""


class Band(NamedTuple):
    """A loop or a double track, drawn as a stripe across the graph."""

    style: str
    top: float
    depth: float


class TramLine(NamedTuple):
    tram: str
    trip: str | None
    """None if the trip has no name other than the tram's."""
    style: str
    """`down` or `up` the graph."""
    path: str
    """SVG path data."""


class Mark(NamedTuple):
    """An incident on the route, with its number in the report."""

    number: int
    t: float
    y: float
    text: str


class TrainGraph(NamedTuple):
    """All that is drawn for one route, in seconds across and pixels down."""

    route: Route
    height: int
    labels: list[Label]
    bands: list[Band]
    shades: list[Shade]
    lines: list[TramLine]
    marks: list[Mark]


def reaches(layout: Layout, path: Path) -> list[Reach]:
    return [
        Reach(
            track.kind == "loop",
            track.of,
            step.start,
            step.length,
            (track.direction or 1) * step.heading,
            track.feed,
        )
        for step in path.steps
        for track in [layout.tracks[step.track]]
    ]


def routes(layout: Layout) -> list[Route]:
    """The paths that are not part of a longer one, in either direction. The busiest come first."""
    uses = Counter(leg.path for trip in layout.trips.values() for leg in trip.legs)
    over = {name: {each[:2] for each in reaches(layout, layout.paths[name])} for name in uses}
    counts: Counter[str] = Counter()
    for name in sorted(uses, key=lambda name: -len(over[name])):
        counts[next((each for each in counts if over[name] <= over[each]), name)] += uses[name]
    names = place_names(layout)
    found = []
    for name, trips in counts.most_common():
        path = layout.paths[name]
        ends = [names[halt.place] for halt in (path.halts[0], path.halts[-1])]
        found.append(Route(" – ".join(ends), path, trips))
    twins = Counter(route.name for route in found)
    return [
        route._replace(name=f"{route.name}, by {names[middle.place]}")
        if twins[route.name] > 1
        else route
        for route in found
        for middle in [route.path.halts[len(route.path.halts) // 2]]
    ]


def place_names(layout: Layout) -> dict[str, str]:
    stops = (stop for section in layout.sections.values() for stop in section.stops)
    names = {stop.id: stop.name or stop.id for stop in stops}
    return names | {place.id: place.name for place in layout.places.values()}


def train_graphs(history: History) -> list[TrainGraph]:
    """A graph for each route, the busiest first."""
    traces = list(history.traces())
    return [_train_graph(history, route, traces) for route in routes(history.layout)]


def _train_graph(history: History, route: Route, traces: list[Trace]) -> TrainGraph:
    layout = history.layout
    own = reaches(layout, route.path)
    length = own[-1].start + own[-1].length
    height = min(1600, max(240, 32 * len(route.path.halts)))
    scale = (height - 2 * MARGIN) / length

    def y(x: float) -> float:
        return MARGIN + x * scale

    bands = [
        Band("loop" if reach.loop else "double", y(reach.start), reach.length * scale)
        for reach in own
        if reach.loop or layout.sections[reach.of].double
    ]
    shades = []
    for feed, fed in groupby(own, key=lambda reach: reach.feed):
        run = list(fed)
        shades += shading(history, feed, y(run[0].start), y(run[-1].start + run[-1].length))
    shared = {
        name: list(_shared(reaches(layout, layout.paths[name]), own))
        for name in {trace.path for trace in traces}
    }
    lines = []
    for trace in traces:
        trip = None if trace.trip == trace.tram else trace.trip
        for low, high, offset, sign in shared[trace.path]:
            path = "".join(
                _written(_simplified([(t, y(offset + sign * x)) for t, x in points]))
                for points in _clipped(trace.points, low, high)
            )
            if path:
                lines.append(TramLine(trace.tram, trip, "down" if sign > 0 else "up", path))
    middles = {reach.of: y(reach.start + reach.length / 2) for reach in own}
    marks = [
        Mark(number, t, middles[incident.section], describe_incident(incident, layout))
        for number, (t, incident) in enumerate(history.incidents, 1)
        if incident.section in middles
    ]
    labels = _spaced(layout, route.path, scale)
    return TrainGraph(route, height, labels, bands, shades, lines, marks)


def _spaced(layout: Layout, path: Path, scale: float) -> list[Label]:
    """The names that there is room for: the ends first, then loops, then lesser places."""
    names = place_names(layout)
    halts = [path.halts[0], path.halts[-1], *sorted(path.halts, key=lambda halt: not halt.length)]
    placed: dict[float, str] = {}
    for halt in halts:
        y = MARGIN + (halt.start + halt.length / 2) * scale
        if all(abs(y - other) >= NAME_HEIGHT for other in placed):
            placed[y] = names[halt.place]
    return [Label(y, name) for y, name in sorted(placed.items())]


def _shared(path: list[Reach], route: list[Reach]) -> Iterator[tuple[float, float, float, int]]:
    """Stretches of a path that lie on a route: from, to, and how `x` maps on to the route."""
    on_route = {reach[:2]: reach for reach in route}

    def mapping(reach: Reach) -> tuple[float, int] | None:
        if (same := on_route.get(reach[:2])) is None:
            return None
        if same.heading == reach.heading:
            return round(same.start - reach.start, 2), 1
        return round(same.start + same.length + reach.start, 2), -1

    for found, group in groupby(path, key=mapping):
        if found:
            run = list(group)
            yield run[0].start, run[-1].start + run[-1].length, *found


def _clipped(points: list[Point], low: float, high: float) -> Iterator[list[Point]]:
    line: list[Point] = []
    for (t0, x0), (t1, x1) in pairwise(points):
        if max(x0, x1) < low or min(x0, x1) > high:
            if line:
                yield line
            line = []
            continue
        for t, x in ((t1, x1),) if line else ((t0, x0), (t1, x1)):
            edge = min(high, max(low, x))
            line.append((t, x) if edge == x else (t0 + (t1 - t0) * (edge - x0) / (x1 - x0), edge))
    if line:
        yield line


def _simplified(points: list[Point]) -> list[Point]:
    """Drop each point that a straight line from the last one kept can pass near enough to."""
    kept, last = [points[0]], points[0]
    least, most = float("-inf"), float("inf")
    for point in points[1:]:
        if point[0] - last[0] < 0.05:
            continue
        if not least <= (point[1] - kept[-1][1]) / (point[0] - kept[-1][0]) <= most:
            kept.append(last)
            least, most = float("-inf"), float("inf")
        span, rise = point[0] - kept[-1][0], point[1] - kept[-1][1]
        least, most = max(least, (rise - TOLERANCE) / span), min(most, (rise + TOLERANCE) / span)
        last = point
    return [*kept, points[-1]]


def _written(points: list[Point]) -> str:
    tenths = [(round(t * 10), round(y * 10)) for t, y in points]
    steps = (f"{(t - s) / 10:.10g} {(y - x) / 10:g}" for (s, x), (t, y) in pairwise(tenths))
    return f"M{tenths[0][0] / 10:.10g} {tenths[0][1] / 10:g}l{' '.join(steps)}"
