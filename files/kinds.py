"""Recognises the kinds of file that users have, so that one given for another is named as such."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..schemas.base import fold_key
from ..schemas.errors import InputError
from .yaml_reader import parse

HEAD_BYTES = 20_000


class Kind(NamedTuple):
    noun: str
    use: str = ""
    """A sentence that says what such a file is good for."""


SCENARIO = Kind("a scenario", "Give it to `trolleywire run`.")
NETLIST = Kind("a netlist", "Give it to `--signalling`, `trolleywire check` or `verify`.")
HOOKUP = Kind("a model railway's hookup", "Give it to `trolleywire bridge`.")
LOG = Kind("a run's log", "Give it to `trolleywire report` or `replay`.")
JOURNAL = Kind("a campaign's journal", "The campaign's results are in the files beside it.")
SUMMARY = Kind("a run's summary", "`run --log FILE` writes a log.")
SHEET = Kind("a spreadsheet", "If it is a timetable, give it to `trolleywire run`.")
ZIP = Kind("a zip archive", "If it is a GTFS feed, give it to `trolleywire import gtfs`.")
PAGE = Kind("a web page", "Open it in a browser.")
YAML_KINDS = {"Scenario": SCENARIO, "System": NETLIST, "Hookup": HOOKUP}
"""By the name of the model that each is read into."""

_BEGINNINGS = (
    (rb'\{"format": ?\d+, ?"holds"', JOURNAL),
    (rb'\{"format": ?\d+,[^{]*"scenario": ?\{|\{"t": ?[\d.]+, ?"topic"', LOG),
    (rb'\{"name":[^{]*"digest"', SUMMARY),
    (rb"(?s)PK\x03\x04.*(?:xl/|\[Content_Types\]|opendocument\.spreadsheet)", SHEET),
    (rb"PK\x03\x04", ZIP),
    (rb"(?i)\s*<(?:!doctype html|html)", PAGE),
    (rb"%PDF-", Kind("a PDF document")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|\s*<svg", Kind("a picture")),
)
_SHEET_SUFFIXES = (".csv", ".tsv", ".xls", ".timetable-or", ".timetable_or")
_KEYS = (
    (SCENARIO, {"network", "duration", "trams", "services", "timetable"}),
    (NETLIST, {"designs", "include", "boxes", "cables", "working"}),
    (HOOKUP, {"sensors", "lights", "channel"}),
)


def kind_of_bytes(head: bytes, name: str) -> Kind | None:
    """What a file that is no YAML document is, from its first bytes and its name."""
    head = head[:HEAD_BYTES].removeprefix(b"\xef\xbb\xbf")
    found = next((kind for pattern, kind in _BEGINNINGS if re.match(pattern, head)), None)
    return found or (SHEET if name.lower().endswith(_SHEET_SUFFIXES) else None)


def kind_of_document(data: Any) -> Kind | None:
    """What a YAML document is, if it has the telling keys of just one kind."""
    keys = {fold_key(str(key)) for key in data} if isinstance(data, dict) else set()
    kinds = [kind for kind, telling in _KEYS if keys & telling]
    return kinds[0] if len(kinds) == 1 else None


def kind_of_file(path: Path) -> Kind | None:
    with suppress(OSError, ValueError, InputError):
        if path.is_file():  # a pipe cannot be read a second time
            with path.open("rb") as stream:
                head = stream.read(50 * HEAD_BYTES)
            return kind_of_bytes(head, path.name) or kind_of_document(
                parse(head.decode("utf-8-sig", "replace"), path.name).data
            )
    return None


def refuse_other(found: Kind | None, wanted: Kind, file: str | None = None) -> None:
    """Raises `InputError` if a file is known to be of another kind than the one wanted."""
    if found and found != wanted:
        remedy = found.use or f"Give {wanted.noun}."
        raise InputError(f"this is {found.noun}, not {wanted.noun}", remedy, file=file) from None
