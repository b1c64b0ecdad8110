"""A tram as a thing: where it is, what its wheel touches, and whether it can move."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.envelope import Envelope
from ...schemas.events import Action
from ...schemas.layout import Layout, Path, Tram
from ...schemas.messages import (
    Crossing,
    Doing,
    Faults,
    Motion,
    Presence,
    SectionMove,
    Segment,
    Supply,
    Wheel,
)
from ..line.course import Course
from ..line.features import Touch, Way
from ..line.motion import AT_REST, NEAR, Trajectory
from .collisions import Collisions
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


class Notice(NamedTuple):
    """What a driver lets others see of his intentions. `Motion` describes each."""

    backing_to: float | None = None
    may_return_to: float | None = None
    refuge: float | None = None
    meeting: str | None = None


NO_NOTICE = Notice()


# Trams repeat one another, and a message that is used again is validated and serialised only once.
@lru_cache(maxsize=2048)
def _motion(
    path: str, x: float, segments: tuple[Segment, ...], notice: Notice, struck: str | None
) -> Motion:
    return Motion(path=path, x=x, segments=segments, struck=struck, **notice._asdict())


@lru_cache(maxsize=8192)
def _presence(origin: float, heading: int, length: float) -> Presence:
    return Presence(state="on", origin=origin, heading=heading, length=length)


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
    _path: Path
    """The course's path, or its variant by the roads that have been taken."""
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
        """The single tracks and signalled double lines that it is on, with where it came from."""
        self.exits: dict[str, str] = {}
        """Those that it has left on this leg, each with the place that it went to."""
        self.faults: dict[str, Action] = {}
        self.voltage = 1.0
        """The share of the proper voltage that is on the wire above, or 1 if it needs none."""
        self.wrecked_by: str | None = None
        self.rerouted = False
        """Its path has changed since its last motion."""
        self.supplies: dict[str, Supply] = {}
        self.avoiding: tuple[str, ...] = ()
        """Contactors that the pole is being kept away from."""
        self.touched: dict[Touch, Pass] = {}
        """The latest pass under each contactor."""
        self._collisions = Collisions(bus, tram.id, tram.length, self.lookout)
        self._choices = 0, 0
        """The choice of road in each of the path's groups."""
        self._passed = 0
        self._ways: dict[Way, str] = {}
        """The tracks that it is on, with the name of each."""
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
                if fault in self.faults and (
                    fault != "dewire" or self.build.traction == "electric"
                ):
                    return doing
        return "no_power" if self.on_line and self.voltage < LEAST_VOLTAGE else None

    def change_pole(self, avoiding: tuple[str, ...]) -> None:
        self.avoiding = avoiding

    def repair(self) -> None:
        self.wrecked_by = None

    def road(self) -> int:
        """Which of its choices of road the front is on."""
        way = self.way
        return [step.track for step in self.course.roads(way)].index(self._ways[way])

    def can_take_road(self, way: Way) -> bool:
        """Whether it is clear of the last loop that shares this one's choice of road."""
        if way.group is None:
            return True
        group = self.course.path.groups[way.group]
        earlier = bisect_left(group, way.index) - 1
        return earlier < 0 or self.x > self.course.ways[group[earlier]].high - NEAR

    def take_road(self, way: Way, road: int) -> None:
        """Have the points ahead set for one of a loop's roads. The next motion says so."""
        if way.group is not None and self._choices[way.group] != road:
            self._choose(way, road)
            self._look_from(self.way)
            self.rerouted = True

    def _choose(self, way: Way, road: int) -> None:
        first, second = self._choices
        if way.group is not None:
            self._choices = (first, road) if way.group else (road, second)
        self._path = self.course.path_by(self._choices)

    def put(self, course: Course, x: float, road: int = 0) -> None:
        """Stand on a path: on coming on to the line, or on turning where it stands."""
        self.course, self.x, self.on_line, self._choices = course, x, True, (0, 0)
        self._choose(course.way_at(x), road)
        self.exits.clear()
        for feed in course.feeds:
            if feed not in self.supplies:
                for envelope in self._bus.subscribe(Supply.topic_for(feed)):
                    self.note(envelope)
        self._lift_wheel()
        self.touched.clear()
        self._stand_on([each for each in course.treads if each.low <= x + NEAR < each.high])
        self._passed = bisect_right(course.marks, x + NEAR, key=lambda mark: mark.x)
        ways = [way for way in course.ways if way.low <= x + NEAR < way.high]
        staying = {self._path.steps[way.index].track for way in ways}
        for way, track in list(self._ways.items()):
            if track not in staying:
                self._cross(way, enters=False)
        self._ways = {}
        self._collisions.straddle([])
        for way in ways:
            self._cross(way, enters=True)
        self._look_from(ways[-1])
        self.move(AT_REST)

    def take_off(self) -> None:
        """Leave the running line."""
        self._lift_wheel()
        self.touched.clear()
        self._stand_on([])
        for way in list(self._ways):
            self._cross(way, enters=False)
        self.lookout.watch({})
        for feed in self.supplies:
            self._bus.unsubscribe(Supply.topic_for(feed))
        self.supplies.clear()
        self.on_line, self.wrecked_by, self.speed = False, None, 0.0
        self.trajectory = Trajectory(self.now, self.x)
        self._bus.publish(self._motion_on, _OFF_THE_LINE)

    def move(self, segments: tuple[Segment, ...], notice: Notice = NO_NOTICE) -> None:
        x = round(self.x, 4)
        self.trajectory = Trajectory(self.now, x, segments)
        self.speed, self.rerouted = segments[0][2], False
        motion = _motion(self._path.id, x, segments, notice, self.wrecked_by)
        self._bus.publish(self._motion_on, motion)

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
            wake = min(wake, self._collisions.next_contact(self.now, self.x, trajectory))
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
        """Take in a change of the supply, of its own faults, or of who is across its points."""
        message = envelope.message
        if type(message) is Supply:
            self.supplies[envelope.subject] = message
            if self._ways:
                self._measure()
        elif type(message) is Crossing:
            self._collisions.note(envelope)
        elif type(message) is Faults:
            self.faults = {each.action.do: each.action for each in message.active}
            if "dewire" in self.faults:
                self._lift_wheel()

    def check_contact(self) -> bool:
        """Stop dead if it has just struck another tram, or been struck. Returns whether it has."""
        collisions = self._collisions
        if not (self.on_line and (self.lookout.trams or collisions.fouled)):
            return False
        struck = collisions.struck(self.now, self.x, self.speed)
        for self.wrecked_by in struck:
            self.move(AT_REST)
        return bool(struck)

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
        presence = _GONE
        if enters:
            step = self._path.steps[way.index]
            track = self._ways[way] = step.track
            origin = step.start if step.heading > 0 else step.start + step.length
            presence = _presence(origin, step.heading, self.build.length)
        else:
            track = self._ways.pop(way)
        self._bus.publish(f"track/{track}/{self.id}", presence)
        if self.course.has_junctions:
            on = {each.index for each in self._ways}
            across = (each.junction for each in self._ways if each.index - 1 in on)
            self._collisions.straddle(list(filter(None, across)))
        section = way.track.of
        if not way.is_a_block or enters == (section in self.singles):
            return
        self.exits.pop(section, None)
        if enters:
            place = self.singles[section] = way.places[self.speed < 0]
        else:
            place = self.singles.pop(section)
            self.exits[section] = way.places[self.trajectory.sign > 0]
        self._bus.publish(self._section_on, _section_move(section, place, enters))

    def _look_from(self, way: Way) -> None:
        self.way = way
        self._measure()
        in_view = {step.track: step for step in self._path.steps[way.in_view]}
        self.lookout.watch(in_view, None if way.beside in in_view else way.beside)

    def _measure(self) -> None:
        feed = self.way.track.feed
        supply = self.supplies.get(feed)
        electric = self.build.traction == "electric"
        self.voltage = supply.volts / self.layout.substations[feed] if supply and electric else 1.0
