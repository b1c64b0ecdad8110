"""Finds times, to the millisecond, at which the steps of a trace can really happen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ....schemas.layout import Layout
from ....schemas.units import SPAN, ms
from ..nodes import Move
from ..section import BRIEF
from ..trace import Step, Trace, held

SIGHT = "20 m"
"""So that no driver is saved by seeing the other vehicle before he enters."""
MARGIN = 4
"""Milliseconds kept between a step and a relay's move, for the time that messages take."""


class Schedule:
    """Constraints between the entries of a trace, which are known by their place in it.

    It begins with those of the relays and the faults. `pause` is left after a state of rest.
    """

    def __init__(self, trace: Trace, layout: Layout, pause: int) -> None:
        self._trace = trace
        self._bounds: list[tuple[int, int, int]] = []
        self._began: dict[Move, tuple[int, int]] = {}
        struck: dict[str, int] = {}
        holding = held(trace)
        for index, (step, node) in enumerate(trace):
            if index:
                between_relays = isinstance(step, Move) and isinstance(trace[index - 1][0], Move)
                self.at_least(index - 1, index, 0 if between_relays else MARGIN)
            for move, (since, takes) in list(self._began.items()):
                if move == step:
                    self.exactly(since, index, takes)
                elif move not in node.pulls:
                    self.at_most(since, index, takes - MARGIN * isinstance(step, Step))
                else:
                    continue
                del self._began[move]
            for move, takes in node.pulls.items():
                self._began.setdefault(move, (index, takes))
            if isinstance(step, Step) and step.fault:
                since = struck.setdefault(step.fault.name, index)
                if step.verb == "mend" and step.fault.name == "power_off":
                    self.at_least(since, index, ms(layout.rules.restoration))
                at_rest = not holding[index] and not trace[index - 1][1].pulls
                if at_rest and not (step.verb == "mend" and step.fault.name in BRIEF):
                    self.at_least(index - 1, index, pause)

    def at_least(self, first: int, second: int, gap: int) -> None:
        self._bounds.append((first, second, gap))

    def at_most(self, first: int, second: int, gap: int) -> None:
        self._bounds.append((second, first, -gap))

    def exactly(self, first: int, second: int, gap: int) -> None:
        self.at_least(first, second, gap)
        self.at_most(first, second, gap)

    def solve(self, start: int) -> list[int] | None:
        """The earliest time of each entry, or None if the constraints contradict each other."""
        times = [start] * len(self._trace)
        for _ in range(len(times) + 1):
            moved = False
            for first, second, gap in self._bounds:
                if times[second] < times[first] + gap:
                    times[second], moved = times[first] + gap, True
            if not moved:
                return times
        return None


def fault_events(trace: Trace, times: Sequence[int]) -> list[dict[str, Any]]:
    """The scenario events for the faults of a trace."""
    events: dict[str, dict[str, Any]] = {}
    began: dict[str, int] = {}
    for (step, _), time in zip(trace, times, strict=True):
        if isinstance(step, Step) and (fault := step.fault):
            if step.verb == "fault":
                began[fault.name] = time
                events[fault.name] = {"at": span(time), **dict(fault.event)}
            else:
                events[fault.name]["for"] = span(time - began[fault.name])
    return list(events.values())


def span(milliseconds: int) -> str:
    return SPAN.write(milliseconds / 1000)


def in_order(events: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return sorted(events, key=lambda event: SPAN.parse(event["at"]))
