"""Trip times as CSV."""

from __future__ import annotations

import csv
from collections import defaultdict
from math import fsum
from typing import TextIO

from ...schemas.cells import inert
from ...schemas.describe import clock
from ...schemas.layout import Trip
from .history import History
from .waits import waits

COLUMNS = (
    "trip", "tram", "service", "from", "to", "booked_start", "started", "due", "completed",
    "started_s", "completed_s", "running_s", "delay_s", "waited_s", "outcome",
)  # fmt: skip


def outcome(history: History, trip: Trip) -> str:
    """What came of a trip, as far as is known."""
    times = history.trips[trip.id]
    if times.completed is not None:
        return "completed"
    if history.is_cut_short:
        return "log cut short"
    return "not started" if times.started is None else "unfinished"


def write_trip_times(history: History, stream: TextIO) -> None:
    """A row for each trip, in order of departure. What did not happen is left empty."""
    layout = history.layout
    waited: dict[str, list[float]] = defaultdict(list)
    for wait in waits(history):
        waited[wait.trip].append(wait.length)
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COLUMNS)
    for trip in sorted(layout.trips.values(), key=lambda trip: trip.depart):
        times = history.trips[trip.id]
        started, completed = times.started, times.completed
        running = None if started is None or completed is None else completed - started
        names = trip.id, trip.tram, trip.service or "", trip.route[0], trip.route[-1]
        moments = trip.depart, started, times.due, completed
        unknown = history.is_cut_short and started is None and trip.id not in waited
        waiting = None if unknown else fsum(waited[trip.id])
        seconds = started, completed, running, times.delay, waiting
        writer.writerow(
            [
                *map(inert, names),
                *("" if t is None else clock(layout.start, t) for t in moments),
                *("" if t is None else f"{round(t, 1) + 0:.1f}" for t in seconds),
                outcome(history, trip),
            ]
        )
