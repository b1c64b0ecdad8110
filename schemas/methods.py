"""Models of a signalman's method: the routines that a netlist tells him to follow."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from .base import Model, Name
from .units import Span

Standing = dict[Name, tuple[Name, ...]]
"""Parts of one box, each with the positions in which it may be."""

BELL_CODE = r"^[1-9](-[1-9])*$"


class Step(Model):
    """One thing to do: give exactly one key, with `hold` or `within` where they apply."""

    beat: str | None = Field(None, pattern=BELL_CODE, description="A bell code, such as 3-1")
    say: Name | None = Field(None, description="A word, by telephone, to the circuit's other men")
    hear: Name | None = Field(None, description="Wait for this code or word")
    until: Standing | None = Field(None, description="Wait for the instruments to show this")
    move: tuple[Name, Name] | None = Field(None, description="A lever, and its new position")
    take: Name | None = Field(None, description="A token out of this magazine")
    put: Name | None = Field(None, description="A token into this magazine")
    hand: Name | None = Field(None, description="Give the driver his authority, called this")
    pause: Span | None = None
    reset: Literal["relays"] | None = Field(
        None, description="Have the circuit's relays dropped, once a train has returned"
    )
    hold: Span = Field(0, description="How long to hold the last beat in")
    within: Span = Field(8, description="How long to wait before giving up")


class Routine(Model):
    """What to do when a train is `waiting`, has `passed`, `arrived` or `returned`, or on `hearing`.

    The first routine that fits is followed. If a step fails he does `otherwise`, and for a train
    he tries again later from the last `beat` or `say`. A train that has returned counts as arrived
    if no routine fits. While a `collected` routine fits, he has part of a token that the lineman
    may carry through, and he follows the routine once that is done. He follows a `finding` routine
    unasked, whenever his box stands as `provided` says.
    """

    on: Literal["waiting", "passed", "arrived", "returned", "hearing", "collected", "finding"]
    code: Name | None = Field(None, description="What is heard")
    carrying: Name | None = Field(None, description="What the driver gives up")
    followed: bool | Literal["closely"] | None = Field(
        None,
        description="Whether the next train goes this way; `closely` if due before this is through",
    )
    turning: bool | None = Field(None, description="Whether the train will turn in the section")
    provided: Standing = {}
    steps: tuple[Step, ...]
    otherwise: tuple[Step, ...] = ()


class Method(Model):
    bell: Name | None = Field(None, description="The relay whose strokes he counts")
    plunger: Name | None = Field(None, description="The lever that he beats: out, then in")
    routines: tuple[Routine, ...]
