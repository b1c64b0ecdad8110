"""Decides where trains meet in so many places that the line must be double."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .meetings import ROUNDING, Crossing
from .stretches import Passage, Stretch

OFF_A_STATION = 10
"""A crossing that would cost more seconds than this at any station is a sign of double track."""
SIGNS = 3
"""So many links with such a sign, close together, are double if two of the signs are beyond doubt."""
CLOSE = 1, 300
REACH = 3, 390
"""The most links and seconds between two signs: to count together, and to extend double track."""


def double_links(stretch: Stretch, crossings: Sequence[Crossing]) -> set[int]:
    """The links that are double, each by the number of the station at which it begins."""
    signs: dict[int, list[Crossing]] = defaultdict(list)
    for crossing in crossings:
        if crossing.at_a_station > OFF_A_STATION:
            signs[_link(stretch, crossing)].append(crossing)
    sure = {
        link: found
        for link, every in signs.items()
        if (found := [each for each in every if each.at_a_station > ROUNDING])
    }
    seeds = {
        link
        for link, found in sure.items()
        if max(each.first for each in found)
        > min(each.last for each in found)  # no one loop will do
    }
    links = [
        link
        for link, every in sorted(signs.items())
        if link in seeds
        or 2 * sum(_has_a_wait(stretch, link, each) for each in every) <= len(every)
    ]
    seeds.update(link for link in links if link + 1 in links and {link, link + 1} <= sure.keys())
    for row in _rows(stretch, links, *CLOSE):
        if len(row) >= SIGNS and len(sure.keys() & row) > 1:
            seeds.update(row)
    rows = (row for row in _rows(stretch, links, *REACH) if seeds.intersection(row))
    return {link for row in rows for link in range(row[0], row[-1] + 1)}


def _link(stretch: Stretch, crossing: Crossing) -> int:
    """The link at whose two ends the trains are in a different order."""
    link, is_station = stretch.sites[crossing.spot][1:]
    other_waits, one_waits = crossing.meeting.waits(crossing.spot)
    return link - (is_station and other_waits > one_waits)


def _has_a_wait(stretch: Stretch, link: int, crossing: Crossing) -> bool:
    """Whether either train takes much longer over the link than one like it, as it would at a loop."""
    ends = stretch.site_of[link : link + 2]

    def calls(passage: Passage) -> list[bool]:
        return [passage.timing.calls_at(passage.at[site]) for site in ends if site in passage.at]

    def takes(passage: Passage) -> float:
        start, end = ends[:: passage.heading]
        return passage.arrives(end) - passage.departs(start)

    alike = (
        (own, other)
        for own in (crossing.meeting.one, crossing.meeting.other)
        for other in stretch.passages
        if len(calls(own)) == 2 and calls(other) == calls(own)
    )
    return any(takes(own) > takes(other) + ROUNDING for own, other in alike)


def _rows(stretch: Stretch, links: list[int], most: int, seconds: int) -> Iterator[list[int]]:
    """The links, in groups with no wider gap than this."""
    row: list[int] = []
    for link in links:
        if row and (link - row[-1] - 1 > most or _running(stretch, row[-1] + 1, link) > seconds):
            yield row
            row = []
        row.append(link)
    if row:
        yield row


def _running(stretch: Stretch, first: int, last: int) -> float:
    """The shortest booked time between two stations."""
    low, high = stretch.site_of[first], stretch.site_of[last]
    over = (each for each in stretch.passages if each.low <= low and high <= each.high)
    return min((abs(each.departs(high) - each.departs(low)) for each in over), default=0)
