"""Where tracks run together, trams go in the order in which they come up to the points."""

from __future__ import annotations

from bisect import bisect_right

from ...broker.kernel.agent import Agent
from ...schemas.messages import Presence
from ..line.course import MERGE_VIEW, Way
from ..line.motion import NEAR
from .car import Car

STAND_OFF = 3.0
"""Metres short of the points at which a tram waits its turn."""
_MERGING = -1
"""In place of a trip's number, this marks a claim as made from the running line."""


class Merging:
    """A claim on the track beyond the points stands for being seen to approach them."""

    def __init__(self, bus: Agent, car: Car) -> None:
        self._bus = bus
        self._car = car
        self._claim: tuple[Way, int] | None = None

    def check(self, goal: float) -> tuple[float, str | None, float | None]:
        """How far the tram may go, whom it waits for, and where on the way to ask again."""
        car, merges = self._car, self._car.course.merges
        index = bisect_right(merges, car.x + NEAR, key=lambda way: way.low)
        way = merges[index] if index < len(merges) and goal > merges[index].low else None
        if self._claim and self._claim[0] is not way:
            self.withdraw()
        if way is None:
            return goal, None, None
        if car.x < way.low - MERGE_VIEW - NEAR:
            return goal, None, way.low - MERGE_VIEW
        track, short = way.track.id, max(car.x, way.low - STAND_OFF)
        if self._claim is None:
            for other in car.lookout.neighbours():
                if other.sign > 0 and car.x < other.high <= way.low:  # he goes first, wherever to
                    return short, other.name, None
            self._claim = way, car.now
            claim = Presence(state="claim", turn=(car.now, _MERGING))
            self._bus.publish(Presence.topic_for(track, car.id), claim)
        earlier = [
            (time, name)
            for (claimed, name), (time, kind) in car.lookout.claims.items()
            if claimed == track and kind == _MERGING and (time, name) < (self._claim[1], car.id)
        ]
        return (short, max(earlier)[1], None) if earlier else (goal, None, way.low)

    def withdraw(self) -> None:
        """Give up a claim, unless being on the track has replaced it."""
        car = self._car
        if self._claim and not car.is_on(way := self._claim[0]):
            self._bus.publish(Presence.topic_for(way.track.id, car.id), Presence(state="off"))
        self._claim = None
