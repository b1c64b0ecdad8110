"""Finds the header of a timetable sheet, and what each of its columns holds."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from difflib import get_close_matches
from typing import NamedTuple

from ...schemas.base import fold
from ...schemas.errors import InputError, suggest
from ...schemas.units import parse_time_of_day
from ..plan.tracks import Tracks

_KEYS = {
    "id": "trip, trip id, trip no, trip number, id, no, number, train, run, service",
    "car": "car, car no, car number, tram, tram no, tram number, vehicle",
    "duplicate_of": "duplicate of",
    "speed": "speed",
    "dwell": "dwell",
    "note": "note, notes, remark, remarks, comment, comments",
}
_KEY_NAMED = {name: key for key, names in _KEYS.items() for name in names.split(", ")}
_ARRIVE = ("arr", "arrive", "arrives", "arrival")
_DEPART = ("dep", "depart", "departs", "departure")
_SIDE = re.compile(rf"^({'|'.join(_ARRIVE + _DEPART)}) | ({'|'.join(_ARRIVE + _DEPART)})$")


class Column(NamedTuple):
    heading: str
    place: str | None = None
    arrives: bool = False
    key: str | None = None
    """Of the trip, for a column that is no place."""
    unit: str = ""


class Headings:
    """Reads headings as the places and stops of a network, by id or by name."""

    def __init__(self, tracks: Tracks) -> None:
        named = [(each.id, each.name) for each in tracks.places.values()]
        named += [(stop.id, stop.name or stop.id) for _, stop in tracks.stops.values()]
        self.names = [name for pair in named for name in pair]
        self._ids = {fold(place): place for place, _ in named}
        self._exactly: dict[str, set[str]] = defaultdict(set)
        self._roughly: dict[str, set[str]] = defaultdict(set)
        for place, name in named:
            self._exactly[fold(name)].add(place)
            self._roughly[_rough(place)].add(place)
            self._roughly[_rough(name)].add(place)

    def header(self, cells: list[str]) -> list[Column] | None:
        """The columns, if this row is a header: it names two places, and gives no time."""
        if any(is_time(cell) and not self._places(cell) for cell in cells):
            return None
        columns = [self._column(cell) for cell in cells]
        if len({column.place for column in columns} - {None}) < 2:
            return None
        keys = [column.key for column in columns]
        for index, column in enumerate(columns):
            if column.key in (None, "note") or column.key not in keys[:index]:
                continue
            first = columns[keys.index(column.key)]
            cause = f"the columns '{first.heading}' and '{column.heading}' give the same thing"
            raise InputError(cause, "Head one of them `note`.")
        return columns

    def check_unknown(self, column: Column, cell: str) -> None:
        """Refuse a cell under a heading that means nothing, if it looks as if it should."""
        if is_time(cell):
            remedy = f"{suggest(column.heading, self.names)} To have it ignored, head it `note`."
            cause = (
                f"the column '{column.heading}' holds the time {cell}, but names no loop or stop"
            )
            raise InputError(cause, remedy)

    def _column(self, heading: str) -> Column:
        if not heading:
            return Column(heading)
        side = None
        if not (places := self._places(heading)) and (side := _SIDE.search(_rough(heading))):
            places = self._roughly.get(_SIDE.sub("", _rough(heading)), set())
        if len(places) > 1:
            cause = f"the column '{heading}' could be {' or '.join(sorted(places))}"
            raise InputError(cause, "Head it with one of those ids.")
        if places:
            return Column(heading, min(places), arrives=bool(side and side[0].strip() in _ARRIVE))
        name, _, unit = re.sub(r"[])]$", "", heading).replace("[", "(").partition("(")
        return Column(heading, key=_KEY_NAMED.get(_rough(name)), unit=unit)

    def _places(self, heading: str) -> set[str]:
        if place := self._ids.get(fold(heading)):
            return {place}
        return self._exactly.get(fold(heading)) or self._roughly.get(_rough(heading) or "?", set())


def misspelt_key(column: Column) -> InputError | None:
    """The error for a heading such as `Sped`, which would otherwise be ignored."""
    if column.place is None and column.key is None:
        known = ("speed", "dwell", "duplicate of", "trip", "tram", "car")
        if near := get_close_matches(_rough(column.heading)[:100], known, n=1, cutoff=0.8):
            remedy = f"Did you mean '{near[0]}'? To have it ignored, head it `note`."
            return InputError(f"'{column.heading}' is not a known column", remedy)
    return None


def with_sides(columns: list[Column], cells: list[str]) -> list[Column] | None:
    """The columns as refined by a row of `arr` and `dep` under the header, if this is one."""
    sides = [_rough(cell) for cell in cells] + [""] * len(columns)
    if not set(sides) <= {*_ARRIVE, *_DEPART, ""} or not any(sides):
        return None
    refined: list[Column] = []
    for column, side in zip([*columns, Column("")], sides, strict=False):
        if side and not column.heading and refined:  # under the right half of a merged cell
            column = refined[-1]
        refined.append(column._replace(arrives=side in _ARRIVE) if side else column)
    return refined


def is_time(cell: str) -> bool:
    """Whether a cell is a time that could hardly be anything else, as 1205 could."""
    if not cell[:1].isdigit() or cell.isdigit():
        return False
    try:
        parse_time_of_day(cell)
    except ValueError:
        return False
    return True


def _rough(name: str) -> str:
    """A name without its case, accents and punctuation, or the zeros that a spreadsheet drops."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ł", "l").replace("ø", "o"))
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return re.sub(r"^0+(?=\d+$)", "", " ".join(re.findall(r"[^\W_]+", plain)))
