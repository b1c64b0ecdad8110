"""The frame that a report's charts share: names down the side, and the run's time across."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...schemas.describe import clock, describe_incident
from .history import History, Spell
from .markup import Content, Markup, tag

ROW = 22
"""Pixels of height for each row of a timeline."""


class Row(NamedTuple):
    name: str
    spells: dict[str, list[Spell]]
    """By the style in which they are drawn."""


def chart(
    history: History,
    title: str,
    height: float,
    names: Iterable[tuple[float, str]],
    drawing: Content,
    marks: Content = None,
) -> Markup:
    """`drawing` is SVG, in seconds across and pixels down. It is stretched to suit the zoom."""
    labels = (tag("span", name, style=f"top:{y:.0f}px", title=name) for y, name in names)
    picture = tag(
        "svg",
        drawing,
        viewBox=f"0 0 {history.end:.3f} {height:.0f}",
        preserveAspectRatio="none",
        role="img",
        aria_label=title,
    )
    sheet = tag("div", tag("div", class_="axis"), picture, marks, class_="sheet")
    return tag(
        "figure",
        tag("div", labels, class_="names"),
        tag("div", sheet, class_="scroller", tabindex=0),
        class_="chart",
        style=f"--height:{height:.0f}px",
    )


def shading(history: History, feed: str, top: float, bottom: float) -> Iterable[Markup]:
    """The times for which a substation's power was off."""
    for outage in history.outages.get(feed, ()):
        start, end = (clock(history.layout.start, t) for t in (outage.start, outage.end))
        yield tag(
            "rect",
            tag("title", f"Power from {feed} off, {start} to {end}"),
            class_="outage",
            x=f"{outage.start:.1f}",
            y=f"{top:.1f}",
            width=f"{outage.length:.1f}",
            height=f"{bottom - top:.1f}",
        )


def incident_marks(history: History, heights: dict[str, float]) -> Iterable[Markup]:
    """A numbered link for each incident in one of these sections or loops."""
    for number, (t, incident) in enumerate(history.incidents, 1):
        if incident.section in heights:
            yield tag(
                "a",
                str(number),
                class_="mark",
                href=f"#incident-{number}",
                title=f"{clock(history.layout.start, t)} {describe_incident(incident)}",
                style=f"left:{100 * t / history.end:.4f}%;top:{heights[incident.section]:.0f}px",
            )


def timeline(history: History, title: str, rows: list[Row], feeds: Iterable[str]) -> Markup:
    """A timing diagram, with a row for each thing that comes and goes."""
    height = ROW * len(rows)
    drawing: list[Content] = [shading(history, feed, 0, height) for feed in sorted(set(feeds))]
    for number, row in enumerate(rows, 1):
        base = number * ROW - 4
        drawing.append(tag("path", class_="rule", d=f"M0 {base}H{history.end:.0f}"))
        for style, spells in row.spells.items():
            rise = 6 if style == "low" else 14
            drawing.append(tag("path", class_=f"pulse {style}", d=_pulses(spells, base, rise)))
    names = (((number + 0.5) * ROW, row.name) for number, row in enumerate(rows))
    return chart(history, title, height, names, drawing)


def _pulses(spells: list[Spell], base: int, rise: int) -> str:
    pieces, pen = [f"M0 {base}"], 0
    for spell in spells:
        start, end = round(spell.start * 100), round(spell.end * 100)
        pieces.append(f"m{(start - pen) / 100:.10g} 0v-{rise}h{(end - start) / 100:.10g}v{rise}")
        pen = end
    return "".join(pieces)
