"""Whether a car has struck another, and when it will."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.envelope import Envelope
from ...schemas.messages import Crossing
from ..line.features import Junction
from ..line.motion import NEAR, Trajectory, closing
from .lookout import Lookout

OVERLAP = 0.01
"""Two cars that share this much of a track have collided, whatever their speeds."""
APART = 0.5
"""Two that have collided can do so again once they have been this far apart."""

_CLEAR = Crossing()


class Collisions:
    """Owns the set of cars that this one is touching, so that each pair collides once."""

    def __init__(self, bus: Agent, tram: str, length: float, lookout: Lookout) -> None:
        self._bus = bus
        self._tram = tram
        self._length = length
        self._lookout = lookout
        self._touching: set[str] = set()
        self._across: list[Junction] = []
        self.fouled: list[str] = []
        """Cars that it has met across a junction's points, and not yet been stopped by."""
        self._next: tuple[int, Trajectory | None, int] = -1, None, NEVER
        """The next contact, and the lookout's version and the plan that it was found for."""

    def straddle(self, junctions: list[Junction]) -> None:
        """The car is across these points and no others."""
        before, self._across = self._across, junctions
        for junction in before:
            if junction not in junctions:
                self._bus.unsubscribe(Crossing.topic_for(junction.name, "+"))
                self._bus.publish(Crossing.topic_for(junction.name, self._tram), _CLEAR)
        for junction in junctions:
            if junction not in before:
                topic = Crossing.topic_for(junction.name, self._tram)
                self._bus.publish(topic, Crossing(between=junction.between))
                for envelope in self._bus.subscribe(Crossing.topic_for(junction.name, "+")):
                    self.note(envelope)

    def note(self, envelope: Envelope) -> None:
        _, name, other = envelope.topic.split("/")
        between = envelope.message.between if type(envelope.message) is Crossing else None
        if other != self._tram and any(
            each.name == name and between in each.conflicts for each in self._across
        ):
            self.fouled.append(other)

    def struck(self, now: int, x: float, speed: float) -> list[str]:
        """The cars that it has just struck, or been struck by."""
        found, self.fouled = self.fouled, []
        if self._next[0] == self._lookout.version and now < self._next[2]:
            return found
        for other in self._lookout.neighbours():
            gap = max(other.low - x, x - self._length - other.high)
            told = other.motion.struck == self._tram
            if other.name in self._touching:
                if gap > APART and not told:
                    self._touching.remove(other.name)
                continue
            towards = (speed - other.speed) * (
                1 if other.low + other.high > 2 * x - self._length else -1
            )
            if told or gap < -OVERLAP or (gap < NEAR and towards > 0.05):
                self._touching.add(other.name)
                found.append(other.name)
        return found

    def next_contact(self, now: int, x: float, trajectory: Trajectory) -> int:
        version, planned, time = self._next
        if version != self._lookout.version or planned is not trajectory or time <= now:
            time = self._soonest(now, x, trajectory)
            self._next = self._lookout.version, trajectory, time
        return time

    def _soonest(self, now: int, x: float, trajectory: Trajectory) -> int:
        """When it will run into another. One that runs into it will say so."""
        soonest, length, way = NEVER, self._length, trajectory.sign
        travel = way * (trajectory.final - x)
        for other in self._lookout.neighbours() if travel > 0 else ():
            gap = other.low - x if way > 0 else x - length - other.high
            beyond = way * (other.low + other.high - 2 * x + length) > 0
            coming = now < other.trajectory.end and way * other.sign * other.trajectory.sign < 0
            if not beyond or other.name in self._touching or (gap > travel + NEAR and not coming):
                continue
            time = closing(now, gap, trajectory, -way, other.trajectory, way * other.sign)
            if way > 0 and other.low == other.floor:  # it is across the points
                time = min(time, trajectory.reach(other.floor + 2 * OVERLAP))
            # Where one overhangs the points, the gap found is too small: look again before long.
            if way < 0 or trajectory.final >= other.floor:
                soonest = min(soonest, max(time, now + (1 if gap > NEAR else 20)))
        return soonest
