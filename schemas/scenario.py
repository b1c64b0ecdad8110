"""The scenario format: a line, its trams, and what happens to them."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from .base import Many, Model, Name
from .errors import InputError, Where
from .events import Event, RandomFault
from .messages import Doing
from .units import (
    DAY,
    Acceleration,
    Interval,
    Length,
    Moment,
    Span,
    Speed,
    TimeOfDay,
    Volts,
    When,
    ms,
    write_time_of_day,
)

MAIN = "main"
"""The substation that feeds whatever names no other."""
LOOP_LENGTH = 80.0
BUILD = {"length": 10.0, "acceleration": 0.8, "braking": 1.0}
"""A tram whose trips say nothing of it."""
UNSIGNALLED = "none"

Traction = Literal["electric", "steam", "diesel"]
IncidentKind = Literal["unprotected", "opposing", "collision", "deadlock"]


class Place(Model):
    """A place that is more than the plain loop which naming it creates.

    A `loop` has `roads` side by side. A `depot` is a loop where trams wait off the line between
    trips. A `junction` has no length and joins any of its sections; with one it is a dead end.
    """

    id: Name
    name: str | None = None
    kind: Literal["loop", "depot", "junction"] = "loop"
    length: Length | None = None
    roads: int = Field(2, ge=1, le=20, description="How many roads a loop has")
    siding: bool = Field(False, description="Trams wait off the line between trips")
    feed: Name | None = None
    position: tuple[float, float] | None = Field(None, description="East and north, on drawings")


class Stop(Model):
    """A place within a section where trams may call or turn back."""

    id: Name
    name: str | None = None
    at: Length = Field(description="From the section's `from` end")


class Section(Model):
    id: Name
    name: str | None = None
    origin: Name = Field(alias="from")
    to: Name
    length: Length
    track: Literal["single", "double"] = "single"
    signalling: str | None = Field(None, description="A bundled system, a netlist file, or none")
    values: dict[Name, str] = Field({}, description="Replace the netlist's values here")
    feed: Name | None = None
    speed: Speed | None = None
    sight: Length | None = None
    stops: Many[Stop] = ()


class Circuit(Model):
    """A system that spans several sections, with the place that fills each of its roles."""

    id: Name
    signalling: str
    places: dict[Name, Name]
    values: dict[Name, str] = {}


class Substation(Model):
    id: Name
    name: str | None = None
    volts: Volts | None = None


class Network(Model):
    model_config = ConfigDict(json_schema_extra={"required": []})  # see `Scenario`

    signalling: str = "ballarat"
    values: dict[Name, str] = Field({}, description="Replace values in every netlist that has them")
    volts: Volts = Field(600, gt=0)
    sight: Length = Field(150, description="How far a motorman can see")
    loop_length: Length = LOOP_LENGTH
    sections: Many[Section] = Field(min_length=1)
    places: Many[Place] = ()
    circuits: Many[Circuit] = ()
    substations: Many[Substation] = ()


class Rules(Model):
    """Figures in the rule book, and assumptions about those who follow it."""

    day_time: tuple[TimeOfDay, TimeOfDay] = (6 * 3600.0, 18 * 3600.0)
    restoration: Span = Field(90, description="The shortest outage in day-time")
    notice: Span = Field(90, description="By day, a standing motorman misses a shorter outage")
    duplicate_distance: Length = 91.44
    caution_speed: Speed = 3.0
    pilot_wait: Span = 120
    motorist_every: Interval | None = Field(
        None, description="The mean time between passing motorists who will pilot a tram"
    )
    lineman_wait: Span = Field(600, description="How long a lineman takes to come to a signal")
    regulation: bool = Field(
        True, description="Whether the traffic office holds trams to avoid jams"
    )
    longest_wait: Span = Field(600, description="After this, a waiting tram is given its turn")


class Timing(Model):
    """A timetabled call. The tram eases off so as not to `arrive` early, and waits to `depart`."""

    at: Name
    arrive: When | None = None
    depart: When | None = None


class Handling(Model):
    """How a tram runs, whether it is listed alone, in a service or in a sheet."""

    speed: Speed = 25 / 3.6
    dwell: Span = 20
    dwell_spread: Span = Field(0, description="Up to this much is added to a dwell, at random")
    reaction: Span = Field(1.5, description="The longest that the motorman takes to move off")
    length: Length | None = Field(None, description="10 m, unless a trip of its car says")
    acceleration: Acceleration | None = Field(None, description="0.8 m/s2, likewise")
    braking: Acceleration | None = Field(None, description="1 m/s2, likewise")
    traction: Traction | None = Field(None, description="Electric, likewise")
    timetabled: bool = Field(True, description="Whether other motormen know of it")


class Sheet(Handling):
    """A CSV or xlsx timetable, with its stations across the top or down the side."""

    file: str = Field(description="From the scenario's folder")
    sheet: str | Many[str] | None = Field(None, description="Which sheets of a workbook")
    encoding: str | None = Field(None, description="The code page of a CSV that is not Unicode")


class Running(Handling):
    id: Name
    route: Many[Name] = Field(min_length=2)


class Tram(Running):
    """One trip. Trips that name the same `car` are worked in turn by one tram of that name."""

    depart: When = Moment(0, of_day=False)
    car: Name | None = None
    duplicate_of: Name | None = None
    calls: Many[Timing] = ()


class Service(Running):
    """Trips at a regular interval, named `ID-1`, `ID-2` and so on."""

    first: When
    last: When
    every: Interval
    cars: Many[Name] = Field((), description="The cars that work it, in rotation")


class Expectation(Model):
    """One claim about the run.

    With `at`: a `box` and what is `lit`, a `box`, `part` and its `position`, or a `tram` and what
    it is `doing` or is `on`. Without: the kinds of `incidents`, or `trips_completed`.
    """

    at: When | None = None
    box: Name | None = None
    lit: Many[Name] | None = None
    part: Name | None = None
    position: Name | None = None
    tram: Name | None = None
    doing: Doing | None = None
    on: Name | None = Field(None, description="A section or loop")
    incidents: Many[IncidentKind] | None = Field(None, description="These kinds, no others")
    trips_completed: int | None = None


def _format(value: Any) -> Any:
    return 1 if value in ("1", "1.0") else value


def _sheet(value: Any) -> Any:
    return {"file": value} if isinstance(value, str) else value


_UNLESS_TIMETABLED: dict[str, Any] = {
    "required": [],
    "if": {"required": ["timetable"]},
    "else": {
        "required": ["duration", "network"],
        "properties": {"network": {"required": ["sections"]}},
    },
}
"""For editors. Loading fills these keys in from the timetable, before the model sees them."""


class Scenario(Model):
    model_config = ConfigDict(json_schema_extra=_UNLESS_TIMETABLED)

    format: Annotated[Literal[1], BeforeValidator(_format)] = 1
    name: str = ""
    description: str = ""
    note: str = Field("", description="A caveat that is shown wherever the network is")
    seed: int = 1
    start: TimeOfDay = 8 * 3600.0
    duration: Interval
    network: Network
    rules: Rules = Rules()
    trams: Many[Tram] = ()
    services: Many[Service] = ()
    timetable: Annotated[
        Sheet | None, BeforeValidator(_sheet, json_schema_input_type=Sheet | str | None)
    ] = Field(None, description="A sheet of trips. Loading moves its rows into `trams`")
    events: Many[Event] = ()
    random_faults: Many[RandomFault] = ()
    expect: Many[Expectation] = ()
    netlists: dict[str, dict[str, Any]] = Field(
        {}, description="Netlists by the name that `signalling` uses. Loading copies files in here"
    )

    def tick(self, moment: Moment, where: Where = ()) -> int:
        """Milliseconds since the start. A time of day before the start is on the next day."""
        if not moment.of_day:
            return ms(moment.seconds)
        seconds = moment.seconds - self.start
        if seconds < 0:
            seconds %= DAY
            if seconds > max(self.duration, DAY / 2):
                raise InputError(
                    f"{write_time_of_day(moment.seconds)} is before the scenario starts, "
                    f"at {write_time_of_day(self.start)}",
                    "Give a later time (13:05 or 1:05 pm in the afternoon), or an earlier `start`.",
                    where=where,
                )
        return ms(seconds)
