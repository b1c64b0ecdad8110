"""Runs all agents on one scheduler, with no broker. Time jumps from each event to the next."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ...schemas.envelope import Envelope
from .scheduler import Scheduler, outside_tasks

Sink = Callable[[Sequence[Envelope]], None]
"""Takes a run's messages in batches of whole instants, in order of time, sender and sequence."""

INSTANTS_PER_TURN = 500
"""How long the clock runs before the event loop gets a turn, to notice Ctrl-C for one."""


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A run makes millions of tuples and hardly any cycles, so looking for cycles is time lost."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000, *thresholds[1:])
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


async def run_in_memory(scheduler: Scheduler, end: int, sink: Sink) -> None:
    """Take `scheduler` from time 0 to `end` inclusive, as fast as it will go."""
    now = 0
    mail: list[Envelope] = []

    def turn() -> bool:
        nonlocal now, mail
        batch: list[Envelope] = []
        try:
            for _ in range(INSTANTS_PER_TURN):
                now = now + 1 if mail else scheduler.next_alarm()
                if now > end:
                    return False
                mail = scheduler.step(now, mail)
                batch += mail
            return True
        finally:
            sink(batch)

    try:
        mail = await scheduler.start()
        sink(mail)
        with _collecting_rarely():
            while await outside_tasks(turn):
                pass
    finally:
        await scheduler.close()
