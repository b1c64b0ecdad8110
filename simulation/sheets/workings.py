"""A trip as a sheet writes it, whichever way the sheet is laid out, and the doubts that it raises."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ...schemas.errors import InputError
from .cells import is_time
from .headings import Heading, Headings, misspelt_key

HALF = Heading("am or pm", key="half")
_HEAD_IT_NOTE = "To have it ignored, head it `note`."


class Entry(NamedTuple):
    heading: Heading
    text: str
    line: int


class Working(NamedTuple):
    """The cells of one trip that hold anything, in the order in which they are written."""

    entries: list[Entry]
    line: int
    column: str = ""
    """Its letter, if the trip is a column."""


class Doubts:
    """Collects the warnings about one file, each once, and gives its errors their file and line."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._found: dict[str, InputError] = {}

    def __iter__(self) -> Iterator[InputError]:
        return iter(self._found.values())

    def add(self, cause: str, remedy: str, line: int, *, kind: str = "") -> None:
        """Of several that are of one `kind`, only the first is kept."""
        self._found.setdefault(kind or cause, InputError(cause, remedy, file=self.file, line=line))

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.file, error.line = self.file, error.line or line
            raise

    def not_understood(
        self, noun: str, entry: Entry, headings: Headings, present: Collection[str | None]
    ) -> None:
        """Warn of a `row` or `column`, by one of its cells. Refuse times for a misspelt station."""
        heading, cell = entry.heading, entry.text
        what = f"the {noun} '{heading.text}'" if heading.text else f"a {noun} with no heading"
        if not is_time(cell):
            near = misspelt_key(heading)
            remedy = f"Did you mean '{near}'?" if near else "If that is right, head it `note`."
            cause = f"{what}, which holds '{cell}', is not understood and is ignored"
            self.add(cause, remedy, entry.line, kind=what)
        elif f"times in {what}" not in self._found:
            cause = f"{what} holds the time {cell}, but names no loop or stop"
            if near := headings.misspelt(heading, present):
                remedy = f"Did you mean '{near}'? {_HEAD_IT_NOTE}"
                raise InputError(cause, remedy, file=self.file, line=entry.line)
            if not heading.text:
                remedy = f"Head it with its station. {_HEAD_IT_NOTE}"
                raise InputError(cause, remedy, file=self.file, line=entry.line)
            remedy = "Add the place to the line. If it is only a connection, head it `note`."
            self.add(f"{cause}, so it is ignored", remedy, entry.line, kind=f"times in {what}")
