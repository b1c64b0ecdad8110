"""Time-distance diagrams: one for each route, showing every tram that uses any part of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from ...schemas.describe import describe_incident
from ...schemas.layout import Layout, Path
from .booked import booked_traces
from .charts import Label, Shade, shading
from .history import History
from .movements import Trace
from .routes import Route, Stretch, place_names, reaches, routes, shared

MARGIN = 12
NAME_HEIGHT = 13
LOWEST, HALF_PAGE, PAGE = 260, 450, 840
"""Pixels of height for a graph."""
LINE_SPACING = 30
"""Pixels that a line needs between it and the next one going its way, to be told apart by name."""
TOLERANCE = 0.4
"""Pixels by which a drawn line may stray from the tram's true position."""

Point = tuple[float, float]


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
    middle: Point
    """Where its name goes, until the page's script has found it a free place."""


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
    booked: list[TramLine]
    marks: list[Mark]
    scale: float
    """The most seconds to a pixel at which its lines can be told apart."""


def train_graphs(history: History) -> list[TrainGraph]:
    """A graph for each route, the busiest first."""
    traces, booked = list(history.traces()), list(booked_traces(history))
    return [_train_graph(history, route, traces, booked) for route in routes(history.layout)]


def _train_graph(
    history: History, route: Route, traces: list[Trace], booked: list[Trace]
) -> TrainGraph:
    layout = history.layout
    own = reaches(layout, route.path)
    length = own[-1].start + own[-1].length
    halts = len(route.path.halts)
    height = min(PAGE, max(LOWEST, min(HALF_PAGE, 32 * halts), 20 * halts))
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
    stretches = {
        name: shared(reaches(layout, layout.paths[name]), own)
        for name in {trace.path for trace in (*traces, *booked)}
    }
    lines = list(_lines(traces, stretches, scale))
    middles = {reach.of: y(reach.start + reach.length / 2) for reach in own}
    marks = [
        Mark(number, t, middles[incident.section], describe_incident(incident, layout))
        for number, (t, incident) in enumerate(history.incidents, 1)
        if incident.section in middles
    ]
    labels = _spaced(layout, route.path, scale)
    planned = list(_lines(booked, stretches, scale))
    legible = _legible_scale(lines, height, history.end)
    return TrainGraph(route, height, labels, bands, shades, lines, planned, marks, legible)


def _lines(
    traces: Iterable[Trace], stretches: dict[str, list[Stretch]], scale: float
) -> Iterator[TramLine]:
    for trace in traces:
        trip = None if trace.trip == trace.tram else trace.trip
        for low, high, offset, sign in stretches[trace.path]:
            pieces = [
                _simplified([(t, MARGIN + (offset + sign * x) * scale) for t, x in points])
                for points in _clipped(trace.points, low, high)
            ]
            if pieces := [each for each in pieces if each[-1][0] > each[0][0]]:
                path, style = "".join(map(_written, pieces)), "down" if sign > 0 else "up"
                yield TramLine(trace.tram, trip, style, path, _middle(max(pieces, key=len)))


def _middle(points: list[Point]) -> Point:
    """Where a line is half way between its highest and its lowest."""
    heights = [y for _, y in points]
    half = (min(heights) + max(heights)) / 2
    for (t0, y0), (t1, y1) in pairwise(points):
        if y0 != y1 and min(y0, y1) <= half <= max(y0, y1):
            return t0 + (t1 - t0) * (half - y0) / (y1 - y0), half
    return (points[0][0] + points[-1][0]) / 2, half


def _legible_scale(lines: list[TramLine], height: int, end: float) -> float:
    """From the usual time between one line and the next that goes its way, near it on the graph."""
    gaps = []
    for style in ("down", "up"):
        middles = sorted(each.middle for each in lines if each.style == style)
        for number, (t, y) in enumerate(middles):
            later = (middles[each] for each in range(number + 1, len(middles)))
            near = (other - t for other, level in later if abs(level - y) < height / 4)
            gaps.append(next(near, end))
    return max(1.0, (median(gaps) if gaps else end) / LINE_SPACING)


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
    return f"M{tenths[0][0] / 10:.10g} {tenths[0][1] / 10:g}l{' '.join(steps)}".replace(" 0.", " .")
