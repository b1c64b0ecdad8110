"""Finds the roads on which trams all going their own way could still wait for one another."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from ...schemas.layout import Layout


class Circle(NamedTuple):
    name: str
    jams_at: int
    """With fewer trams than this on its roads, one of them always has a free loop ahead."""


def find_circles(layout: Layout) -> dict[str, Circle]:
    """The circle of each road that lies on one. A line with no ring has none."""
    onward: dict[str, set[str]] = defaultdict(set)
    behind: dict[str, set[str]] = defaultdict(set)
    for path in layout.paths.values():
        if path.variant_of is None:
            for one, other in pairwise(_roads(layout, path.id)):
                onward[one].add(other)
                behind[other].add(one)
    core = onward.keys() & behind.keys()
    doubtful = list(core)
    while doubtful:  # a road that nothing leads to, or from, is on no circle
        road = doubtful.pop()
        if road in core and (core.isdisjoint(onward[road]) or core.isdisjoint(behind[road])):
            core.remove(road)
            doubtful += onward[road] | behind[road]
    circles: dict[str, Circle] = {}
    for first in sorted(core):
        if first not in circles:
            roads, edge = {first}, {first}
            while (
                edge := {near for each in edge for near in onward[each] | behind[each]}
                & core - roads
            ):
                roads |= edge
            plain = all(len(onward[each] & core) == 1 for each in roads)
            loops = sum(layout.tracks[each].kind == "loop" for each in roads)
            circles |= dict.fromkeys(roads, Circle(first, max(2, loops if plain else 0)))
    return circles


def _roads(layout: Layout, path: str) -> list[str]:
    """The tracks of a path that are for one direction only."""
    tracks = (layout.tracks[step.track] for step in layout.paths[path].steps)
    return [
        track.id
        for track in tracks
        if track.kind == "double" or (track.kind == "loop" and layout.places[track.of].roads > 1)
    ]
