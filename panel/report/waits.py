"""A wait is the part of a stoppage during which the tram ought to have been going."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from .history import History, Stoppage


@dataclass(slots=True)
class Wait(Stoppage):
    trip: str


def waits(history: History) -> list[Wait]:
    """Every wait, in order of starting."""
    found = []
    for tram, stoppages in history.stoppages.items():
        for trip, start, end in _due_to_run(history, tram):
            index = bisect_right(stoppages, start, key=lambda each: each.end)
            while index < len(stoppages) and (each := stoppages[index]).start < end:
                since, until = max(start, each.start), min(end, each.end)
                if since < until:
                    found.append(Wait(since, until, each.what, tram, each.status, trip))
                index += 1
    return sorted(found, key=lambda each: (each.start, each.tram))


def _due_to_run(history: History, tram: str) -> Iterator[tuple[str, float, float]]:
    """Each trip from its booked departure to its end, in pieces that leave out its booked stops."""
    free = 0.0
    for trip in history.layout.trams[tram].trips:
        times = history.trips[trip]
        start = max(free, history.layout.trips[trip].depart)
        stands = [(stop.arrived, stop.ready) for stop in times.stops]
        if times.completed is None and (stand := history.movements.booked_stand(tram)):
            stands.append(stand)
        for arrived, ready in stands:
            yield trip, start, arrived
            start = max(start, ready)
        if times.completed is None:
            yield trip, start, history.end
            return
        yield trip, start, times.completed
        free = times.completed
