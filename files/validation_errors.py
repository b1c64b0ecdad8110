"""Rewrites pydantic's validation errors as a cause and a remedy for the file's author."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..schemas.errors import InputError, Where, suggest

_BOUNDS = {
    "greater_than": "more than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}
_WANTED = {
    "model": ("keys and values", "Write them like {key: value}."),
    "dict": ("keys and values", "Write them like {key: value}."),
    "tuple": ("a list", "Write it like [a, b], or begin each entry with a dash."),
    "list": ("a list", "Write it like [a, b], or begin each entry with a dash."),
    "string": ("text", "Put it in quotes."),
    "int": ("a whole number", "Write one like 3."),
    "float": ("a number", "Write one like 0.5."),
    "finite": ("a finite number", "Write one like 0.5."),
    "bool": ("true or false", "Write one of those."),
}


def explain(error: ValidationError, model: type[BaseModel], data: Any) -> InputError:
    """The first thing wrong with `data`."""
    problem = error.errors(include_url=False)[0]
    key = next(
        (step for step in reversed(problem["loc"]) if isinstance(step, str) and step != "[key]"),
        f"the {model.__name__.lower()}",
    )
    return InputError(*_words(problem, key), where=_written(problem["loc"], data))


def _words(problem: ErrorDetails, key: str) -> tuple[str, str]:
    kind, given, context = problem["type"], problem["input"], problem.get("ctx", {})
    if kind == "missing" and isinstance(problem["loc"][-1], int):
        return f"{key} has too few entries", "Give two, like [a, b], or as many as it needs."
    if kind == "missing":
        return f"'{key}' is missing", "Add it."
    if kind == "union_tag_not_found":
        return f"{context['discriminator']} is missing", "Add it."
    if given in ("", None) and problem["loc"]:
        return f"'{key}' has no value", "Give it one, or remove it."
    if kind == "value_error":
        cause, stop, remedy = str(context["error"]).rpartition(". ")
        if not stop:
            cause, remedy = remedy, "Correct it"
        return f"{key}: {cause}", f"{remedy.rstrip('.')}."
    if kind == "literal_error" and key == "format":
        remedy = "This version reads format 1; a later format needs a later Trolleywire."
        return f"format cannot be '{given}'", remedy
    if kind == "literal_error":
        return _not_a_choice(key, given, context["expected"])
    if kind == "union_tag_invalid":
        tag = context["discriminator"].strip("'")
        return _not_a_choice(tag, context["tag"], context["expected_tags"])
    if kind in _BOUNDS:
        bound = f"{_BOUNDS[kind]} {next(iter(context.values())):,.10g}"
        return f"{key} is out of range", f"Make it {bound}."
    if kind == "too_short":
        return f"{key} has too few entries", f"Give at least {context['min_length']}."
    if kind == "too_long":
        return f"{key} has too many entries", f"Give at most {context['max_length']}."
    if wanted := _WANTED.get(kind.split("_")[0]):
        found = f", not '{given}'" if isinstance(given, str) else ""
        return f"{key} should be {wanted[0]}{found}", wanted[1]
    return f"{key}: {problem['msg'].lower()}", "Correct the value."


def _not_a_choice(key: str, given: object, expected: str) -> tuple[str, str]:
    choices = expected.replace(" or ", ", ").replace("'", "").split(", ")
    return f"{key} cannot be '{given}'", suggest(str(given), choices)


def _written(location: Where, data: Any) -> Where:
    """A pydantic location less the steps that are not in the document, such as a union's tag."""
    where = []
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            continue
        where.append(step)
    return tuple(where)
