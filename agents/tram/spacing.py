"""Keeping clear of other trams: where to stop for them, and when to make room."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from ...broker.kernel.agent import NEVER
from ...schemas.messages import Doing, Status
from ..line.course import RUN_THROUGH
from ..line.motion import NEAR
from .car import Car
from .interrupts import GiveWay
from .lookout import Neighbour
from .sight import Sight

GAP = 2.0
"""Metres kept from the next tram."""
INCH = 0.5
"""Metres that are not worth a fresh plan."""
GLANCE_MS = 1000
"""How often a motorman close behind a moving tram judges his distance afresh."""


class Room(NamedTuple):
    """How far other trams let this one go."""

    stop: float
    hindered: Status | None = None
    """Whom he is stopping for."""
    meeting: str | None = None
    """An oncoming tram that he is stopping for."""
    glance: int = NEVER
    """When to judge again."""
    unseen: tuple[tuple[Neighbour, float, int], ...] = ()
    """Trams that do not matter yet, each with the gap that must close first, and its direction."""


class Spacing:
    """Owns the distances that he last judged. It reads the car, and never moves it."""

    def __init__(self, car: Car, sight: Sight) -> None:
        self._car = car
        self._sight = sight
        self._judged: dict[tuple[str, int], tuple[float, int]] = {}

    def forget(self) -> None:
        self._judged = {}

    def room(self, goal: float, sign: int, top: float, met: str | None, horizon: float) -> Room:
        """How far to go towards `goal`. `met` is the oncoming tram that he last stopped for.

        He has no leave for any track from `horizon` on, so no tram there concerns him.
        Raises `GiveWay` if he must set back for another.
        """
        car, sight = self._car, self._sight
        stop, hindered, meeting, glance, unseen = goal, None, None, NEVER, []
        judged: dict[tuple[str, int], tuple[float, int]] = {}
        shielded = False
        fastest = max(top, abs(car.speed))
        following = fastest * (fastest / (2 * car.build.braking) + GLANCE_MS / 1000) + 2 * GAP
        for other in car.lookout.neighbours():
            if shielded or other.floor > horizon - NEAR:
                break
            ahead = sight.is_ahead(other)
            if ahead and other.sign > 0:
                self._make_room_for(other, goal if sign < 0 else car.x)
            elif ahead and (other.motion.meeting == car.id or met == other.name):
                if not car.standing or car.now < other.trajectory.end:
                    glance = min(glance, max(car.trajectory.end, other.trajectory.end))
                elif sign > 0 and other.motion.backing_to is None:
                    self._settle_meeting(other)
            if ahead != (sign > 0):
                continue
            shielded = sign > 0 and other.sign > 0  # he cannot reach any that is beyond this one
            gap = other.low - car.x if sign > 0 else car.x - car.build.length - other.high
            oncoming = sign > 0 and other.sign < 0 and other.motion.backing_to is None
            hold = self._hold_short_of(other) if oncoming else None
            if hold is not None and goal <= hold + NEAR:
                continue
            approaching = oncoming or other.clear_to < other.low or sign < 0
            reach = (
                sight.range_for(other) if approaching else min(sight.range_for(other), following)
            )
            if gap > reach + NEAR:
                unseen.append((other, gap - reach, sign))
                continue
            doing: Doing = "waiting_behind"
            if hold is not None:
                short, doing = hold, "waiting_oncoming"
            elif oncoming:
                short, doing, meeting = -1.0, "facing", meeting or other.name
            else:
                short, until = judged[other.name, sign] = self._judge(other, sign)
                if sign * (short - stop) < 0 and until:
                    glance = min(glance, until)
            if sign * (short - stop) < 0:
                stop, hindered = short, Status(doing=doing, other=other.name)
        self._judged = judged
        return Room(stop, hindered, meeting, glance, tuple(unseen))

    def refuge(self) -> float | None:
        """Where he could back out to, if the car is fit to."""
        car = self._car
        if not car.singles or car.disabled() not in (None, "no_power"):
            return None
        gate = car.course.refuge_behind(car.x)
        return gate.wait if gate else None

    def _judge(self, other: Neighbour, sign: int) -> tuple[float, int]:
        """Where to stop, and until when that holds: else a convoy would never settle."""
        now, short = self._car.now, self._short_of(other, sign)
        kept, until = self._judged.get((other.name, sign), (short, 0))
        if now < until and sign * (short - kept) > -INCH:
            return kept, until
        return short, now + GLANCE_MS if now < other.trajectory.end else 0

    def _short_of(self, other: Neighbour, sign: int) -> float:
        """Where to stop for a tram in the way: not for a mere inch, nor under a contactor."""
        car = self._car
        x = other.clear_to - GAP if sign > 0 else other.high + GAP + car.build.length
        if sign > 0:
            x = car.course.short_of_contactors(x)
        elif touch := car.course.contactor_near(x):
            x = touch.high + RUN_THROUGH
        return car.x if car.standing and sign * (x - car.x) < INCH else round(x, 4)

    def _hold_short_of(self, other: Neighbour) -> float | None:
        """The last gate before the track that an oncoming tram is on, if it is still ahead."""
        limits = self._car.course.limits
        index = bisect_right(limits, other.floor) - 1
        return limits[index] if index >= 0 and limits[index] > self._car.x - NEAR else None

    def _make_room_for(self, other: Neighbour, here: float) -> None:
        """Set back, if the tram ahead is setting back to where this one is."""
        car = self._car
        seen = other.low - car.x <= self._sight.range_for(other)
        backing = other.motion.backing_to is not None and other.clear_to < other.low
        if seen and backing and other.clear_to - GAP < here - NEAR:
            room = round(other.clear_to - GAP - INCH, 4)
            halt = bisect_left(car.course.stops, room)
            if room >= car.course.insides[min(halt, len(car.course.stops) - 1)] or car.singles:
                room = max(room, car.build.length)
                if room < here - NEAR:
                    raise GiveWay(room, Status(doing="setting_back", other=other.name))

    def _settle_meeting(self, other: Neighbour) -> None:
        """Of two that stand face to face, the nearer home backs out."""
        car, mine, theirs = self._car, self.refuge(), other.motion.refuge
        if mine is not None and (
            theirs is None
            or (round(car.x - mine, 1), car.id)
            < (round(other.trajectory.final - theirs, 1), other.name)
        ):
            raise GiveWay(mine, Status(doing="backing_out", other=other.name))
