"""How a run's conductor and workers keep in step, on topics under `sync/`.

Times here are whole milliseconds. Each party has a numbered *seat*, and the conductor's is 0.
These messages are not logged and are no promise to outside tools.
"""

from __future__ import annotations

from .base import Model
from .live import State
from .scenario import Scenario

SYNC = "sync/"
CLAIM = "sync/claim"
PULSE = "sync/pulse"
HELLO = "sync/hello"
FRAME = "sync/frame"
WELCOME = "sync/welcome/"
"""Followed by the worker's token."""
RECAP = "sync/recap/"
"""Followed by the token of the worker that it is for, or by the run's id for the conductor."""


class Claim(Model):
    """A run that is about to start asks whether its name is free."""

    id: str


class Pulse(Model):
    """The conductor's heartbeat."""

    id: str
    state: State
    holders: tuple[str | None, ...]
    """The token of the worker in each seat."""
    through: tuple[int, ...]
    """How far the conductor has each seat's frames."""
    behind: tuple[int, ...]
    """Seats from which it has missed something, and wants a recap."""


class Hello(Model):
    """A worker's heartbeat, and its request for a seat while it has none."""

    token: str
    wants: str | None = None
    id: str | None = None
    """Of the run in which it has a seat."""
    through: int = -1
    """The end of its last frame."""
    lacks: int | None = None
    """It wants a recap of the messages sent from this time on."""
    error: str | None = None


class Welcome(Model):
    """All that a worker needs to take a seat."""

    id: str
    seat: int
    names: tuple[str, ...]
    seats: dict[str, int]
    """Where each agent sits."""
    scenario: Scenario
    fingerprint: str
    horizon: int
    """What was sent before this time has been published already."""
    patience: float


class Frame(Model):
    """A seat's account of the instants after `since`, up to and including `through`."""

    id: str
    seat: int
    since: int
    through: int
    alarm: int
    """When it will next act, unless another seat's message wakes it sooner."""
    count: int
    checksum: int
    gained: tuple[str, ...] = ()
    """Topic filters that its agents now follow."""
    lost: tuple[str, ...] = ()


class Standing(Model):
    """The sum of a seat's frames."""

    through: int
    alarm: int
    interests: tuple[str, ...]


class Recap(Model):
    """Makes good a loss. It needs no other message to be understood, and can be sent twice."""

    messages: tuple[tuple[str, str], ...]
    """Topics with their payloads."""
    until: int = 0
    """With these, the receiver has everything that any seat sent before this time."""
    standings: dict[int, Standing] = {}
    """And everything from these seats, as far as each has got."""
