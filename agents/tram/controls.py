"""Driving on sight: towards a goal, within the speed limits, and clear of other trams."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

from ...broker.kernel.agent import NEVER
from ...schemas.messages import Doing, Status
from ...schemas.units import MPH
from ..line.course import Gate
from ..line.motion import AT_REST, EMERGENCY, NEAR, Stretch, closing, plan
from .car import Car
from .lookout import Neighbour
from .merging import Merging

GAP = 2.0
"""Metres kept from the next tram."""
INCH = 0.5
"""Metres that are not worth a fresh plan."""
GLANCE_MS = 1000
"""How often a motorman close behind a moving tram judges his distance afresh."""
COAST_S = 3.0
"""How long a tram runs on after losing power, before the motorman brakes."""
SETTING_BACK = 6 * MPH
SPEEDING = 1.3
"""A motorman who speeds runs at this multiple of his proper speed, and ignores every limit."""

RUNNING = Status(doing="running")


class GiveWay(Exception):
    """Whatever the motorman is doing, he must set back to `x`."""

    def __init__(self, x: float, status: Status) -> None:
        self.x = x
        self.status = status


class _Intent(NamedTuple):
    """Everything that a plan depends on. A tram is planned afresh only when this changes."""

    stop: float
    top: float
    voltage: float
    reckless: bool
    backing_to: float | None
    meeting: str | None
    refuge: float | None


class Driving:
    """A motorman's hands and eyes. His rules say where to aim; this gets him there."""

    def __init__(self, car: Car, attend: Callable[[], None]) -> None:
        self.car = car
        self.goal = 0.0
        self.top = 0.0
        self.backing = False
        self.cautious = False
        self.status = RUNNING
        """What he is doing, unless something stops him."""
        self.hindered: Status | None = None
        """The tram that he is standing for."""
        self.overrun = 0.0
        """How far he misjudges where he will stop."""
        self.hands_off = False
        """Someone else has the controls."""
        self._attend = attend
        self._merging = Merging(car)
        self._intent: _Intent | None = None
        self._shown: Status | None = None
        self._glance = NEVER
        self._coast_to: float | None = None
        self._judged: dict[tuple[str, int], tuple[float, int]] = {}

    def aim(self, goal: float) -> None:
        """Drive to a stand at `goal`, setting back if it is behind."""
        self.goal, self.backing = goal, goal < self.car.x - NEAR
        self.car.disturbed = True

    def begin(self) -> None:
        """Take up a car that has been put on a path, or driven by someone else."""
        self._intent, self._judged = None, {}
        self.aim(self.stopping_point())

    def stopping_point(self, *, hard: bool = False) -> float:
        """Where braking from now would end."""
        car = self.car
        return car.x + car.speed * abs(car.speed) / (
            2 * car.build.braking * (EMERGENCY if hard else 1)
        )

    def arrived(self) -> bool:
        return self.car.standing and abs(self.car.x - self.goal) < NEAR

    async def pause(self, until: int = NEVER) -> None:
        """Drive on until something happens, or at the latest until a time."""
        car = self.car
        if car.disturbed or self.status is not self._shown or not self._under_way():
            self.steer()
        mail = await car.wait(min(until, self._glance, car.next_event()))
        car.advance()
        for envelope in mail:
            car.sense(envelope)
        if car.lookout.trams and car.on_line:
            car.check_contact()
        if car.disturbed:
            self._attend()

    def _under_way(self) -> bool:
        """Whether the present plan still has some way to go before it needs another thought."""
        now = self.car.now
        return now < self.car.trajectory.end and now < self._glance

    async def pause_until(self, time: int) -> None:
        while self.car.now < time:
            await self.pause(time)

    def in_sight(self) -> list[Neighbour]:
        """The trams that he can see ahead, nearest first."""
        car = self.car
        if not car.lookout.trams:
            return []
        return [
            other
            for other in car.lookout.neighbours()
            if self._ahead(other) and other.low - car.x <= self._sight(other) + NEAR
        ]

    def refuge(self) -> Gate | None:
        """The last place passed where a tram can wait clear of the single track."""
        course = self.car.course
        passed = course.gates[: bisect_left(course.limits, self.car.x - NEAR)]
        return next((gate for gate in reversed(passed) if gate.refuge), None)

    def steer(self) -> None:
        """Bring the car's plan, and the status that it shows, into line with the goal."""
        car = self.car
        disabled = car.disabled()
        if not car.on_line or self.hands_off:
            self._glance = NEVER
            self._merging.withdraw()
        elif car.disturbed or car.now >= self._glance or (car.standing and not self.arrived()):
            self._plan(disabled)
        car.disturbed, self._shown = False, self.status
        if disabled:
            car.show(Status(doing=disabled, other=car.wrecked_by))
        elif self.hindered and car.standing and car.on_line and not self.hands_off:
            car.show(self.hindered)
        else:
            car.show(self.status)

    def _plan(self, disabled: Doing | None) -> None:
        car, self._glance, self.hindered = self.car, NEVER, None
        sign = -1 if self.backing else 1
        stop, meeting = self.goal, None
        watched: list[tuple[Neighbour, float, int]] = []
        reckless = "speed" in car.faults
        top = self._top(reckless)
        if car.lookout.trams:
            stop, meeting, watched = self._avoid(top, sign, disabled)
        ask_again = None
        if car.course.merges:
            short, rival, ask_again = self._merging.check(self.goal)
            if rival and short < stop:
                stop, self.hindered = short, Status(doing="waiting_behind", other=rival)
        if self.overrun:
            stop = self.goal + self.overrun
        if disabled:
            if self._coast_to is None:
                coasting = car.speed * COAST_S if disabled in ("no_power", "dewired") else 0
                self._coast_to = self.stopping_point() + coasting
            stop = sign * min(sign * stop, sign * self._coast_to)
        else:
            self._coast_to = None
        refuge = self._refuge_told(disabled) if car.lookout.trams and car.singles else None
        intent = _Intent(
            stop,
            top,
            0.0 if disabled else min(1.0, car.voltage),
            reckless,
            self.goal if self.backing else None,
            meeting,
            refuge,
        )
        stalled = car.standing and sign * (stop - car.x) > NEAR and not disabled
        if intent != self._intent or stalled:
            self._carry_out(intent, sign)
        if ask_again is not None:
            self._glance = min(self._glance, car.reaches(ask_again))
        for other, gap, way in watched:
            time = closing(car.now, gap, car.trajectory, -way, other.trajectory, way * other.sign)
            self._glance = min(self._glance, max(time, car.now + 20))

    def _top(self, reckless: bool) -> float:
        car = self.car
        if self.backing:
            return min(self.top, SETTING_BACK)
        if reckless:
            return self.top * SPEEDING
        if not self.cautious:
            return self.top
        # Slow enough that two trams meeting can each stop in well under half of what they see.
        sight = min(car.layout.tracks[track].sight for track in car.way.in_view)
        stoppable = sqrt(0.8 * sight * car.build.braking * EMERGENCY)
        return min(self.top, car.layout.rules.caution_speed, stoppable)

    def _carry_out(self, intent: _Intent, sign: int) -> None:
        car, before, self._intent = self.car, self._intent, intent
        build, speed = car.build, round(car.speed, 4)
        distance = round(sign * (intent.stop - car.x), 4)
        stretches: tuple[Stretch, ...] = ()
        if sign * speed < 0:  # still rolling the other way
            sign = -sign
            stretches = ((max(NEAR, speed * speed / (2 * build.braking)), abs(speed), True),)
        elif distance <= NEAR or not (speed or intent.voltage):
            pass
        elif not intent.voltage:
            stretches = ((distance, abs(speed), True),)
        elif intent.reckless or sign < 0:
            stretches = ((distance, intent.top * intent.voltage, False),)
        else:
            stretches = car.course.stretches(car.x, intent.stop, intent.top * intent.voltage)
        segments = AT_REST
        if stretches or speed:
            acceleration = build.acceleration * (intent.voltage or 1)
            segments = plan(abs(speed), stretches, acceleration, build.braking, sign)
        told = intent[-3:]
        if (
            len(segments) > 1
            or not car.standing
            or told != (before[-3:] if before else (None,) * 3)
        ):
            car.move(segments, intent.backing_to, intent.refuge, intent.meeting)

    def _ahead(self, other: Neighbour) -> bool:
        return other.low + other.high > 2 * self.car.x - self.car.build.length

    def _sight(self, other: Neighbour) -> float:
        return min(other.sight, self.car.way.track.sight)

    def _avoid(
        self, top: float, sign: int, disabled: Doing | None
    ) -> tuple[float, str | None, list[tuple[Neighbour, float, int]]]:
        """Where to stop for other trams, which one he is meeting, and gaps to watch closing."""
        car = self.car
        stop, meeting, watched = self.goal, None, []
        judged: dict[tuple[str, int], tuple[float, int]] = {}
        fastest = max(top, abs(car.speed))
        following = fastest * (fastest / (2 * car.build.braking) + GLANCE_MS / 1000) + 2 * GAP
        for other in car.lookout.neighbours():
            if self._ahead(other):
                self._consider_giving_way(other, disabled)
            if self._ahead(other) != (sign > 0):
                continue
            gap = other.low - car.x if sign > 0 else car.x - car.build.length - other.high
            oncoming = sign > 0 and other.sign < 0 and other.motion.backing_to is None
            hold = self._hold_short_of(other) if oncoming else None
            if hold is not None and self.goal <= hold + NEAR:
                continue
            approaching = oncoming or other.clear_to < other.low or sign < 0
            reach = self._sight(other) if approaching else min(self._sight(other), following)
            if gap > reach + NEAR:
                watched.append((other, gap - reach, sign))
                continue
            doing: Doing = "waiting_behind"
            if hold is not None:
                short, doing = hold, "waiting_oncoming"
            elif oncoming:
                short, doing, meeting = -1.0, "facing", meeting or other.name
            else:
                short = self._short_of(other, sign)
                # Between glances he keeps to what he last judged, or a convoy would never settle.
                kept, until = self._judged.get((other.name, sign), (short, 0))
                if car.now < until and sign * (short - kept) > -INCH:
                    short = kept
                else:
                    until = car.now + GLANCE_MS if car.now < other.trajectory.end else 0
                judged[other.name, sign] = short, until
                if sign * (short - stop) < 0 and until:
                    self._glance = min(self._glance, until)
            if sign * (short - stop) < 0:
                stop, self.hindered = short, Status(doing=doing, other=other.name)
        self._judged = judged
        return stop, meeting, watched

    def _short_of(self, other: Neighbour, sign: int) -> float:
        """Where to stop for a tram in the way: not for a mere inch, nor under a contactor."""
        car = self.car
        x = other.clear_to - GAP if sign > 0 else other.high + GAP + car.build.length
        if touch := car.course.touch_at(x):
            x = touch.low - 0.1 if sign > 0 else touch.high + 0.1
        return car.x if car.standing and sign * (x - car.x) < INCH else round(x, 4)

    def _hold_short_of(self, other: Neighbour) -> float | None:
        """The last gate before the track that an oncoming tram is on, if it is still ahead."""
        limits = self.car.course.limits
        index = bisect_right(limits, other.floor) - 1
        return limits[index] if index >= 0 and limits[index] > self.car.x - NEAR else None

    def _refuge_told(self, disabled: Doing | None) -> float | None:
        gate = self.refuge() if disabled in (None, "no_power") else None
        return gate.wait if gate else None

    def _consider_giving_way(self, other: Neighbour, disabled: Doing | None) -> None:
        """Make room for a tram that is setting back; of two that meet, the nearer home backs out."""
        car = self.car
        if other.sign > 0:
            room = round(other.clear_to - GAP - INCH, 4)
            wanted = other.clear_to < other.low and other.low - car.x <= self._sight(other)
            if wanted and other.clear_to - GAP < (self.goal if self.backing else car.x) - NEAR:
                halt = bisect_left(car.course.stops, room)
                if room >= car.course.insides[min(halt, len(car.course.stops) - 1)] or car.singles:
                    room = max(room, car.build.length)
                    if room < (self.goal if self.backing else car.x) - NEAR:
                        raise GiveWay(room, Status(doing="setting_back", other=other.name))
            return
        met = other.motion.meeting == car.id or (
            self._intent and self._intent.meeting == other.name
        )
        still = car.standing and car.now >= other.trajectory.end
        if met and not still:
            self._glance = min(self._glance, max(car.trajectory.end, other.trajectory.end))
        if not (met and still) or self.backing or other.motion.backing_to is not None:
            return
        mine, theirs = self._refuge_told(disabled) if car.singles else None, other.motion.refuge
        if mine is not None and (
            theirs is None
            or (round(car.x - mine, 1), car.id)
            < (round(other.trajectory.final - theirs, 1), other.name)
        ):
            raise GiveWay(mine, Status(doing="backing_out", other=other.name))
