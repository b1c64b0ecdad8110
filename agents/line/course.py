"""Route knowledge: what a tram of a given length meets along a path, and where its front is then."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...rules.base import RuleBook, rule_book
from ...schemas.errors import InputError
from ...schemas.layout import Circuit, Entry, Halt, Layout, Path, Step, Strip, Track
from ...schemas.messages import Presence
from ...schemas.scenario import LOOP_LENGTH
from .motion import NEAR, Stretch

BERTH = 30.0
"""A tram stands with its wheel this far from the leaving end of an 80 m loop."""
RUN_UP = 5.0
"""A motorman waits with his wheel this far short of a setting contactor."""
CLEARANCE = 1.0
"""How far short of the points a tram without a signal stops."""
LOOK_BACK = 60.0
MERGE_VIEW = 100.0
"""How far before converging points a motorman can see another tram coming up to them."""
UNLIMITED = 1000.0


@dataclass(eq=False)
class Way:
    """A track on the path. The tram is on it while its front is from `low` to `high`."""

    step: Step
    track: Track
    low: float
    high: float
    presence: Presence
    places: tuple[str, str]
    """The places behind and ahead."""
    beside: str | None
    """The other road of a loop or double line."""
    in_view: dict[str, Step]
    """The tracks on which trams could matter while the front is on this one."""


@dataclass(eq=False)
class Touch:
    """A contactor. The wheel is under it while the tram's front is from `low` to `high`."""

    strip: Strip
    low: float
    high: float


Zone = Way | Touch


class Mark(NamedTuple):
    """Running forwards past `x`, the tram enters the zone, or else leaves it."""

    x: float
    enters: bool
    zone: Zone


@dataclass(eq=False)
class Gate:
    """A place that may not be passed without a signal, or at least a look."""

    wait: float
    limit: float
    sections: tuple[tuple[str, int], ...]
    """The single tracks that it leads on to, each with the heading."""
    on_sight: frozenset[str]
    """Those of them that have no signal, and must be seen to be empty."""
    refuge: bool
    """Whether a tram waiting here is clear of the single track."""
    entry: Entry | None = None
    circuit: Circuit | None = None
    touch: Touch | None = None
    """The setting contactor."""
    boxes: tuple[str, ...] = field(init=False)
    book: RuleBook | None = field(init=False)

    def __post_init__(self) -> None:
        self.boxes = self.entry.boxes if self.entry else ()
        self.book = rule_book(self.circuit.working) if self.circuit else None


class Courses:
    """The courses of a layout, each worked out once."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.strips: dict[tuple[str, int], list[Strip]] = defaultdict(list)
        self.entries: dict[tuple[str, int], list[Entry]] = defaultdict(list)
        self.guarded = {guard.section for guard in layout.guards}
        self.guarded |= {entry.going[0][0] for entry in layout.entries if entry.token}
        self.roads = {
            (each.kind, each.of, each.direction): each.id
            for each in reversed(layout.tracks.values())
        }
        self._courses: dict[tuple[str, float], Course] = {}
        for strip in layout.strips:
            self.strips[strip.section, strip.heading].append(strip)
        for entry in layout.entries:
            self.entries[entry.going[0]].append(entry)

    def get(self, path: str, length: float) -> Course:
        """Raises `InputError` if a tram so long cannot work the path."""
        if (path, length) not in self._courses:
            self._courses[path, length] = Course(self, self.layout.paths[path], length)
        return self._courses[path, length]


class Course:
    """One path, as a tram of one length meets it: tracks, contactors, gates and stopping places."""

    def __init__(self, courses: Courses, path: Path, length: float) -> None:
        self.path = path
        self.length = length
        self.ways = [self._way(courses, index) for index in range(len(path.steps))]
        self.starts = [way.low for way in self.ways]
        self.feeds = sorted({way.track.feed for way in self.ways})
        self.stops = [self._berth(halt) for halt in path.halts]
        """Where the front stands at each halt."""
        if not path.halts[0].length:
            self.stops[0] += length  # it has turned: its rear is where its front was
        runs = [way for way in self.ways if way.track.kind != "loop"]
        self.merges = [way for way in self.ways[1:] if _converges(courses.layout, way)]
        self.touches = [
            Touch(strip, low, low + strip.length)
            for index, way in enumerate(runs)
            for strip in courses.strips[_going(way)]
            if not strip.axles
            and strip.coming_from in (None, runs[index - 1].track.of if index else None)
            for low in [round(way.low + strip.offset + length / 2, 4)]
        ]
        self.touches.sort(key=lambda touch: touch.low)
        self._touch_lows = [touch.low for touch in self.touches]
        self.treads = [
            Touch(strip, round(low, 4), round(low + strip.length + length, 4))
            for way in runs
            for strip in courses.strips[_going(way)]
            if strip.axles
            for low in [way.low + strip.offset]
        ]
        """Track circuits."""
        zones: list[Zone] = [*self.ways, *self.touches, *self.treads]
        self.marks = [Mark(zone.low, True, zone) for zone in zones]
        self.marks += [Mark(zone.high, False, zone) for zone in zones]
        self.marks.sort(key=lambda mark: mark.x)
        gates = [gate for index in range(len(runs)) if (gate := self._gate(courses, runs, index))]
        gates += [gate for way in runs for gate in _intermediates(courses, way)]
        self.gates = sorted(
            (gate for gate in gates if gate.limit >= self.stops[0]), key=lambda gate: gate.limit
        )
        self.limits = [gate.limit for gate in self.gates]
        self.insides = [
            self._inside(halt, stop) for halt, stop in zip(path.halts, self.stops, strict=True)
        ]
        """At each halt, how far a tram in a queue must have come to count as there."""
        self._bounds = sorted(
            {*self.starts, *(x for each in self.touches for x in (each.low, each.high))}
        )
        self._speeds = [self._speed(x) for x in self._bounds]
        self.stretches = lru_cache(maxsize=8 * len(self.ways))(self._stretches)

    def way_at(self, x: float) -> Way:
        return self.ways[max(0, bisect_right(self.starts, x) - 1)]

    def touch_at(self, x: float) -> Touch | None:
        """The contactor that the wheel is under when the front is at `x`."""
        index = bisect_right(self._touch_lows, x) - 1
        return self.touches[index] if index >= 0 and x < self.touches[index].high else None

    def refuge_behind(self, x: float) -> Gate | None:
        """The last place passed where a tram can wait clear of the single track."""
        passed = self.gates[: bisect_left(self.limits, x - NEAR)]
        return next((gate for gate in reversed(passed) if gate.refuge), None)

    def _stretches(self, start: float, end: float, top: float) -> tuple[Stretch, ...]:
        """The way forward from `start` to `end`, for a tram that keeps to the speed limits."""
        found: list[Stretch] = []
        bounds = self._bounds
        index = bisect_right(bounds, start)
        while start < end:
            until = min(end, bounds[index]) if index < len(bounds) else end
            limit, coasting = self._speeds[max(0, index - 1)]
            length, limit = until - start, min(top, limit)
            if found and found[-1][1] == limit and found[-1][2] == coasting:
                length += found.pop()[0]
            if length > 1e-4:
                found.append((round(length, 4), limit, coasting))
            start, index = until, index + 1
        return tuple(found)

    def _speed(self, x: float) -> tuple[float, bool]:
        limit, touch = self.way_at(x).track.speed or UNLIMITED, self.touch_at(x)
        return (min(limit, touch.strip.speed), True) if touch else (limit, False)

    def _way(self, courses: Courses, index: int) -> Way:
        layout, steps = courses.layout, self.path.steps
        step = steps[index]
        track, end = layout.tracks[step.track], step.start + step.length
        places = track.of, track.of
        if track.kind != "loop":
            section = layout.sections[track.of]
            forward = (track.direction or step.heading) > 0
            places = (section.origin, section.to) if forward else (section.to, section.origin)
        first = last = index
        while first and steps[first].start > step.start - self.length - LOOK_BACK:
            first -= 1
        while last + 1 < len(steps) and steps[last + 1].start < end + max(
            track.sight, MERGE_VIEW + 1
        ):
            last += 1
        origin = step.start if step.heading > 0 else end
        return Way(
            step,
            track,
            step.start,
            round(end + self.length, 4),
            Presence(state="on", origin=origin, heading=step.heading, length=self.length),
            places,
            courses.roads.get((track.kind, track.of, -track.direction))
            if track.direction
            else None,
            {each.track: each for each in steps[first : last + 1]},
        )

    def _berth(self, halt: Halt) -> float:
        if not halt.length:
            return halt.start
        front = halt.length * (1 - BERTH / LOOP_LENGTH) + self.length / 2
        front = min(max(front, self.length + CLEARANCE), halt.length - CLEARANCE)
        if front < self.length + CLEARANCE:
            raise self._too_long(f"the {halt.length:g} m loop at {halt.place}")
        return round(halt.start + front, 4)

    def _inside(self, halt: Halt, stop: float) -> float:
        if not halt.length:
            return stop
        index = bisect_right(self._touch_lows, stop) - 1
        return min(
            stop, max(halt.start + self.length, self.touches[index].high if index >= 0 else 0)
        )

    def _gate(self, courses: Courses, runs: list[Way], index: int) -> Gate | None:
        """The gate before `runs[index]`: the best fitting entry, or else a look before going."""
        way, before = runs[index], runs[index - 1].track.of if index else None
        entry = max(
            (
                each
                for each in courses.entries[_going(way)]
                if not each.intermediate
                and each.coming_from in (None, before)
                and each.going == tuple(map(_going, runs[index : index + len(each.going)]))
            ),
            key=lambda each: len(each.going),
            default=None,
        )
        behind = self.way_at(way.low - CLEARANCE)
        run = [way]
        for last, following in pairwise(runs[index : index + 20]):
            if (
                following.track.kind != "single"
                or following.low > last.low + last.step.length + 0.01
            ):
                break
            run.append(following)
        on_sight = set()
        if behind.track.kind != "single" or behind.track.of in courses.guarded:
            for each in run:
                if each.track.kind != "single" or each.track.of in courses.guarded:
                    break
                on_sight.add(each.track.id)
        if entry is None and not on_sight:
            return None
        limit = round(way.low + (entry.limit if entry else 0) - CLEARANCE, 4)
        wait, touch = limit, None
        if entry and entry.contactor:
            index = bisect_right(self._touch_lows, limit)
            earlier = (self.touches[each] for each in range(index - 1, -1, -1))
            touch = next(
                (each for each in earlier if each.strip.contactor == entry.contactor), None
            )
            if limit >= self.stops[0] and (touch is None or touch.high + CLEARANCE > limit):
                raise self._too_long(f"the room between contactor {entry.contactor} and its points")
        if behind.track.kind == "loop":
            wait = self._berth(
                Halt(place=behind.track.of, start=behind.low, length=behind.step.length)
            )
        if touch and not touch.low - RUN_UP * 4 < wait < touch.low - CLEARANCE:
            wait = round(touch.low - RUN_UP, 4)
        return Gate(
            wait=wait,
            limit=limit,
            sections=entry.going if entry else tuple(_going(each) for each in run[: len(on_sight)]),
            on_sight=frozenset(on_sight),
            refuge=self.way_at(limit).track.kind != "single",
            entry=entry,
            circuit=courses.layout.circuits[entry.circuit] if entry else None,
            touch=touch,
        )

    def _too_long(self, room: str) -> InputError:
        return InputError(
            f"a tram of {self.length:g} m is too long for {room}",
            "Shorten the tram, or lengthen the loop with `network.loop_length` or `network.places`.",
        )


def _intermediates(courses: Courses, way: Way) -> Iterator[Gate]:
    """The fixed signals within a section."""
    for entry in courses.entries[_going(way)]:
        if entry.intermediate:
            limit = round(way.low + entry.limit - CLEARANCE, 4)
            circuit = courses.layout.circuits[entry.circuit]
            yield Gate(limit - RUN_UP, limit, entry.going, frozenset(), False, entry, circuit)


def _converges(layout: Layout, way: Way) -> bool:
    """Whether more than one track leads on to this one."""
    place = layout.places[way.places[0]]
    if way.track.kind == "loop":
        return list(place.sides.values()).count(0 if way.track.direction > 0 else 1) > 1
    return not place.length and len(place.sides) > 2


def _going(way: Way) -> tuple[str, int]:
    return way.track.of, way.track.direction or way.step.heading
