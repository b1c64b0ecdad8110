"""Lets a clock outside the scheduler, such as a pace or a coordinator, move its agents on."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from ...schemas.envelope import Envelope
from .agent import NEVER
from .scheduler import Scheduler


class Stepper:
    """Runs a scheduler's agents up to a given time, and keeps their mail until it is due.

    Call `advance` from a callback of the event loop, as `Scheduler.step` requires.
    """

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._mail: deque[Envelope] = deque()
        self._own: list[Envelope] = []
        self._unreported: list[Envelope] = []

    async def start(self) -> None:
        self._own = await self._scheduler.start()
        self._unreported = list(self._own)

    @property
    def due(self) -> int:
        """The next instant at which an agent here has an alarm or mail."""
        if self._own:
            return self._own[0].t + 1
        return min(self._scheduler.next_alarm(), self._mail[0].t + 1 if self._mail else NEVER)

    def advance(self, mail: Sequence[Envelope], until: int) -> list[Envelope]:
        """Take others' mail, run every instant before `until`, and return what was sent."""
        waiting = self._mail
        waiting += mail
        sent, self._unreported = self._unreported, []
        while (now := self.due) < until:
            batch = []
            while waiting and waiting[0].t < now:
                batch.append(waiting.popleft())
            self._own = self._scheduler.step(now, sorted(batch + self._own) if self._own else batch)
            sent += self._own
        return sent
