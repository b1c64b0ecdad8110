"""The log format: a first line that describes the run, then one line for each message."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from ..schemas.base import Model
from ..schemas.envelope import Envelope, decode
from ..schemas.errors import InputError
from ..schemas.layout import Layout
from ..schemas.scenario import Scenario
from .load import validate
from .old_logs import brought_up_to_date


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


def read_log(path: Path) -> tuple[Header, Iterator[Envelope]]:
    """A log's header, and its messages as they are read. Either may raise `InputError`."""
    lines = _lines(path)
    try:
        header = validate(Header, next(lines, (1, None))[1])
    except InputError as error:
        if error.file is None:
            error.cause = f"this does not begin as a Trolleywire log does: {error.cause}"
            error.file, error.line = str(path), 1
        raise
    try:
        layout = brought_up_to_date(header.layout, header.scenario)
    except KeyError as error:
        cause = f"its layout names {error}, but does not describe it"
        remedy = "Give a file written by `run --log`."
        raise InputError(cause, remedy, file=str(path), line=1) from error
    return header.model_copy(update={"layout": layout}), _messages(path, lines)


def _lines(path: Path) -> Iterator[tuple[int, object]]:
    number = 0
    try:
        with path.open(encoding="utf-8-sig") as stream:
            for number, line in enumerate(stream, 1):
                if line.strip():
                    yield number, json.loads(line)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from error
    except (ValueError, RecursionError) as error:
        remedy = "Give a file written by `run --log`; if it was cut short, delete this line."
        raise InputError("this is not JSON", remedy, file=str(path), line=number or 1) from error


def _messages(path: Path, lines: Iterator[tuple[int, object]]) -> Iterator[Envelope]:
    for number, record in lines:
        try:
            if not (isinstance(record, dict) and isinstance(record.get("payload"), dict)):
                raise ValueError("it has no payload")
            envelope = decode(str(record.get("topic")), record["payload"])
        except ValueError as error:
            cause = f"this is not a logged message: {str(error).splitlines()[0]}"
            raise InputError(cause, file=str(path), line=number) from error
        yield envelope
