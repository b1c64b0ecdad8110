"""Reads CSV files and xlsx workbooks as rows of text, each with its line."""

from __future__ import annotations

import csv
import datetime
import io
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..schemas.base import tidy_text
from ..schemas.errors import InputError
from ..schemas.limits import CELLS, WORKBOOK_BYTES
from ..schemas.units import DAY, write_time_of_day
from .encoding import decode, read_bytes

SEPARATORS = ",;\t|"
_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Open it in a spreadsheet and save it as xlsx or CSV, with no password."


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    name: str
    """Of a workbook's sheet; empty for a CSV file."""
    rows: list[Row]
    """Those that hold anything."""
    hidden: bool = False


def read_tables(path: Path, *, encoding: str | None, names: Collection[str]) -> list[Table]:
    """The sheets of a file, whatever its extension. `names` are cells to be expected in its header."""
    data, file = read_bytes(path), str(path)
    if data.startswith(_OLD_OR_LOCKED):
        raise InputError("this is an old xls workbook, or a locked one", _SAVE_AGAIN, file=file)
    if data.startswith(_ZIP):
        return _workbook(data, file)
    text = decode(
        data, file, encoding=encoding, option="`encoding: {}` under `timetable`", names=names
    )
    return [Table("", _csv(text, file, names))]


def csv_rows(
    lines: Iterable[str], separator: str, file: str, *, first_line: int = 1
) -> Iterator[Row]:
    """Rows with their cells as they stand, but for spaces before them."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            following = first_line + reader.line_num
            if following > line + 1 and _swallows_rows(cells, separator):
                raise csv.Error("a quote is not closed")
            yield Row(line, cells)
            line = following
    except csv.Error as error:
        remedy = 'Look for a " that is never closed.'
        raise InputError(f"this is not CSV: {error}", remedy, file=file, line=line) from None


def plain_id(cell: str) -> str:
    """An id that is a whole number, as it was before a program saved it as `27.0` or `2.7E+01`."""
    digits = unicodedata.normalize("NFKC", cell) if cell.isdecimal() else cell
    if re.fullmatch(r"\d{1,15}[.,]0|\d(\.\d{1,14})?E\+0\d", digits):
        number = float(digits.replace(",", "."))
        return f"{number:.0f}" if number.is_integer() else digits
    return digits


def column_letter(index: int) -> str:
    """What a spreadsheet calls a column: A for 0, and AA for 26."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a stray quote has run several rows together into this one cell."""
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(separator) >= max(1, len(cells) - 1) for line in inner)


def _csv(text: str, file: str, names: Collection[str]) -> list[Row]:
    separator = _separator(text, names)
    CELLS.check(text.count(separator) + text.count("\n"), file=file)
    rows = csv_rows(io.StringIO(text), separator, file)
    return [Row(line, list(map(_text, cells))) for line, cells in rows if "".join(cells).strip()]


def _separator(text: str, names: Collection[str]) -> str:
    """The separator that best splits a header row. Counting them is misled by decimal commas."""
    head, known = text[:100_000], {name.casefold() for name in names}

    def merit(separator: str) -> tuple[int, int]:
        cells = re.split(f"[\n{separator}]", head.casefold())
        whole = sum(";" not in cell and "\t" not in cell for cell in cells)
        return len(known.intersection(cell.strip(' "') for cell in cells)), whole

    return max(SEPARATORS, key=merit)


def _text(value: str) -> str:
    """A cell on one line, without stray spaces."""
    return " ".join(value.split())


def _workbook(data: bytes, file: str) -> list[Table]:
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            WORKBOOK_BYTES.check(sum(each.file_size for each in archive.infolist()), file=file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that it does not keep
            values, formulas = (
                openpyxl.load_workbook(
                    io.BytesIO(data), read_only=True, data_only=saved, keep_links=False
                )
                for saved in (True, False)
            )
            return list(_sheets(values, formulas, file))
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged file provokes
        raise InputError(f"this is not an xlsx workbook: {error}", _SAVE_AGAIN, file=file) from None


def _sheets(values: Any, formulas: Any, file: str) -> Iterator[Table]:
    cells = 0
    for sheet, twin in zip(values.worksheets, formulas.worksheets, strict=True):
        sheet.reset_dimensions()  # many programs state them wrongly
        twin.reset_dimensions()
        rows = []
        for line, (row, written) in enumerate(zip(sheet.rows, twin.values, strict=True), 1):
            cells += len(row) or 1
            CELLS.check(cells, file=file, line=line)
            texts = [_shown(cell, formula) for cell, formula in zip(row, written, strict=True)]
            if any(texts):
                rows.append(Row(line, texts))
        yield Table(sheet.title, rows, hidden=sheet.sheet_state != "visible")


def _shown(cell: Any, formula: Any) -> str:
    """A cell much as the spreadsheet shows it."""
    value = cell.value
    if value is None:
        # A formula that was never worked out must not pass for an empty cell.
        return str(formula) if formula is not None and cell.data_type == "n" else ""
    if isinstance(value, datetime.datetime):
        if not re.search("[hH]", cell.number_format):
            return value.date().isoformat()
        value = value.time()
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return write_time_of_day(round(value.total_seconds()))
    if isinstance(value, int | float) and not isinstance(value, bool):
        if digits := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format):  # as 8.50 or 0805
            text = f"{value:0{len(digits[0])}.{len(digits[2] or '')}f}"
            if float(text) == value:
                return text
        if 0 < value < 2 and value != round(value, 4):  # a time that has lost its format
            return write_time_of_day(round(value * DAY))
        return f"{value:.15g}"
    return _text(tidy_text(str(value)))
