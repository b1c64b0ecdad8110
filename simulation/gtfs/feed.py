"""Reads the tables of a GTFS feed, zipped or not, a row at a time.

The GTFS libraries load whole feeds into data frames or databases. Streaming keeps only one
route's rows in memory, and lets an error name its line.
"""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections import Counter, deque
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ...files.encoding import check_encoding, decode, marked_encoding, unreadable
from ...files.kinds import ZIP, Kind, kind_of_file, refuse_other
from ...files.spreadsheet import SEPARATORS, Row, csv_rows, plain_id
from ...schemas.base import fold_key, tidy_text
from ...schemas.errors import InputError
from ...schemas.limits import FEED_BYTES, FEED_ROWS, FILE_BYTES, PACKING, ROW_LENGTH
from ...schemas.units import parse_time_of_day

_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)
_HEADER_WITHIN = 20
"""Lines."""


class Record(NamedTuple):
    """A row of a table. Each way of reading a field refuses a bad one with its file and line."""

    fields: dict[str, str]
    file: str
    line: int

    def text(self, column: str) -> str:
        return self.fields.get(column, "")

    def degrees(self, column: str, most: int) -> float:
        with suppress(ValueError):
            number = float(self.text(column).replace(",", ".").replace("−", "-"))
            if abs(number) <= most:
                return number
        raise self.bad(column, f"Write degrees from -{most} to {most}.")

    def whole(self, column: str, least: int = 0, most: int = 10**15) -> int:
        digits = plain_id(self.text(column))
        if digits.isdecimal() and len(digits) < 16 and least <= int(digits) <= most:
            return int(digits)
        wanted = f"{least} or {most}" if most == least + 1 else f"a whole number from {least} up"
        raise self.bad(column, f"Write {wanted}, in digits alone.")

    def time(self, column: str) -> int:
        try:
            return round(parse_time_of_day(self.text(column)))
        except ValueError:
            raise self.bad(column, "Write a time like 08:05:00 or 25:10:00.") from None

    def day(self, column: str) -> date:
        if day := parse_date(plain_id(self.text(column))):
            return day
        raise self.bad(column, "Write a date like 20230314.")

    def bad(self, column: str, remedy: str) -> InputError:
        text = self.text(column)
        return self.error(f"{column} cannot be '{text}'" if text else f"{column} is empty", remedy)

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=self.file, line=self.line)


def parse_date(text: str) -> date | None:
    """A date that begins with its year, the only kind that cannot be misread."""
    match = re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", text.strip())
    try:
        return date(*map(int, filter(None, match.groups()))) if match else None
    except ValueError:
        return None


class _Member(NamedTuple):
    file: str
    size: int
    open: Callable[[], IO[bytes]]


class Feed:
    """An open GTFS feed. It knows which tables there are, and streams the rows of each."""

    def __init__(self, path: Path, members: dict[str, _Member], encoding: str | None) -> None:
        self.path = path
        self._members = members
        self._encoding = encoding

    def has(self, table: str) -> bool:
        return table in self._members

    def rows(
        self, table: str, *columns: str, among: Container[str] | None = None, streamed: bool = False
    ) -> Iterator[Record]:
        """The rows of a table that must have `columns`, keeping those whose first is `among` these.

        There is no limit to rows that are `streamed`, which is for a caller that does not keep them.
        """
        if not self.has(table):
            remedy = "Give the zip or folder that holds the feed's tables."
            raise InputError(f"the feed has no {table}.txt", remedy, file=str(self.path))
        member = self._members[table]
        try:
            with member.open() as stream:
                lines = self._lines(member, stream)
                yield from _records(lines, member.file, columns, among, streamed=streamed)
        except UnicodeError:
            remedy = "Name its code page, as with `--encoding windows-1250`."
            raise InputError(
                "this is not in the encoding that it should be", remedy, file=member.file
            ) from None
        except _DAMAGE as error:
            raise _damaged(member.file, error) from None

    def optional_rows(
        self, table: str, *columns: str, among: Container[str] | None = None, streamed: bool = False
    ) -> Iterator[Record]:
        if self.has(table) and self._members[table].size:
            yield from self.rows(table, *columns, among=among, streamed=streamed)

    def _lines(self, member: _Member, stream: IO[bytes]) -> Iterator[str]:
        text: IO[str]
        if member.size <= FILE_BYTES.most:
            data = stream.read(FILE_BYTES.most)
            text = io.StringIO(
                decode(data, member.file, encoding=self._encoding, option="`--encoding {}`")
            )
        else:
            encoding = marked_encoding(stream.read(4)) or self._encoding or "utf-8"
            stream.seek(0)
            text = io.TextIOWrapper(stream, encoding)
        for number, line in enumerate(iter(partial(text.readline, ROW_LENGTH.most + 1), ""), 1):
            if len(line) > ROW_LENGTH.most:
                ROW_LENGTH.check(len(line), file=member.file, line=number)
            yield line


@contextmanager
def open_feed(path: Path, encoding: str | None = None) -> Iterator[Feed]:
    """`encoding` is the code page of any table that is not Unicode."""
    if encoding:
        check_encoding(encoding, str(path))
    archive = None
    try:
        if path.is_dir():
            files = [each for each in path.iterdir() if each.is_file()]
            found = [
                _Member(str(each), each.stat().st_size, partial(_binary, each)) for each in files
            ]
        else:
            archive = zipfile.ZipFile(path)
            found = _zipped(archive, path)
    except OSError as error:
        raise unreadable(str(path), error) from None
    except _DAMAGE as error:
        if (kind := kind_of_file(path)) != ZIP:
            refuse_other(kind, Kind("a GTFS feed"), str(path))
        raise _damaged(str(path), error) from None
    try:
        tables = {
            name.stem.lower(): member
            for member in sorted(found, key=lambda each: each.file.lower().endswith(".txt"))
            if (name := Path(member.file)).suffix.lower() in (".txt", ".csv")
        }
        FEED_BYTES.check(sum(each.size for each in tables.values()), file=str(path))
        yield Feed(path, tables, encoding)
    finally:
        if archive:
            archive.close()


def _binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def _zipped(archive: zipfile.ZipFile, path: Path) -> list[_Member]:
    """The files beside stop_times.txt, which is in a folder if someone zipped one."""
    entries = archive.infolist()
    unpacked = sum(each.file_size for each in entries)
    FEED_BYTES.check(unpacked, file=str(path))
    if unpacked > FILE_BYTES.most:
        PACKING.check(unpacked / path.stat().st_size, file=str(path))
    names = [PurePosixPath(each.filename.replace("\\", "/")) for each in entries]
    folders = {name.parent for name in names if name.stem.lower() == "stop_times"}
    if len(folders) > 1:
        remedy = "Unpack it, and give the folder of one."
        raise InputError("this zip holds several feeds", remedy, file=str(path))
    if any(
        each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in entries
    ):
        # zipfile unpacks the other methods in one go, whatever size they claim.
        remedy = "Unpack it, and give the folder."
        raise InputError("this zip is packed by an unusual method", remedy, file=str(path))
    return [
        _Member(f"{path}/{name}", entry.file_size, partial(archive.open, entry))
        for name, entry in zip(names, entries, strict=True)
        if name.parent in folders or not folders
    ]


def _damaged(file: str, error: Exception) -> InputError:
    remedy = "Give a whole zip with no password, or a folder of the feed's tables."
    return InputError(f"this cannot be read as a GTFS feed: {error}", remedy, file=file)


def _records(
    lines: Iterator[str],
    file: str,
    columns: tuple[str, ...],
    among: Container[str] | None,
    *,
    streamed: bool,
) -> Iterator[Record]:
    header, separator, above = _header(lines, file, columns)
    key = header.index(columns[0])

    def wanted(row: Row) -> bool:
        name = tidy_text(row.cells[key]).strip() if key < len(row.cells) else ""
        return (
            (among is None or name in among)
            if name
            else bool(tidy_text("".join(row.cells)).strip())
        )

    rows = filter(wanted, csv_rows(lines, separator, file, first_line=above + 1))
    for line, cells in rows if streamed else _counted(rows, file):
        values = [tidy_text(cell).strip() for cell in cells]
        if any(values[len(header) :]):
            cause = f"this row has more fields than the {len(header)} of the header"
            remedy = f"Put quotes around text that holds a '{separator}'."
            raise InputError(cause, remedy, file=file, line=line)
        fields = {name: value for name, value in zip(header, values, strict=False) if value}
        record = Record(fields, file, line)
        if columns[0] not in fields:
            raise record.bad(columns[0], "Fill it in, or delete the row.")
        yield record


def _counted(rows: Iterator[Row], file: str) -> Iterator[Row]:
    """Counting rows costs far less than using them, so all are counted before the first is given."""
    kept = deque(islice(rows, FEED_ROWS.most + 1))
    if kept:
        FEED_ROWS.check(len(kept), file=file, line=kept[-1].line)
    while kept:
        yield kept.popleft()


def _header(
    lines: Iterator[str], file: str, columns: tuple[str, ...]
) -> tuple[list[str], str, int]:
    """A table's column names, its separator, and the line that the names are on."""
    for number, text in zip(range(1, _HEADER_WITHIN + 1), lines, strict=False):
        separator = max(SEPARATORS, key=text.count)
        header = [fold_key(cell.strip(' "\n')) for cell in text.split(separator)]
        if not set(columns).intersection(header):
            continue
        if missing := [column for column in columns if column not in header]:
            cause = f"the column {missing[0]} is missing"
            raise InputError(cause, "Add it, or correct its name.", file=file, line=number)
        if repeated := [name for name, count in Counter(header).items() if name and count > 1]:
            cause = f"the column {repeated[0]} is repeated"
            raise InputError(cause, "Keep one.", file=file, line=number)
        return header, separator, number
    remedy = f"Begin it with the names of its columns, such as {','.join(columns)}."
    raise InputError("this table has no header", remedy, file=file, line=1)
