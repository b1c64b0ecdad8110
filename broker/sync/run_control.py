"""How far the coordinator lets a run go: pace, pause and step."""

from __future__ import annotations

from collections.abc import Sequence

from ...schemas.describe import describe
from ...schemas.envelope import Envelope
from ...schemas.live import Steer
from ..kernel.pace import LEAP_MS, Pace


class RunControl:
    """Owns the run's speed, whether it is paused, and how many steps have been asked for.

    In its methods, `granted` is the time up to which workers may run already, and `due` is the
    next time at which one of them acts.
    """

    def __init__(self, speed: float | None) -> None:
        self._pace = Pace(speed) if speed else None
        self.paused = False
        self._steps = 0
        self._began = False

    @property
    def speed(self) -> float | None:
        return self._pace.speed if self._pace else None

    @property
    def flat_out(self) -> bool:
        return self._pace is None and not self.paused

    def position(self, granted: int, due: int) -> int:
        """The time now. It moves on between events, where nothing has to be granted."""
        if due <= granted:
            return max(0, due - 1)
        if self._pace and self._began and not self.paused:
            return max(granted, min(self._pace.now(), due - 1))
        return granted

    def allow(self, granted: int, due: int) -> tuple[int, float | None]:
        """How far the run may go now, and how long until that is worth asking again."""
        if self._pace and not self._began:
            self._pace.anchor(granted)
        self._began = True
        if self.flat_out:
            return due + LEAP_MS if due + LEAP_MS // 2 > granted else granted, None
        if due <= granted:
            return granted, None
        if self.paused or not self._pace:
            return due if self._steps else granted, None
        allowed = self._pace.allows(due)
        return (allowed, None) if allowed >= due else (granted, self._pace.wait_for(due))

    def steer(self, steer: Steer, now: int) -> None:
        if steer.do == "pace":
            self._pace = Pace(steer.speed) if steer.speed else None
        else:
            self.paused = steer.do != "resume"
            self._steps = self._steps + 1 if steer.do == "step" else 0
        if self._pace:
            self._pace.anchor(now)

    def saw(self, envelopes: Sequence[Envelope]) -> None:
        """Count one step as done, if any of these messages shows a change."""
        if self._steps and any(each.message.retained or describe(each) for each in envelopes):
            self._steps -= 1
