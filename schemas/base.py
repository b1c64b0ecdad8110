"""The base class of the models, and the rules for cleaning and comparing names."""

from __future__ import annotations

import unicodedata
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

LONGEST_NAME = 100
_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ") | dict.fromkeys((0x200B, 0xFEFF))

T = TypeVar("T")
Many = Annotated[tuple[T, ...], Field(fail_fast=True)]
"""A list in a document. Only its first mistake is told, so the rest are not collected."""


class Model(BaseModel):
    """Frozen, and intolerant of unknown keys. Built on first use, to keep start-up short."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        validate_by_name=True,
        serialize_by_alias=True,
        allow_inf_nan=False,
    )


def tidy_text(text: str) -> str:
    """Accents joined to their letters, and the invisible marks of pasted text made plain."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_SPACES))


def fold_key(key: str) -> str:
    """`Loop Length` and `loop-length` are both `loop_length`."""
    return "_".join(key.casefold().replace("-", " ").split())


def fold(name: str) -> str:
    """A name in the form in which names are compared, ignoring letter case and stray spaces."""
    return " ".join(name.casefold().split())


def _name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("this is not a name. Write a word or a number")
    name = tidy_text(str(value)).strip()
    if "  " in name:
        name = " ".join(filter(None, name.split(" ")))
    if not 0 < len(name) <= LONGEST_NAME:
        raise ValueError(f"a name has 1 to {LONGEST_NAME} characters. Choose another")
    if not name.isprintable() or any(mark in name for mark in "/+#"):
        raise ValueError(
            f"{name!r} cannot be part of an MQTT topic. "
            "Leave out '/', '+', '#' and control characters; a `name` key may hold them"
        )
    return name


Name = Annotated[str, BeforeValidator(_name, json_schema_input_type=str | int)]
"""An identifier that is safe as one level of a topic."""
