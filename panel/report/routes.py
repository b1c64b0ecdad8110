"""The routes that have a train graph, and where any other path lies along one."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from ...schemas.layout import Layout, Path

RARE = 0.05
"""A share of all trips."""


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


class Stretch(NamedTuple):
    """A part of a path that lies on a route. Its point `x` is at `offset + sign * x` on that."""

    low: float
    high: float
    offset: float
    sign: int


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
    """The paths that are not part of a longer one, in either direction. The busiest come first.

    A rare one is left out if busier ones cover all of its track.
    """
    uses = Counter(leg.path for trip in layout.trips.values() for leg in trip.legs)
    over = {name: {each[:2] for each in reaches(layout, layout.paths[name])} for name in uses}
    counts: Counter[str] = Counter()
    for name in sorted(uses, key=lambda name: -len(over[name])):
        counts[next((each for each in counts if over[name] <= over[each]), name)] += uses[name]
    names = place_names(layout)
    found = []
    covered: set[object] = set()
    for name, trips in counts.most_common():
        if trips < RARE * counts.total() and over[name] <= covered:
            continue
        covered |= over[name]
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


def shared(path: list[Reach], route: list[Reach]) -> list[Stretch]:
    """The stretches of a path that lie on a route, but for those that only cross it in a loop.

    A route that comes round to a place again has it twice. A stretch takes whichever joins up.
    """
    on_route: dict[tuple[bool, str], list[Reach]] = defaultdict(list)
    for reach in route:
        on_route[reach.loop, reach.of].append(reach)
    stretches: dict[tuple[float, int], list[Stretch]] = defaultdict(list)
    for reach in path:
        for same in on_route[reach.loop, reach.of]:
            sign = same.heading * reach.heading
            offset = round(same.start - sign * reach.start + same.length * (sign < 0), 2)
            run, low = stretches[offset, sign], reach.start
            if run and abs(run[-1].high - low) < 0.01:
                low = run.pop().low
            run.append(Stretch(low, reach.start + reach.length, offset, sign))
    sections = [each.start + each.length / 2 for each in path if not each.loop]
    found = [
        each
        for run in stretches.values()
        for each in run
        if any(each.low < x < each.high for x in sections)
    ]
    return sorted(
        each
        for each in found
        if not any(
            other.low <= each.low and each.high <= other.high and other[:2] != each[:2]
            for other in found
        )
    )
