"""Which vehicle works each run, and the roads that they need while they stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .line import Line
from .pace import Timing
from .runs import Run, in_order
from .stations import Station
from .track_map import TrackMap
from .wording import some

LONGEST_TURN = 1800
"""With no block_id, a train that ends at a halt forms the next one back within so many seconds."""
MARGIN = 25
"""Seconds for which a road is taken before a train arrives, and after it leaves."""
MOST_ROADS = 4
"""Where trains that lay over would need more roads than this, they go into a siding."""
MOST_ROADS_ALLOWED = 20


class _Stay(NamedTuple):
    begins: float
    ends: float
    vehicle: int
    lays_over: bool = False


def in_blocks(runs: Sequence[Run]) -> list[list[int]]:
    """The numbers of the runs that each vehicle works. A block is broken where its trips do not join up."""
    duties, open_duties = list[list[int]](), defaultdict[str, list[list[int]]](list)
    for number, run in enumerate(runs):
        fitting = (
            each for each in reversed(open_duties[run.block]) if _can_form(runs[each[-1]], run)
        )
        if duty := next(fitting, None):
            duty.append(number)
        else:
            duties.append([number])
            open_duties[run.block] += [duties[-1]] if run.block else []
    return duties


def broken_blocks(runs: Sequence[Run], duties: Iterable[list[int]]) -> list[str]:
    seen, broken = set[str](), []
    for first in (runs[duty[0]] for duty in duties):
        if first.block in seen:
            broken.append(f"{first.block} (at {first.id})")
        seen |= {first.block} - {""}
    if not broken:
        return []
    return [
        "Another vehicle takes over where a trip does not begin where and after the last of its "
        f"block ended: {some(broken)}."
    ]


def onward_runs(runs: Sequence[Run]) -> dict[int, int]:
    """By number, the run that each one's vehicle works next, by its block or else by turning back."""
    onward = {one: other for duty in in_blocks(runs) for one, other in pairwise(duty)}
    arrived: dict[tuple[Station, Station], list[int]] = defaultdict(list)
    for number, run in sorted(enumerate(runs), key=lambda each: each[1].calls[-1].arrive):
        if not run.block:
            arrived[run.calls[-1].station, run.calls[-2].station].append(number)
    for number, run in enumerate(runs):
        waiting = [] if run.block else arrived[run.calls[0].station, run.calls[1].station]
        ready = [
            each
            for each in waiting
            if each < number
            and 0 <= run.calls[0].depart - runs[each].calls[-1].arrive <= LONGEST_TURN
        ]
        if ready:
            onward[ready[-1]] = number
            waiting.remove(ready[-1])
    return onward


def joined(runs: Sequence[Run], onward: dict[int, int], places: Container[Station]) -> list[Run]:
    """A trip in a scenario ends only at a place, so one that ends at a halt is joined to the next."""
    found, used = [], set[int]()
    for number, run in enumerate(runs):
        if number in used:
            continue
        while run.calls[-1].station not in places and number in onward:
            used.add(number := onward[number])
            first, *rest = runs[number].calls
            stay = first._replace(
                arrive=run.calls[-1].arrive, remark=f"goes on as {runs[number].id}"
            )
            run = run._replace(calls=(*run.calls[:-1], stay, *rest))
        found.append(run)
    return in_order(found)


def give_roads(
    line: Line, runs: Sequence[Run], track: TrackMap, speed: float, *, railway: bool
) -> None:
    """Give each place as many roads as there are trains in it at once, or else a siding."""
    stays: dict[Station, list[_Stay]] = defaultdict(list)
    for vehicle, duty in enumerate(in_blocks(runs)):
        for station, stay in _stays(line, [runs[each] for each in duty], vehicle, track, speed):
            stays[station].append(stay)
    joining = [
        each for section in line.sections for each in (section.stations[0], section.stations[-1])
    ]
    for station, place in line.places.items():
        every, terminus = stays[station], joining.count(station) == 1
        running = [each for each in every if not each.lays_over]
        if terminus or railway:
            place.siding = _at_once(every) > max(MOST_ROADS, _at_once(running))
        else:  # a tram that lays over would block its direction's only road
            place.siding = any(
                _at_once([each, other]) > 1 for each in every if each.lays_over for other in running
            )
        needed = _at_once(running if place.siding else every)
        if place.roads == 1:
            needed = _at_once(_Stay(a + MARGIN, b - MARGIN, who) for a, b, who, _ in running)
        most = MOST_ROADS_ALLOWED if terminus or railway else 2
        place.roads = min(most, max(place.roads, needed))


def _stays(
    line: Line, duty: list[Run], vehicle: int, track: TrackMap, speed: float
) -> Iterator[tuple[Station, _Stay]]:
    for run in duty:
        timing = Timing(run, track, speed)
        for at, call in zip(timing.metres, run.calls, strict=True):
            if call.station in line.places:
                arrives = (
                    timing.expected(at) if line.places[call.station].roads > 1 else call.arrive
                )
                leaves = call.arrive if call is run.calls[-1] else max(arrives, timing.leaves(at))
                yield call.station, _Stay(arrives - MARGIN, leaves + MARGIN, vehicle)
    for run, following in pairwise(duty):
        end = run.calls[-1]
        yield end.station, _Stay(end.arrive, following.calls[0].depart, vehicle, lays_over=True)


def _at_once(stays: Iterable[_Stay]) -> int:
    """The most vehicles that are there together."""
    present, most = list[_Stay](), 0
    for stay in sorted(stays):
        present = [each for each in present if each.ends > stay.begins] + [stay]
        most = max(most, len({each.vehicle for each in present}))
    return most


def _can_form(run: Run, following: Run) -> bool:
    end, start = run.calls[-1], following.calls[0]
    in_turn = end.arrive <= start.depart and run.calls[0].depart < start.depart
    return end.station == start.station and in_turn
