"""Route knowledge: what a tram of a given length meets along a path, and where its front is then."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import cached_property

from ...schemas.errors import InputError
from ...schemas.layout import Halt, Layout, Path, Signalman, Step
from ...schemas.scenario import LOOP_LENGTH
from .features import CLEARANCE, STAND_OFF, Gate, Mark, Touch, Way, Zone
from .gates import RUN_UP, find_checkpoints, find_gates
from .motion import NEAR
from .speeds import SpeedLimits
from .survey import Survey

BERTH = 30.0
"""A tram stands with its wheel this far from the leaving end of an 80 m loop."""
LOOK_BACK = 60.0
LOOK_AHEAD = 100.0
"""However short the sight, a car knows of trams this far beyond its track, so as to strike them."""
RUN_THROUGH = 2.5
"""A tram does not stop with its wheel this near a contactor, or it would crawl under it."""
LEAST_SPARE = 5.5
"""A loop must be this much longer than a tram, for it to stand between the two contactors."""
JUNCTION_ROOM = 45.0
"""What a tram that turns beyond a junction needs, besides its contactor's distance, to get back."""


class Courses:
    """The courses of a layout, each worked out once."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.survey = Survey(layout)
        self._courses: dict[tuple[str, float], Course] = {}

    def get(self, path: str, length: float) -> Course:
        """Raises `InputError` if a tram so long cannot work the path."""
        if (path, length) not in self._courses:
            self._courses[path, length] = Course(self.survey, self.layout.paths[path], length)
        return self._courses[path, length]


class Course:
    """One path, as a tram of one length meets it: tracks, contactors, gates and stopping places."""

    def __init__(self, survey: Survey, path: Path, length: float) -> None:
        self._survey = survey
        self.path = path
        self.length = length
        groups = {index: number for number, group in enumerate(path.groups) for index in group}
        self.ways = [self._way(index, groups.get(index)) for index in range(len(path.steps))]
        self.starts = [way.low for way in self.ways]
        self.feeds = sorted({way.track.feed for way in self.ways})
        self.has_junctions = any(way.junction for way in self.ways)
        self._find_strips()
        self.clear_at = [way.high for way in self.ways]
        """For each track, where the tram is off it, and past any contactor that frees its signals."""
        for touch in self.touches:
            index = touch.way.index
            self.clear_at[index] = max(self.clear_at[index], touch.high)
        self.berths = {way: self._berth(way) for way in self.ways if way.track.kind == "loop"}
        self.stops = [self._stop(number) for number in range(len(path.halts))]
        """Where the front stands at each halt."""
        turned = not path.halts[0].length
        gates = find_gates(survey, self.ways, self.touches, self.berths, turned=turned)
        self.gates = [gate for gate in gates if gate.limit >= self.stops[0]]
        for gate in self.gates:
            self._check_room(gate)
        self.limits = [gate.limit for gate in self.gates]
        found = find_checkpoints(
            survey, self.ways, self.gates, self.berths, self.short_of_contactors
        )
        self.checkpoints = [each for each in found if each.way.low > self.stops[0]]
        self.checkpoint_at = {each.gate: each for each in self.checkpoints if each.gate}
        self.insides = [
            self._inside(halt, stop) for halt, stop in zip(path.halts, self.stops, strict=True)
        ]
        """At each halt, how far a tram in a queue must have come to count as there."""

    @cached_property
    def speeds(self) -> SpeedLimits:
        blocks = (way for way in self.ways if way.is_a_block and way.index)
        proved = {way for way in blocks if self._survey.proves_clear(way.going)}
        return SpeedLimits(self.ways, self.touches, proved)

    def way_at(self, x: float) -> Way:
        return self.ways[max(0, bisect_right(self.starts, x) - 1)]

    def path_by(self, choices: tuple[int, int]) -> Path:
        """The path by a choice of road in each group."""
        if choices == (0, 0):
            return self.path
        return self._survey.layout.paths[self.path.variants[choices[0]][choices[1]]]

    def roads(self, way: Way) -> list[Step]:
        """The steps that a tram may be given here, by choice. The first is its own."""
        if way.group is None:
            return [way.step]
        choices = range(self._survey.layout.places[way.track.of].roads)
        paths = (self.path_by((0, each) if way.group else (each, 0)) for each in choices)
        return [path.steps[way.index] for path in paths]

    def contactor_near(self, x: float) -> Touch | None:
        """The contactor that the wheel would be too near if the tram stood at `x`."""
        index = bisect_left(self._touch_lows, x + RUN_THROUGH - NEAR) - 1
        near = index >= 0 and x < self.touches[index].high + RUN_THROUGH - NEAR
        return self.touches[index] if near else None

    def short_of_contactors(self, x: float) -> float:
        while touch := self.contactor_near(x):
            x = touch.low - RUN_THROUGH
        return round(x, 4)

    def is_among_automatics(self, gate: Gate) -> bool:
        """Whether a signal leads into, or stands in, a section that has automatic signals."""
        ways = gate.way, self.way_at(gate.limit)
        entries = (each for way in ways for each in self._survey.entries[way.going])
        return bool(gate.boxes) and any(
            each.intermediate and not each.signalman for each in entries
        )

    def siding_at(self, halt: int) -> Signalman | None:
        """The man who works the siding at a halt, if it has one."""
        return self._survey.sidings.get(self.path.halts[halt].place)

    def refuge_behind(self, x: float) -> Gate | None:
        """The last place passed where a tram can wait clear of the single track."""
        passed = self.gates[: bisect_left(self.limits, x - NEAR)]
        return next((gate for gate in reversed(passed) if gate.refuge), None)

    def _way(self, index: int, group: int | None) -> Way:
        survey, steps = self._survey, self.path.steps
        step = steps[index]
        track, end = survey.layout.tracks[step.track], step.start + step.length
        places = track.of, track.of
        if track.kind != "loop":
            section = survey.layout.sections[track.of]
            forward = (track.direction or step.heading) > 0
            places = (section.origin, section.to) if forward else (section.to, section.origin)
        # On a small ring a track comes round again, and can be watched in only one place.
        first, last, sight, seen = index, index, track.sight, {step.track}
        while last + 1 < len(steps) and steps[last + 1].start < end + max(sight, LOOK_AHEAD):
            if steps[last + 1].track in seen:
                sight = min(sight, steps[last + 1].start - end)
                break
            last += 1
            seen.add(steps[last].track)
        behind = step.start - self.length - LOOK_BACK
        while first and steps[first].start > behind and steps[first - 1].track not in seen:
            first -= 1
            seen.add(steps[first].track)
        return Way(
            index=index,
            step=step,
            track=track,
            low=step.start,
            high=round(end + self.length, 4),
            places=places,
            beside=survey.roads.get((track.kind, track.of, -track.direction or 2)),
            in_view=slice(first, last + 1),
            sight=sight,
            group=group,
            junction=survey.junction(steps[index - 1], step) if index else None,
            is_a_block=track.kind == "single"
            or (track.kind == "double" and track.of in survey.guarded),
        )

    def _find_strips(self) -> None:
        self.touches: list[Touch] = []
        self.treads: list[Touch] = []
        """Track circuits."""
        before = None
        for way in (way for way in self.ways if way.track.kind != "loop"):
            for strip in self._survey.strips[way.going]:
                low = round(way.low + strip.offset, 4)
                if strip.axles:
                    self.treads.append(
                        Touch(strip, low, round(low + strip.length + self.length, 4), way)
                    )
                elif strip.coming_from in (None, before):
                    low = round(low + self.length / 2, 4)  # the wheel is at the car's middle
                    self.touches.append(Touch(strip, low, low + strip.length, way))
            before = way.track.of
        self.touches.sort(key=lambda touch: touch.low)
        self._touch_lows = [touch.low for touch in self.touches]
        zones: list[Zone] = [*self.ways, *self.touches, *self.treads]
        self.marks = [Mark(zone.low, True, zone) for zone in zones]
        self.marks += [Mark(zone.high, False, zone) for zone in zones]
        self.marks.sort(key=lambda mark: mark.x)

    def _berth(self, way: Way) -> float:
        """Where it stands in a loop: past the restoring contactor, and short of the setting one."""
        loop, length = way.step.length, self.length
        if loop < length + 2 * CLEARANCE:
            raise self._too_long(f"the {loop:g} m loop at {way.track.of}")
        front, furthest = loop * (1 - BERTH / LOOP_LENGTH) + length / 2, loop - CLEARANCE
        direction = way.track.direction * way.step.heading
        if before := self._survey.setting_before(way.track.of, direction):
            furthest = min(furthest, loop - before + length / 2)
            front = min(front, max(furthest - RUN_UP, (furthest + length + 2 * CLEARANCE) / 2))
        least = length + CLEARANCE
        if way.index and (restored := self.clear_at[way.index - 1] - way.low) > length:
            least = max(least, restored + min(RUN_THROUGH, max(0.05, 0.7 * (furthest - restored))))
        return round(way.low + min(max(front, least), loop - CLEARANCE), 4)

    def _stop(self, number: int) -> float:
        halts, length = self.path.halts, self.length
        halt = halts[number]
        if halt.length:
            return self.berths[self.way_at(halt.start)]
        # A tram that turns draws forward, if it must, to stand clear of the points that it came by.
        if number == 0:  # its rear is where its front was
            way = self.ways[0]
            return min(halt.start + length, max(way.end - self._room(way.places[1]), length))
        if number == len(halts) - 1:
            way = self.ways[-1]
            return max(halt.start, min(way.low + length + self._room(way.places[0]), way.end))
        touch = self.contactor_near(halt.start)
        return round(touch.high + RUN_THROUGH, 4) if touch else halt.start

    def _room(self, place: str) -> float:
        if self._survey.layout.places[place].length:
            return STAND_OFF + CLEARANCE
        return JUNCTION_ROOM + self._survey.longest / 2

    def _inside(self, halt: Halt, stop: float) -> float:
        if not halt.length:
            return stop
        index = bisect_right(self._touch_lows, stop) - 1
        contactor = self.touches[index].high if index >= 0 else 0
        return min(stop, max(halt.start + self.length, contactor))

    def _check_room(self, gate: Gate) -> None:
        """Refuse a tram that could not stop between its setting contactor and the points."""
        if gate.entry and gate.entry.contactor:
            touch, behind = gate.touch, self.berths.get(self.ways[gate.way.index - 1], 0)
            loop = self.ways[gate.way.index - 1].step.length
            cramped = behind and loop < self.length + LEAST_SPARE
            if touch is None or cramped or touch.high + CLEARANCE > gate.limit + NEAR:
                room = f"the room between contactor {gate.entry.contactor} and its points"
                raise self._too_long(room)
            if (near := self.contactor_near(gate.wait)) and near is not touch and not behind:
                gate.wait = self.short_of_contactors(gate.wait)

    def _too_long(self, room: str) -> InputError:
        return InputError(
            f"a tram of {self.length:g} m is too long for {room}",
            "Shorten the tram, or lengthen the loop with `network.loop_length` or `network.places`.",
        )
