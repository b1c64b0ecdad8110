"""Coming up to points that have no signal: a driver must be able to stop until he has his turn."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER
from ..line.features import Checkpoint
from ..line.motion import NEAR
from .car import Car
from .requests import Requests

ASKING_S = 2.5
"""He asks when he is this long from having to brake."""
ASKING_M = 5.0
EARLY_MS = 1000
"""He looks up this long before the braking begins."""


def clear_checkpoints(car: Car, requests: Requests, goal: float) -> None:
    """Ask for those that are near, and take the roads that are given."""
    while (point := requests.next) and point.gate is None and point.stop < goal - NEAR:
        speed = max(0.0, car.speed)
        reach = car.x + speed * (speed / (2 * car.build.braking) + ASKING_S) + ASKING_M
        if reach < point.stop and not requests.concerns(point):
            break
        if not car.can_take_road(point.way) or not requests.ready(point.way.index):
            break
        car.take_road(point.way, requests.road)
        requests.passed()


def when_to_ask(car: Car, requests: Requests, point: Checkpoint) -> int:
    """When to think again about a checkpoint that the present plan stops at."""
    trajectory = car.trajectory
    if car.now < requests.answer_due:
        return requests.answer_due
    if requests.objection or car.standing or point is not requests.next:
        return NEVER
    braking = trajectory.start + round(trajectory.segments[-2][0] * 1000)
    return max(braking - EARLY_MS, car.now + EARLY_MS // 2)
