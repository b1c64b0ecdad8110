"""After a tram has turned back within a section, its signals may have to be put back by hand."""

from __future__ import annotations

from dataclasses import dataclass

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.messages import Errand
from ..line.features import Gate
from .observer import Observer
from .register import Claim

LOOK_MS = 2000
BY_HAND_MS = 20_000
"""How long a motorman takes to put a signal back."""
CANCELLING_MS = 5000
"""How long signalmen are given to deal with a train that has turned, before the next may ask."""


@dataclass
class _Job:
    home: Claim
    gate: Gate
    """Where it went in."""
    due: int
    by_hand: bool = False


class TurnBacks:
    """Owns the tracks that stay closed behind a tram that has turned, until they are fit for use."""

    def __init__(self, bus: Agent, observer: Observer) -> None:
        self._bus = bus
        self._observer = observer
        self._jobs: dict[str, _Job] = {}

    def note_leaving(self, claim: Claim) -> None:
        """A tram has left a track. If it turned while it had that, see to the signals."""
        first = _went_in(claim) if claim.journey.turns else None
        if first is None:
            return
        entered = claim.journey.strides[first]
        if (gate := entered.gate) is None or gate.entry is None:
            return
        wait = LOOK_MS if gate.touch else CANCELLING_MS
        self._jobs[claim.track] = _Job(claim, gate, self._bus.now + wait)
        # One that turned twice has come out at the far end, where nobody knows to cancel it.
        automatics = sum(each.way is entered.way for each in entered.course.treads) > 2
        if automatics and first < claim.stride and entered.roads[0][1] == claim.heading:
            self._put_back(gate, ())

    def closed_by(self, track: str) -> str | None:
        """The tram for whose sake a track is still closed, if it is."""
        job = self._jobs.get(track)
        return job.home.journey.tram if job and not self._is_over(job) else None

    def attend(self) -> int:
        """Do what is due, and return when more will be."""
        if not self._jobs:
            return NEVER
        now = self._bus.now
        for track, job in list(self._jobs.items()):
            if self._is_over(job):
                del self._jobs[track]
            elif job.due <= now and job.by_hand:
                self._put_back(job.gate, self._greens(job))
                del self._jobs[track]
            elif job.due <= now:
                job.by_hand = self._observer.has_freed(job.home)
                job.due = now + (BY_HAND_MS if job.by_hand else LOOK_MS)
        return min((job.due for job in self._jobs.values()), default=NEVER)

    def _put_back(self, gate: Gate, boxes: tuple[str, ...]) -> None:
        assert gate.circuit is not None
        errand = Errand(job="put_back", state="done", boxes=boxes)
        self._bus.publish(Errand.topic_for(gate.circuit.id), errand)

    def _is_over(self, job: _Job) -> bool:
        if job.gate.touch is None:
            return self._bus.now >= job.due
        return self._observer.has_freed(job.home) and not self._greens(job)

    def _greens(self, job: _Job) -> tuple[str, ...]:
        return tuple(box for box in job.gate.boxes if self._observer.lights(box).green)


def _went_in(claim: Claim) -> int | None:
    """The stride by which a tram came on to a track that it holds as it turns, if it is such a one."""
    strides, turns, first = claim.journey.strides, claim.journey.turns, claim.stride
    while not strides[first].asked:
        first -= 1
    while (
        first in turns and first - 1 in turns and strides[first - 1].course is strides[first].course
    ):
        first -= 1
    held = (each for each in range(first, claim.stride + 1) if each in turns)
    return next((each for each in held if strides[each].roads[0][0] == claim.track), None)
