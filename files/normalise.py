"""Corrects harmless variations in a document, such as `Length` for `length`.

Only what has one possible meaning is corrected: the spelling of keys and choices, decimal commas,
and empty lists and mappings.
"""

from __future__ import annotations

import re
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from ..schemas.base import fold_key
from ..schemas.errors import InputError, Where, suggest


def normalise(kind: Any, data: Any, where: Where = ()) -> Any:
    """`data` with its keys and choices spelt as the type `kind` has them.

    Raises `InputError` for a key that is unknown or repeated. Whatever else is wrong is left for
    validation to find.
    """
    kind = _narrow(kind, data)
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Literal and isinstance(data, str):
        return next((each for each in inner if fold_key(str(each)) == fold_key(data)), data)
    if origin in (tuple, list):
        if isinstance(data, list) and inner:
            return [normalise(inner[0], item, (*where, index)) for index, item in enumerate(data)]
        return [] if data in ("", None) else data
    if origin is dict or _is_model(kind):
        if not isinstance(data, dict):
            return {} if data in ("", None) else data
        if origin is dict:
            return {key: normalise(inner[1], value, (*where, key)) for key, value in data.items()}
        return _normalise_keys(kind, data, where)
    if kind in (float, int, bool) and isinstance(data, str):
        return re.sub(r"^(0|\d+(?=,\d\d?$)),(?=\d+$)", r"\1.", data.strip())
    return data


def _normalise_keys(model: type[BaseModel], data: dict[Any, Any], where: Where) -> dict[str, Any]:
    fields, normalised = _fields(model), {}
    for written, value in data.items():
        here = (*where, written)
        if fold_key(str(written)) not in fields:
            if model.model_config.get("extra") == "forbid":
                raise _unknown_key(str(written), value, model, here)
            normalised[written] = value
            continue
        key, kind = fields[fold_key(str(written))]
        if key in normalised:
            raise InputError(f"the key '{key}' is repeated as '{written}'", "Keep one.", where=here)
        normalised[key] = normalise(kind, value, here)
    return normalised


def _unknown_key(key: str, value: Any, model: type[BaseModel], where: Where) -> InputError:
    remedy = suggest(key, (name for name, _ in _fields(model).values()))
    if value == "" and ":" in key:
        remedy = "Put a space after the colon."
    elif value == "":
        remedy += " If it is part of text that holds a comma, put that text in quotes."
    return InputError(f"'{key}' is not a known key here", remedy, where=where)


@cache
def _fields(model: type[BaseModel]) -> dict[str, tuple[str, Any]]:
    """The key and type of each field, under every name that it may be given by."""
    return {
        fold_key(spelling): (info.alias or name, info.annotation)
        for name, info in model.model_fields.items()
        for spelling in (name, info.alias or name)
    }


def _narrow(kind: Any, data: Any) -> Any:
    """The one type that `data` is meant to be, or Any if that is uncertain."""
    if get_origin(kind) is Annotated:
        return _narrow(get_args(kind)[0], data)
    if get_origin(kind) not in (Union, UnionType):
        return kind
    if data is None:
        return Any
    choices = [each for each in get_args(kind) if each is not NoneType]
    if len(choices) > 1 and isinstance(data, dict):
        keys = {fold_key(str(key)): fold_key(str(value)) for key, value in data.items()}
        choices = [each for each in choices if keys.get("kind") in _kinds(each)]
    return _narrow(choices[0], data) if len(choices) == 1 else Any


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _kinds(choice: Any) -> tuple[str, ...]:
    """The values of `kind` that select one model of several, as with the parts of a netlist."""
    tag = choice.model_fields.get("kind") if _is_model(choice) else None
    return get_args(tag.annotation) if tag else ()
