"""Cuts the map into stretches with no fork, and lays each run's times along them, as on a train graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .pace import Timing
from .runs import Run
from .stations import Station
from .track_map import TrackMap

SITES_IN_A_LINK = 24
CLOSEST_SITES = 100.0
OVERLAP = 120
"""Trains whose times on a stretch are more than so many seconds apart have nothing to do with each other."""


class Site(NamedTuple):
    """Somewhere that a loop could be."""

    metres: float
    link: int
    """The number of the station that it is at or beyond."""
    is_station: bool


class Passage:
    """One run's way over some of a stretch, in one direction. Its times are listed by site."""

    def __init__(
        self, timing: Timing, index: int, sites: Sequence[Site], first: int, last: int
    ) -> None:
        """It enters at the site `first`, which is its call number `index`, and leaves at `last`."""
        self.timing = timing
        self.heading = 1 if last > first else -1
        self.low, self.high = sorted((first, last))
        start, origin = timing.metres[index], sites[first].metres
        self.at = {
            site: round(start + abs(sites[site].metres - origin), 3)
            for site in range(first, last + self.heading, self.heading)
        }
        """How far along its run each site is."""
        self.early = {site: timing.early(at) for site, at in self.at.items()}
        self.late = {site: timing.late(at) for site, at in self.at.items()}
        self.begins, self.ends = self.early[first], self.late[last]

    def arrives(self, site: int) -> float:
        return self.timing.booked(self.at[site])[0]

    def departs(self, site: int) -> float:
        return self.timing.booked(self.at[site])[1]


class Stretch:
    """Owns a row of `stations`, the `sites` at and between them, and the `passages` over it."""

    def __init__(self, stations: list[Station], track: TrackMap, loop_length: float) -> None:
        self.stations = stations
        self.sites: list[Site] = []
        self.site_of: list[int] = []
        """By the number of the station."""
        self.passages: list[Passage] = []
        along, clear = track.along(stations), loop_length + CLOSEST_SITES
        for link, (start, end) in enumerate(pairwise(along)):
            self.site_of.append(len(self.sites))
            self.sites.append(Site(start, link, True))
            steps = max(2, min(SITES_IN_A_LINK, 2 * int((end - start) / CLOSEST_SITES / 2)))
            between = (start + (end - start) * step / steps for step in range(1, steps))
            self.sites += [
                Site(at, link, False) for at in between if start + clear <= at <= end - clear
            ]
        self.site_of.append(len(self.sites))
        self.sites.append(Site(along[-1], len(stations) - 1, True))

    def pairs(self) -> Iterator[tuple[Passage, Passage, int, int]]:
        """Each two passages that are near in time, with the first and last site that they share."""
        present: list[Passage] = []
        for passage in sorted(self.passages, key=lambda each: each.begins):
            present = [each for each in present if each.ends + OVERLAP > passage.begins]
            for other in present:
                low, high = max(passage.low, other.low), min(passage.high, other.high)
                if low < high and other.timing is not passage.timing:
                    yield other, passage, low, high
            present.append(passage)


def find_stretches(track: TrackMap, timings: Sequence[Timing], loop_length: float) -> list[Stretch]:
    stretches = [
        Stretch(row, track, loop_length) for row in _rows(track, [each.run for each in timings])
    ]
    links: dict[tuple[Station, Station], tuple[Stretch, int, int]] = {}
    for stretch in stretches:
        for number, (one, other) in enumerate(pairwise(stretch.stations)):
            links[one, other] = stretch, number, number + 1
            links[other, one] = stretch, number + 1, number
    for timing in timings:
        ways: list[tuple[Stretch, int, int, int]] = []
        for index, hop in enumerate(pairwise(call.station for call in timing.run.calls)):
            stretch, start, end = links[hop]
            if (
                ways
                and (ways[-1][0], ways[-1][3]) == (stretch, start)
                and (start > ways[-1][2]) == (end > start)
            ):
                ways[-1] = (*ways[-1][:3], end)
            else:
                ways.append((stretch, index, start, end))
        for stretch, index, start, end in ways:
            first, last = stretch.site_of[start], stretch.site_of[end]
            stretch.passages.append(Passage(timing, index, stretch.sites, first, last))
    return stretches


def _rows(track: TrackMap, runs: Sequence[Run]) -> Iterator[list[Station]]:
    """From each end or fork to the next, the way of the first run. A ring begins where a run does."""
    seen: set[frozenset[Station]] = set()

    def extend(row: list[Station]) -> list[Station]:
        while len(near := track.links[row[-1]]) == 2 and row[-1] != row[0]:
            row.append(next(each for each in near if each != row[-2]))
        return row

    for run in runs:
        for one, other in pairwise(run.calls):
            if frozenset((one.station, other.station)) not in seen:
                row = extend([one.station, other.station])
                if row[0] != row[-1]:
                    row = extend(row[::-1])[::-1]
                seen.update(map(frozenset, pairwise(row)))
                yield row
