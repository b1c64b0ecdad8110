"""Finds where the trains on a stretch must get past one another, or must be kept apart."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from .stretches import Passage, Stretch

ROUNDING = 60
"""Seconds of delay that rounding to the minute can explain, and that do not call for more track."""
STRETCHED = 90
"""A delay that is borne at a station, rather than have a loop where there is none."""
WELL = 15
GAIN = 45
"""Seconds by which a train must be first behind another and then ahead, to have overtaken it."""


class Meeting(NamedTuple):
    """Two trains that get past each other somewhere from the site `low` to `high`.

    In a crossing, `one` heads up the stretch. In an overtake, it is the train that is passed.
    """

    one: Passage
    other: Passage
    low: int
    high: int

    def delay(self, site: int) -> float:
        """How late the first to come would leave, if they met here. It is negative with time in hand."""
        return max(self.waits(site))

    def waits(self, site: int) -> tuple[float, float]:
        """The delay to `other` and to `one`. Neither is kept from track that they do not share."""
        one, other, never = self.one, self.other, -1e9
        crossing = one.heading != other.heading
        return (
            never if crossing and site == self.low else one.early[site] - other.late[site],
            never if crossing and site == self.high else other.early[site] - one.late[site],
        )

    def booked_delay(self, site: int) -> float:
        """The same if both ran evenly, which shows where the timetable means them to meet."""
        one, other = self.one, self.other
        crossing = one.heading != other.heading
        return max(
            0,
            0 if crossing and site == self.low else one.arrives(site) - other.departs(site),
            0 if crossing and site == self.high else other.arrives(site) - one.departs(site),
        )

    def misfit(self, site: int) -> float:
        """Lower for a better place to meet."""
        return max(0, self.delay(site)) + self.booked_delay(site) / 4

    def soonest(self, site: int) -> tuple[float, float]:
        """Lower for a place that leaves both the most time for what comes after."""
        return max(0, self.delay(site)) // (ROUNDING / 2), max(
            self.one.early[site], self.other.early[site]
        )


class Crossing(NamedTuple):
    meeting: Meeting
    first: int
    last: int
    """It can be made at any site from the first to the last."""
    at_a_station: float
    """The least delay with which it could be made at a station."""
    spot: int
    """Of those, the nearest to where the timetable has it."""


class Following(NamedTuple):
    """One train behind another, over these sites in the order in which they reach them."""

    leader: Passage
    follower: Passage
    sites: range

    def gaps(self) -> Iterator[tuple[int, int]]:
        """Rows of sites that each need a place, if only one train may be in a section."""
        sites, early, ahead = self.sites, self.leader.early, 0
        for index, site in enumerate(sites):
            ahead, due = max(ahead, index + 1), self.follower.late[site] + ROUNDING / 2
            while ahead < len(sites) and early[sites[ahead]] <= due:
                ahead += 1
            if ahead == len(sites):
                return
            if ahead > index + 1:
                ends = sites[index + 1], sites[ahead - 1]
                yield min(ends), max(ends)


def crossings(stretch: Stretch) -> Iterator[Crossing]:
    """Every two opposing trains, including those that are booked to meet at an end of their way."""
    for first, second, low, high in stretch.pairs():
        if first.heading != second.heading:
            up, down = (first, second)[:: first.heading]
            yield _crossing(stretch, Meeting(up, down, low, high))


def same_way(stretch: Stretch) -> tuple[list[Meeting], list[Following]]:
    """The overtakes, and the pairs that stay in order."""
    overtakes, following = [], []
    for one, other, low, high in stretch.pairs():
        if one.heading == other.heading:
            sites = range(low, high + 1)[:: one.heading]
            before = other.departs(sites[0]) - one.departs(sites[0])
            after = other.arrives(sites[-1]) - one.arrives(sites[-1])
            if before * after < 0 and min(abs(before), abs(after)) >= GAIN:
                overtakes.append(
                    Meeting(*((one, other) if before > 0 else (other, one)), low, high)
                )
                continue
            ahead, behind = (one, other) if before + after >= 0 else (other, one)
            passed = [site for site in sites if behind.late[site] + GAIN < ahead.early[site]]
            if len(passed) > 2 and low < (middle := passed[len(passed) // 2]) < high:
                # It gets ahead for a while, and is then passed in its turn.
                overtakes.append(
                    Meeting(ahead, behind, min(sites[0], middle), max(sites[0], middle))
                )
                overtakes.append(
                    Meeting(behind, ahead, min(middle, sites[-1]), max(middle, sites[-1]))
                )
            else:
                following.append(Following(ahead, behind, sites))
    return overtakes, following


def _crossing(stretch: Stretch, meeting: Meeting) -> Crossing:
    """Along the stretch one train's wait grows and the other's shrinks. The best site is where they tie."""
    sites = range(meeting.low, meeting.high + 1)

    def within(seconds: float) -> range:
        first = bisect_left(sites, True, key=lambda site: meeting.waits(site)[1] <= seconds)
        end = bisect_left(sites, True, key=lambda site: meeting.waits(site)[0] > seconds)
        return sites[first:end]

    def lead(site: int) -> float:
        return meeting.one.departs(site) - meeting.other.arrives(site)

    tie = bisect_left(sites, 0.0, key=lambda site: meeting.waits(site)[0] - meeting.waits(site)[1])
    around = sites[max(0, tie - 1) : tie + 1]
    links = {stretch.sites[site].link + more for site in around for more in (0, 1)}
    stations = [stretch.site_of[each] for each in links if each < len(stretch.site_of)]
    least, station = min((meeting.delay(site), site) for site in stations if site in sites)
    if least <= STRETCHED:  # then a loop between stations will do only if it fits well
        found = sorted(
            {
                station,
                *within(WELL),
                *(site for site in within(ROUNDING) if stretch.sites[site].is_station),
            }
        )
    else:
        found = list(within(ROUNDING)) or [min(around, key=meeting.delay)]
    booked = bisect_left(sites, 0.0, key=lead)
    spot = min(sites[max(0, booked - 1) : booked + 1], key=meeting.booked_delay)
    return Crossing(meeting, found[0], found[-1], least, min(max(spot, found[0]), found[-1]))
