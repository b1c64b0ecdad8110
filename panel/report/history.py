"""What a report needs to know of a run, gathered from its messages. Times are in seconds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from ...schemas.describe import describe
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.messages import (
    Aspect,
    BoxState,
    Call,
    Errand,
    Fault,
    Faults,
    Incident,
    Instruction,
    Message,
    Motion,
    Order,
    Request,
    SectionMove,
    Status,
    Supply,
    TripMark,
    Wheel,
    Word,
)
from .movements import Movements, Trace

_STOPPAGES = frozenset(
    {"consulting", "no_light", "setting_back", "facing", "backing_out", "held_back", "lifted"}
    | {"no_power", "dewired", "held", "failed", "wrecked", "overran", "tripped"}
)


@dataclass(slots=True)
class Spell:
    """A period in which something held, such as a lamp being lit.

    One that is still going on when the history ends lasts until then.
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
class Stoppage(Spell):
    """A time for which a tram could not go on, whether it was due to or not. `what` says why."""

    tram: str
    status: Status


class Intervention(NamedTuple):
    """A step taken by the traffic office, a pilot or a lineman."""

    t: float
    text: str
    hold: Spell | None = None
    """If it holds a tram: for how long the objection stood. Its `what` is the tram's name."""


class History:
    """Gathers a run's messages into records: lamps lit, stoppages, passages, trip times and so on.

    Call it with every message in order. It alone writes those records, and the rest of the report
    reads them.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.end = layout.duration
        self.last = 0.0
        """The time of the latest message."""
        self.messages = 0
        self.is_cut_short = False
        self.lamps: dict[tuple[str, str], list[Spell]] = defaultdict(list)
        """By box and lamp."""
        self.parts: dict[tuple[str, str], list[Spell]] = defaultdict(list)
        """By box and part: each time that it stood anywhere but where it began."""
        self.outages: dict[str, list[Spell]] = defaultdict(list)
        self.supplies: dict[str, Supply] = {}
        self.passages: dict[str, list[Passage]] = defaultdict(list)
        self.contacts: dict[str, list[tuple[float, str]]] = defaultdict(list)
        """By tram: when it came on to each contactor."""
        self.stoppages: dict[str, list[Stoppage]] = defaultdict(list)
        """By tram."""
        self.statuses: dict[str, Status] = {}
        self.movements = Movements(layout)
        self.trips = self.movements.trips
        self.incidents: list[tuple[float, Incident]] = []
        self.faults: list[tuple[float, str]] = []
        self.in_force: dict[tuple[str, str], list[tuple[float, Fault]]] = {}
        """By kind of owner, and owner: the faults that have not ended, and when each began."""
        self.interventions: list[Intervention] = []
        self._stopped: dict[str, Stoppage] = {}
        self._manners: dict[str, Status] = {}
        """How each tram was last running."""
        self._held: dict[str, Spell] = {}
        self._inside: dict[tuple[str, str], Passage] = {}
        self._lit: dict[str, tuple[str, ...]] = {}
        self._rest: dict[str, dict[str, str]] = {}
        self._positions: dict[str, dict[str, str]] = {}

    def __call__(self, envelopes: Iterable[Envelope]) -> None:
        for envelope in envelopes:
            message, t = envelope.message, envelope.t / 1000
            self.last = t
            self.messages += 1
            if type(message) is BoxState:
                self._move_parts(t, envelope.subject, message.positions)
            elif type(message) is Aspect:
                self._light(t, envelope.subject, message.lit)
            elif type(message) is Wheel:
                if message.on:
                    self.contacts[message.tram].append((t, envelope.subject))
            elif type(message) is Motion:
                self.movements.move(t, envelope.subject, message)
            elif type(message) is Call:
                self.movements.call(t, envelope.subject, message)
            elif type(message) is TripMark:
                self.movements.mark(t, envelope.subject, message)
            elif type(message) is Status:
                self._stop(envelope, message)
            elif type(message) is SectionMove:
                self._pass(t, envelope.subject, message)
            elif type(message) is Request:
                self._release(t, envelope.subject)
            elif type(message) is Supply:
                self.supplies[envelope.subject] = message
                self._turn(self.outages[envelope.subject], t, None if message.volts else "off")
            elif type(message) is Incident:
                self.incidents.append((t, message))
            elif type(message) is Faults:
                self._strike(envelope, message)
            elif _intervenes(message):
                self._intervene(envelope)

    def cut_short(self) -> None:
        """End everything at the latest message, since what followed it is not known."""
        self.end, self.is_cut_short = self.last, True
        records = self.lamps, self.parts, self.outages, self.passages, self.stoppages
        spells: list[Iterable[Spell]] = [each for record in records for each in record.values()]
        for spell in chain(*spells, self._held.values()):
            spell.end = min(spell.end, self.end)

    def traces(self) -> Iterator[Trace]:
        return self.movements.traces(self.end)

    def is_stopped(self, tram: str) -> bool:
        """Whether its latest status says that it cannot go on."""
        return tram in self._stopped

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

    def _stop(self, envelope: Envelope, status: Status) -> None:
        tram, t = envelope.subject, envelope.t / 1000
        self.statuses[tram] = status
        if before := self._stopped.pop(tram, None):
            before.end = t
        if status.doing.startswith("waiting") or status.doing in _STOPPAGES:
            words = describe(envelope, self.layout) or status.doing
            self._stopped[tram] = Stoppage(t, self.end, words, tram, status)
            self.stoppages[tram].append(self._stopped[tram])
        elif status != self._manners.get(tram):
            self._manners[tram] = status
            if (
                status.doing == "piloted"
            ):  # `Pilot` would not do: it is sent for a written order too
                self._intervene(envelope)

    def _pass(self, t: float, tram: str, move: SectionMove) -> None:
        if move.state == "entered":
            passage = self._inside[tram, move.section] = Passage(t, self.end, tram, move.origin)
            self.passages[move.section].append(passage)
        elif (tram, move.section) in self._inside:
            self._inside.pop((tram, move.section)).end = t

    def _strike(self, envelope: Envelope, faults: Faults) -> None:
        t, (_, kind, owner) = envelope.t / 1000, envelope.topic.split("/")
        self.in_force[kind, owner] = [
            (since, fault)
            for since, fault in self.in_force.get((kind, owner), ())
            if fault in faults.active and fault != faults.began
        ] + ([(t, faults.began)] if faults.began else [])
        if text := describe(envelope, self.layout):
            self.faults.append((t, text))

    def _intervene(self, envelope: Envelope) -> None:
        t, message, hold = envelope.t / 1000, envelope.message, None
        text = describe(envelope, self.layout)
        if type(message) is Instruction:
            tram = envelope.topic.split("/")[2]
            self._release(t, tram)
            if text and message.says == "wait":
                hold = self._held[tram] = Spell(t, self.end, tram)
        if text:
            self.interventions.append(Intervention(t, text, hold))

    def _release(self, t: float, tram: str) -> None:
        """A new request, or a new answer, ends the traffic office's last objection."""
        if hold := self._held.pop(tram, None):
            hold.end = t


def _intervenes(message: Message) -> bool:
    if type(message) is Word:
        return message.says in ("pass_signal", "set_back")
    if type(message) is Order:
        return message.action.do in ("reset", "repair")
    return type(message) in (Instruction, Errand)
