"""The safety monitor. It knows everything and influences nothing."""

from __future__ import annotations

from collections import defaultdict, deque

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.messages import (
    Aspect,
    Errand,
    Faults,
    Incident,
    Motion,
    Order,
    Presence,
    Refusal,
    SectionMove,
    Status,
    Supply,
    Wheel,
    Word,
)
from ...schemas.scenario import IncidentKind
from ...schemas.units import ms
from ..line.motion import Trajectory
from .causes import Causes
from .deadlocks import Wait, jammed, waiting_for
from .livelocks import SETTING_BACK, Livelocks

EXPOSURE_MS = 1000
"""How long a tram may be without a stop showing against oncoming ones."""
ROUND_MS = 600_000
"""How often trams that wait for one another in a ring are looked for, and how long they must have."""
STOOD_MS = 30_000
"""At the end of the run, a tram that has waited this long may be part of a jam."""


class Monitor(Agent):
    """Owns a picture of who is on each single track and what protects them, and reports incidents."""

    def __init__(self, layout: Layout) -> None:
        super().__init__("monitor")
        self._layout = layout
        self._causes = Causes(layout)
        self._guards = {
            (section.id, section.origin if guard.heading > 0 else section.to): guard.boxes
            for guard in layout.guards
            for section in [layout.sections[guard.section]]
        }
        self._circuits = {
            Aspect.topic_for(box.id): (box.id, box.circuit) for box in layout.boxes.values()
        }
        self._circuits |= {
            Wheel.topic_for(each.id): (each.id, layout.boxes[each.box].circuit)
            for each in layout.contactors.values()
        }
        self._at_stop: set[str] = set()
        self._alight: dict[str, set[str]] = defaultdict(set)
        self._dead: set[str] = set()
        self._inside: dict[str, dict[str, str]] = defaultdict(dict)
        """The trams on each single track, each with the place that it came from."""
        self._exposed: dict[tuple[str, str], int] = {}
        self._statuses: dict[str, tuple[int, Status]] = {}
        self._ending: set[str] = set()
        """Owners with a fault that will end by itself."""
        self._fetching: set[str] = set()
        """Circuits whose staff or tokens are being fetched."""
        self._livelocks = Livelocks(layout)
        self._wrecks: set[frozenset[str]] = set()
        """Pairs whose collision has been reported, and of which one at least is still wrecked."""
        self._told: set[tuple[str, ...]] = set()
        """Incidents that have been reported and are still going on."""

    async def run(self) -> None:
        for model in (Aspect, Errand, Refusal, SectionMove, Supply, Status, Wheel, Word):
            self.subscribe(model.topic_for("+"))
        self.subscribe(Faults.topic_for("+", "+"))
        self.subscribe(Order.topic_for("+", "+"))
        for track in self._layout.tracks.values():
            if track.kind == "single":
                self.subscribe(Presence.topic_for(track.id, "+"))
        end = ms(self._layout.duration)
        next_round = min(ROUND_MS, end)
        while True:
            wake = min(next_round, *self._exposed.values()) if self._exposed else next_round
            for envelope in await self.wait(wake):
                self._hear(envelope)
            if self._exposed:
                for key in [key for key, due in self._exposed.items() if due <= self.now]:
                    del self._exposed[key]
                    self._report("unprotected", key[0], [key[1]])
            if self.now >= next_round:
                self._find_jams(final=self.now >= end)
                next_round = NEVER if self.now >= end else min(self.now + ROUND_MS, end)

    def _hear(self, envelope: Envelope) -> None:
        message = envelope.message
        if type(message) is Aspect:
            box, name = self._circuits[envelope.topic]
            circuit = self._layout.circuits[name]
            self._causes.stories[name].append(envelope)
            (self._alight[name].add if message.lit else self._alight[name].discard)(box)
            stop = any(lamp in circuit.stop for lamp in message.lit)
            (self._at_stop.add if stop else self._at_stop.discard)(box)
            for section in circuit.sections:
                self._check_protection(section)
        elif type(message) is Wheel:
            if message.on:
                self._begin_story(self._circuits[envelope.topic][1]).append(envelope)
        elif type(message) is Presence:
            section = envelope.subject
            if message.state == "on" and self._inside[section]:
                self._check_opposing(section)
        elif type(message) is SectionMove:
            self._move(envelope, message)
        elif type(message) is Status:
            self._note_status(envelope, message)
        elif type(message) is Supply:
            (self._dead.discard if message.volts else self._dead.add)(envelope.subject)
            self._causes.note("substation", envelope.subject, envelope)
            for section in self._inside:
                self._check_protection(section)
        elif type(message) is Word:
            self._causes.note("tram", message.speaker, envelope)
        elif type(message) is Refusal:
            self._causes.note_refusal(envelope, message)
        elif type(message) is Errand:
            if message.job == "carry":
                called = message.state == "called"
                (self._fetching.add if called else self._fetching.discard)(envelope.subject)
            self._causes.note("circuit", envelope.subject, envelope)
        else:
            _, kind, owner = envelope.topic.split("/")
            self._causes.note(kind, owner, envelope)
            if type(message) is Faults:
                ending = any(each.action.lasts for each in message.active)
                (self._ending.add if ending else self._ending.discard)(owner)

    def _begin_story(self, name: str) -> deque[Envelope]:
        """A circuit's story so far, which starts afresh if the circuit is empty and dark."""
        story = self._causes.stories[name]
        if not self._alight[name] and not self._trams_in(name):
            story.clear()
        return story

    def _trams_in(self, circuit: str) -> list[str]:
        sections = self._layout.circuits[circuit].sections
        return [tram for section in sections for tram in self._inside[section]]

    def _queued_out_of(self, circuit: str) -> list[str]:
        """A tram that is off the single track, but is kept from reaching the restoring contactor."""
        story = self._causes.stories[circuit]
        if not story or not isinstance(story[-1].message, SectionMove):
            return []
        tram = story[-1].subject
        _, status = self._statuses.get(tram, (0, None))
        return [tram] if status and status.doing == "waiting_behind" else []

    def _move(self, envelope: Envelope, move: SectionMove) -> None:
        tram, section = envelope.subject, move.section
        inside = self._inside[section]
        circuit = self._layout.sections[section].circuit
        if circuit is None and not inside:
            self._causes.stories[section].clear()
        self._causes.stories[circuit or section].append(envelope)
        if move.state == "entered":
            inside[tram] = move.origin
            self._check_protection(section)
            if len(inside) > 1:
                self._check_opposing(section)
        else:
            del inside[tram]
            _, status = self._statuses.get(tram, (0, None))
            if through := not (status and status.doing in SETTING_BACK):
                self._livelocks.got_through(section)
            self._exposed.pop((section, tram), None)
            if self._told:
                over = {key for key in self._told if key[1] == section and tram in key[2:]}
                self._told -= {key for key in over if key[0] != "deadlock" or through}

    def _note_status(self, envelope: Envelope, status: Status) -> None:
        tram = envelope.subject
        self._statuses[tram] = envelope.t, status
        if status.doing == "stabled":
            del self._statuses[tram]
        elif status.doing != "running":
            self._causes.note("tram", tram, envelope)
        if status.doing in SETTING_BACK:
            self._check_progress(tram)
        if status.doing == "wrecked" and status.other:
            if (pair := frozenset((tram, status.other))) not in self._wrecks:
                self._wrecks.add(pair)
                self._publish(
                    Incident(kind="collision", section=self._where(tram), trams=tuple(sorted(pair)))
                )
        elif self._wrecks:
            wrecked = {
                name for name, (_, each) in self._statuses.items() if each.doing == "wrecked"
            }
            self._wrecks = {pair for pair in self._wrecks if pair & wrecked}

    def _check_progress(self, tram: str) -> None:
        for envelope in self.peek(Motion.topic_for(tram)):
            if isinstance(motion := envelope.message, Motion) and motion.path:
                section = self._livelocks.set_back(tram, motion.path, self._front(tram), self.now)
                if section:
                    waits = {tram: f"a way through {section}, setting back again and again"}
                    self._report("deadlock", section, [tram], waits)

    def _check_protection(self, section: str) -> None:
        for tram, origin in self._inside[section].items():
            boxes = self._guards.get((section, origin))
            if (
                not boxes
                or not self._at_stop.isdisjoint(boxes)
                or self._layout.boxes[boxes[0]].feed in self._dead
            ):
                self._exposed.pop((section, tram), None)
            else:
                self._exposed.setdefault((section, tram), self.now + EXPOSURE_MS + 1)

    def _check_opposing(self, section: str) -> None:
        fronts = []
        for envelope in self.peek(Presence.topic_for(section, "+")):
            tram, on = envelope.topic.split("/")[2], envelope.message
            if isinstance(on, Presence) and tram in self._inside[section]:
                centre = self._front(tram) - on.length / 2
                fronts.append((on.heading * (centre - on.origin), on.heading, tram))
        for low, heading, one in fronts:
            for high, other_heading, other in fronts:
                if heading > 0 > other_heading and low < high:
                    self._report("opposing", section, sorted((one, other)))

    def _front(self, tram: str) -> float:
        (envelope,) = self.peek(Motion.topic_for(tram))
        motion = envelope.message
        assert isinstance(motion, Motion)
        return Trajectory(envelope.t, motion.x, motion.segments).at(self.now)[0]

    def _where(self, tram: str) -> str | None:
        """The section or loop that a tram's front is in."""
        for envelope in self.peek(Motion.topic_for(tram)):
            if isinstance(motion := envelope.message, Motion) and motion.path:
                return self._layout.track_at(motion.path, self._front(tram)).of
        return None

    def _find_jams(self, *, final: bool) -> None:
        layout, waits, sections = self._layout, dict[str, Wait](), {}
        for tram, (since, status) in self._statuses.items():
            if self.now - since < (STOOD_MS if final else ROUND_MS):
                continue
            circuit = layout.boxes[status.box].circuit if status.box else None
            if status.section in layout.sections:
                circuit = layout.sections[status.section].circuit
            inside, lasting = [], tram not in self._ending
            if circuit:
                inside = self._trams_in(circuit) + self._queued_out_of(circuit)
                story = self._causes.stories[circuit]
                still = not story or self.now - story[-1].t >= STOOD_MS
                still = still and circuit not in self._fetching
                lasting = still and self._ending.isdisjoint(self._causes.owners(circuit))
            if wait := waiting_for(tram, status, inside, lasting, layout):
                waits[tram] = wait
                sections[tram] = layout.circuits[circuit].sections if circuit else ()
        for group in jammed(waits, rings_only=not final):
            known = [key for key in self._told if key[0] == "deadlock" and group.keys() & key[2:]]
            if known and (not final or any(group.keys() <= set(key) for key in known)):
                continue
            near = [name for tram in group for name in (*sections[tram], self._where(tram)) if name]
            self._report("deadlock", near[0] if near else None, list(group), group, near)

    def _report(
        self,
        kind: IncidentKind,
        section: str | None,
        trams: list[str],
        waits: dict[str, str] | None = None,
        near: list[str] | None = None,
    ) -> None:
        key = (kind, section or "", *trams)
        if key not in self._told:
            self._told.add(key)
            self._publish(
                Incident(kind=kind, section=section, trams=tuple(trams), waits=waits), near
            )

    def _publish(self, incident: Incident, near: list[str] | None = None) -> None:
        why = self._causes.chain(near or [incident.section or ""], incident.trams, self.now)
        self.publish(Incident.topic, incident.model_copy(update={"why": why}))
