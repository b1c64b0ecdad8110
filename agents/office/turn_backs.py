"""After a tram has turned back within a section, its signal may have to be put back by hand."""

from __future__ import annotations

from dataclasses import dataclass

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.messages import Errand
from .observer import Observer
from .register import Claim

LOOK_MS = 2000
BY_HAND_MS = 20_000
"""How long the motorman takes to put a signal back."""


@dataclass
class _Job:
    home: Claim
    boxes: tuple[str, ...]
    circuit: str
    due: int
    by_hand: bool = False


class TurnBacks:
    """Owns the tracks that stay closed behind a tram that has turned, until its signal is out."""

    def __init__(self, bus: Agent, observer: Observer) -> None:
        self._bus = bus
        self._observer = observer
        self._jobs: dict[str, _Job] = {}

    def note_leaving(self, claim: Claim) -> None:
        """A tram has left a track. If it had turned there, and had set its own signal, watch that."""
        journey, first = claim.journey, claim.stride
        while first in journey.turns and journey.strides[first - 1].roads[0][0] == claim.track:
            first -= 1
        if first < claim.stride:
            gate = journey.strides[first].gate
            if gate and gate.touch and gate.circuit:
                job = _Job(claim, gate.boxes, gate.circuit.id, self._bus.now + LOOK_MS)
                self._jobs[claim.track] = job

    def closed_by(self, track: str) -> str | None:
        """The tram whose signal is still set for a track, if one is."""
        job = self._jobs.get(track)
        return job.home.journey.tram if job and not self._is_over(job) else None

    def attend(self) -> int:
        """Do what is due, and return when more will be."""
        now = self._bus.now
        for track, job in list(self._jobs.items()):
            if self._is_over(job):
                del self._jobs[track]
            elif job.due <= now and job.by_hand:
                errand = Errand(job="put_back", state="done", boxes=self._greens(job))
                self._bus.publish(Errand.topic_for(job.circuit), errand)
                del self._jobs[track]
            elif job.due <= now:
                job.by_hand = self._observer.has_freed(job.home)
                job.due = now + (BY_HAND_MS if job.by_hand else LOOK_MS)
        return min((job.due for job in self._jobs.values()), default=NEVER)

    def _is_over(self, job: _Job) -> bool:
        return self._observer.has_freed(job.home) and not self._greens(job)

    def _greens(self, job: _Job) -> tuple[str, ...]:
        return tuple(box for box in job.boxes if self._observer.lights(box).green)
