"""Lays out the charts of a campaign's report.

Each measure has a chart. The last varied setting runs along its foot, and each combination of
the other settings is a series with a colour of its own.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from textwrap import wrap
from typing import NamedTuple

from ...schemas import units
from ..charts import LETTER, Axis, Chart, Dot, Frame, Tick
from .results import Results, Row, written

LONGEST_LABEL = 24
MOST_LINES, LINE = 3, 15
"""A label is wrapped if so many lines of this height hold it. Otherwise all are slanted."""
SLANTED_GAP = 24.0
"""The room that a slanted label needs along the foot."""
CROWDED = 0.04
"""Amounts that would stand nearer than this share of the foot are spaced evenly instead."""
NEAR_ALL = ("completed_percent", "punctual_percent")
"""Measures that matter by how far they fall short of 100, so their axes need not reach 0."""

_QUANTITIES = (
    units.SPAN, units.LENGTH, units.SPEED, units.ACCELERATION, units.VOLTAGE, units.CURRENT,
    units.RESISTANCE, units.LINE_RESISTANCE,
)  # fmt: skip


class _Foot(NamedTuple):
    frame: Frame
    places: list[float]
    """Where each value of the setting stands."""
    room: float
    """The least distance between two."""
    ticks: list[Tick]
    amounts: bool
    slanted: bool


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
    foot = _foot([row.cell.settings.get(setting, "") for row in series[0]])
    return [
        _chart(series, name, title, setting, foot)
        for name, title in results.measures.items()
        if any(row.estimates[name].value for row in results.rows)
    ]


def _chart(
    series: Sequence[Sequence[Row]], measure: str, title: str, setting: str, foot: _Foot
) -> Chart:
    estimates = (row.estimates[measure] for rows in series for row in rows)
    figures = [each for estimate in estimates for each in estimate if each is not None]
    least, most = (min(*figures, 95), 100) if measure in NEAR_ALL else (0, max(figures))
    axis = Axis(least, most, foot.frame.floor, foot.frame.top)
    plotted = []
    for number, rows in enumerate(series):
        # Series stand a little apart, so that their intervals do not hide one another.
        apart = min(6 if foot.amounts else 12, min(foot.room, 80) * 0.6 / len(series))
        shift, dots = (number - (len(series) - 1) / 2) * apart, []
        for x, row in zip(foot.places, rows, strict=True):
            value, low, high = estimate = row.estimates[measure]
            if value is not None:
                interval = None if low is None or high is None else (axis.at(low), axis.at(high))
                text = f"{row.cell.label}: {written(estimate)}"
                dots.append(Dot(x + shift, axis.at(value), interval, text))
        plotted.append(sorted(dots, key=lambda dot: dot.x))
    joined = foot.amounts  # there is nothing between two names for a line to show
    return Chart(title, setting, foot.ticks, axis.ticks, plotted, foot.frame, joined, foot.slanted)


def _foot(labels: Sequence[str]) -> _Foot:
    """Amounts stand in order and to scale, and names stand as they were given."""
    frame, amounts = Frame(), _amounts(labels)
    shares = [(index + 0.5) / len(labels) for index in range(len(labels))]
    if amounts:
        ordered = sorted(amounts)
        span = ordered[-1] - ordered[0]
        if min(b - a for a, b in pairwise(ordered)) >= CROWDED * span:
            shares = [0.08 + 0.84 * (each - ordered[0]) / span for each in amounts]
        else:
            shares = [shares[ordered.index(each)] for each in amounts]
    places = [frame.left + share * (frame.right - frame.left) for share in shares]
    room = min((b - a for a, b in pairwise(sorted(places))), default=frame.right - frame.left)
    letters = max(1, int(min(room, 180) / LETTER) - 1)
    lines = [
        [label] if amounts else wrap(label, letters, break_long_words=False) for label in labels
    ]
    slanted = not amounts and any(
        len(each) > MOST_LINES or any(len(line) > letters for line in each) for each in lines
    )
    texts = list(map(_shortened, labels) if slanted else map("\n".join, lines))
    widest = LETTER * max(len(line) for text in texts for line in text.split("\n")) + 4
    ticks: list[Tick] = []
    for tick in sorted(map(Tick, places, texts)):
        if not ticks or tick.at - ticks[-1].at >= (SLANTED_GAP if slanted else widest):
            ticks.append(tick)
    more = widest * 0.8 if slanted else LINE * max(text.count("\n") for text in texts)
    frame = frame._replace(height=frame.height + math.ceil(more))
    return _Foot(frame, places, room, ticks, bool(amounts), slanted)


def _amounts(labels: Sequence[str]) -> list[float]:
    """The labels as different numbers of one kind, or nothing if they are not that."""
    for read in (float, *(each.parse for each in _QUANTITIES)):
        with suppress(ValueError):
            amounts = [read(label) for label in labels]
            if len(set(amounts)) == len(labels) > 1 and all(map(math.isfinite, amounts)):
                return amounts
    return []


def _shortened(label: str) -> str:
    """It keeps both ends, since the names of files may differ at either."""
    half = LONGEST_LABEL // 2
    return label if len(label) <= LONGEST_LABEL else f"{label[: half - 1]}…{label[-half:]}"
