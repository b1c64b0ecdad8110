"""The two errors that users see, `InputError` and `RunError`, and helpers that word them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from itertools import accumulate

Where = tuple[str | int, ...]
"""Keys and list positions that lead to a value in a document."""

LONGEST_TEXT = 600
LONGEST_LIST = 400
"""Both in characters."""
SHOW_ALL = "TROLLEYWIRE_SHOW_ALL"
SEE_ALL = f"set the environment variable {SHOW_ALL}=1 to see them all"


class InputError(Exception):
    """Bad input: exit status 2. A reader that knows the file fills in `file` and `line`."""

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        where: Where = (),
        file: str | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.where = where
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        text = f"{_legible(place)}: {_legible(self.cause)}" if place else _legible(self.cause)
        return f"{text}. {_legible(self.remedy)}" if self.remedy else text


class RunError(Exception):
    """The broker, a worker or an agent failed: exit status 3."""


def suggest(name: str, known: Iterable[str], *, rest: str = "") -> str:
    """A remedy for an unknown name: the nearest known one, or else a list as `listed` makes it."""
    from difflib import get_close_matches

    names = {str(each).casefold(): str(each) for each in known}
    if not names:
        return "There is none to choose from."
    nearest = get_close_matches(name[:LONGEST_TEXT].casefold(), names, n=1, cutoff=0.5)
    if nearest and not shows_all():
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Choose from: {listed(list(names.values()), rest=rest)}."


def listed(names: Sequence[str], *, rest: str = "") -> str:
    """Names with commas between. A long list is cut short, and then says how to see the `rest`."""
    ends = accumulate(len(name) + 2 for name in names)
    shown = len(names) if shows_all() else max(1, sum(end <= LONGEST_LIST for end in ends))
    more = f" and {len(names) - shown:,} more ({rest or SEE_ALL})" * (len(names) > shown)
    return ", ".join(names[:shown]) + more


def shows_all() -> bool:
    """Whether the user has asked that no list be cut short."""
    return os.environ.get(SHOW_ALL, "") not in ("", "0")


def unknown(noun: str, name: str, known: Iterable[str], where: Where = ()) -> InputError:
    """The error for a name that is not defined, with a suggestion from the known names."""
    return InputError(f"there is no {noun} '{name}'", suggest(name, known), where=where)


def _legible(text: str) -> str:
    """Make a message safe to print. The input that it quotes may be huge, or hold control codes."""
    if len(text) > LONGEST_TEXT and not shows_all():
        text = f"{text[: LONGEST_TEXT // 2]}...{text[-LONGEST_TEXT // 2 :]}"
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
