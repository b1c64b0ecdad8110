"""Estimates with 95% confidence intervals. The unit of sampling is always a whole run."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2
_Z = NormalDist().inv_cdf(1 - _TAIL)


class Estimate(NamedTuple):
    """A value and its confidence interval. Each figure is None if there is too little data."""

    value: float | None = None
    low: float | None = None
    high: float | None = None

    def times(self, factor: float) -> Estimate:
        return Estimate(*(None if each is None else each * factor for each in self))


def mean(values: Sequence[float], most: float = math.inf) -> Estimate:
    """Student's interval, for a quantity that lies between 0 and `most`."""
    if len(values) < 2:
        return Estimate(*values)
    centre = fmean(values)
    half = _student(len(values) - 1) * stdev(values) / math.sqrt(len(values))
    return Estimate(centre, max(0.0, centre - half), min(most, centre + half))


def rate(counts: Sequence[int]) -> Estimate:
    """Events in a run: the wider of Student's interval and the exact one for a Poisson count.

    The first allows for incidents that come in clusters, and the second for there being few or none.
    """
    total, runs, spread = sum(counts), len(counts), mean(counts)
    top = total + 10 * math.sqrt(total) + 10
    low = _solve(lambda each: 1 - _poisson(total - 1, each), _TAIL, top) / runs if total else 0.0
    high = _solve(lambda each: 1 - _poisson(total, each), 1 - _TAIL, top) / runs
    if spread.low is not None and spread.high is not None:
        low, high = min(low, spread.low), max(high, spread.high)
    return Estimate(total / runs, low, high)


def share(hits: int, runs: int) -> Estimate:
    """Wilson's interval for a proportion."""
    centre = (hits + _Z**2 / 2) / (runs + _Z**2)
    half = _Z * math.sqrt(hits * (runs - hits) / runs + _Z**2 / 4) / (runs + _Z**2)
    return Estimate(
        hits / runs, centre - half if hits else 0.0, centre + half if hits < runs else 1.0
    )


@cache
def _student(freedom: int) -> float:
    """The t within which `CONFIDENCE` of Student's distribution lies, from its finite series."""

    def within(angle: float) -> float:
        odd, cosine = freedom % 2, math.cos(angle)
        term, total = cosine**odd, 0.0
        for power in range(odd, freedom - 1, 2):
            total += term
            term *= cosine**2 * (power + 1) / (power + 2)
        total *= math.sin(angle)
        return (angle + total) * 2 / math.pi if odd else total

    return math.sqrt(freedom) * math.tan(_solve(within, CONFIDENCE, math.pi / 2))


def _poisson(count: int, expected: float) -> float:
    """The chance of at most `count` events. Terms far below `count` are too small to matter."""
    first = max(0, int(min(count, expected) - 10 * math.sqrt(count) - 10))
    return math.fsum(
        math.exp(each * math.log(expected) - expected - math.lgamma(each + 1))
        for each in range(first, count + 1)
    )


def _solve(rising: Callable[[float], float], wanted: float, top: float) -> float:
    low, high = 0.0, top
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < wanted else (low, middle)
    return (low + high) / 2
