"""The log format: a first line that describes the run, then one line for each message."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import ValidationError

from ..schemas.base import Model
from ..schemas.envelope import Envelope, decode
from ..schemas.errors import InputError
from ..schemas.layout import Layout
from ..schemas.scenario import Scenario
from ..schemas.units import ms
from .encoding import marked_encoding
from .kinds import LOG, kind_of_file, refuse_other
from .load import validate
from .old_logs import brought_up_to_date

UNDO = "If the log was edited, undo that; or make it again with `run --log`."

_LINE_START = re.compile(r'\{("(t("(:(\d.*)?)?)?)?)?')
"""As much of a message's line as may have been written."""


class TornLine(InputError):
    """The log ends part of the way through a message. All that came before it has been read."""


class Header(Model):
    """Enough to run the scenario again, and to draw it without doing so."""

    format: Literal[1] = 1
    version: str | None = None
    """Of the Trolleywire that made the log. The first release recorded none."""
    fingerprint: str | None = None
    """Of that simulator's code and netlists. It tells apart two builds of one version."""
    seed: int
    scenario: Scenario
    layout: Layout

    def line(self) -> str:
        return self.model_dump_json() + "\n"


class Logged(NamedTuple):
    """A message of a log."""

    envelope: Envelope
    text: str
    """Its line as it was written, which lacks any field that was added to the message since."""
    line: int


def read_log(path: Path) -> tuple[Header, Iterator[Envelope]]:
    """A log's header, and its messages as they are read. Either may raise `InputError`."""
    header, logged = read_log_lines(path)
    return header, (each.envelope for each in logged)


def read_log_lines(path: Path, *, any_order: bool = False) -> tuple[Header, Iterator[Logged]]:
    """Like `read_log`, but gives each message with its line."""
    lines, number = _lines(path), 1
    try:
        number, _, first = next(lines, (1, "", None))
        header = validate(Header, first)
    except InputError as error:
        refuse_other(kind_of_file(path), LOG, str(path))
        if error.file is None:
            error.cause = f"this does not begin as a Trolleywire log does: {error.cause}"
            error.file, error.line = str(path), number
        raise
    try:
        layout = brought_up_to_date(header.layout, header.scenario)
    except KeyError as error:
        cause = f"its layout names {error}, but does not describe it"
        remedy = "Give a file written by `run --log`."
        raise InputError(cause, remedy, file=str(path), line=1) from error
    header = header.model_copy(update={"layout": layout})
    messages = _messages(path, lines)
    return header, messages if any_order else _in_order(path, messages, header)


def _lines(path: Path) -> Iterator[tuple[int, str, object]]:
    number = 0
    try:
        with path.open("rb") as stream:
            encoding = marked_encoding(stream.peek(4)[:4]) or "utf-8"
            lines = io.TextIOWrapper(stream, encoding, "surrogateescape")
            for number, line in enumerate(lines, 1):
                if text := line.strip():
                    try:
                        record = json.loads(text)
                    except ValueError:
                        if number > 1 and _is_torn(text, lines):
                            cause = "the log was cut short in the middle of this line"
                            remedy = "Delete the line."
                            raise TornLine(cause, remedy, file=str(path), line=number) from None
                        raise
                    if "\\ud" in text.lower() or not text.isascii():
                        json.dumps(record, ensure_ascii=False).encode()  # refuses broken letters
                    yield number, text + "\n", record
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from error
    except UnicodeError as error:
        cause, remedy = "this is not Unicode text", "Save the log as UTF-8."
        raise InputError(cause, remedy, file=str(path), line=number or 1) from error
    except (ValueError, RecursionError) as error:
        remedy = "Give a file written by `run --log`; if it was cut short, delete this line."
        raise InputError("this is not JSON", remedy, file=str(path), line=number or 1) from error


def _is_torn(text: str, rest: Iterator[str]) -> bool:
    """Whether a line is the last, and only begun. A power cut can leave zeros after it."""
    begun = text.rstrip("\0")
    return bool(not begun or _LINE_START.fullmatch(begun)) and not any(map(str.strip, rest))


def _messages(path: Path, lines: Iterator[tuple[int, str, object]]) -> Iterator[Logged]:
    for number, text, record in lines:
        try:
            if not (isinstance(record, dict) and isinstance(record.get("payload"), dict)):
                raise ValueError("it has no payload")
            envelope = decode(str(record.get("topic")), record["payload"])
        except ValueError as error:
            cause = f"this is not a logged message: {_first_problem(error)}"
            raise InputError(cause, UNDO, file=str(path), line=number) from error
        yield Logged(envelope, text, number)


def _in_order(path: Path, messages: Iterator[Logged], header: Header) -> Iterator[Logged]:
    latest, end = 0, ms(header.scenario.duration + 1)
    for each in messages:
        if not latest <= each.envelope.t <= end:
            cause = "this message is out of order, or outside the time of the run"
            raise InputError(cause, UNDO, file=str(path), line=each.line)
        latest = each.envelope.t
        yield each


def _first_problem(error: ValueError) -> str:
    if not isinstance(error, ValidationError):
        return str(error)
    problem = error.errors()[0]
    return f"{'.'.join(map(str, problem['loc']))}: {problem['msg'].lower()}"
