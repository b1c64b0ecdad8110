"""The geometry of the report's timelines, and the outage shading that all its charts share.

A chart is measured in seconds across and pixels down. The page stretches it to suit the zoom.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .history import History, Spell

ROW = 22
"""Pixels of height for each row of a timeline."""


class Label(NamedTuple):
    """A name at the side of a chart."""

    y: float
    text: str


class Shade(NamedTuple):
    """An outage, drawn over the part of a chart that its substation feeds."""

    feed: str
    outage: Spell
    top: float
    bottom: float


class Row(NamedTuple):
    """One thing to show on a timeline, such as a lamp."""

    name: str
    spells: dict[str, list[Spell]]
    """By the style in which they are drawn."""


class Lane(NamedTuple):
    """A row as it is drawn: the height of its base line, and SVG path data for each style."""

    base: int
    pulses: dict[str, str]


class Timeline(NamedTuple):
    height: int
    labels: list[Label]
    shades: list[Shade]
    lanes: list[Lane]


def shading(history: History, feed: str, top: float, bottom: float) -> list[Shade]:
    """The times for which a substation's power was off."""
    return [Shade(feed, outage, top, bottom) for outage in history.outages.get(feed, ())]


def timeline(history: History, rows: list[Row], feeds: Iterable[str]) -> Timeline:
    """A timing diagram of these rows, shaded for the outages of these substations."""
    height, lanes = ROW * len(rows), []
    for number, row in enumerate(rows, 1):
        base = number * ROW - 4
        pulses = {
            style: _pulses(spells, base, rise=6 if style == "low" else 14)
            for style, spells in row.spells.items()
        }
        lanes.append(Lane(base, pulses))
    labels = [Label((number + 0.5) * ROW, row.name) for number, row in enumerate(rows)]
    shades = [each for feed in sorted(set(feeds)) for each in shading(history, feed, 0, height)]
    return Timeline(height, labels, shades, lanes)


def _pulses(spells: list[Spell], base: int, rise: int) -> str:
    pieces, pen = [f"M0 {base}"], 0
    for spell in spells:
        start, end = round(spell.start * 100), round(spell.end * 100)
        pieces.append(f"m{(start - pen) / 100:.10g} 0v-{rise}h{(end - start) / 100:.10g}v{rise}")
        pen = end
    return "".join(pieces)
