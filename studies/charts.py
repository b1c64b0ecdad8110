"""The parts of a chart in a study's report, in pixels from the top left, and its axes and colours."""

from __future__ import annotations

import colorsys
import math
from collections.abc import Sequence
from typing import NamedTuple

PALETTE = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#882255",
    "#999933", "#7a4fe0",
)  # fmt: skip
DASHES = ("none", "7 3", "2 3")
LETTER = 7.0
"""About how wide a letter of a label is."""


class Frame(NamedTuple):
    """The size of a chart, and the edges of the area in which it plots."""

    width: int = 400
    height: int = 250
    left: int = 54
    right: int = 384
    top: int = 12
    floor: int = 200


class Tick(NamedTuple):
    """A label, and how far along its axis it stands."""

    at: float
    text: str
    """It may have several lines."""


class Dot(NamedTuple):
    x: float
    y: float
    interval: tuple[float, float] | None = None
    """The `y` of the low and high ends of its confidence interval, if it has one."""
    text: str = ""
    """Without any, only the line through it is drawn."""


class Pen(NamedTuple):
    """How a series is drawn. On paper without colour, its dashes and dots still mark it out."""

    colour: str
    dashes: str
    hollow: bool


class Chart(NamedTuple):
    title: str
    foot: str
    """What runs along the foot."""
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    series: list[list[Dot]]
    frame: Frame = Frame()
    joined: bool = True
    slanted: bool = False
    """Whether the labels along the foot are too long to stand level."""


class Axis:
    """Round values, in about five equal steps, from `low` or below to `high` or above.

    They lie from the pixel `start` to the pixel `end`.
    """

    def __init__(self, low: float, high: float, start: float, end: float) -> None:
        span = high - low or 1.0
        power = math.floor(math.log10(span / 5))
        step = next(10.0**power * n for n in (1, 2, 5, 10) if 10.0**power * n * 5 >= span * 0.999)
        first, last = math.floor(low / step + 0.001), math.ceil((low + span) / step - 0.001)
        self._low, self._start = first * step, start
        self._scale = (end - start) / ((last - first) * step)
        places = max(0, -math.floor(math.log10(step) + 1e-9))
        values = (number * step for number in range(first, last + 1))
        self.ticks = [Tick(self.at(value), f"{value:,.{places}f}") for value in values]

    def at(self, value: float) -> float:
        return self._start + (value - self._low) * self._scale


def pens(count: int) -> list[Pen]:
    """No two have one colour. Past the palette's, they are spread round the colour wheel."""
    colours: Sequence[str] = PALETTE
    if count > len(PALETTE):
        shades = (
            colorsys.hls_to_rgb(number / count, (0.3, 0.55)[number % 2], 0.8)
            for number in range(count)
        )
        colours = ["#" + "".join(f"{round(255 * part):02x}" for part in rgb) for rgb in shades]
    return [Pen(colours[n], DASHES[n % len(DASHES)], hollow=bool(n % 2)) for n in range(count)]
