"""A driver's requests to the traffic office, and its answers."""

from __future__ import annotations

from bisect import bisect_left
from typing import Literal

from ...broker.kernel.agent import Agent
from ...schemas.messages import Instruction, Request, Status
from ..line.course import Course
from ..line.features import Checkpoint
from ..line.motion import NEAR

ANSWER_MS = 2
"""A request takes a millisecond to reach the office, and an objection another to come back."""

State = Literal["ready", "waiting", "back"]


class Requests:
    """Owns his latest request, any objection to it, and which checkpoint comes next."""

    _trip: str
    _leg: int

    def __init__(self, bus: Agent, tram: str) -> None:
        self._bus = bus
        self._topic = f"tram/{tram}/request"
        self._ahead: list[Checkpoint] = []
        """The checkpoints that he has yet to pass, furthest first."""
        self._asked: tuple[int, State] | None = None
        self._number = 0
        self.next: Checkpoint | None = None
        self.next_without_gate: Checkpoint | None = None
        self.answer_due = 0
        self.objection: Status | None = None
        """What he is doing while he may not go."""
        self.road = 0
        """The road that he is to take, by its place among the choices."""
        self.ordered_off = False
        """He has been told to leave the line."""

    def begin(self, trip: str, leg: int) -> None:
        self._trip, self._leg, self._asked, self.ordered_off = trip, leg, None, False
        self._forget_checkpoints()

    def start_from(self, course: Course, x: float) -> None:
        """He has no leave for any checkpoint that is ahead of `x`."""

        def passed_at(each: Checkpoint) -> float:
            return each.gate.limit + NEAR if each.gate else each.way.low

        self._ahead = course.checkpoints[bisect_left(course.checkpoints, x, key=passed_at) :][::-1]
        self.next = self.next_without_gate = None
        self.passed()

    def passed(self) -> None:
        """He has done with the next checkpoint."""
        if self.next is self.next_without_gate:
            plain = (each for each in reversed(self._ahead) if each.gate is None)
            self.next_without_gate = next(plain, None)
        self.next = self._ahead.pop() if self._ahead else None
        self._asked = self.objection = None

    def concerns(self, checkpoint: Checkpoint) -> bool:
        """Whether he has said that he is ready for it."""
        return self._asked == (checkpoint.way.index, "ready")

    def ready(self, step: int) -> bool:
        """Say, once, that he means to go on to a step of his path. Returns whether he may."""
        self._send(step, "ready")
        return self.objection is None and self._bus.now >= self.answer_due

    def waiting(self, step: int) -> None:
        self._send(step, "waiting")

    def back(self, step: int) -> None:
        """Say that he has set back, or been driven, and that his front is now on this step."""
        self._send(step, "back")

    def carry_out_order(self) -> None:
        self.ordered_off, self._asked = False, None
        self._forget_checkpoints()

    def hear(self, instruction: Instruction) -> None:
        if instruction.says == "leave_line":
            self.ordered_off = True
        elif instruction.request == self._number and self._asked:
            self.road = instruction.road
            self.objection = _standing_for(instruction) if instruction.says == "wait" else None

    def _forget_checkpoints(self) -> None:
        self._ahead, self.next, self.next_without_gate = [], None, None

    def _send(self, step: int, state: State) -> None:
        if self._asked != (step, state):
            self._asked, self.objection, self.road = (step, state), None, 0
            self._number += 1
            self.answer_due = self._bus.now + ANSWER_MS
            request = Request(
                number=self._number, trip=self._trip, leg=self._leg, step=step, state=state
            )
            self._bus.publish(self._topic, request)


def _standing_for(instruction: Instruction) -> Status:
    if instruction.why == "order":
        return Status(doing="waiting_behind", other=instruction.other)
    if instruction.why == "room":
        return Status(doing="waiting_room", other=instruction.other)
    return Status(doing="held_back", section=instruction.place, other=instruction.other)
