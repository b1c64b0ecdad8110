"""How a run's coordinator and workers keep in step, on topics under `sync/`.

Times here are whole milliseconds. Each peer has a numbered *slot*, which payloads call its
`seat`. The coordinator's is 0.
These messages are not logged and are no promise to outside tools.
"""

from __future__ import annotations

from pydantic import Field

from .base import Model
from .live import State
from .scenario import Scenario

SYNC = "sync/"
CLAIM = "sync/claim"
PULSE = "sync/pulse"
HELLO = "sync/hello"
FRAME = "sync/frame"
PROBE = "sync/probe"
"""A message that its sender waits to hear again, to learn what the broker does."""
PIECE = "sync/piece/"
"""Followed by the topic of the long message that it is a piece of."""
WELCOME = "sync/welcome/"
"""Followed by the worker's token."""
RECAP = "sync/recap/"
"""Followed by the token of the worker that it is for, or by the run's id for the coordinator."""


class Claim(Model):
    """A run that is about to start asks whether its name is free."""

    id: str


class Pulse(Model):
    """The coordinator's heartbeat."""

    id: str
    state: State
    holders: tuple[str | None, ...]
    """The token of the worker in each slot."""
    through: tuple[int, ...]
    """How far the coordinator has each slot's frames."""
    behind: tuple[int, ...]
    """Slots from which it has missed something, and wants a recap."""


class Hello(Model):
    """A worker's heartbeat, and its request for a slot while it has none."""

    token: str
    wants: str | None = None
    id: str | None = None
    """Of the run in which it has a slot."""
    through: int = -1
    """The end of its last frame."""
    lacks: int | None = None
    """It wants a recap of the messages sent from this time on."""
    error: str | None = None


class Welcome(Model):
    """All that a worker needs to take a slot."""

    id: str
    slot: int = Field(alias="seat")
    names: tuple[str, ...]
    slots: dict[str, int] = Field(alias="seats")
    """The slot of each agent."""
    scenario: Scenario
    fingerprint: str
    horizon: int
    """What was sent before this time has been published already."""
    patience: float


class Frame(Model):
    """A slot's account of the instants after `since`, up to and including `through`."""

    id: str
    slot: int = Field(alias="seat")
    since: int
    through: int
    alarm: int
    """When it will next act, unless another slot's message wakes it sooner."""
    count: int
    checksum: int
    gained: tuple[str, ...] = ()
    """Topic filters that its agents now follow."""
    lost: tuple[str, ...] = ()


class Standing(Model):
    """The sum of a slot's frames."""

    through: int
    alarm: int
    interests: tuple[str, ...]


class Recap(Model):
    """Makes good a loss. It needs no other message to be understood, and can be sent twice."""

    messages: tuple[tuple[str, str], ...]
    """Topics with their payloads."""
    until: int = 0
    """With these, the receiver has everything that any slot sent before this time."""
    standings: dict[int, Standing] = {}
    """And everything from these slots, as far as each has got."""
