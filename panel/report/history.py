"""What a report needs to know of a run, gathered from its messages. Times are in seconds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from ...schemas.describe import describe
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.messages import (
    Aspect,
    BoxState,
    Errand,
    Faults,
    Incident,
    Instruction,
    Message,
    Motion,
    SectionMove,
    Status,
    Supply,
    TripMark,
    Word,
)

_STOPPAGES = frozenset(
    {"consulting", "no_light", "setting_back", "facing", "backing_out", "held_back"}
    | {"no_power", "dewired", "held", "failed", "wrecked", "overran", "tripped"}
)


@dataclass(slots=True)
class Spell:
    """A period in which something held, such as a lamp being lit.

    One that is still going on when the run ends lasts until then.
    """

    start: float
    end: float
    what: str

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(slots=True)
class Passage(Spell):
    """A tram's time on a single track, entered from `origin`. `what` is the tram's name."""

    origin: str


@dataclass(slots=True)
class Wait(Spell):
    """A time for which a tram was held up. `what` gives the reason in words."""

    tram: str
    trip: str | None
    status: Status


@dataclass(slots=True)
class Trace:
    """A tram's way along one path, by whichever roads, as times and positions."""

    tram: str
    trip: str | None
    path: str
    points: list[tuple[float, float]] = field(default_factory=list)


@dataclass(slots=True)
class TripTimes:
    started: float | None = None
    completed: float | None = None
    due: float | None = None

    @property
    def delay(self) -> float | None:
        return None if self.completed is None or self.due is None else self.completed - self.due


class History:
    """Gathers a run's messages into records: lamps lit, waits, passages, trip times and so on.

    Call it with every message in order. It alone writes those records, and the rest of the report
    reads them.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.end = layout.duration
        self.lamps: dict[tuple[str, str], list[Spell]] = defaultdict(list)
        """By box and lamp."""
        self.parts: dict[tuple[str, str], list[Spell]] = defaultdict(list)
        """By box and part: each time that it stood anywhere but where it began."""
        self.outages: dict[str, list[Spell]] = defaultdict(list)
        self.passages: dict[str, list[Passage]] = defaultdict(list)
        self.waits: list[Wait] = []
        self.trips = {name: TripTimes() for name in layout.trips}
        self.incidents: list[tuple[float, Incident]] = []
        self.faults: list[tuple[float, str]] = []
        self.interventions: list[tuple[float, str]] = []
        """The traffic office's holds and orders, and errands, in words."""
        self._traces: list[Trace] = []
        self._moving: dict[str, tuple[Trace, float, Motion]] = {}
        self._trip: dict[str, str] = {}
        self._before_trip: dict[str, list[Wait]] = defaultdict(list)
        """Waits that delay the start of each tram's next trip."""
        self._waiting: dict[str, Wait] = {}
        self._inside: dict[tuple[str, str], Passage] = {}
        self._lit: dict[str, tuple[str, ...]] = {}
        self._rest: dict[str, dict[str, str]] = {}
        self._positions: dict[str, dict[str, str]] = {}

    def __call__(self, envelopes: Iterable[Envelope]) -> None:
        for envelope in envelopes:
            message, t = envelope.message, envelope.t / 1000
            if type(message) is BoxState:
                self._move_parts(t, envelope.subject, message.positions)
            elif type(message) is Aspect:
                self._light(t, envelope.subject, message.lit)
            elif type(message) is Motion:
                self._move_tram(t, envelope.subject, message)
            elif type(message) is Status:
                self._wait(envelope, message)
            elif type(message) is SectionMove:
                self._pass(t, envelope.subject, message)
            elif type(message) is TripMark:
                self._mark(t, envelope.subject, message)
            elif type(message) is Supply:
                self._turn(self.outages[envelope.subject], t, None if message.volts else "off")
            elif type(message) is Incident:
                self.incidents.append((t, message))
            elif type(message) is Faults and (text := describe(envelope, self.layout)):
                self.faults.append((t, text))
            elif _intervenes(message) and (text := describe(envelope, self.layout)):
                self.interventions.append((t, text))

    def traces(self) -> Iterator[Trace]:
        """Every tram's movements, with the latest carried on to the end of the run."""
        unfinished = {id(trace): (since, motion) for trace, since, motion in self._moving.values()}
        for trace in self._traces:
            if latest := unfinished.get(id(trace)):
                points = [*trace.points, *_points(*latest, self.end)]
                yield Trace(trace.tram, trace.trip, trace.path, points)
            else:
                yield trace

    def _turn(self, spells: list[Spell], t: float, what: str | None) -> None:
        """End the latest spell if it is still going on, and begin one of `what`."""
        if spells and spells[-1].end > t:
            if spells[-1].what == what:
                return
            spells[-1].end = t
        if what is not None:
            spells.append(Spell(t, self.end, what))

    def _light(self, t: float, box: str, lit: tuple[str, ...]) -> None:
        for lamp in (*self._lit.get(box, ()), *lit):
            self._turn(self.lamps[box, lamp], t, lamp if lamp in lit else None)
        self._lit[box] = lit

    def _move_parts(self, t: float, box: str, positions: dict[str, str]) -> None:
        rest = self._rest.setdefault(box, positions)
        before, self._positions[box] = self._positions.get(box, rest), positions
        for part, position in positions.items() if positions != before else ():
            if position != before.get(part):
                moved = position != rest.get(part)
                self._turn(self.parts[box, part], t, position if moved else None)

    def _move_tram(self, t: float, tram: str, motion: Motion) -> None:
        trace = None
        if latest := self._moving.pop(tram, None):
            trace = latest[0]
            trace.points += _points(latest[1], latest[2], t)
        if motion.path is None:
            return
        path = self.layout.paths[motion.path].variant_of or motion.path
        if trace is None or trace.path != path:
            trace = Trace(tram, self._trip.get(tram), path)
            self._traces.append(trace)
        self._moving[tram] = trace, t, motion

    def _mark(self, t: float, tram: str, mark: TripMark) -> None:
        times = self.trips[mark.trip]
        if mark.state == "completed":
            times.completed, times.due = t, mark.due
            self._trip.pop(tram, None)
            return
        times.started, self._trip[tram] = t, mark.trip
        for wait in self._before_trip.pop(tram, ()):
            wait.trip = mark.trip
        if latest := self._moving.get(tram):
            latest[0].trip = mark.trip

    def _wait(self, envelope: Envelope, status: Status) -> None:
        tram, t = envelope.subject, envelope.t / 1000
        if before := self._waiting.pop(tram, None):
            before.end = t
        if status.doing.startswith("waiting") or status.doing in _STOPPAGES:
            words = describe(envelope, self.layout) or status.doing
            self._waiting[tram] = Wait(t, self.end, words, tram, self._trip.get(tram), status)
            self.waits.append(self._waiting[tram])
            if tram not in self._trip:
                self._before_trip[tram].append(self._waiting[tram])

    def _pass(self, t: float, tram: str, move: SectionMove) -> None:
        if move.state == "entered":
            passage = self._inside[tram, move.section] = Passage(t, self.end, tram, move.origin)
            self.passages[move.section].append(passage)
        elif (tram, move.section) in self._inside:
            self._inside.pop((tram, move.section)).end = t


def _intervenes(message: Message) -> bool:
    if type(message) is Word:
        return message.says == "pass_signal"
    return type(message) is Instruction or type(message) is Errand


def _points(since: float, motion: Motion, until: float) -> Iterator[tuple[float, float]]:
    """Enough points of a motion to draw it: the ends of each segment, and the middle of a curve."""
    lasted = until - since
    for (t, x, v, a), following in pairwise((*motion.segments, (lasted, 0.0, 0.0, 0.0))):
        span = min(following[0], lasted) - t
        if span < 0:
            return
        for elapsed in (0, span / 2, span) if a and span > 2 else (0, span):
            yield since + t + elapsed, motion.x + x + (v + a * elapsed / 2) * elapsed
