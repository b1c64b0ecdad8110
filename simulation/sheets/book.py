"""Chooses the timetable among the sheets of a file, and tells which way it is laid out."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ...files.spreadsheet import Row, Table
from ...schemas.base import fold
from ...schemas.errors import InputError, listed, unknown
from ...schemas.scenario import Sheet
from .across import header_places, read_across
from .blocks import station_columns
from .cells import holds_time, is_time
from .down import read_down
from .headings import Headings, is_direction, key_heading
from .open_rails import as_ordinary, is_open_rails
from .workings import Doubts, Working

Reader = Callable[[list[Row], Headings, Doubts], Iterator[Working]]
_HEADER_WITHIN = 200
"""Rows."""


def offered(tables: list[Table], sheet: Sheet) -> list[Table]:
    """The sheets that the scenario names, or else all that are visible."""
    if sheet.sheet is None:
        return [table for table in tables if not table.hidden]
    named = {fold(table.name): table for table in tables}
    wanted = (sheet.sheet,) if isinstance(sheet.sheet, str) else sheet.sheet
    for name in wanted:
        if fold(name) not in named:
            titles = [table.name for table in tables if table.name]
            raise unknown("sheet", name, titles, ("timetable", "sheet"))
    return [named[name] for name in dict.fromkeys(map(fold, wanted))]


def workings(
    tables: list[Table], sheet: Sheet, headings: Headings, doubts: Doubts
) -> Iterator[Working]:
    """Every trip of the timetable. Sheets called `Up` and `Down` are two halves of one."""
    tables = [
        table._replace(rows=as_ordinary(table.rows, doubts)) if is_open_rails(table.rows) else table
        for table in offered(tables, sheet)
    ]
    found = [(table, read) for table in tables if (read := _reader(table.rows, headings))]
    names = [table.name for table, _ in found]
    if sheet.sheet is None and len(found) > 1 and not all(map(is_direction, names)):
        cause = f"the sheets {' and '.join(map(repr, names))} are all timetables"
        remedy = f"Choose one, like `timetable: {{file: {sheet.file}, sheet: {names[0]}}}`."
        raise InputError(cause, remedy, where=("timetable",))
    if not found or (sheet.sheet and len(found) < len(tables)):
        rows = [row for each in tables if each.name not in names for row in each.rows]
        raise _no_stations(rows[:_HEADER_WITHIN], headings, doubts.file)
    for table, read in found:
        yield from read(table.rows, headings, doubts)


def _reader(rows: list[Row], headings: Headings) -> Reader | None:
    """Either kind of sheet may also name places the other way, as where its trips are bound."""
    rows = rows[:_HEADER_WITHIN]
    across = max((len(header_places(cells, headings)) for _, cells in rows), default=0)
    columns = station_columns(rows, headings)
    if not across or not columns:
        return read_across if across else read_down if columns else None
    header = next(at for at, row in enumerate(rows) if header_places(row.cells, headings))
    over = {
        key_heading(cells[at]).key
        for _, cells in rows[: header + 1]
        for at in columns
        if at < len(cells)
    }
    down = max(map(len, columns.values()))
    if down == across:
        titles = [cell for at, cell in enumerate(rows[header].cells) if at not in columns]
        only_places = all(headings.place(cell) or not cell for cell in titles)
        return read_down if only_places and header and over & {"id", "label"} else read_across
    # Where trips have a row each, the stations are over their times.
    beneath = (cell for _, cells in rows[header:] for cell in cells)
    return read_down if down > across or not any(map(holds_time, beneath)) else read_across


def _no_stations(rows: list[Row], headings: Headings, file: str) -> InputError:
    remedy = (
        "Give a row to each trip and a column to each loop, or the other way about. "
        f"Head each loop with its id or name: {listed(headings.loops)}."
    )
    timed = next((at for at, row in enumerate(rows) if any(map(is_time, row.cells))), 0)
    line = rows[max(0, timed - 1)].line if rows else 1
    cause = "no header names two of the scenario's loops" if rows else "the file is empty"
    return InputError(cause, remedy, file=file, line=line)
