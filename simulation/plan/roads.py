"""Decides at which loops a tram may take any free road, and makes the paths that use them.

A tram's motion names a path, and a path names its roads. One path for each combination would be
far too many. But a tram is concerned with at most two loops at once: the one that it is in, and the
next. So the loops of a path are put alternately into two groups, and there is a path for each pair
of choices. A tram changes to the right one as each road is given to it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import pairwise

from ...schemas.layout import Path, Place, Step, Track
from ...schemas.limits import ROAD_HALTS
from .tracks import road_name


def with_free_roads(
    places: Mapping[str, Place], on_a_railway: Callable[[Place], bool]
) -> dict[str, Place]:
    """The places, marked where the road is chosen: all loops but a tramway's through loops."""

    def chosen(place: Place) -> bool:
        terminus = len(set(place.sides.values())) == 1
        return bool(place.length) and (terminus or place.roads == 1 or on_a_railway(place))

    return {
        name: place.model_copy(update={"free_roads": True}) if chosen(place) else place
        for name, place in places.items()
    }


def with_variants(
    paths: Mapping[str, Path], places: Mapping[str, Place], tracks: Mapping[str, Track]
) -> dict[str, Path]:
    """The paths, each followed by its variants."""
    found: dict[str, Path] = {}
    halts = 0
    for path in paths.values():
        loops = {
            index: _roads(step, places[tracks[step.track].of], tracks[step.track])
            for index, step in enumerate(path.steps)
            if tracks[step.track].kind == "loop"
        }
        groups = _groups(loops)
        first, second = (max((len(loops[index]) for index in each), default=1) for each in groups)
        halts += first * second * len(path.halts)
        ROAD_HALTS.check(halts, ("network", "places"))
        names = tuple(
            tuple(f"{path.id}~{one}.{two}" if one or two else path.id for two in range(second))
            for one in range(first)
        )
        found[path.id] = path.model_copy(update={"groups": groups, "variants": names})
        for one, row in enumerate(names):
            for two, name in enumerate(row):
                steps = list(path.steps)
                for group, choice in zip(groups, (one, two), strict=True):
                    for index in group:
                        steps[index] = loops[index][choice if choice < len(loops[index]) else 0]
                update = {"id": name, "steps": tuple(steps), "variant_of": path.id}
                found.setdefault(name, path.model_copy(update=update))
    return found


def _roads(own: Step, place: Place, track: Track) -> list[Step]:
    """The roads that may be taken instead of a step, best first. The opposite one is the last."""
    if not place.free_roads or place.roads == 1:
        return [own]
    numbers = [*range(3, place.roads + 1), 2 if track.direction > 0 else 1]
    return [own] + [
        own.model_copy(
            update={
                "track": road_name(place.id, number),
                "heading": track.direction * (-1 if number == 2 else 1),
            }
        )
        for number in numbers
    ]


def _groups(loops: Mapping[int, list[Step]]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """One group is enough where no two loops with a choice are neighbours."""
    choices = [len(roads) > 1 for roads in loops.values()]
    stride = 2 if any(one and next_ for one, next_ in pairwise(choices)) else 1
    first, second = (
        tuple(index for n, index in enumerate(loops) if choices[n] and n % stride == group)
        for group in (0, 1)
    )
    return first, second
