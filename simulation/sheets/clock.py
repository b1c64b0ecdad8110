"""Puts the times of a trip on the 24-hour clock, and accounts for the marks beside them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ...schemas.errors import InputError, listed
from ...schemas.units import DAY, parse_time_of_day, write_time_of_day
from .cells import HALF_DAY, Cell, Side, half_of, read_cell
from .workings import Doubts, Entry, Working

_HOUR = 3600


class Moment(NamedTuple):
    """A time at a place, or a call there that has none."""

    place: str
    seconds: float | None
    side: Side = ""
    line: int = 0


class _Written(NamedTuple):
    seconds: float
    sure: bool
    """Whether it says for itself which half of the day it is in."""


class Clock:
    """Reads times by the habits of their whole sheet, such as what it means by `a` and `p`."""

    def __init__(self, workings: Sequence[Working], doubts: Doubts) -> None:
        self._doubts = doubts
        trips = [
            [cell for each in trip.entries if (cell := _cell(each)) and cell.times]
            for trip in workings
        ]
        cells = [cell for trip in trips for cell in trip]
        self._twelve_hour = all(
            _HOUR <= time.seconds < HALF_DAY + _HOUR or time.has_half
            for cell in cells
            for time in cell.times
        )
        lettered = [trip for trip in trips if trip and all(map(_letter, trip))]
        self._letters_are_halves = self._twelve_hour and (
            len(lettered) == sum(map(bool, trips))
            or any(_letter(cell) == "p" for trip in lettered for cell in trip)
        )
        self._has_d = any("d" in cell.marks for cell in cells)
        self._footnotes: dict[str, Entry] = {}
        self._last_unsure: dict[str, float] = {}

    def moments(self, entries: Sequence[Entry]) -> list[Moment]:
        moments: list[Moment] = []
        written: list[_Written] = []
        halves: list[tuple[int, int]] = []  # each am or pm, after so many times
        timed = [at for at, each in enumerate(entries) if (x := _cell(each)) and x.times]
        for index, entry in enumerate(entries):
            place, cell = entry.heading.place, _cell(entry)
            if (half := half_of(entry.text)) is not None and (place or entry.heading.key == "half"):
                halves.append((len(written), half))
            elif place and cell is None:
                self._unreadable(entry, on_the_way=bool(timed) and timed[0] < index < timed[-1])
            elif place and cell:
                side, half = self._marks(entry, cell)
                if cell.calls:
                    moments.append(Moment(place, None, line=entry.line))
                for time in cell.times:
                    seconds = time.seconds if half is None else time.seconds % HALF_DAY + half
                    on_either = _HOUR <= seconds < HALF_DAY + _HOUR and half is None
                    written.append(_Written(seconds, time.has_half or not on_either))
                    own = time.side or side or entry.heading.side
                    moments.append(Moment(place, seconds, own, entry.line))
        if written and (halves or (self._twelve_hour and any(each.sure for each in written))):
            times = iter(_on_24_hours(written, halves))
            return [x if x.seconds is None else x._replace(seconds=next(times)) for x in moments]
        if written and self._twelve_hour:
            self._doubt_afternoon(moments)
        return moments

    def warn_of_footnotes(self) -> None:
        if self._footnotes:
            first = next(iter(self._footnotes.values()))
            self._doubts.add(
                f"footnotes are ignored, as in '{first.text}': {listed(list(self._footnotes))}",
                "Every trip runs and makes every call; delete any that should not.",
                first.line,
            )

    def _marks(self, entry: Entry, cell: Cell) -> tuple[Side, int | None]:
        """The side and the half of the day that a cell's letters give. The rest are footnotes."""
        side: Side = ""
        half = None
        for mark in cell.marks:
            if cell.times and self._letters_are_halves and mark.lower() in ("a", "p"):
                half = half_of(f"{mark}m")
            elif cell.times and mark in ("a", "d"):
                side = "arrive" if mark == "a" else "depart"
                if not self._has_d:
                    cause = f"the a in '{entry.text}' is taken to mark an arrival"
                    remedy = "Write arr or am to be clear, or remove it if it is a footnote."
                    self._doubts.add(cause, remedy, entry.line, kind="a")
            else:
                self._footnotes.setdefault(mark, entry)
        return side if len(cell.times) == 1 else "", half

    def _unreadable(self, entry: Entry, *, on_the_way: bool) -> None:
        """Words such as `Mixed` are often printed in the empty part of a trip's column."""
        text, heading = entry.text, entry.heading.text
        if not (on_the_way or text.startswith(("=", "#")) or any(map(str.isdigit, text))):
            cause = f"'{text}', given for {heading}, is not a time and is ignored"
            self._doubts.add(cause, "Write a time if the trip goes there.", entry.line, kind=text)
            return
        try:
            parse_time_of_day(text)
        except ValueError as error:
            cause, _, remedy = str(error).rpartition(". ")
            if text.startswith("="):
                remedy = (
                    "Open the workbook in a spreadsheet and save it, so that it holds the result"
                )
            raise InputError(f"under '{heading}', {cause}", f"{remedy}.", line=entry.line) from None

    def _doubt_afternoon(self, moments: list[Moment]) -> None:
        """Trips from one place are listed in order, so 1:05 after 11:05 may well be 13:05."""
        seconds, first = min((x.seconds, x) for x in moments if x.seconds is not None)
        before = self._last_unsure.get(first.place, 0)
        self._last_unsure[first.place] = seconds
        if seconds < 7 * _HOUR and before >= 9 * _HOUR:
            self._doubts.add(
                f"{write_time_of_day(seconds)} at {first.place} is taken to be in the morning, "
                f"though it is listed after {write_time_of_day(before)}",
                "Write afternoon times like 13:05 or 1:05 pm, or head the trips am and pm.",
                first.line,
                kind="afternoon",
            )


def _cell(entry: Entry) -> Cell | None:
    return read_cell(entry.text) if entry.heading.place else None


def _letter(cell: Cell) -> str:
    return next((mark.lower() for mark in cell.marks if mark.lower() in ("a", "p")), "")


def _on_24_hours(written: list[_Written], halves: list[tuple[int, int]]) -> list[float]:
    """Each time is as near as it can be to the one before, and one of them fixes the rest."""

    def nearest(before: float, seconds: float) -> float:
        return before + (seconds - before + HALF_DAY / 2) % HALF_DAY - HALF_DAY / 2

    chain = list(accumulate((each.seconds for each in written), nearest))
    fixed = next((at for at, each in enumerate(written) if each.sure), None)
    if fixed is None:
        fixed, half = _governed(chain, halves)
        shift = chain[fixed] % HALF_DAY + half - chain[fixed]
    else:
        shift = written[fixed].seconds - chain[fixed]
    return [
        each.seconds if each.sure else (seconds + shift) % DAY
        for each, seconds in zip(written, chain, strict=True)
    ]


def _governed(chain: list[float], halves: list[tuple[int, int]]) -> tuple[int, int]:
    """Which time an am or pm is for: the trip's first, unless it stands among or after the times."""
    above = [half for after, half in halves if after == 0]
    beneath = [half for after, half in halves if after == len(chain)]
    if chain[-1] < chain[0] and (beneath or above):  # it is read upwards
        return len(chain) - 1, beneath[0] if beneath else above[-1]
    if above:
        return 0, above[-1]
    after, half = halves[0]
    return min(after, len(chain) - 1), half
