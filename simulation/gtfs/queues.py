"""A tramway's through loop has one road each way, so trams must leave it in the order that they came."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .inference import Fitted
from .meetings import ROUNDING
from .pace import DWELL, Timing
from .stations import Station


class _Visit(NamedTuple):
    arrives: float
    leaves: float
    run: int
    call: int
    came_from: Station | None
    goes_to: Station | None


def kept_in_order(fitted: Fitted, speed: float) -> Fitted:
    """The runs, with an arrival booked for each tram that would come early and stand in another's way.

    Where that cannot help, the place is marked as having an overtake.
    """
    runs = list(fitted.runs)
    for station, ahead, behind, visits in _out_of_order(fitted, speed):
        run = runs[ahead.run]
        call = run.calls[ahead.call]
        awaited = any(
            each.goes_to == ahead.came_from
            and ahead.arrives - ROUNDING <= each.leaves < ahead.leaves
            for each in visits
        )
        booked = fitted.runs[ahead.run].calls[ahead.call]
        free = not (awaited or booked.remark or behind.came_from == ahead.came_from)
        if free and booked.arrive == booked.depart:
            remark = f"comes after {runs[behind.run].id} has gone"
            later = call._replace(arrive=call.depart - DWELL, remark=remark)
            runs[ahead.run] = run._replace(
                calls=(*run.calls[: ahead.call], later, *run.calls[ahead.call + 1 :])
            )
        elif ahead.leaves - behind.leaves > ROUNDING:
            place = fitted.line.places[station]
            place.overtakes, place.roads = place.overtakes or 1, max(2, place.roads)
    return fitted._replace(runs=runs)


def _out_of_order(
    fitted: Fitted, speed: float
) -> Iterator[tuple[Station, _Visit, _Visit, list[_Visit]]]:
    """Each tram that stands at a place while another comes and goes its way, and all that visit there."""
    visits: dict[Station, list[_Visit]] = defaultdict(list)
    for number, run in enumerate(fitted.runs):
        timing = Timing(run, fitted.track, speed)
        row = [None, *(call.station for call in run.calls), None]
        for index, (at, call) in enumerate(zip(timing.metres, run.calls, strict=True)):
            if call.station in fitted.line.places:
                times = timing.expected(at), timing.leaves(at) if row[index + 2] else call.arrive
                visits[call.station].append(
                    _Visit(*times, number, index, row[index], row[index + 2])
                )
    for station, every in visits.items():
        for ahead in every:
            if ahead.leaves - ahead.arrives > ROUNDING and ahead.came_from != ahead.goes_to:
                yield from (
                    (station, ahead, behind, every)
                    for behind in every
                    if ahead.arrives < behind.arrives
                    and behind.leaves < ahead.leaves
                    and (
                        behind.goes_to == ahead.goes_to
                        or behind.came_from == ahead.came_from != behind.goes_to
                    )
                )
