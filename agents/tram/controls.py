"""A driver's hands: he says where to aim, and this gets the car there."""

from __future__ import annotations

from collections.abc import Callable
from math import inf, sqrt
from typing import NamedTuple

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.envelope import Envelope
from ...schemas.messages import Doing, Lever, Segment, Status
from ...schemas.units import MPH, ms
from ..line.course import Course
from ..line.features import Way
from ..line.motion import AT_REST, EMERGENCY, NEAR, Stretch, closing, plan
from ..line.speeds import Restriction, sight_speed
from .berthing import await_berth
from .car import NO_NOTICE, Car, Notice
from .checkpoints import clear_checkpoints, when_to_ask
from .requests import Requests
from .sight import Sight
from .spacing import Room, Spacing

COAST_S = 3.0
"""How long a tram runs on after losing power, before the motorman brakes."""
SETTING_BACK = 6 * MPH
SPEEDING = 1.3
"""A motorman who speeds runs at this multiple of his proper speed, and ignores every limit."""

RUNNING = Status(doing="running")
_CAUTION = Status(doing="caution")
_NO_TRAMS = Room(0)


class _Intent(NamedTuple):
    """Everything that a plan depends on. A tram is planned afresh only when this changes."""

    stop: float
    top: float
    voltage: float
    reckless: bool
    notice: Notice
    restrictions: tuple[Restriction, ...]


class Controls:
    """Owns the goal, the speed cap and the status, and is alone in moving the car.

    It drives within the speed limits and clear of other trams, and plans afresh when the goal or
    the world has changed. Time passes only in `wait`.
    """

    def __init__(
        self,
        bus: Agent,
        car: Car,
        sight: Sight,
        requests: Requests,
        take_in: Callable[[list[Envelope]], bool],
        attend: Callable[[], None],
    ) -> None:
        """`take_in` gets each instant's mail. If it says that things changed, `attend` follows."""
        self.goal = 0.0
        self.backing = False
        self.status = RUNNING
        """What he is doing, unless something stops him."""
        self.manner = RUNNING
        """How he is to run until he is next clear of the single track."""
        self.cautious = False
        self.hindered: Status | None = None
        """The tram that he is standing for."""
        self.overrun = 0.0
        """How far he misjudges where he will stop."""
        self.by_hand = False
        """A person has the handles, and nothing here keeps the tram safe."""
        self._bus = bus
        self._car = car
        self._take_in = take_in
        self._attend = attend
        self._spacing = Spacing(car, sight)
        self._requests = requests
        self._may_return_to: float | None = None
        self._top = 0.0
        self._restrictions: tuple[Restriction, ...] = ()
        self._stale = False
        self._intent: _Intent | None = None
        self._steered_for: Status | None = None
        self._published: Status | None = None
        self._glance = NEVER
        self._coast_to: float | None = None

    def aim(self, goal: float, overrun: float = 0, may_return_to: float | None = None) -> None:
        """Drive to a stand at `goal`, setting back if it is behind.

        Trams behind leave him room to get back to `may_return_to`.
        """
        self.goal, self.backing, self.overrun = goal, goal < self._car.x - NEAR, overrun
        self._may_return_to, self._stale = may_return_to, True

    def limit(self, top: float) -> None:
        if top != self._top:
            self._top, self._stale = top, True

    def restrict(self, start: float, end: float, speed: float) -> None:
        """Keep to a speed over a length of the course, as a signal has shown."""
        if (new := Restriction(start, end, speed)) not in self._restrictions:
            ahead = (each for each in self._restrictions if each.end > self._car.x)
            self._restrictions, self._stale = (*ahead, new), True

    def show(self, status: Status | None = None) -> None:
        """Say what he is doing: without a status, that he is running in his present manner."""
        self.status = status or self.manner

    def run_as(self, manner: Status, *, cautious: bool | None = None) -> None:
        self.manner, self._stale = manner, True
        if cautious is not None:
            self.cautious = cautious

    def take_care(self) -> None:
        """After an outage: "proceed very cautiously, and by use of gong and reduced speed"."""
        if self.status is self.manner:
            self.status = _CAUTION
        self.manner, self.cautious, self._stale = _CAUTION, True, True

    def run_normally(self) -> None:
        if self.status is self.manner:
            self.status = RUNNING
        self.manner, self.cautious = RUNNING, False
        self._car.change_pole(())

    def change_pole(self, avoiding: tuple[str, ...]) -> None:
        self._car.change_pole(avoiding)

    def select(self, box: str, lever: str, position: str) -> None:
        """Work a switch that can be reached from the tram."""
        self._bus.publish(Lever.topic_for(box), Lever(lever=lever, position=position))

    async def await_berth(self, course: Course, way: Way) -> int:
        """Wait off the line until there is room in a loop. Returns the road to take."""
        for status, until in await_berth(self._car, self._requests, course, way):
            self.status = status or self.status
            await self.wait(until)
        return self._requests.road

    def put(self, course: Course, x: float, road: int | None = None) -> None:
        """Stand on a course: on a road that has been given, or else on the present one."""
        self._car.put(course, x, self._car.road() if road is None else road)
        self.take_up()

    def take_off(self) -> None:
        self._car.take_off()

    def take_up(self) -> None:
        """Take charge of a car that has been put on a path, or driven by someone else."""
        self._intent, self._restrictions = None, ()
        self._spacing.forget()
        self._requests.start_from(self._car.course, self._car.x)
        self.aim(self.stopping_point())

    def hand_over(self, *, by_hand: bool) -> None:
        self.by_hand = by_hand

    def move_by_hand(self, segments: tuple[Segment, ...]) -> None:
        self._car.move(segments)

    def stopping_point(self, *, hard: bool = False) -> float:
        """Where braking from now would end."""
        car = self._car
        braking = car.build.braking * (EMERGENCY if hard else 1)
        return car.x + car.speed * abs(car.speed) / (2 * braking)

    def arrived(self) -> bool:
        return self._car.standing and abs(self._car.x - self.goal) < NEAR

    def moment(self, longest: float) -> int:
        """The milliseconds that he takes over something, up to so many seconds."""
        return ms(self._bus.random.random() * longest)

    def hesitation(self, below: int) -> int:
        return self._bus.random.randrange(below)

    async def wait(self, until: int = NEVER, reaching: float | None = None) -> None:
        """Drive on until something happens, or at the latest until a time or a place ahead.

        Raises any of the interrupts, as nothing else does.
        """
        car = self._car
        if reaching is not None:
            self._steer()
            until = min(until, car.reaches(reaching))
        under_way = car.now < car.trajectory.end and car.now < self._glance
        if self._stale or self.status is not self._steered_for or not under_way:
            self._steer()
        if self._take_in(await self._bus.wait(min(until, self._glance, car.next_event()))):
            self._stale = True
            self._attend()

    async def wait_until(self, time: int) -> None:
        while self._car.now < time:
            await self.wait(time)

    def _steer(self) -> None:
        """Bring the car's plan, and the status that it shows, into line with the goal."""
        car, status = self._car, self.status
        disabled = car.disabled()
        if not car.on_line or self.by_hand:
            self._glance = NEVER
        elif self._stale or car.now >= self._glance or (car.standing and not self.arrived()):
            self._plan(disabled)
        self._stale, self._steered_for = False, status
        if disabled:
            status = Status(doing=disabled, other=car.wrecked_by)
        elif self.hindered and car.standing and car.on_line and not self.by_hand:
            status = status if status.doing in ("overran", "tripped") else self.hindered
        if status is not self._published and status != self._published:
            self._published = status
            self._bus.publish(f"tram/{car.id}/status", status)

    def _plan(self, disabled: Doing | None) -> None:
        car, self._glance, self.hindered = self._car, NEVER, None
        sign = -1 if self.backing else 1
        reckless = "speed" in car.faults
        top, stop, horizon = self._fastest(reckless), self.goal, inf
        requests, room, refuge = self._requests, _NO_TRAMS, None
        was_next = requests.next
        if was_next and was_next.gate is None and sign > 0 and not disabled:
            clear_checkpoints(car, requests, stop)
        if point := requests.next_without_gate:
            horizon = point.way.low
            if sign > 0 and point.stop < stop - NEAR:
                stop = max(point.stop, car.x)
                self.hindered = requests.objection if point is requests.next else None
            else:
                point = None
        if car.lookout.trams:
            met = self._intent and self._intent.notice.meeting
            room = self._spacing.room(stop, sign, top, met, horizon)
            stop, self._glance, refuge = room.stop, room.glance, self._spacing.refuge()
            self.hindered = room.hindered or self.hindered
        if self.overrun:
            stop = self.goal + self.overrun
        if disabled:
            if self._coast_to is None:
                coasting = car.speed * COAST_S if disabled in ("no_power", "dewired") else 0
                self._coast_to = self.stopping_point() + coasting
            stop = sign * min(sign * stop, sign * self._coast_to)
        else:
            self._coast_to = None
        voltage = 0.0 if disabled else min(1.0, car.voltage)
        notice = NO_NOTICE
        if sign < 0 or room is not _NO_TRAMS or self._may_return_to:
            backing_to = self.goal if self.backing else None
            notice = Notice(backing_to, self._may_return_to, refuge, room.meeting)
        intent = stop, top, voltage, reckless, notice, self._restrictions
        stalled = car.standing and sign * (stop - car.x) > NEAR and not disabled
        if intent != self._intent or stalled or car.rerouted:
            self._carry_out(_Intent._make(intent), sign)
        if requests.next is not was_next and requests.next and requests.next.gate:
            self._glance = car.now + 1  # so that he can now think of the signal
        if point:
            self._glance = min(self._glance, when_to_ask(car, requests, point))
        for other, gap, way in room.unseen:
            time = closing(car.now, gap, car.trajectory, -way, other.trajectory, way * other.sign)
            if way > 0 and other.low == other.floor:  # its tail is still coming over the points
                time = min(time, car.reaches(car.x + gap))
            self._glance = min(self._glance, max(time, car.now + 20))

    def _fastest(self, reckless: bool) -> float:
        car = self._car
        if self.backing:
            return min(self._top, SETTING_BACK)
        if reckless:
            return self._top * SPEEDING
        if self.manner is RUNNING or self.manner.doing == "passing_red":
            return self._top
        # He has no signal of his own to show that the line is clear.
        sight = min(way.sight for way in car.course.ways[car.way.in_view])
        if not self.cautious:
            return min(self._top, sight_speed(sight, car.build.braking))
        # Slow enough that two trams meeting can each stop in well under half of what they see.
        stoppable = sqrt(0.8 * sight * car.build.braking * EMERGENCY)
        return min(self._top, car.layout.rules.caution_speed, stoppable)

    def _carry_out(self, intent: _Intent, sign: int) -> None:
        car, before, self._intent = self._car, self._intent, intent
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
            way = car.x, intent.stop, intent.top * intent.voltage, build.braking
            stretches = car.course.speeds.restricted(*way, intent.restrictions)
        segments = AT_REST
        if stretches or speed:
            acceleration = build.acceleration * (intent.voltage or 1)
            segments = plan(abs(speed), stretches, acceleration, build.braking, sign)
        news = car.rerouted or intent.notice != (before.notice if before else NO_NOTICE)
        if len(segments) > 1 or not car.standing or news:
            car.move(segments, intent.notice)
