"""Tells delays that keep growing from delays that only rise and fall."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import fsum, sqrt
from statistics import linear_regression
from typing import NamedTuple


class Trend(NamedTuple):
    """The straight line through a series, by least squares."""

    slope: float
    error: float
    """The slope's standard error."""

    def at_least(self, errors: float) -> float:
        return self.slope - errors * self.error


def trend(series: Sequence[float]) -> Trend:
    count = len(series)
    slope, start = linear_regression(range(count), series)
    misses = [value - start - slope * index for index, value in enumerate(series)]
    scatter = fsum(each * each for each in misses)
    # One late trip makes the next late, so the figures are not independent, and tell less.
    alike = max(0.0, fsum(a * b for a, b in pairwise(misses)) / scatter) if scatter else 0.0
    variance = scatter / (count - 2) * 12 / (count**3 - count)
    return Trend(slope, sqrt(variance * (1 + alike) / (1 - alike)))


class Lateness:
    """How late trips are at one point of the line, for each headway of a run.

    It is worked out from how many have yet to pass, so a trip that never comes counts too. Each
    figure includes the time that it takes to get there, which makes no difference to their trend.
    """

    def __init__(self, per_cycle: int, headway: float) -> None:
        self._per_cycle = per_cycle
        self._headway = headway
        self._passed = 0
        self._times: list[float] = []
        self.series: list[float] = []

    def passes(self, time: float) -> None:
        self._times.append(time)

    def end_cycle(self) -> None:
        end = (len(self.series) + 1) * self._headway
        gone = self._passed * self._headway + fsum(end - time for time in self._times)
        self.series.append(end - gone / self._per_cycle)
        self._passed += len(self._times)
        self._times.clear()
