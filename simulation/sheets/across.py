"""Reads a sheet that has its stations across the top, and a row for each trip."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from ...files.spreadsheet import Row
from ...schemas.errors import InputError, listed
from .cells import half_of, holds_time, is_blank, is_time, side_of
from .headings import Heading, Headings, key_heading, misspelt_key, with_way_back
from .workings import HALF, Doubts, Entry, Working

_ONCE = ("id", "car", "duplicate_of", "speed", "dwell")


def header_places(cells: list[str], headings: Headings) -> set[str]:
    """The places of a row that is a header: one that names two or more, and gives no time."""
    if any(is_time(cell) and cell[0].isdigit() and not headings.place(cell) for cell in cells):
        return set()
    places = {place for cell in cells if (place := headings.place(cell))}
    return places if len(places) > 1 else set()


def read_across(rows: list[Row], headings: Headings, doubts: Doubts) -> Iterator[Working]:
    """A later header, as over the trips the other way, takes the place of the first."""
    columns: list[Heading] = []
    tables: list[slice] = []
    half: list[Entry] = []
    for line, cells in rows:
        filled = [cell for cell in cells if not is_blank(cell)]
        with doubts.at(line):
            if header_places(cells, headings):
                columns, half = [headings.read(cell) for cell in cells], []
                tables = _side_by_side(columns)
                for table in tables:
                    columns[table] = with_way_back(_checked(columns[table]))
            elif not columns:
                if sum(map(is_time, cells)) > 1 and not _describes_the_line(filled):
                    raise InputError(
                        "these times come before any header that names two loops",
                        f"Head their columns with names from: {listed(headings.loops)}.",
                    )
            elif filled and all(side_of(cell) for cell in filled):
                columns = _with_sides(columns, cells)
            elif filled and all(half_of(cell) is not None for cell in filled):
                half = [Entry(HALF, filled[0], line)]
            elif not _is_remark(filled) and not _describes_the_line(filled):
                for table in tables:
                    row = Row(line, cells[table])
                    if entries := list(_entries(columns[table], row, headings, doubts)):
                        yield Working(half + entries, line)


def _side_by_side(columns: list[Heading]) -> list[slice]:
    """The tables of a header. Another begins where the column of ids comes again."""
    starts = [at for at, each in enumerate(columns) if each.key in ("id", "label")][1:]
    tables = [slice(*ends) for ends in pairwise((0, *starts, None))]
    whole = all(len({each.place for each in columns[table]} - {None}) > 1 for table in tables)
    again = len({columns[at].key for at in starts}) == 1 and whole
    places = [{each.place for each in columns[table]} - {None} for table in tables]
    return tables if again and places[0] & places[1] else [slice(None)]


def _checked(columns: list[Heading]) -> list[Heading]:
    """Beside `Speed`, a heading such as `Max speed` may well mean something else."""
    first: dict[str | None, Heading] = {}
    for column in sorted(columns, key=lambda each: each.loose):
        if column.key in _ONCE and column.key in first and not column.loose:
            cause = (
                f"the columns '{first[column.key].text}' and '{column.text}' give the same thing"
            )
            raise InputError(cause, "Head one of them `note`.")
        first.setdefault(column.key, column)
        if not column.place and not column.key and (near := misspelt_key(column)):
            remedy = f"Did you mean '{near}'? To have it ignored, head it `note`."
            raise InputError(f"'{column.text}' is not a known column", remedy)
    return [
        Heading(each.text)
        if each.key == "forms" or (each.loose and first[each.key] is not each)
        else each
        for each in columns
    ]


def _with_sides(columns: list[Heading], cells: list[str]) -> list[Heading]:
    """The columns as refined by a row of `arr` and `dep` under the header."""
    sides = [*map(side_of, cells), *(side_of("") for _ in columns)]
    refined: list[Heading] = []
    for column, side in zip([*columns, Heading("")], sides, strict=False):
        if side and not column.text and refined:  # under the right half of a merged cell
            column = refined[-1]
        refined.append(column._replace(side=side) if side else column)
    return refined


def _is_remark(filled: list[str]) -> bool:
    """Whether a row is only a subtitle, a footnote or a rule."""
    return len(filled) < 2 and not any(cell[0].isdigit() for cell in filled)


def _describes_the_line(filled: list[str]) -> bool:
    """Whether a row gives the distances or the loops. A trip may be called `M` or `Loop`."""
    if filled[0][0].isdigit() or key_heading(filled[0]).key not in ("distance", "loop"):
        return False
    if any(":" in cell and is_time(cell) for cell in filled):
        return False
    return not all(holds_time(cell) for cell in filled[-2:]) or any(
        not cell.strip("0.,") for cell in filled
    )


def _entries(
    columns: list[Heading], row: Row, headings: Headings, doubts: Doubts
) -> Iterator[Entry]:
    present = {each.place for each in columns}
    for index, cell in enumerate(row.cells):
        column = columns[index] if index < len(columns) else Heading("")
        if is_blank(cell) or column.key == "note":
            continue
        if not column.place and not column.key and half_of(cell) is not None:
            yield Entry(HALF, cell, row.line)
        elif column.place or column.key not in (None, "distance", "loop"):
            yield Entry(column, cell, row.line)
        else:
            doubts.not_understood("column", Entry(column, cell, row.line), headings, present)
