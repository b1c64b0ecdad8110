"""Which worker holds each part of a run, and how long it has been silent."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...schemas.errors import RunError
from ...schemas.sync import Hello
from .backoff import Backoff
from .peer import TICK_S

VACANT_AFTER_S = 2.0
"""A worker that has been silent for this long loses its slot to one that asks."""


@dataclass
class Slot:
    """The coordinator's record of one share of the agents, and of the worker that holds it."""

    name: str
    remote: bool
    """Whether it is for a worker that the user starts."""
    token: str | None = None
    silent_ticks: int = 0
    filled: bool = False
    """Whether anyone has ever held it."""
    through: int = -1
    """How far its worker said that it had got, when last heard."""
    answers: Backoff = field(default_factory=Backoff)
    """Spaces out its welcomes and recaps."""

    @property
    def vacant(self) -> bool:
        return self.token is None or self.silent_ticks * TICK_S > VACANT_AFTER_S

    def tick(self, patience: float) -> None:
        self.silent_ticks += 1
        if self.silent_ticks * TICK_S <= patience:
            return
        what = "was lost, and no replacement came" if self.filled else "did not join"
        remedy = (
            f"Start `trolleywire worker --agents {shlex.quote(self.name)}` sooner"
            if self.remote
            else "Check that the machine is not short of memory"
        )
        raise RunError(
            f"worker {self.name} {what} within {patience:g} s. {remedy}, or give more --patience."
        )


def slot_for(hello: Hello, slots: Sequence[Slot]) -> Slot | None:
    """The slot that a worker holds, or else a vacant one, which this gives to it."""
    for slot in slots:
        if slot.token == hello.token:
            return slot
    for slot in slots:
        suits = slot.name == hello.wants if hello.wants else slot.remote
        if hello.id is None and suits and slot.vacant:
            slot.token, slot.filled = hello.token, True
            return slot
    return None
