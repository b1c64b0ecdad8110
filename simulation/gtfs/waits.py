"""Books a wait where a train passes a loop without calling, but must let another go first.

Signals serve whoever comes first, so without it an early train would take another's turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from .pace import Timing
from .runs import Call, Run
from .siting import Siting
from .stations import Station
from .stretches import Passage
from .track_map import TrackMap

SLIGHT = 20
"""Seconds of waiting that are not worth booking."""
HEADWAY = 40
"""Seconds between one train and the next that leave a place on double track."""
ROUNDS = 8


class Order(NamedTuple):
    """One train may not leave a place until another has come to that or another place."""

    waiter: Timing
    waits_at: tuple[float, Station]
    """The place, after its distance along that train's run."""
    awaited: Timing
    comes_to: tuple[float, Station]
    links: tuple[frozenset[Station], ...]
    """Those of the map on which lies the section that the first is waiting for."""
    behind: bool = False
    """Whether the other must have left, too."""

    def clear(self) -> float:
        """When the waiting train may go."""
        there = self.comes_to[0]
        return self.awaited.leaves(there) + HEADWAY if self.behind else self.awaited.expected(there)

    def overdue(self) -> float:
        """By how much that is later than it is booked to go."""
        return self.clear() - self.waiter.leaves(self.waits_at[0])


def orders(siting: Siting, stations: Mapping[int, Station]) -> Iterator[Order]:
    """`stations` has the station of each of the stretch's places, by site."""

    def order(waiter: Passage, at: int, onward: int, awaited: Passage, to: int) -> Order:
        here, there = (waiter.at[at], stations[at]), (awaited.at[to], stations[to])
        behind = siting.is_double(at, onward)
        return Order(waiter.timing, here, awaited.timing, there, links[min(at, onward)], behind)

    after = dict(pairwise(stations))
    stretch = siting.stretch
    every_link = tuple(map(frozenset, pairwise(stretch.stations)))
    links = {
        low: every_link[stretch.sites[low].link : stretch.sites[high - 1].link + 1]
        for low, high in after.items()
    }
    before = {later: earlier for earlier, later in after.items()}
    for (up, down, low, high), site in siting.crossings:
        if site < high and not siting.is_double(site, site + 1):
            yield order(up, site, after[site], down, site)
        if site > low and not siting.is_double(site - 1, site):
            yield order(down, site, before[site], up, site)
    for leader, follower, sites in siting.following:
        places = [site for site in sites if site in stations]
        if (
            places and sites[0] not in stations
        ):  # one starts back from a halt, and had the whole section
            entrance = (before if follower.heading > 0 else after).get(places[0])
            places = (
                [entrance, *places] if entrance is not None and entrance in follower.at else places
            )
        for here, onward in pairwise(places):
            behind = siting.is_double(here, onward) and here in leader.at
            yield order(follower, here, onward, leader, here if behind else onward)


def book_waits(every: list[Order]) -> None:
    """Each wait may hold up others, so go through them until none changes."""
    every.sort(key=lambda each: each.waiter.booked(each.waits_at[0]))
    for _ in range(ROUNDS):
        if not sum(_keep(each) for each in every):
            return


def with_waits(timing: Timing, track: TrackMap) -> Run:
    """The run on a map that has all its loops, with a call for each wait."""
    run = track.follow(timing.run)
    calls, along = list(run.calls), track.along([call.station for call in run.calls])
    for at, wait in timing.waits.items():
        _, index = min(
            (abs(along[n] - at), n) for n, each in enumerate(calls) if each.station == wait.station
        )
        calls[index] = wait
    if not timing.waits:
        return run
    stops = [index for index, call in enumerate(calls) if call.stops]
    for first, last in pairwise(stops):  # the times between follow from the new ones
        left = calls[first].depart
        if calls[last].arrive < left:
            calls[last] = calls[last]._replace(arrive=left, depart=max(left, calls[last].depart))
        for index in range(first + 1, last):
            share = (along[index] - along[first]) / (along[last] - along[first] or 1)
            time = round(left + (calls[last].arrive - left) * share)
            calls[index] = calls[index]._replace(arrive=time, depart=time)
    return run._replace(calls=tuple(calls))


def _keep(order: Order) -> bool:
    """Returns whether anything had to change."""
    waiter, awaited, there, changed = order.waiter, order.awaited, order.comes_to[0], False
    if order.overdue() > SLIGHT and awaited.expected(there) > awaited.early(there) + SLIGHT:
        remark = f"to be here in time for {waiter.run.id}"
        changed = _book(awaited, order.comes_to, awaited.early(there), remark)
    if order.overdue() > SLIGHT:
        changed |= _book(waiter, order.waits_at, order.clear(), f"waits for {awaited.run.id}")
    return changed


def _book(timing: Timing, place: tuple[float, Station], until: float, remark: str) -> bool:
    at, station = place
    time = min(10 * ceil(until / 10), int(timing.late(at)))
    if timing.calls_at(at) or (at in timing.waits and timing.waits[at].depart >= time):
        return False
    timing.waits[at] = Call(station, time, time, remark=remark)
    return True
