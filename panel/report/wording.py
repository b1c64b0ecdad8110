"""Lengths of time and counts, in the words that the report uses."""

from __future__ import annotations

ABSENT = "–"
"""Shown in place of a time or a figure that the run did not produce."""


def span_of_time(seconds: float) -> str:
    """`42 s`, `3 min 05 s`, `2 h 10 min`."""
    whole = round(abs(seconds))
    sign = "−" if seconds < 0 and whole else ""
    if whole < 60:
        return f"{sign}{whole} s"
    if whole < 3600:
        return f"{sign}{whole // 60} min {whole % 60:02} s"
    return f"{sign}{whole // 3600} h {whole % 3600 // 60:02} min"


def counted(number: int, noun: str) -> str:
    """`1 trip`, `2 trips`."""
    return f"{number} {noun}{'s' * (number != 1)}"
