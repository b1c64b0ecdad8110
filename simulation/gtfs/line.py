"""The line that an import arrives at: its places, and the sections between them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from .runs import Call, Run
from .stations import Station


@dataclass
class Place:
    """A loop, or with one road a place that only divides the single line. The counts say why it is there."""

    id: str
    roads: int = 2
    siding: bool = False
    crossings: int = 0
    overtakes: int = 0
    why: str = ""


class Section(NamedTuple):
    stations: tuple[Station, ...]
    """From the place at one end to that at the other."""
    double: bool = False


class Line:
    """Owns the `places` and the `sections`, which it turns so that trains can run through each fork."""

    def __init__(
        self, places: dict[Station, Place], sections: Sequence[Section], runs: Sequence[Run]
    ) -> None:
        self.places = places
        self.sections = _turned(sections, runs)
        self._numbers = {
            pair: number
            for number, section in enumerate(self.sections)
            for row in (section.stations, section.stations[::-1])
            for pair in pairwise(row)
        }

    def section_of(self, one: Call, other: Call) -> int | None:
        """The number of the section between two neighbouring calls, unless they are off the line."""
        return self._numbers.get((one.station, other.station))

    def stations(self) -> set[Station]:
        return {station for section in self.sections for station in section.stations}

    def can_work(self, calls: Sequence[Call]) -> bool:
        """Whether a scenario can say this way from one place to the next: straight, or to a stop and back."""
        numbers = {self.section_of(*pair) for pair in pairwise(calls)}
        ends = calls[0].station, calls[-1].station
        if (
            len(numbers) > 1
            or (number := numbers.pop()) is None
            or not set(ends) <= self.places.keys()
        ):
            return False
        return not turns(calls) or (len(turns(calls)) == 1 and not self.sections[number].double)

    def route(self, run: Run) -> list[Station]:
        """Every place that a run passes, whether or not it calls, and every stop where it turns."""
        turning = set(turns(run.calls))
        return [
            call.station
            for index, call in enumerate(run.calls)
            if call.station in self.places or index in turning
        ]


def turns(calls: Sequence[Call]) -> list[int]:
    """The indexes of the calls at which it goes back the way that it came."""
    return [n for n in range(1, len(calls) - 1) if calls[n - 1].station == calls[n + 1].station]


def legs(run: Run, places: Container[Station]) -> Iterator[tuple[int, int]]:
    """The indexes of each call at a place or at an end of the run, and of the next such."""
    last = len(run.calls) - 1
    return pairwise(
        n for n, call in enumerate(run.calls) if call.station in places or n in (0, last)
    )


def _turned(sections: Sequence[Section], runs: Sequence[Run]) -> list[Section]:
    """Where three or more meet, sections `to` a loop join one end of it, and those `from` it the other."""
    ends: dict[Station, dict[Station, int]] = defaultdict(dict)
    for number, (stations, _) in enumerate(sections):
        ends[stations[0]][stations[1]] = ends[stations[-1]][stations[-2]] = number
    forks = {place: near for place, near in ends.items() if len(near) > 2}
    through: dict[Station, Counter[tuple[int, int]]] = defaultdict(Counter)
    for run in runs if forks else ():
        for before, call, after in zip(run.calls, run.calls[1:], run.calls[2:], strict=False):
            near = forks.get(call.station, {})
            if before.station != after.station and {before.station, after.station} <= near.keys():
                through[call.station][near[before.station], near[after.station]] += 1
    # Each through movement ties two sections: one must run to the fork, and the other from it.
    moves = [
        (number, fork, pair) for fork, made in through.items() for pair, number in made.items()
    ]
    flipped = dict.fromkeys(range(len(sections)), False)
    group = {number: [number] for number in flipped}
    for _, fork, (one, other) in sorted(moves, reverse=True):
        if group[one] is group[other]:
            continue  # if it does not fit, as round a triangle, the train reverses there
        leaves = [(sections[each].stations[0] == fork) != flipped[each] for each in (one, other)]
        kept, joined = sorted((group[one], group[other]), key=min)
        for number in joined:
            flipped[number] ^= leaves[0] == leaves[1]
            group[number] = kept
        kept += joined
    return [
        each._replace(stations=each.stations[::-1]) if flipped[number] else each
        for number, each in enumerate(sections)
    ]
