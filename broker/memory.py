"""The in-memory bus: every agent on one host, and time jumping from event to event."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..schemas.envelope import Envelope
from .host import Host, outside_tasks

Sink = Callable[[Sequence[Envelope]], None]
"""Takes a run's messages in batches of whole instants, in order of time, sender and sequence."""

INSTANTS_PER_TURN = 500
"""How long the clock runs before the event loop gets a turn, to notice Ctrl-C for one."""


async def run_in_memory(host: Host, end: int, sink: Sink) -> None:
    """Take `host` from time 0 to `end` inclusive, as fast as it will go."""
    now = 0
    mail: list[Envelope] = []

    def turn() -> bool:
        nonlocal now, mail
        batch: list[Envelope] = []
        try:
            for _ in range(INSTANTS_PER_TURN):
                now = now + 1 if mail else host.next_alarm()
                if now > end:
                    return False
                mail = host.step(now, mail)
                batch += mail
            return True
        finally:
            sink(batch)

    try:
        mail = await host.start()
        sink(mail)
        while await outside_tasks(turn):
            pass
    finally:
        await host.close()
