"""Users' text, made safe to put in a spreadsheet."""

from __future__ import annotations


def inert(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    formula = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if formula else text
