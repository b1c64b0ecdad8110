"""Holding simulated time back to a multiple of real time. It never changes what happens."""

from __future__ import annotations

import asyncio
from functools import partial
from time import monotonic

from .memory import Sink
from .scheduler import Scheduler, outside_tasks
from .stepper import Stepper

SHORTEST_WAIT_S = 0.005
MOST_LAG_S = 1.0
"""A run that has been held up for longer than this goes on from there, and does not race."""
LEAP_MS = 120_000
"""The furthest that the clock is let run beyond the next thing due."""


class Pace:
    """Maps the wall clock to simulated time, at `speed` simulated seconds per second."""

    def __init__(self, speed: float) -> None:
        self.speed = speed
        self.anchor(0)

    def anchor(self, t: int) -> None:
        """Make the present moment of the wall clock stand for simulated time `t`."""
        self._t, self._wall = t, monotonic()

    def now(self) -> int:
        return self._t + int((monotonic() - self._wall) * self.speed * 1000)

    def allows(self, due: int) -> int:
        """How far the run may go, given when the next thing is due in it."""
        if self.now() - due > MOST_LAG_S * self.speed * 1000:
            self.anchor(due)
        return min(self.now(), due + LEAP_MS)

    def wait_for(self, due: int) -> float:
        """Seconds to sleep until simulated time `due`."""
        return max(SHORTEST_WAIT_S, (due - self.now()) / self.speed / 1000)


async def run_paced(scheduler: Scheduler, end: int, sink: Sink, speed: float) -> None:
    """`run_in_memory`, at `speed` simulated seconds per second."""
    stepper = Stepper(scheduler)
    try:
        await stepper.start()
        pace, through = Pace(speed), -1
        while through < end:
            through = min(end, max(through, pace.allows(min(stepper.due, end))))
            sink(await outside_tasks(partial(stepper.advance, (), through + 1)))
            if through < end:
                await asyncio.sleep(pace.wait_for(min(stepper.due, end)))
    finally:
        await scheduler.close()
