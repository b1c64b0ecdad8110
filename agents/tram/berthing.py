"""Coming on to the line: a tram is put on a road only when the office and its driver find room."""

from __future__ import annotations

from collections.abc import Iterator

from ...broker.kernel.agent import NEVER
from ...schemas.messages import Status
from ..line.course import Course
from ..line.features import Way
from .car import Car
from .requests import Requests
from .spacing import GAP, GLANCE_MS


def await_berth(
    car: Car, requests: Requests, course: Course, way: Way
) -> Iterator[tuple[Status | None, int]]:
    """What to show, and how long at most to wait, again and again until there is room."""
    while not requests.ready(way.index):
        yield requests.objection, NEVER if requests.objection else requests.answer_due
    road = course.roads(way)[requests.road]
    car.lookout.watch({road.track: road})
    while there := [
        each for each in car.lookout.neighbours() if each.clear_to < course.berths[way] + GAP
    ]:
        moving = any(car.now < each.trajectory.end for each in there)
        again = car.now + GLANCE_MS // 2 if moving else NEVER
        yield Status(doing="waiting_room", other=there[0].name), again
