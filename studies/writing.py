"""Folders, YAML files and plain tables that studies leave behind."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

from ..schemas.errors import InputError
from ..schemas.files import replacing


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
    from ruamel.yaml import YAML

    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style, yaml.width = None, 100
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(dict(data), stream)


def write_yaml(path: Path, data: Mapping[str, Any]) -> None:
    with replacing(path) as stream:
        dump_yaml(data, stream)


def columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Rows as lines of a plain table, which is never wrapped. The first row is its heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in (rows[0], ["-" * width for width in widths], *rows[1:]):
        yield "  ".join(map(str.ljust, row, widths)).rstrip()
