"""What the office can learn by asking: the latest word on the bus about a tram or a box."""

from __future__ import annotations

from ...broker.kernel.agent import Agent
from ...rules.aspects import DARK, Lights, read
from ...schemas.layout import Layout
from ...schemas.messages import Aspect, Motion, Status
from ..line.motion import NEAR, Trajectory
from .register import Claim, Register


class Observer:
    """It keeps nothing, and only reads remembered messages."""

    def __init__(self, bus: Agent, layout: Layout, register: Register) -> None:
        self._register = register
        self._bus = bus
        self._layout = layout

    def lingering(self) -> list[Claim]:
        """The tracks that trams have left, but whose signals they have yet to free."""
        entries = self._register.entries.values()
        return [each for entry in entries for each in entry.left if not self.has_freed(each)]

    def has_freed(self, claim: Claim) -> bool:
        """Whether a tram that has left a track has also passed the contactor that frees its signal."""
        stride = claim.journey.strides[claim.stride]
        clear_at = stride.course.clear_at[stride.way.index]
        if clear_at <= stride.way.high:
            return True
        for envelope in self._bus.peek(Motion.topic_for(claim.journey.tram)):
            if isinstance(motion := envelope.message, Motion) and motion.path:
                path = self._layout.paths[motion.path]
                x = Trajectory(envelope.t, motion.x, motion.segments).at(self._bus.now)[0]
                return (path.variant_of or path.id) != stride.course.path.id or x > clear_at - NEAR
        return True

    def status(self, tram: str) -> tuple[int, Status] | None:
        """What a tram is doing, and since when."""
        for envelope in self._bus.peek(Status.topic_for(tram)):
            if isinstance(envelope.message, Status):
                return envelope.t, envelope.message
        return None

    def is_disabled(self, tram: str) -> bool:
        _, status = self.status(tram) or (0, None)
        return status is not None and status.doing in ("held", "failed", "dewired", "wrecked")

    def lights(self, box: str) -> Lights:
        circuit = self._layout.circuits[self._layout.boxes[box].circuit]
        for envelope in self._bus.peek(Aspect.topic_for(box)):
            if isinstance(envelope.message, Aspect):
                return read(envelope.message.lit, circuit.stop, circuit.proceed)
        return DARK
