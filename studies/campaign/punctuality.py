"""How many of a run's trips were on time, kept so that the margin can be chosen afterwards."""

from __future__ import annotations

from collections import Counter
from math import ceil

from ...schemas.base import Model
from ...schemas.errors import InputError
from ...schemas.units import SPAN
from ...simulation.plan.build import Plan
from ...simulation.runtime.recorder import Summary

USUAL_MARGIN = 5
LONGEST_MARGIN = 60
"""Minutes."""


class Lateness(Model):
    """Numbers of trips, by minutes late rounded up. All past `LONGEST_MARGIN` are counted together."""

    arrived: dict[int, int]
    overdue: dict[int, int]
    """Those that had not arrived when the run ended."""

    def punctual_percent(self, margin: int) -> float | None:
        """A trip that could still have been on time when the run ended is not counted."""
        on_time = sum(count for late, count in self.arrived.items() if late <= margin)
        missing = sum(count for late, count in self.overdue.items() if late > margin)
        judged = sum(self.arrived.values()) + missing
        return 100 * on_time / judged if judged else None


def lateness(plan: Plan, summary: Summary) -> Lateness:
    arrived, overdue = Counter[int](), Counter[int]()
    for trip in summary["trips"]:
        if trip["delay_s"] is not None:
            arrived[_minutes(trip["delay_s"])] += 1
        else:
            due = plan.timetable.booked(plan.layout.trips[trip["trip"]])[-1][-1].arrive
            overdue[_minutes(summary["simulated_s"] - due)] += 1
    return Lateness(arrived=arrived, overdue=overdue)


def read_margin(text: str) -> int:
    """The minutes that `--on-time` gives. Raises `InputError`."""
    try:
        minutes = SPAN.parse(text) / 60
    except ValueError as error:
        raise InputError(f"--on-time: {error}.") from None
    if not (1 <= minutes <= LONGEST_MARGIN and minutes.is_integer()):
        remedy = f"Give whole minutes, from 1 min to {LONGEST_MARGIN} min."
        raise InputError(f"--on-time cannot be {text}", remedy)
    return int(minutes)


def _minutes(seconds: float) -> int:
    return min(max(0, ceil(seconds / 60)), LONGEST_MARGIN + 1)
