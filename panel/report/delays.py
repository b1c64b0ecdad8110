"""Who waited for whom, and how one tram's wait was passed on to others."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from math import fsum

from .history import History, Wait

NOTICEABLE = 5.0
"""Seconds. A shorter wait is counted, but is not taken to have delayed anyone else."""
RUN_IN = 30.0
"""Seconds for which a signal may stay against a tram after the other has left the single track."""


@dataclass(eq=False)
class Delay:
    wait: Wait
    blocker: str | None
    """The tram waited for."""
    passed_on: list[Delay] = field(default_factory=list)
    """Waits for this tram later in its trip."""
    inherited: bool = False
    total: float = 0.0
    """Seconds lost here and in all that followed from it."""


def delays(history: History) -> list[Delay]:
    """Every wait in order, each linked to the longest earlier wait of the tram that caused it."""
    found = [Delay(wait, wait.status.other or _holder(history, wait)) for wait in history.waits]
    by_tram: dict[str, list[Delay]] = defaultdict(list)
    for delay in found:
        wait = delay.wait
        if wait.length < NOTICEABLE:
            continue
        if delay.blocker and (earlier := by_tram[delay.blocker]):
            trip = earlier[-1].wait.trip
            completed = history.trips[trip].completed if trip else earlier[-1].wait.end
            if completed is None or completed >= wait.start:
                on_trip = [each for each in earlier if trip and each.wait.trip == trip]
                cause = max(on_trip or earlier[-1:], key=lambda each: each.wait.length)
                cause.passed_on.append(delay)
                delay.inherited = True
        by_tram[wait.tram].append(delay)
    for delay in reversed(found):
        delay.total = delay.wait.length + fsum(each.total for each in delay.passed_on)
    return found


def _holder(history: History, wait: Wait) -> str | None:
    """For a tram at a signal, the other that was longest in the sections beyond it meanwhile."""
    layout, status = history.layout, wait.status
    if not status.doing.startswith("waiting") or status.doing == "waiting_pilot":
        return None
    if status.box in layout.boxes:
        sections = layout.circuits[layout.boxes[status.box].circuit].sections
    else:
        sections = (status.section or "",)
    overlaps: dict[str, float] = defaultdict(float)
    for section in sections:
        passages = history.passages.get(section, [])
        before = bisect_left(passages, wait.end, key=lambda each: each.start)
        for passage in passages[max(0, before - 20) : before]:
            overlap = min(passage.end + RUN_IN, wait.end) - max(passage.start, wait.start)
            if passage.what != wait.tram and overlap > 0:
                overlaps[passage.what] += overlap
    return max(overlaps, key=lambda tram: overlaps[tram], default=None)
