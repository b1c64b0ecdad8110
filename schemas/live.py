"""The topics and messages by which a run on a broker is watched and controlled.

They are its clock, its layout, commands and their results. Agents' messages are in `messages`.
"""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, StrictInt, StrictStr, TypeAdapter, ValidationError

from .base import Model, Name
from .errors import InputError

ROOT = "trolleywire"

LAYOUT = "layout"
LAYOUT_PIECE = "layout/{number}"
CLOCK = "clock"
COMMAND = "command"
RESULT = "command/result"
OUTSIDE = "outside"
"""The sender of accepted commands."""

SLOWEST, FASTEST = 0.001, 1e9

State = Literal["waiting", "running", "finished", "stopped", "failed"]
"""`waiting` is for a worker, and `stopped` is by the user."""

Tag = StrictStr | StrictInt
"""A command's optional `id`, which its result repeats."""


def prefix_for(run: str) -> str:
    """What every topic of a run begins with. Raises `InputError` for a name that cannot be used."""
    try:
        return f"{ROOT}/{TypeAdapter(Name).validate_python(run)}/"
    except ValidationError:
        remedy = "Use 1 to 100 printable characters, and none of '/', '+' and '#'."
        raise InputError(f"a run cannot be called {run!r}", remedy) from None


def check_speed(speed: float | None) -> None:
    if speed is not None and not SLOWEST <= speed <= FASTEST:
        remedy = f"Give simulated seconds per second, from {SLOWEST:g}; 1 is real time."
        raise InputError(f"the speed cannot be {speed:g}", remedy)


def check_patience(patience: float) -> None:
    if not 1 <= patience <= 1e6:
        raise InputError(f"the patience cannot be {patience:g} s", "Give 1 to 1000000 seconds.")


class Clock(Model):
    """Where a run has got to. It is refreshed four times a second while the run lives."""

    t: float = Field(description="Simulated seconds since the start")
    seq: int
    speed: float | None = Field(description="Simulated seconds per second; null when unpaced")
    paused: bool
    state: State
    id: str = Field(description="Tells this run from others that have borne its name")
    digest: str | None = Field(None, description="Once the run has finished")

    @property
    def over(self) -> bool:
        return self.state not in ("waiting", "running")


class Piece(Model):
    """Part of a payload that is too large for one message, such as a very large layout.

    To get the payload, join the `data` of all the pieces, decode base64, and inflate with zlib.
    """

    id: str = Field(description="The first 16 hexadecimal digits of the payload's SHA-256")
    number: int = Field(ge=1, description="Its place among the pieces, from 1")
    count: int = Field(ge=1, description="How many pieces there are")
    data: str


class Steer(Model):
    """A command for the clock. `step` goes on to the next thing that can be seen, and pauses."""

    do: Literal["pause", "resume", "step", "pace"]
    speed: Annotated[float, Field(ge=SLOWEST, le=FASTEST)] | None = Field(
        None, description="For `pace`: simulated seconds per second. Without it, unpaced"
    )


class Result(Model):
    """The answer to a command."""

    t: float = Field(description="When the command was stamped; it acts a millisecond later")
    seq: int
    ok: bool
    error: str | None = None
    id: Tag | None = Field(None, description="The command's own `id`, if it had one")
