"""Turns the rows of a timetable sheet into a scenario's trips."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ...files.load import validate
from ...files.spreadsheet import Row, Table, plain_id, read_tables
from ...schemas.base import fold
from ...schemas.errors import InputError, listed, unknown
from ...schemas.limits import CALLS, ROUTE_HALTS, TRIP_HALTS, TRIPS
from ...schemas.scenario import Handling, Sheet, Tram
from ...schemas.units import DAY, parse_time_of_day, write_time_of_day
from ..plan.tracks import Tracks
from .columns import Column, Headings, is_time, misspelt_key, with_sides

LONGEST_GAP = 6 * 3600
"""Between two times of one trip. A longer one is an afternoon time that lacks its pm."""
_NO_CALL = re.compile(r"[-–—.…|:/↓↑]*|pass", re.IGNORECASE)
_HEADER_WITHIN = 200
"""Rows."""


class SheetTrip(NamedTuple):
    tram: Tram
    line: int


class _Time(NamedTuple):
    seconds: float
    place: str
    arrives: bool


class _Call(NamedTuple):
    place: str
    times: list[_Time]


def read_sheet(path: Path, sheet: Sheet, tracks: Tracks) -> list[SheetTrip]:
    headings = Headings(tracks)
    tables = read_tables(path, encoding=sheet.encoding, names=headings.names)
    reader = _Reader(str(path), sheet, tracks, headings)
    return list(reader.trips(reader.choose(tables)))


class _Reader:
    """Reads one timetable file: chooses its sheet, and makes a trip of each row.

    It finds each trip's route from the order of its times, and counts trips and calls against the
    limits.
    """

    def __init__(self, file: str, sheet: Sheet, tracks: Tracks, headings: Headings) -> None:
        self._file = file
        self._sheet = sheet
        self._tracks = tracks
        self._headings = headings
        self._handling = {key: getattr(sheet, key) for key in Handling.model_fields}
        self._way = cache(tracks.way)
        self._trips = self._calls = self._halts = 0

    def choose(self, tables: list[Table]) -> Table:
        if (name := self._sheet.sheet) is not None:
            titles = [table.name for table in tables if table.name]
            tables = [table for table in tables if fold(table.name) == fold(name)]
            if not tables:
                raise unknown("sheet", name, titles, ("timetable", "sheet"))
        else:
            tables = [table for table in tables if not table.hidden]
        found = [table for table in tables if self._has_header(table)]
        if len(found) > 1:
            cause = (
                f"the sheets {' and '.join(repr(each.name) for each in found)} are all timetables"
            )
            remedy = f"Choose one, like `timetable: {{file: {self._sheet.file}, sheet: {found[0].name}}}`."
            raise InputError(cause, remedy, where=("timetable",))
        if not found:
            raise self._no_header([row for table in tables for row in table.rows[:_HEADER_WITHIN]])
        return found[0]

    def trips(self, table: Table) -> Iterator[SheetTrip]:
        """A later header, as over the trips the other way, takes the place of the first."""
        columns: list[Column] | None = None
        for line, cells in table.rows:
            with self._at(line):
                if header := self._headings.header(cells):
                    columns = header
                    if error := next(filter(None, map(misspelt_key, columns)), None):
                        raise error
                elif columns is None:
                    if sum(map(is_time, cells)) > 1:
                        raise InputError(
                            "these times come before any header that names two loops",
                            f"Head their columns with names from: {self._some_names()}.",
                        )
                elif sides := with_sides(columns, cells):
                    columns = sides
                elif not _is_remark(cells):
                    yield SheetTrip(self._trip(columns, cells), line)
        if not self._trips:
            remedy = "Add a row of times for each trip under the header."
            raise InputError("the timetable has no trips", remedy, file=self._file, line=line)

    def _has_header(self, table: Table) -> bool:
        for line, cells in table.rows[:_HEADER_WITHIN]:
            with self._at(line):
                if self._headings.header(cells):
                    return True
        return False

    def _no_header(self, rows: list[Row]) -> InputError:
        remedy = (
            "Give a row to each trip and a column to each loop, "
            f"headed by its id or name: {self._some_names()}."
        )
        timed = next((at for at, row in enumerate(rows) if any(map(is_time, row.cells))), 0)
        line = rows[max(0, timed - 1)].line if rows else 1
        cause = "no header names two of the scenario's loops" if rows else "the file is empty"
        return InputError(cause, remedy, file=self._file, line=line)

    def _some_names(self) -> str:
        return listed(list(self._tracks.places))

    @contextmanager
    def _at(self, line: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.file, error.line = self._file, line
            raise

    def _trip(self, columns: list[Column], cells: list[str]) -> Tram:
        self._trips += 1
        TRIPS.check(self._trips)
        keys: dict[str, Any] = {**self._handling, "id": f"trip-{self._trips}"}
        times = []
        for index, cell in enumerate(cells):
            column = columns[index] if index < len(columns) else Column("")
            if _NO_CALL.fullmatch(cell) or column.key == "note":
                continue
            if column.place is not None:
                times.append(_Time(_seconds(cell, column), column.place, column.arrives))
            elif column.key in ("speed", "dwell"):
                keys[column.key] = f"{cell} {column.unit}" if cell[-1].isdigit() else cell
            elif column.key:
                keys[column.key] = plain_id(cell)
            else:
                self._headings.check_unknown(column, cell)
        self._calls += len(times)
        CALLS.check(self._calls)
        calls, route = self._journey(times)
        self._halts += len(route)
        TRIP_HALTS.check(self._halts)
        first, *between, last = calls
        timings = [*map(_timing, between), {"at": last.place, "arrive": _written(last.times[0])}]
        keys |= {"route": route, "depart": _written(first.times[-1]), "calls": timings}
        return validate(Tram, keys)

    def _journey(self, times: list[_Time]) -> tuple[list[_Call], list[str]]:
        """The calls in the order in which they are made, and the route through them."""
        if len({time.place for time in times}) < 2:
            raise InputError("a trip needs times at two places", "Add one, or delete the row.")
        latest = max(time.seconds for time in times)
        times = [
            each._replace(seconds=each.seconds + DAY) if latest - each.seconds > DAY / 2 else each
            for each in times
        ]
        for early, late in pairwise(sorted(times)):
            if late.seconds - early.seconds > LONGEST_GAP:
                raise InputError(
                    f"hours pass between {_written(early)} at {early.place} "
                    f"and {_written(late)} at {late.place}",
                    "Write afternoon times like 13:05 or 1:05 pm.",
                )
        # A row reads rightwards or leftwards. It may turn back only if the header does.
        for order in sorted((times, times[::-1]), key=lambda order: order[0].seconds):
            as_written = _calls(order)
            calls = _calls(sorted(order, key=lambda time: time.seconds))
            route = self._route([call.place for call in calls])
            places = [call.place for call in as_written]
            turning = len(set(places)) < len(places) and places == [each.place for each in calls]
            if route and (turning or len(set(route)) == len(route)):
                return calls, route
        listed = ", ".join(f"{time.place} {_written(time)}" for time in times)
        raise InputError(
            f"the times do not follow the line from one loop to another: {listed}",
            "Correct them. A trip begins and ends at a loop; give its return a row of its own.",
        )

    def _route(self, calls: list[str]) -> list[str] | None:
        """Every loop passed in making these calls, and any stop at which the tram turns back."""
        stops = self._tracks.stops
        if calls[0] in stops or calls[-1] in stops:
            return None
        route, passed = [calls[0]], []
        for name in calls[1:]:
            if name in stops:
                passed.append(name)
            elif name == route[-1]:
                route += [passed[len(passed) // 2], name]
                passed = []
            elif way := self._way(route[-1], name):
                route += way[1:]
                passed = []
                ROUTE_HALTS.check(len(route))
            else:
                raise InputError(
                    f"no track joins {route[-1]} to {name}", "Add the sections between."
                )
        return route


def _is_remark(cells: list[str]) -> bool:
    """Whether a row is only a subtitle, a footnote or a rule."""
    filled = [cell for cell in cells if not _NO_CALL.fullmatch(cell)]
    return len(filled) < 2 and not any(cell[0].isdigit() for cell in filled)


def _seconds(cell: str, column: Column) -> float:
    try:
        return parse_time_of_day(cell.zfill(4) if len(cell) == 3 and cell.isdigit() else cell)
    except ValueError as error:
        cause, _, remedy = str(error).rpartition(". ")
        if cell.startswith("="):
            remedy = "Open the workbook in a spreadsheet and save it, so that it holds the result"
        raise InputError(f"under '{column.heading}', {cause}", f"{remedy}.") from None


def _calls(times: list[_Time]) -> list[_Call]:
    calls: list[_Call] = []
    for time in times:
        if not calls or calls[-1].place != time.place:
            calls.append(_Call(time.place, []))
        calls[-1].times.append(time)
    return calls


def _timing(call: _Call) -> dict[str, str]:
    """Of two times at one place, the earlier is the arrival whichever way the row reads."""
    first, last = call.times[0], call.times[-1]
    if first is last:
        return {"at": call.place, "arrive" if first.arrives else "depart": _written(first)}
    return {"at": call.place, "arrive": _written(first), "depart": _written(last)}


def _written(time: _Time) -> str:
    return write_time_of_day(time.seconds)
