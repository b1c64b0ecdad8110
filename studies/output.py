"""Folders, YAML files and plain tables that studies leave behind."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

import yaml

from ..files.atomic_write import replacing
from ..schemas.errors import InputError

TEMPLATES = Path(__file__).parent / "templates"
"""Those of the HTML reports."""


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"this folder cannot be made: {(error.strerror or str(error)).lower()}"
        raise InputError(
            cause, "Give --out a place that you can write to.", file=str(path)
        ) from None


def dump_yaml(data: Mapping[str, Any], stream: TextIO) -> None:
    """Keys stay in their order, and the innermost lists and mappings take a line each."""
    yaml.safe_dump(
        dict(data), stream, default_flow_style=None, sort_keys=False, allow_unicode=True, width=100
    )


def write_yaml(path: Path, data: Mapping[str, Any]) -> None:
    with replacing(path) as stream:
        dump_yaml(data, stream)


def columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Rows as lines of a plain table, which is never wrapped. The first row is its heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
