"""Expands the shorthand of netlist files: values, repeated items, and defaults for parts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ..schemas.errors import InputError, Where, unknown

MOST_REPEATS = 200

_SUM = re.compile(r"\$\(((?:[^()]|\([^()]*\))*)\)")
_TOKEN = re.compile(r"\d+\.?\d*|\w+|\S")


def expand(data: Any, values: Mapping[str, str], where: Where = ()) -> Any:
    """Replace `$name` and `$(arithmetic)`, and repeat each list item that has `for: [first, last]`.

    In a repeated item, `n` is its number.
    """
    if isinstance(data, dict):
        return {
            expand(key, values, where): expand(value, values, (*where, key))
            for key, value in data.items()
        }
    if isinstance(data, list):
        return [
            each
            for index, item in enumerate(data)
            for each in _repeat(item, values, (*where, index))
        ]
    if not isinstance(data, str) or "$" not in data:
        return data
    if data.startswith("$") and not data.startswith("$("):
        if data[1:] not in values:
            raise unknown("value", data[1:], values, where)
        return values[data[1:]]
    return _SUM.sub(lambda found: f"{_calculate(found[1], values, where):.12g}", data)


def with_defaults(data: Any, defaults: Any) -> Any:
    """A netlist in which each part has the `defaults` for its kind, unless it says otherwise."""
    if not (isinstance(defaults, dict) and isinstance(designs := data.get("designs"), dict)):
        return data

    def filled(part: Any) -> Any:
        usual = isinstance(part, dict) and defaults.get(str(part.get("kind")))
        return {**usual, **part} if isinstance(usual, dict) else part

    return data | {
        "designs": {
            name: design | {"parts": [filled(part) for part in design["parts"]]}
            if isinstance(design, dict) and isinstance(design.get("parts"), list)
            else design
            for name, design in designs.items()
        }
    }


def _repeat(item: Any, values: Mapping[str, str], where: Where) -> Iterator[Any]:
    if not (isinstance(item, dict) and "for" in item):
        yield expand(item, values, where)
        return
    try:
        if "n" in values:
            raise ValueError
        first, last = (int(each) for each in expand(item["for"], values, where))
    except (TypeError, ValueError):
        remedy = "Give two whole numbers, like [1, $pairs], and put no `for` inside another."
        raise InputError("this cannot be repeated", remedy, where=where) from None
    if not -1 <= last - first < MOST_REPEATS:
        cause = f"this would be repeated {last - first + 1} times"
        raise InputError(cause, f"Keep it from 0 to {MOST_REPEATS}.", where=where)
    body = {key: value for key, value in item.items() if key != "for"}
    for number in range(first, last + 1):
        yield expand(body, {**values, "n": str(number)}, where)


def _calculate(text: str, values: Mapping[str, str], where: Where) -> float:
    """Evaluate arithmetic. `ast.parse` is avoided: in Python 3.11 it can fail in two threads."""
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def total() -> float:
        value = product()
        while tokens[-1] in ("+", "-"):
            value = value + product() if tokens.pop() == "+" else value - product()
        return value

    def product() -> float:
        value = factor()
        while tokens[-1] in ("*", "/"):
            value = value * factor() if tokens.pop() == "*" else value / factor()
        return value

    def factor() -> float:
        token = tokens.pop()
        if token == "min" and tokens[-1] == "(":
            tokens.pop()
            value = total()
            while (after := tokens.pop()) == ",":
                value = min(value, total())
            if after != ")":
                raise ValueError
            return value
        if token == "(":
            value = total()
            if tokens.pop() != ")":
                raise ValueError
            return value
        if token.isidentifier() and token not in values:
            raise unknown("value", token, values, where)
        return float(values[token] if token.isidentifier() else token)

    try:
        result = total()
        if tokens != [""]:
            raise ValueError
    except (IndexError, TypeError, ValueError, ArithmeticError):
        remedy = "Use numbers, values that are plain numbers, brackets, + - * / and min(a, b)."
        raise InputError(f"$({text}) cannot be worked out", remedy, where=where) from None
    return result
