"""Quantities as people write them. Models hold SI values; the clock counts milliseconds."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

YARD = 0.9144
MPH = 0.44704
DAY = 86_400

_TERM = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([^\d\s.+-][^\d\s]*2?)?\s*")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


class Measure:
    """One kind of quantity. The first of its units is the one that models hold."""

    def __init__(self, noun: str, example: str, units: Mapping[str, float]) -> None:
        self.noun = noun
        self.example = example
        self.units = {name: size for names, size in units.items() for name in names.split()}

    def parse(self, value: Any) -> float:
        """Read `600 m` or `1 min 30 s`. A true number, as from Python or JSON, is in SI units."""
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        text, total, position = str(value).strip().lower(), 0.0, 0
        while term := _TERM.match(text, position):
            number, unit = float(term[1]), term[2]
            if unit not in self.units and (unit or number):
                break
            total += number * self.units.get(unit, 1)
            position = term.end()
        if not text or position < len(text) or not math.isfinite(total):
            raise ValueError(
                f"'{value}' is not {self.noun}. Write a number and its unit, like {self.example}"
            )
        return total

    def write(self, value: float) -> str:
        return f"{repr(value).removesuffix('.0')} {next(iter(self.units))}"


LENGTH = Measure(
    "a length",
    "600 m or 660 yd",
    {
        "m metre metres meter meters": 1,
        "km": 1000,
        "ft foot feet": 0.3048,
        "yd yds yard yards": YARD,
        "ch chain chains": 22 * YARD,
        "mi mile miles": 1760 * YARD,
    },
)
SPEED = Measure("a speed", "25 km/h or 15 mph", {"m/s": 1, "km/h kph kmh": 1 / 3.6, "mph": MPH})
ACCELERATION = Measure("an acceleration", "1 m/s2", {"m/s2 m/s²": 1, "mph/s": MPH})
SPAN = Measure(
    "a span of time",
    "20 s or 5 min",
    {
        "s sec secs second seconds": 1,
        "ms": 0.001,
        "min mins minute minutes": 60,
        "h hr hour hours": 3600,
        "d day days": DAY,
    },
)
RESISTANCE = Measure("a resistance", "750 ohm", {"ohm ohms ω": 1, "kohm kω": 1000})
LINE_RESISTANCE = Measure(
    "a resistance per length",
    "5 ohm/km",
    {"ohm/m": 1, "ohm/km ω/km": 0.001, "ohm/mile ω/mile": 1 / (1760 * YARD)},
)
CURRENT = Measure("a current", "0.25 A", {"a amp amps": 1, "ma": 0.001})
VOLTAGE = Measure("a voltage", "600 V", {"v volt volts": 1})


class _Written:
    """Annotation for a float that is read and written as text with a unit."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure

    def __iter__(self) -> Any:
        yield BeforeValidator(self.measure.parse)
        yield PlainSerializer(self.measure.write, return_type=str)
        yield WithJsonSchema({"type": "string", "description": f"Like {self.measure.example}"})

    __is_annotated_types_grouped_metadata__ = True


Offset = Annotated[float, Field(ge=-1e6, le=1e6), _Written(LENGTH)]
Length = Annotated[float, Field(gt=0, le=1e6), _Written(LENGTH)]
Speed = Annotated[float, Field(ge=0.1, le=100), _Written(SPEED)]
Acceleration = Annotated[float, Field(ge=0.05, le=10), _Written(ACCELERATION)]
Span = Annotated[float, Field(ge=0, le=366 * DAY), _Written(SPAN)]
Interval = Annotated[float, Field(ge=0.001, le=366 * DAY), _Written(SPAN)]
Ohms = Annotated[float, Field(ge=1e-6, le=1e12), _Written(RESISTANCE)]
OhmsPerMetre = Annotated[float, Field(ge=1e-9, le=1e3), _Written(LINE_RESISTANCE)]
Amps = Annotated[float, Field(gt=0, le=1e6), _Written(CURRENT)]
Volts = Annotated[float, Field(ge=0, le=1e5), _Written(VOLTAGE)]


class Moment(NamedTuple):
    """A time of day, or a span since the start of the run."""

    seconds: float
    of_day: bool


def parse_time_of_day(value: Any) -> float:
    """Seconds since midnight. Hours past 24 belong to the following days, as in timetables."""
    if isinstance(value, float):
        return value
    if clock := _CLOCK.fullmatch(str(value).strip()):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
    raise ValueError(f"'{value}' is not a time of day. Write it like 08:05 or 08:05:30")


def write_time_of_day(seconds: float) -> str:
    """`08:05:30`, with milliseconds only if there are any."""
    whole, fraction = divmod(ms(seconds), 1000)
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{fraction:03}" if fraction else text


def _parse_moment(value: Any) -> Moment:
    if isinstance(value, Moment):
        return value
    try:
        if ":" in str(value):
            return Moment(parse_time_of_day(value), of_day=True)
        if 0 <= (seconds := SPAN.parse(value)) <= 366 * DAY:
            return Moment(seconds, of_day=False)
    except ValueError:
        pass
    raise ValueError(
        f"'{value}' is not a time. "
        "Write a time of day like 08:05:30, or a span since the start like 90 s"
    )


def _write_moment(moment: Moment) -> str:
    return write_time_of_day(moment.seconds) if moment.of_day else SPAN.write(moment.seconds)


TimeOfDay = Annotated[
    float,
    BeforeValidator(parse_time_of_day),
    PlainSerializer(write_time_of_day, return_type=str),
    WithJsonSchema({"type": "string", "description": "Like 08:05 or 08:05:30"}),
]
When = Annotated[
    Moment,
    PlainValidator(_parse_moment),
    PlainSerializer(_write_moment, return_type=str),
    WithJsonSchema({"type": "string", "description": "Like 08:05:30, or 90 s since the start"}),
]


def ms(seconds: float) -> int:
    """Seconds as ticks of the simulated clock."""
    return round(seconds * 1000)
