"""A tram as a thing: where it is, what its wheel touches, and whether it can move."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache
from operator import attrgetter

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.envelope import Envelope
from ...schemas.events import Action
from ...schemas.layout import Layout, Tram
from ...schemas.messages import Doing, Faults, Motion, Presence, SectionMove, Segment, Supply, Wheel
from ..line.course import Course, Touch, Way
from ..line.motion import AT_REST, NEAR, Trajectory, closing
from .lookout import Lookout
from .state import Pass

LEAST_VOLTAGE = 0.4
"""The share of the proper voltage below which a tram will not move."""

_by_start = attrgetter("low")
_GONE = Presence(state="off")
_OFF_THE_LINE = Motion(x=0, segments=AT_REST)
_DISABLING: tuple[tuple[str, Doing], ...] = (
    ("fail", "failed"),
    ("dewire", "dewired"),
    ("hold", "held"),
)


# Trams repeat one another, and a message that is used again is validated and serialised only once.
@lru_cache(maxsize=2048)
def _motion(
    path: str,
    x: float,
    segments: tuple[Segment, ...],
    backing_to: float | None,
    refuge: float | None,
    meeting: str | None,
    struck: str | None,
) -> Motion:
    return Motion(
        path=path,
        x=x,
        segments=segments,
        backing_to=backing_to,
        refuge=refuge,
        meeting=meeting,
        struck=struck,
    )


@lru_cache(maxsize=1024)
def _wheel(tram: str, on: bool, speed: float) -> Wheel:
    return Wheel(tram=tram, on=on, speed=speed)


@lru_cache(maxsize=8192)
def _section_move(section: str, origin: str, enters: bool) -> SectionMove:
    return SectionMove(section=section, origin=origin, state="entered" if enters else "left")


class Car:
    """Owns the position, the wheel, the power and any collision.

    It moves as it is told, and publishes what follows. Deciding is the driver's part.
    """

    course: Course
    way: Way
    """The track under its front."""

    def __init__(self, bus: Agent, tram: Tram, layout: Layout) -> None:
        self._bus = bus
        self.now = 0
        """The time that it has been brought up to."""
        self.id = tram.id
        self.build = tram
        self.layout = layout
        self.lookout = Lookout(bus, tram.id, layout.tracks)
        self.on_line = False
        self.x = self.speed = 0.0
        self.trajectory = Trajectory(0, 0.0)
        self.singles: dict[str, str] = {}
        """The single tracks that it is on, each with the place that it came from."""
        self.faults: dict[str, Action] = {}
        self.voltage = 1.0
        """The share of the proper voltage that is on the wire above."""
        self.wrecked_by: str | None = None
        self.supplies: dict[str, Supply] = {}
        self.avoiding: tuple[str, ...] = ()
        """Contactors that the pole is being kept away from."""
        self.touched: dict[Touch, Pass] = {}
        """The latest pass under each contactor."""
        self._last_hit: str | None = None
        self._contact = -1, self.trajectory, NEVER
        """The next collision, and the lookout's version and the plan that it was found for."""
        self._passed = 0
        self._ways: list[Way] = []
        self._treads: list[Touch] = []
        self._motion_on = Motion.topic_for(tram.id)
        self._section_on = SectionMove.topic_for(tram.id)

    @property
    def standing(self) -> bool:
        return self.now >= self.trajectory.end

    def disabled(self) -> Doing | None:
        """Why it cannot move, if it cannot."""
        if self.wrecked_by:
            return "wrecked"
        if self.faults:
            for fault, doing in _DISABLING:
                if fault in self.faults:
                    return doing
        return "no_power" if self.on_line and self.voltage < LEAST_VOLTAGE else None

    def is_on(self, way: Way) -> bool:
        return way in self._ways

    def change_pole(self, avoiding: tuple[str, ...]) -> None:
        self.avoiding = avoiding

    def repair(self) -> None:
        self.wrecked_by = None

    def put(self, course: Course, x: float) -> None:
        """Stand on a path: on coming on to the line, or on turning where it stands."""
        self.course, self.x, self.on_line = course, x, True
        for feed in course.feeds:
            if feed not in self.supplies:
                for envelope in self._bus.subscribe(Supply.topic_for(feed)):
                    self.note(envelope)
        self._lift_wheel()
        self.touched.clear()
        self._stand_on([each for each in course.treads if each.low <= x + NEAR < each.high])
        self._passed = bisect_right(course.marks, x + NEAR, key=lambda mark: mark.x)
        ways = [way for way in course.ways if way.low <= x + NEAR < way.high]
        for way in self._ways[:]:
            if all(way.track is not each.track for each in ways):
                self._cross(way, enters=False)
        self._ways = []
        for way in ways:
            self._cross(way, enters=True)
        self._look_from(ways[-1])
        self.move(AT_REST)

    def take_off(self) -> None:
        """Leave the running line."""
        self._lift_wheel()
        self.touched.clear()
        self._stand_on([])
        for way in self._ways[:]:
            self._cross(way, enters=False)
        self.lookout.watch({})
        for feed in self.supplies:
            self._bus.unsubscribe(Supply.topic_for(feed))
        self.supplies.clear()
        self.on_line = False
        self._bus.publish(self._motion_on, _OFF_THE_LINE)

    def move(
        self,
        segments: tuple[Segment, ...],
        backing_to: float | None = None,
        refuge: float | None = None,
        meeting: str | None = None,
    ) -> None:
        x = round(self.x, 4)
        self.trajectory = Trajectory(self.now, x, segments)
        self.speed = segments[0][2]
        told = backing_to, refuge, meeting, self.wrecked_by
        self._bus.publish(self._motion_on, _motion(self.course.path.id, x, segments, *told))

    def reaches(self, x: float) -> int:
        """When its present plan takes it forward to `x`, or `NEVER`."""
        trajectory = self.trajectory
        return trajectory.reach(x) if trajectory.sign > 0 and self.now < trajectory.end else NEVER

    def next_event(self) -> int:
        """When it next passes a mark, comes to a stand, or strikes another tram."""
        trajectory, wake = self.trajectory, NEVER
        if self.now < trajectory.end:
            marks = self.course.marks
            index = self._passed if trajectory.sign > 0 else self._passed - 1
            wake = trajectory.end
            if 0 <= index < len(marks) and (mark := trajectory.reach(marks[index].x)) < wake:
                wake = mark
        if self.lookout.trams and self.on_line:
            version, planned, time = self._contact
            if version != self.lookout.version or planned is not trajectory or time <= self.now:
                time = self._next_contact()
                self._contact = self.lookout.version, trajectory, time
            wake = min(wake, time)
        return wake

    def advance(self, now: int) -> bool:
        """Move on to a time, acting on every mark passed. Returns whether it changed tracks."""
        self.now, trajectory, crossed = now, self.trajectory, False
        if self.x == trajectory.final and not self.speed:
            return False
        x, self.speed, _ = trajectory.at(self.now)
        self.x, marks = x, self.course.marks
        if trajectory.sign > 0:
            while self._passed < len(marks) and marks[self._passed].x < x + NEAR:
                _, enters, zone = marks[self._passed]
                self._passed += 1
                crossed |= self._pass(zone, enters)
        else:
            while self._passed and marks[self._passed - 1].x > x - NEAR:
                self._passed -= 1
                _, enters, zone = marks[self._passed]
                crossed |= self._pass(zone, not enters)
        return crossed

    def note(self, envelope: Envelope) -> None:
        """Take in a change of the supply, or of its own faults."""
        message = envelope.message
        if type(message) is Supply:
            self.supplies[envelope.subject] = message
            if self._ways:
                self._measure()
        elif type(message) is Faults:
            self.faults = {each.action.do: each.action for each in message.active}
            if "dewire" in self.faults:
                self._lift_wheel()

    def check_contact(self) -> bool:
        """Stop dead if it has just struck another tram, or been struck. Returns whether it has."""
        if self._contact[0] == self.lookout.version and self.now < self._contact[2]:
            return False
        for other in self.lookout.neighbours():
            ahead = other.low + other.high > 2 * self.x - self.build.length
            gap = other.low - self.x if ahead else self.x - self.build.length - other.high
            strikes = gap < NEAR and (self.speed - other.speed) * (1 if ahead else -1) > 0.05
            if strikes or (other.motion.struck == self.id and other.name != self._last_hit):
                self.wrecked_by = self._last_hit = other.name
                self.move(AT_REST)
                return True
        return False

    def _next_contact(self) -> int:
        soonest, length = NEVER, self.build.length
        for other in self.lookout.neighbours():
            way = 1 if other.low + other.high > 2 * self.x - length else -1
            gap = other.low - self.x if way > 0 else self.x - length - other.high
            if way > 0 and max(self.x, self.trajectory.final) < other.floor:
                continue
            time = closing(self.now, gap, self.trajectory, -way, other.trajectory, way * other.sign)
            # Where one overhangs the points, the gap found is too small: look again before long.
            soonest = min(soonest, max(time, self.now + (1 if gap > NEAR else 20)))
        return soonest

    def _pass(self, zone: Way | Touch, enters: bool) -> bool:
        """Returns whether the zone is a track."""
        if type(zone) is Way:
            self._cross(zone, enters=enters)
            if (front := max(self._ways, key=_by_start)) is not self.way:
                self._look_from(front)
        elif type(zone) is Touch and zone.strip.axles:
            self._stand_on([each for each in self._treads if each is not zone] + [zone] * enters)
        elif type(zone) is Touch and enters:
            strip = zone.strip
            worked = strip.contactor if self.trajectory.sign > 0 else strip.reversing
            if worked in self.avoiding or "dewire" in self.faults:
                worked = None
            self.touched[zone] = Pass(self.now, NEVER, worked)
            self._tell_contactor(worked, on=True)
        elif type(zone) is Touch:
            self._leave(zone)
        return type(zone) is Way

    def _stand_on(self, treads: list[Touch]) -> None:
        """Shunt these track circuits and no others."""
        before, after = ([each.strip.contactor for each in all_] for all_ in (self._treads, treads))
        self._treads = treads
        for contactor in dict.fromkeys(before + after):
            if (contactor in before) != (contactor in after):
                self._tell_contactor(contactor, on=contactor in after)

    def _leave(self, touch: Touch) -> None:
        on, off, worked = self.touched.get(touch, (0, 0, None))
        if off == NEVER:
            self.touched[touch] = Pass(on, self.now, worked)
            self._tell_contactor(worked, on=False)

    def _lift_wheel(self) -> None:
        for touch in self.touched:
            self._leave(touch)

    def _tell_contactor(self, contactor: str | None, *, on: bool) -> None:
        if contactor:
            wheel = _wheel(self.id, on, round(abs(self.speed), 2))
            self._bus.publish(f"contactor/{contactor}/wheel", wheel)

    def _cross(self, way: Way, *, enters: bool) -> None:
        track = way.track.id
        if enters:
            self._ways.append(way)
        else:
            self._ways.remove(way)
        self._bus.publish(f"track/{track}/{self.id}", way.presence if enters else _GONE)
        if way.track.kind != "single" or enters == (track in self.singles):
            return
        if enters:
            origin = self.singles[track] = way.places[self.speed < 0]
        else:
            origin = self.singles.pop(track)
        self._bus.publish(self._section_on, _section_move(track, origin, enters))

    def _look_from(self, way: Way) -> None:
        self.way = way
        self._measure()
        self.lookout.watch(way.in_view, way.beside)

    def _measure(self) -> None:
        feed = self.way.track.feed
        supply = self.supplies.get(feed)
        self.voltage = supply.volts / self.layout.substations[feed] if supply else 1.0
