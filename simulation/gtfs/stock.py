"""What is assumed of the vehicles and the line, for each type of route. A feed says nothing of them."""

from __future__ import annotations

from collections.abc import Mapping
from math import ceil
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from ...agents.line.course import LEAST_SPARE
from ...schemas.errors import InputError
from ...schemas.scenario import BUILD, LOOP_LENGTH, Network
from ...schemas.units import Length, Speed

TRACTIONS = ("electric", "diesel", "steam")
RAILWAY_SIGNALLING = "apb-normally-stop"
TOKEN_SIGNALLING = "electric-staff"
SPARE = 40
"""Metres by which a loop is made longer than its vehicles."""


class Stock(NamedTuple):
    """Lengths are in metres. The top speed is in km/h, or None to work it out from the times."""

    signalling: str
    length: float
    traction: str
    sight: float
    loop_length: float
    speed: float | None = None


PLAIN = Stock(
    "ballarat", BUILD["length"], "electric", Network.model_fields["sight"].default, LOOP_LENGTH
)
"""What a scenario has if it says nothing."""
BY_MODE = {
    "rail": Stock(RAILWAY_SIGNALLING, 70, "diesel", 800, 120),
    "suburban rail": Stock(RAILWAY_SIGNALLING, 100, "electric", 600, 150),
    "metro": Stock(RAILWAY_SIGNALLING, 100, "electric", 400, 150),
    "tram": PLAIN._replace(length=30, loop_length=70),
    "bus": PLAIN._replace(length=12, traction="diesel"),
    "trolleybus": PLAIN._replace(length=12),
}

_MODES = {
    0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "cable tram", 6: "aerial lift",
    7: "funicular", 11: "trolleybus", 12: "metro", 109: "suburban rail",
}  # fmt: skip
_EXTENDED_MODES = {
    1: "rail", 2: "bus", 3: "suburban rail", 4: "metro", 5: "metro", 6: "metro", 7: "bus",
    8: "trolleybus", 9: "tram", 10: "ferry", 12: "ferry", 13: "aerial lift", 14: "funicular",
}  # fmt: skip
"""By the hundreds of an extended route type."""
OFF_THE_RAILS = ("bus", "trolleybus", "ferry", "aerial lift")


def mode_of(route_type: str) -> str:
    """Empty if the type is missing or unknown."""
    number = int(route_type) if route_type.isdecimal() and len(route_type) < 9 else -1
    return _MODES.get(number) or _EXTENDED_MODES.get(number // 100, "")


def with_options(usual: Stock, options: Mapping[str, str]) -> Stock:
    """`options` holds what the user typed, under the names of a `Stock`'s fields."""
    sizes = {
        key: quantity(key, options[key], Length)
        for key in ("length", "sight", "loop_length")
        if key in options
    }
    length = sizes.get("length", usual.length)
    loop = sizes.get("loop_length", max(usual.loop_length, 10 * ceil((length + SPARE) / 10)))
    if loop < length + LEAST_SPARE:
        cause = f"a loop of {loop:g} m is too short for vehicles of {length:g} m"
        raise InputError(cause, "Give a greater --loop-length, or a smaller --length.")
    traction = options.get("traction", usual.traction).strip().casefold()
    if traction not in TRACTIONS:
        cause = f"--traction cannot be '{options['traction']}'"
        raise InputError(cause, f"Choose from: {', '.join(TRACTIONS)}.")
    speed = quantity("speed", options["speed"], Speed) * 3.6 if "speed" in options else None
    signalling = options.get("signalling", usual.signalling)
    return Stock(signalling, length, traction, sizes.get("sight", usual.sight), loop, speed)


def quantity(option: str, text: str, kind: Any) -> float:
    """Read with its unit, as a scenario would read it."""
    try:
        return float(TypeAdapter[float](kind).validate_python(text))
    except ValidationError as error:
        cause, _, remedy = error.errors()[0]["msg"].removeprefix("Value error, ").partition(". ")
        remedy = remedy.removesuffix(".") or "Give a number and its unit"
        raise InputError(f"--{option.replace('_', '-')}: {cause}", f"{remedy}.") from None
