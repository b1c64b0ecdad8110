"""Holding simulated time back to a multiple of real time. It never changes what happens."""

from __future__ import annotations

import asyncio
from functools import partial
from time import monotonic

from ..sync.observers import Follower
from .memory import Sink
from .scheduler import Host, outside_tasks

SHORTEST_WAIT_S = 0.005
MOST_LAG_S = 1.0
"""A run that has been held up for longer than this goes on from there, and does not race."""
LEAP_MS = 120_000
"""The furthest that the clock is let run beyond the next thing due."""


class Pace:
    def __init__(self, speed: float) -> None:
        self.speed = speed
        self.anchor(0)

    def anchor(self, t: int) -> None:
        """Let it be `t` now."""
        self._t, self._wall = t, monotonic()

    def now(self) -> int:
        return self._t + int((monotonic() - self._wall) * self.speed * 1000)

    def allows(self, due: int) -> int:
        """How far the run may go, given when the next thing is due in it."""
        if self.now() - due > MOST_LAG_S * self.speed * 1000:
            self.anchor(due)
        return min(self.now(), due + LEAP_MS)

    def wait_for(self, due: int) -> float:
        return max(SHORTEST_WAIT_S, (due - self.now()) / self.speed / 1000)


async def run_paced(host: Host, end: int, sink: Sink, speed: float) -> None:
    """`run_in_memory`, at `speed` simulated seconds per second."""
    follower = Follower(host)
    try:
        await follower.start()
        pace, through = Pace(speed), -1
        while through < end:
            through = min(end, max(through, pace.allows(min(follower.due, end))))
            sink(await outside_tasks(partial(follower.advance, (), through + 1)))
            if through < end:
                await asyncio.sleep(pace.wait_for(min(follower.due, end)))
    finally:
        await host.close()
