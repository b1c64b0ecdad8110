"""Models of the actions done to a run: faults, repairs, and working apparatus by hand."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from .base import Model, Name
from .units import Interval, Length, Ohms, Volts, When

Verb = Literal[
    # substations
    "power_off", "power_dip", "low_voltage",
    # line wires
    "break", "ground", "cross", "leak", "delay", "lose",
    # parts of a box
    "burn", "blow", "stick", "weld",
    # contactors (which can also stick)
    "touch", "miss", "bounce",
    # trams and their motormen
    "dewire", "fail", "hold", "speed", "pass_red", "forget", "overrun", "wrong_token",
    # done once, with no end
    "repair", "reset", "lever", "drive",
]  # fmt: skip

ORDERS: frozenset[Verb] = frozenset({"repair", "reset", "lever", "drive"})
"""Verbs that happen once. Every other is a condition that lasts `for` a time, or stays."""

Control = Literal[
    "take", "release", "power", "coast", "brake", "reverse", "gong", "advise", "pole", "selector"
]  # fmt: skip


class Action(Model):
    """An `events` entry without its time, which is also what a live run takes as a command."""

    do: Verb
    target: Name | None = None
    lasts: Interval | None = Field(None, alias="for")
    other: Name | None = Field(None, alias="with", description="The second wire of a cross")
    ohms: Ohms | None = Field(None, description="Resistance of a leak, ground or cross")
    volts: Volts | None = Field(None, description="What is left in low_voltage")
    by: Interval | None = Field(None, description="How late a delayed wire is")
    chance: float | None = Field(None, ge=0, le=1, description="Of each loss or miss; else 1")
    distance: Length | None = Field(None, description="How far past a signal an overrun goes")
    position: Name | None = Field(None, description="Where to put a lever or selector")
    control: Control | None = Field(None, description="What `drive` does in the cab")


class Event(Action):
    """An action at a set time."""

    at: When


class RandomFault(Action):
    """An action that recurs at seeded random times.

    Without a `target` it may strike anything that it fits; `*` in one is a wildcard.
    """

    every: Interval = Field(ge=1, description="The mean time between occurrences")
    first: When | None = None
    last: When | None = None
