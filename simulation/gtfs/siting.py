"""Chooses the fewest places on a stretch that let its timetable be worked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from math import fsum, inf

from .double_track import double_links
from .meetings import Crossing, Following, Meeting, crossings, same_way
from .stations import Station
from .stretches import Stretch

AWAY_FROM_A_STATION = 1.6
"""A loop between stations counts as so many loops at one."""
ROOM_TO_OVERTAKE = 180
"""Seconds in hand beyond which one place is no better for an overtake than another."""
_Need = tuple[int, int]
"""There must be a place at one of the sites from the first to the second."""


@dataclass
class Demands:
    """What a line must have, besides what each two trains need. It grows as trials of the line fail."""

    places: set[Station]
    hurried: set[str] = field(default_factory=set)
    """The ids of runs that make each crossing as soon as they can."""
    double: set[frozenset[Station]] = field(default_factory=set)


class Siting:
    """Owns one stretch's `double` links, the sites of its `places`, and where each meeting is made."""

    def __init__(self, stretch: Stretch, demands: Demands, least: int) -> None:
        """It has at least `least` places between its ends."""
        self.stretch = stretch
        self._hurried = demands.hurried
        found, fixed = list(crossings(stretch)), demands.places
        links = enumerate(map(frozenset, pairwise(stretch.stations)))
        self.double = double_links(stretch, found) | {
            n for n, link in links if link in demands.double
        }
        self._fixed = {
            site
            for number, site in enumerate(stretch.site_of)
            if stretch.stations[number] in fixed
            or (number in self.double) != (number - 1 in self.double)
        } | {0, len(stretch.sites) - 1}
        single = [each for each in found if self._needs_a_loop(each)]
        needs = {(each.first, each.last) for each in single}
        overtakes, self.following = same_way(stretch)
        likely = self._choose(needs)
        self.overtakes = [
            (each, site) for each in overtakes for site in self._overtake(each, likely)
        ]
        self._fixed.update(site for _, site in self.overtakes)
        for each in self.following:
            needs.update(gap for gap in each.gaps() if not self._reaches_double(*gap))
        self.places = self._choose(needs)
        self._settle(needs, single)
        while len(self.places) < least + 2 and (site := self._in_the_longest_gap()):
            self.places.add(site)
        self.crossings = [(each.meeting, self._place_for(each)) for each in single]

    def is_double(self, low: int, high: int) -> bool:
        """Of the track between two neighbouring places."""
        return self.stretch.sites[min(low, high)].link in self.double

    def _is_inside_double(self, site: int) -> bool:
        _, link, is_station = self.stretch.sites[site]
        return link in self.double and (not is_station or link - 1 in self.double)

    def _reaches_double(self, first: int, last: int) -> bool:
        return self._is_inside_double(first) or self._is_inside_double(last)

    def _needs_a_loop(self, crossing: Crossing) -> bool:
        """Whether a train that turns at a halt needs one there is settled afterwards."""
        meeting, spot = crossing.meeting, crossing.spot
        on_the_way = meeting.booked_delay(meeting.low) and meeting.booked_delay(meeting.high)
        return not self._is_inside_double(spot) and bool(on_the_way or spot in self._fixed)

    def _place_for(self, crossing: Crossing) -> int:
        meeting = crossing.meeting
        sites = sorted(site for site in self.places if crossing.first <= site <= crossing.last)
        if self._hurried & {meeting.one.timing.run.id, meeting.other.timing.run.id}:
            return min(sites, key=meeting.soonest)
        return min(sites, key=meeting.misfit)

    def _overtake(self, meeting: Meeting, likely: Collection[int]) -> Iterator[int]:
        """Where it is made, if there is anywhere. It also notes who follows whom on either side."""
        sites = range(meeting.low, meeting.high + 1)[:: meeting.one.heading]
        slow, fast = meeting.one, meeting.other

        def misfit(site: int) -> float:
            delay, stands = meeting.delay(site), slow.timing.calls_at(slow.at[site])
            dear = site not in likely and site not in self._fixed
            between = not self.stretch.sites[site].is_station
            in_hand = min(max(0, -delay), ROOM_TO_OVERTAKE)
            return max(0, delay) - in_hand / 4 + 20 * dear + 60 * between - 40 * stands

        if len(sites) > 2:
            site = min(sites[1:-1], key=misfit)
            self.following.append(Following(slow, fast, sites[: sites.index(site) + 1]))
            self.following.append(Following(fast, slow, sites[sites.index(site) :]))
            yield site

    def _choose(self, needs: Iterable[_Need]) -> set[int]:
        """The cheapest set of sites that meets every need. It is a shortest path along the stretch."""
        sites = self.stretch.sites
        not_before = [0] * (len(sites) + 1)
        """For each site, how far back the last place before it may be."""
        for first, last in (*needs, *((site, site) for site in self._fixed)):
            not_before[last + 1] = max(not_before[last + 1], first)
        costs, before, earliest = [0.0], [0], 0
        for site in range(1, len(sites)):
            earliest = max(earliest, not_before[site])
            before.append(min(range(earliest, site), key=costs.__getitem__))
            costs.append(costs[before[-1]] + self._cost(site))
        chosen = [len(sites) - 1]
        while chosen[-1]:
            chosen.append(before[chosen[-1]])
        return set(chosen)

    def _cost(self, site: int) -> float:
        if site in self._fixed:
            return 0
        if self._is_inside_double(site):
            return inf
        return 1 if self.stretch.sites[site].is_station else AWAY_FROM_A_STATION

    def _settle(self, needs: Collection[_Need], found: list[Crossing]) -> None:
        """Move each place to where it suits the crossings best, so far as the needs allow."""
        near: dict[int, list[Meeting]] = defaultdict(list)
        for each in found:
            near[self._place_for(each)].append(each.meeting)
        for site in sorted(self.places - self._fixed):
            self.places.remove(site)
            behind = max(each for each in self.places if each < site)
            ahead = min(each for each in self.places if each > site)
            own = [need for need in needs if behind < need[0] and need[1] < ahead]
            if own:
                first, last = max(need[0] for need in own), min(need[1] for need in own)
                choices = (
                    self._merit(each, near[site], first + last) for each in range(first, last + 1)
                )
                self.places.add(min(choices)[-1])

    def _merit(
        self, site: int, meetings: list[Meeting], ends: int
    ) -> tuple[float, float, int, int]:
        """Lower is better: at a station, then near the meetings, then half-way between the `ends`."""
        misfit = fsum(each.misfit(min(max(site, each.low), each.high)) for each in meetings)
        return self._cost(site), round(misfit), abs(2 * site - ends), site

    def _in_the_longest_gap(self) -> int | None:
        sites = self.stretch.sites
        choices = [
            (
                sites[site].is_station,
                min(
                    sites[site].metres - sites[low].metres, sites[high].metres - sites[site].metres
                ),
                site,
            )
            for low, high in pairwise(sorted(self.places))
            for site in range(low + 1, high)
        ]
        return max(choices)[-1] if choices else None
