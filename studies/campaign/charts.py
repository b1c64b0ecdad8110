"""The geometry of the charts in a campaign's report, in pixels from the top left.

Each measure has a chart. The last varied setting runs along its foot, and each combination of
the other settings is a series with a colour of its own.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .results import MEASURES, Results, Row, written

MOST_LABELS = 8
"""How many values of the setting are named along the foot."""


class Frame(NamedTuple):
    """The size of a chart, and the edges of the area in which it plots."""

    width: int
    height: int
    left: int
    top: int
    floor: int


FRAME = Frame(width=460, height=260, left=52, top=12, floor=214)


class Tick(NamedTuple):
    """A label, and how far along its axis it stands."""

    at: float
    text: str


class Dot(NamedTuple):
    """One cell's estimate."""

    x: float
    y: float
    interval: tuple[float, float] | None
    """The `y` of the low and high ends of its confidence interval, if it has one."""
    text: str


class Chart(NamedTuple):
    title: str
    setting: str
    """The setting that runs along the foot, or nothing if none was varied."""
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    series: list[list[Dot]]


def series_of(results: Results) -> dict[str, list[Row]]:
    """The rows, grouped under a label that gives every setting but the last."""
    series: dict[str, list[Row]] = {}
    for row in results.rows:
        others = list(row.cell.settings.items())[:-1]
        series.setdefault(", ".join(f"{key}={value}" for key, value in others), []).append(row)
    return series


def charts(results: Results) -> list[Chart]:
    """A chart for each measure that was not zero throughout."""
    series = list(series_of(results).values())
    setting = results.settings[-1] if results.settings else ""
    return [
        _chart(series, measure, setting)
        for measure in MEASURES
        if any(row.estimates[measure].value for row in results.rows)
    ]


def _chart(series: Sequence[Sequence[Row]], measure: str, setting: str) -> Chart:
    highest = max(each or 0 for rows in series for row in rows for each in row.estimates[measure])
    scale = _scale(highest)
    slot = (FRAME.width - FRAME.left) / len(series[0])

    def x(index: int) -> float:
        return FRAME.left + slot * (index + 0.5)

    def y(value: float) -> float:
        return FRAME.floor - (FRAME.floor - FRAME.top) * value / scale[-1]

    plotted = []
    for number, rows in enumerate(series):
        # Series stand a little apart, so that their intervals do not hide one another.
        shift, dots = (number - (len(series) - 1) / 2) * min(8, slot / 2 / len(series)), []
        for index, row in enumerate(rows):
            value, low, high = estimate = row.estimates[measure]
            if value is not None:
                interval = None if low is None or high is None else (y(low), y(high))
                text = f"{row.cell.label}: {written(estimate)}"
                dots.append(Dot(x(index) + shift, y(value), interval, text))
        plotted.append(dots)
    labels = [row.cell.settings.get(setting, "") for row in series[0]]
    x_ticks = [Tick(x(index), label) for index, label in enumerate(labels)]
    return Chart(
        title=MEASURES[measure],
        setting=setting,
        x_ticks=x_ticks[:: math.ceil(len(x_ticks) / MOST_LABELS)],
        y_ticks=[Tick(y(value), f"{value:g}") for value in scale],
        series=plotted,
    )


def _scale(highest: float) -> list[float]:
    """Round values from zero, in about five equal steps, that reach `highest`."""
    unit = 10 ** math.floor(math.log10(highest / 5))
    step = next(unit * each for each in (1, 2, 5, 10) if unit * each * 5 >= highest * 0.999)
    return [tick * step for tick in range(math.ceil(highest / step - 0.001) + 1)]
