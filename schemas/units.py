"""Reads and writes quantities with units, such as `600 m`, and times of day.

Models hold SI values. The simulated clock counts milliseconds.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, WithJsonSchema

YARD = 0.9144
MPH = 0.44704
DAY = 86_400
LONGEST_QUANTITY = 100

_NUMBER = (
    r"(?:\d+ )?\d+/\d+"  # 1 1/2
    r"|\d{1,3}(?:[ '’]\d{3})+(?!\d)(?:[.,]\d+)?"  # 1 200
    r"|(?:\d+(?:[.,]\d+)*\.?|\.\d+)(?:e[-+]?\d+)?"
)
_TERM = re.compile(rf"([-+]?)({_NUMBER}) ?([^\d.,+-]*(?:(?<=[s^])2)?)[.,]? ?", re.ASCII)
_CLOCK = re.compile(
    r"(?P<hour>\d{1,3})"
    r"(?:(?P<mark>[:.,h])(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?",
    re.ASCII,
)
_LIKE_A_CLOCK = re.compile(r":|[ap]\.? ?m\.?$|^\d\d?[.,]\d\d?(\.\d\d)?$|^0\d{3}$")
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}


def _plain(value: Any) -> str:
    """Lower case, with single spaces, ordinary digits, and no curly quotes from a word processor."""
    text = value if isinstance(value, str) else ""
    if len(text) > LONGEST_QUANTITY:
        return ""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅐-⅞])", " ", text)).strip("“”\u2018’ ")
        text = text.replace("\N{FRACTION SLASH}", "/").replace("−", "-")
    return " ".join(text.lower().split()).replace("m.p.h", "mph")


def _number(text: str, unit: str) -> float:
    if "/" in text:
        *whole, above, below = map(int, text.replace("/", " ").split())
        return sum(whole) + (above / below if below else math.inf)
    text = re.sub("[ '’]", "", text)
    # Nobody measures to the millimetre, so 1.200 m is as likely to be a continental 1200 m.
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) or (
        unit in ("m", "yd") and re.fullmatch(r"[1-9]\.\d\d0", text)
    ):
        whole_number, decimal = re.sub("[.,]", "", text), float(text.replace(",", "."))
        raise ValueError(
            f"'{text} {unit}' is ambiguous: it could be {whole_number} or {decimal:g}. "
            "Write the one that you mean"
        )
    if grouped := re.fullmatch(r"\d{1,3}([.,])\d{3}(?:\1\d{3})*(?:\1\d{3}|(?!\1)[.,]\d+)", text):
        text = text.replace(grouped[1], "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


class Measure:
    """One kind of quantity. The first of its units is the one that models hold."""

    def __init__(self, noun: str, example: str, units: Mapping[str, float]) -> None:
        self.noun = noun
        self.example = example
        self.unit = next(iter(units)).split()[0]
        self.units = {name: size for names, size in units.items() for name in names.lower().split()}

    def parse(self, value: Any) -> float:
        """Read `600 m` or `1 min 30 s`. A true number, as from Python or JSON, is in SI units."""
        if isinstance(value, int | float) and not isinstance(value, bool):
            total = float(value) if abs(value) < 1e300 else math.inf
        else:
            total = self._add_up(_plain(value))
        if not math.isfinite(total):
            raise ValueError(
                f"'{value}' is not {self.noun}. Write a number and its unit, like {self.example}"
            )
        return total

    def write(self, value: float) -> str:
        return f"{repr(value).removesuffix('.0')} {self.unit}"

    def _add_up(self, text: str) -> float:
        """The sum of terms in ever smaller units, or NaN if the text is anything else."""
        total, position, larger = 0.0, 0, math.inf
        while term := _TERM.match(text, position):
            unit = term[3].replace(" per ", "/").replace(" ", "")
            number, size = _number(term[2], unit), self.units.get(unit)
            if text == term[2] and number == 0:
                return 0.0
            if larger == 1 and unit.startswith(("ch", "y")):
                raise ValueError(f"in '{text}', m would be metres. For miles write mi")
            if size is None or size >= larger or (position and term[1]):
                return math.nan
            total, position, larger = total + number * size, term.end(), size
        if not text or position < len(text):
            return math.nan
        return -total if text[0] == "-" else total


LENGTH = Measure(
    "a length",
    "600 m, 660 yd or 1 mile 15 chains",
    {
        "m metre metres meter meters": 1,
        "km kms kilometre kilometres kilometer kilometers": 1000,
        "cm": 0.01,
        "mm": 0.001,
        "in inch inches": 0.0254,
        "ft foot feet": 0.3048,
        "yd yds yard yards": YARD,
        "ch chs chain chains": 22 * YARD,
        "furlong furlongs": 220 * YARD,
        "mi mile miles": 1760 * YARD,
    },
)
SPEED = Measure(
    "a speed",
    "25 km/h or 15 mph",
    {
        "m/s m/sec metres/second meters/second": 1,
        "km/h km/hr km/hour kph kmh kmph kilometres/hour kilometers/hour": 1 / 3.6,
        "mph mi/h mile/h miles/h miles/hour": MPH,
        "ft/s": 0.3048,
    },
)
ACCELERATION = Measure(
    "an acceleration", "1 m/s2", {"m/s2 m/s^2 m/s/s": 1, "km/h/s": 1 / 3.6, "mph/s": MPH}
)
SPAN = Measure(
    "a span of time",
    "20 s, 5 min or 1 h 30 min",
    {
        "s sec secs second seconds": 1,
        "ms": 0.001,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": DAY,
    },
)
RESISTANCE = Measure("a resistance", "750 ohm", {"ohm ohms Ω": 1, "kohm kohms kΩ": 1000})
LINE_RESISTANCE = Measure(
    "a resistance per length",
    "5 ohm/km",
    {
        "ohm/m ohms/m Ω/m": 1,
        "ohm/km ohms/km Ω/km": 0.001,
        "ohm/mile ohms/mile Ω/mile": 1 / (1760 * YARD),
    },
)
CURRENT = Measure("a current", "0.25 A", {"A amp amps ampere amperes": 1, "mA": 0.001})
VOLTAGE = Measure("a voltage", "600 V", {"V volt volts": 1, "kV": 1000})


@dataclass(frozen=True)
class _Written:
    """Annotation for a float that is read and written as text with a unit, and has a range."""

    measure: Measure
    least: float
    most: float

    def __iter__(self) -> Iterator[object]:
        yield BeforeValidator(self._read)
        yield PlainSerializer(self.measure.write, return_type=str)
        yield WithJsonSchema({"type": "string", "description": f"Like {self.measure.example}"})

    __is_annotated_types_grouped_metadata__ = True

    def _read(self, value: Any) -> float:
        number = self.measure.parse(value)
        if not self.least <= number <= self.most:
            span = f"{self.least:,.10g} to {self.most:,.15g} {self.measure.unit}"
            raise ValueError(f"'{value}' is out of range. Give {self.measure.noun} from {span}")
        return number


Offset = Annotated[float, _Written(LENGTH, -1e6, 1e6)]
Length = Annotated[float, _Written(LENGTH, 0.001, 1e6)]
Speed = Annotated[float, _Written(SPEED, 0.1, 100)]
Acceleration = Annotated[float, _Written(ACCELERATION, 0.05, 10)]
Span = Annotated[float, _Written(SPAN, 0, 366 * DAY)]
Interval = Annotated[float, _Written(SPAN, 0.001, 366 * DAY)]
Ohms = Annotated[float, _Written(RESISTANCE, 1e-6, 1e12)]
OhmsPerMetre = Annotated[float, _Written(LINE_RESISTANCE, 1e-9, 1e3)]
Amps = Annotated[float, _Written(CURRENT, 1e-9, 1e6)]
Volts = Annotated[float, _Written(VOLTAGE, 0, 1e5)]


class Moment(NamedTuple):
    """A time of day, or a span since the start of the run."""

    seconds: float
    of_day: bool


def parse_time_of_day(value: Any) -> float:
    """Seconds since midnight. Hours past 24 belong to the following days, as in timetables."""
    if isinstance(value, float) and 0 <= value < 999 * 3600:
        return ms(value) / 1000
    text = _plain(value)
    if re.fullmatch(r"[0-2]\d[0-5]\d", text):
        text = f"{text[:2]}:{text[2:]}"
    clock = _CLOCK.fullmatch(_NAMED_TIMES.get(text, text))
    if clock and (int(clock["hour"]) <= 12 if clock["half"] else clock["minute"]):
        hour, second = int(clock["hour"]), float((clock["second"] or "0").replace(",", "."))
        if clock["half"]:
            hour = hour % 12 + 12 * (clock["half"] == "p")
        if hour < 999:
            return ms(hour * 3600 + int(clock["minute"] or 0) * 60 + second) / 1000
    if short := re.fullmatch(r"(\d\d?)[.,]([0-5])", text):
        hour, digit = int(short[1]), int(short[2])
        raise ValueError(
            f"'{value}' is ambiguous: it could be {hour}:{digit}0 or {digit * 6} minutes past {hour}. "
            "Write it with a colon, like 08:50"
        )
    raise ValueError(f"'{value}' is not a time of day. Write it like 08:05, 08:05:30 or 8:05 pm")


def write_time_of_day(seconds: float) -> str:
    """`08:05:30`, with milliseconds only if there are any."""
    whole, fraction = divmod(ms(seconds), 1000)
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{fraction:03}" if fraction else text


def _parse_moment(value: Any) -> Moment:
    if isinstance(value, Moment):
        return value
    text = _plain(value)
    # Here 1h30 and 1200 could as well be spans that lack their last unit, so they are refused.
    if text in _NAMED_TIMES or _LIKE_A_CLOCK.search(text):
        return Moment(parse_time_of_day(value), of_day=True)
    try:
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
