"""Turns a feed's trips into runs, with a time at every call and one run for each train."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from ...schemas.limits import CALLS, TRIPS
from .geometry import Point, distances
from .stations import Station
from .trips import FeedTrip
from .wording import some


class Call(NamedTuple):
    """Times are seconds since midnight."""

    station: Station
    arrive: int
    depart: int
    stops: bool = True
    """False where it passes, at the feed's time or at one shared out by distance."""
    remark: str = ""
    """Why it is here, if the feed does not have it so."""


class Run(NamedTuple):
    """A trip, or a part of one, or several that one vehicle makes without coming to a loop."""

    id: str
    calls: tuple[Call, ...]
    block: str = ""

    def part(self, first: int, last: int) -> Run:
        """From one of its calls to another. It stops at both."""
        start, *between, end = self.calls[first : last + 1]
        ends = start._replace(stops=True), end._replace(stops=True)
        return self._replace(calls=(ends[0], *between, ends[1]))


class Pattern(NamedTuple):
    """The stations of a trip, and how far along it each is."""

    stations: tuple[Station, ...]
    metres: list[float]
    shaped: bool
    """Whether it was measured along a shape."""


def in_order(runs: Sequence[Run]) -> list[Run]:
    return sorted(runs, key=lambda run: (run.calls[0].depart, run.id))


def make_runs(
    trips: Sequence[FeedTrip],
    stations: Mapping[str, Station],
    shapes: Mapping[str, list[Point]],
    notes: list[str],
) -> tuple[list[Run], list[Pattern]]:
    """The runs in order of leaving, and the different patterns that they follow."""
    patterns: dict[tuple[str, tuple[Station, ...]], Pattern] = {}
    runs, total = list[Run](), 0
    still, never, repeated = list[str](), list[str](), list[str]()
    for trip in trips:
        served = tuple(stations[time.stop] for time in trip.times)
        if (trip.shape, served) not in patterns:
            measured = distances([each.point for each in served], shapes.get(trip.shape, ()))
            patterns[trip.shape, served] = Pattern(served, *measured)
        calls = _timed(trip, patterns[trip.shape, served])
        if len(calls) < 2 or trip.starts == []:
            (still if len(calls) < 2 else never).append(trip.id)
            continue
        if trip.block and trip.starts and len(trip.starts) > 1:
            repeated.append(trip.id)
        for run in _repeats(Run(trip.id, calls, trip.block).part(0, len(calls) - 1), trip.starts):
            total += len(calls)
            CALLS.check(total)
            TRIPS.check(len(runs) + 1)
            runs.append(run)
    if still:
        notes.append(f"Left out, since they call at only one station: {some(still)}.")
    if never:
        notes.append(f"Left out, since their periods in frequencies.txt are empty: {some(never)}.")
    if repeated:
        notes.append(
            f"block_id is not used for trips that frequencies.txt repeats: {some(repeated)}."
        )
    return in_order(_one_for_each_train(runs, notes)), list(patterns.values())


def _repeats(run: Run, starts: list[int] | None) -> Iterator[Run]:
    if starts is None:
        yield run
    for number, start in enumerate(starts or (), 1):
        shift = start - run.calls[0].depart
        calls = (
            each._replace(arrive=each.arrive + shift, depart=each.depart + shift)
            for each in run.calls
        )
        yield Run(f"{run.id}-{number}", tuple(calls), run.block if starts == [start] else "")


def _timed(trip: FeedTrip, pattern: Pattern) -> tuple[Call, ...]:
    """A trip's calls. Blank times are shared out by distance, and repeated calls are joined."""
    known = [
        (index, time.arrive, time.depart)
        for index, time in enumerate(trip.times)
        if time.arrive is not None and time.depart is not None
    ]
    times = [known[0][1:]]
    for (start, _, left), (end, arrive, depart) in pairwise(known):
        origin, whole = pattern.metres[start], pattern.metres[end] - pattern.metres[start]
        for index in range(start + 1, end):
            passing = round(
                left + (arrive - left) * (pattern.metres[index] - origin) / (whole or 1)
            )
            times.append((passing, passing))
        times.append((arrive, depart))
    calls: list[Call] = []
    for station, listed, (arrive, depart) in zip(pattern.stations, trip.times, times, strict=True):
        if calls and calls[-1].station == station:
            calls.append(Call(station, calls.pop().arrive, depart))
        else:
            calls.append(Call(station, arrive, depart, not listed.passes))
    return tuple(calls)


_Hop = tuple[Station, int, Station, int]


def _hops(run: Run) -> list[_Hop]:
    return [(a.station, a.depart, b.station, b.arrive) for a, b in pairwise(run.calls)]


def _one_for_each_train(runs: list[Run], notes: list[str]) -> list[Run]:
    """A feed lists a train twice if it has two numbers, or has portions that divide or join."""
    kept, twins, portions = list[Run](), list[str](), list[str]()
    made_by: dict[_Hop, Run] = {}
    for run in sorted(runs, key=lambda run: (-len(run.calls), not run.block, run.id)):
        hops = _hops(run)
        front, ahead = _shared(hops, made_by)
        back, behind = _shared(hops[::-1], made_by)
        if ahead and front + back >= len(hops):
            twins.append(f"{run.id} (as {ahead.id})")
            continue
        if host := ahead or behind:
            portions.append(f"{run.id} (with {host.id})")
        kept.append(run.part(front, len(hops) - back))
        for hop in _hops(kept[-1]):
            made_by.setdefault(hop, kept[-1])
    if twins:
        notes.append(
            f"Trips with the same stops and times as another are taken as one train: {some(twins)}."
        )
    if portions:
        notes.append(
            "Trips that begin or end with the same stops and times as another are taken as "
            f"portions of one train, and run alone only where they part: {some(portions)}."
        )
    return kept


def _shared(hops: list[_Hop], made_by: Mapping[_Hop, Run]) -> tuple[int, Run | None]:
    """How many of the first hops another run makes too, if the two then go different ways."""
    shared = len(list(takewhile(made_by.__contains__, hops)))
    if not shared:
        return 0, None
    host = made_by[hops[shared - 1]]
    ways = {(hop[0], hop[2]) for hop in _hops(host)}
    if shared < len(hops) and (hops[shared][0], hops[shared][2]) in ways:
        return 0, None  # two close together, whose times were rounded alike
    return shared, host
