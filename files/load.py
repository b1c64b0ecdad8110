"""Reads files into models, so that every error can name its file, line, cause and remedy."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ..schemas.errors import InputError
from .encoding import decode, read_bytes
from .kinds import YAML_KINDS, Kind, kind_of_document, kind_of_file, refuse_other
from .normalise import normalise
from .validation_errors import explain
from .yaml_reader import Document, parse

__all__ = ["Document", "parse", "read", "validate"]

M = TypeVar("M", bound=BaseModel)

_DECLARED = re.compile(rb"#[^\r\n]*coding[:=][ \t]*([-\w]+)")


def read(path: Path, *wanted: Kind) -> Document:
    """Read a YAML file. One that is plainly none of the kinds `wanted` is refused as what it is."""
    try:
        document = _read(path)
    except InputError:
        _refuse_unless(wanted, kind_of_file(path), path)
        raise
    _refuse_unless(wanted, kind_of_document(document.data) or kind_of_file(path), path)
    return document


def _refuse_unless(wanted: tuple[Kind, ...], found: Kind | None, path: Path) -> None:
    if found not in (wanted or YAML_KINDS.values()):
        refuse_other(found, wanted[0] if wanted else Kind("a YAML file"), str(path))


def _read(path: Path) -> Document:
    data, file = read_bytes(path), str(path)
    declared = _DECLARED.match(data[:200])
    encoding = declared[1].decode() if declared else None
    return parse(
        decode(data, file, encoding=encoding, option="a first line `# encoding: {}`"), file
    )


def validate(model: type[M], data: Any) -> M:
    """Build a model, or raise an `InputError` that explains the first thing wrong."""
    try:
        return model.model_validate(data)
    except ValidationError:
        pass  # Clean input never pays for normalising.
    if wanted := YAML_KINDS.get(model.__name__):
        refuse_other(kind_of_document(data), wanted)
    data = normalise(model, data)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise explain(error, model, data) from None
