"""Small helpers for what an import says, and for matching what the user typed."""

from __future__ import annotations

from collections.abc import Iterable

from ...schemas.errors import shows_all
from ...schemas.units import write_time_of_day
from ..sheets.headings import rough

EXAMPLES = 4


def some(names: Iterable[str]) -> str:
    """The first few names, and how many more there are."""
    every = list(dict.fromkeys(names))
    shown = every if shows_all() else every[:EXAMPLES]
    more = len(every) - len(shown)
    return ", ".join(shown) + f" and {more:,} more" * bool(more)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def clock(seconds: float) -> str:
    text = write_time_of_day(round(seconds))
    return text.removesuffix(":00")


def printable(text: str) -> str:
    """A feed's text on one line, with nothing in it that a terminal or YAML would obey."""
    return "".join(each if each.isprintable() else " " for each in text)


def has_part(name: str, part: str) -> bool:
    """Whether a name holds some text, whatever the letter case and accents of either."""
    return rough(part) in rough(name) and bool(rough(part))
