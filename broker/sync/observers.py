"""Agents that nobody waits for, taken through time by a clock outside them."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import Protocol

from ...schemas.envelope import Envelope
from ..kernel.agent import NEVER
from ..kernel.scheduler import Host


class Source(Protocol):
    """Adds messages to a run without any worker depending on them."""

    @property
    def due(self) -> int:
        """When it may next send, unless it is given mail."""

    def advance(self, mail: Sequence[Envelope], until: int) -> list[Envelope]:
        """Take the others' messages from before `until`, and return its own."""


class Follower:
    """A host as a `Source`. Call `advance` from a callback, as `Host.step` requires."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._mail: deque[Envelope] = deque()
        self._own: list[Envelope] = []
        self._unreported: list[Envelope] = []

    async def start(self) -> None:
        self._own = await self._host.start()
        self._unreported = list(self._own)

    @property
    def due(self) -> int:
        if self._own:
            return self._own[0].t + 1
        return min(self._host.next_alarm(), self._mail[0].t + 1 if self._mail else NEVER)

    def advance(self, mail: Sequence[Envelope], until: int) -> list[Envelope]:
        waiting = self._mail
        waiting += mail
        sent, self._unreported = self._unreported, []
        while (now := self.due) < until:
            batch = []
            while waiting and waiting[0].t < now:
                batch.append(waiting.popleft())
            self._own = self._host.step(now, sorted(batch + self._own) if self._own else batch)
            sent += self._own
        return sent
