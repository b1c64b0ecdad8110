"""Works out a line from its timetable: the least track on which the trains can keep their times."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .duties import joined, onward_runs
from .line import Line, Place, Section, legs, turns
from .meetings import ROUNDING, STRETCHED
from .pace import Timing, running
from .runs import Run
from .siting import Demands, Siting
from .stations import Station
from .stock import Stock
from .stretches import Stretch, find_stretches
from .track_map import TrackMap
from .waits import SLIGHT, Order, book_waits, orders, with_waits


class Fitted(NamedTuple):
    """A line, with the runs that work it and the map that it is on."""

    line: Line
    runs: list[Run]
    track: TrackMap


def infer_line(runs: Sequence[Run], track: TrackMap, stock: Stock, speed: float) -> Fitted:
    """The runs must list every station that they pass."""
    # A train that turns at a halt brings the only staff back, wherever it is wanted next.
    onward = {} if stock.signalling == "staff-and-ticket" else onward_runs(runs)
    formed = set(onward.values())
    fixed = {run.calls[0].station for number, run in enumerate(runs) if number not in formed}
    fixed |= {run.calls[-1].station for number, run in enumerate(runs) if number not in onward}
    demands = Demands(fixed)
    while True:
        fitted, every_order = _fit(runs, track.copy(), demands, speed, stock.loop_length)
        fitted = fitted._replace(runs=joined(fitted.runs, onward, fitted.line.places))
        if crowded := set(_crowded_links(fitted, track, speed)) - demands.double:
            demands.double |= crowded
        elif halts := set(_halts_that_need_a_loop(fitted, speed)) - demands.places:
            demands.places |= halts
        elif not _ease(every_order, demands):
            return fitted


def _crowded_links(fitted: Fitted, track: TrackMap, speed: float) -> Iterator[frozenset[Station]]:
    """Links whose loops between stations are so close to others that they amount to double track."""
    places = fitted.line.places
    with_loops = set()
    for origin, to in track.pairs():
        way = [origin, *fitted.track.way(origin, to)]
        if any(places[each].crossings for each in way[1:-1]):
            with_loops.add((origin, to))
            shortest = min(fitted.track.links[a][b].length for a, b in pairwise(way))
            if {origin, to} <= places.keys() and running(shortest, speed) < ROUNDING:
                yield frozenset((origin, to))
    for link in with_loops:
        beside = [[each for each in with_loops - {link} if end in each] for end in link]
        if all(beside):
            yield from map(frozenset, (link, *beside[0], *beside[1]))


def _ease(every_order: list[Order], demands: Demands) -> bool:
    """Places that suit each two trains may not suit three. Returns whether more has been demanded.

    Trains that would be late first try to cross sooner. Failing that, the track becomes double.
    """
    late = [each for each in every_order if not each.behind and each.overdue() > STRETCHED + SLIGHT]
    if (
        runs := {each.run.id for order in late for each in (order.waiter, order.awaited)}
        - demands.hurried
    ):
        demands.hurried |= runs
        return True
    before = len(demands.double)
    firsts: dict[Timing, Order] = {}  # a train's later troubles may come of its first
    for order in late:
        firsts.setdefault(order.awaited, order)
    for order in firsts.values():
        demands.double.update(order.links)
    return len(demands.double) > before


def _fit(
    runs: Sequence[Run], track: TrackMap, demands: Demands, speed: float, loop_length: float
) -> tuple[Fitted, list[Order]]:
    timings = [Timing(run, track, speed) for run in runs]
    places: dict[Station, Place] = {}
    sections, every_order = list[Section](), list[Order]()
    ends = {call.station for run in runs for call in (run.calls[0], run.calls[-1])}
    ends |= {run.calls[index].station for run in runs for index in turns(run.calls)}
    joined_already: set[frozenset[Station]] = set()
    for stretch in find_stretches(track, timings, loop_length):
        # A scenario has no section from a place to itself, nor two between the same places.
        pair = frozenset((stretch.stations[0], stretch.stations[-1]))
        siting = Siting(stretch, demands, 2 if len(pair) == 1 else int(pair in joined_already))
        if len(siting.places) == 2:
            joined_already.add(pair)
        stations = _stations_of_places(stretch, sorted(siting.places), track)
        for low, high in pairwise(stations):
            between = (
                station
                for station, site in zip(stretch.stations, stretch.site_of, strict=True)
                if low < site < high
            )
            row = (stations[low], *between, stations[high])
            sections.append(Section(row, siting.is_double(low, high)))
        for site, station in stations.items():
            why = _why(siting, site, len(track.links[station]), is_an_end=station in ends)
            places.setdefault(station, Place(station.id, roads=2 if why else 1, why=why))
        _count_meetings(siting, {site: places[station] for site, station in stations.items()})
        every_order += orders(siting, stations)
    book_waits(every_order)
    timed = [with_waits(timing, track) for timing in timings]
    return Fitted(Line(places, sections, timed), timed, track), every_order


def _stations_of_places(stretch: Stretch, sites: list[int], track: TrackMap) -> dict[int, Station]:
    """By site. Those between stations are made, and put on the map."""
    found = {}
    for site in sites:
        at, link, is_station = stretch.sites[site]
        found[site] = stretch.stations[link]
        if not is_station:
            start = stretch.sites[stretch.site_of[link]].metres
            found[site] = track.place_between(found[site], stretch.stations[link + 1], at - start)
    for before, site in pairwise(sites):
        at, link, is_station = stretch.sites[site]
        if not is_station:
            last = max(before, stretch.site_of[link])
            origin = found.get(last, stretch.stations[link])
            track.split(
                origin, stretch.stations[link + 1], found[site], at - stretch.sites[last].metres
            )
    return found


def _why(siting: Siting, site: int, neighbours: int, *, is_an_end: bool) -> str:
    """What makes a place a loop, whether or not trains meet there."""
    if neighbours != 2:
        return "end of the line" if neighbours == 1 else "lines divide"
    if is_an_end:
        return "trips begin, end or turn"
    sides = {siting.is_double(site - 1, site), siting.is_double(site, site + 1)}
    return "" if sides == {False} else "on double track" if sides == {True} else "double track ends"


def _count_meetings(siting: Siting, places: dict[int, Place]) -> None:
    for meeting, site in siting.crossings:
        if meeting.low < site < meeting.high:
            places[site].crossings += 1
            places[site].roads = max(2, places[site].roads)
    for _, site in siting.overtakes:
        beside_double = siting.is_double(site - 1, site) or siting.is_double(site, site + 1)
        places[site].overtakes += 1
        places[site].roads = max(3 if beside_double else 2, places[site].roads)


def _halts_that_need_a_loop(fitted: Fitted, speed: float) -> Iterator[Station]:
    """A train can turn or lay over at a halt only on single track, and with the section to itself."""
    line, runs, track = fitted
    users: dict[int | None, list[tuple[float, float, Run]]] = defaultdict(list)
    stays = []
    for run in runs:
        timing = Timing(run, track, speed)
        for first, last in legs(run, line.places):
            calls = run.calls[first : last + 1]
            section = line.section_of(*calls[:2])
            span = timing.late(timing.metres[first]), timing.early(timing.metres[last])
            users[section].append((*span, run))
            halts = [calls[index].station for index in turns(calls)]
            halts += [each.station for each in calls[1:-1] if each.remark]
            if not line.can_work(calls):
                yield from (*halts, calls[0].station, calls[-1].station)
            elif halts:
                stays.append((section, span, run, halts))
    for section, (enters, leaves), run, halts in stays:
        overlaps = (
            min(leaves, end) - max(enters, start)
            for start, end, other in users[section]
            if other is not run
        )
        if max(overlaps, default=0) > ROUNDING:
            yield from halts
