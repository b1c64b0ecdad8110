"""Coming on to the line: trams queue for the berth of a loop, in the order in which they were due."""

from __future__ import annotations

from collections.abc import Iterator

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.messages import Presence, Status
from ..line.course import Course
from .car import Car
from .spacing import GAP, GLANCE_MS


class Berthing:
    """A claim on a road stands for being seen to wait beside it."""

    def __init__(self, bus: Agent, car: Car) -> None:
        self._bus = bus
        self._car = car

    def queue(self, course: Course, number: int) -> Iterator[tuple[Status | None, int]]:
        """What to show, and how long at most to wait, again and again until there is room."""
        car, road = self._car, course.ways[0]
        track, turn = road.track.id, (car.now, number)
        car.lookout.watch({track: road.step})
        self._bus.publish(Presence.topic_for(track, car.id), Presence(state="claim", turn=turn))
        while car.now < turn[0] + 2:  # time for rival claims to arrive
            yield None, turn[0] + 2
        while True:
            claims = car.lookout.claims
            if rivals := [(other, name) for (_, name), other in claims.items() if other < turn]:
                ahead = max(rivals)[1]
                while (track, ahead) in claims:
                    yield Status(doing="waiting_room", other=ahead), NEVER
                continue
            near = car.lookout.neighbours()
            there = [each for each in near if each.clear_to < course.stops[0] + GAP]
            if not there:
                return
            moving = any(car.now < each.trajectory.end for each in there)
            again = car.now + GLANCE_MS // 2 if moving else NEVER
            yield Status(doing="waiting_room", other=there[0].name), again
