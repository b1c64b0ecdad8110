"""Frees a jam that a fault has left behind, by having one tram taken off the line for a while."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.layout import Layout
from ...schemas.messages import Instruction, Status
from .observer import Observer
from .register import Register
from .regulation import Regulation

ROUND_MS = 60_000
STOOD_MS = 240_000
"""How long trams must have waited for one another before one is ordered off."""

_FOR_A_TRAM = ("waiting_behind", "waiting_oncoming", "waiting_room", "facing", "held_back")
_FOR_A_SIGNAL = ("waiting_red", "waiting_green", "waiting_authority", "waiting_pilot")


class JamBreaker:
    """Owns the time of its next round. It makes none until something has gone wrong.

    Regulation keeps a sound line from jamming. But a fault can put trams where it would never have
    let them go, with no room to set back.
    """

    def __init__(
        self,
        bus: Agent,
        layout: Layout,
        register: Register,
        regulation: Regulation,
        observer: Observer,
    ) -> None:
        self._bus = bus
        self._layout = layout
        self._register = register
        self._regulation = regulation
        self._observer = observer
        self._due = NEVER

    def alert(self) -> None:
        if self._due == NEVER and self._regulation.active:
            self._due = self._bus.now + ROUND_MS

    def attend(self) -> int:
        """Make a round if one is due, and return when the next is."""
        if self._due <= self._bus.now:
            self._due = self._bus.now + ROUND_MS
            self._regulation.catch_up()
            if ring := self._ring():
                order = Instruction(says="leave_line", request=0)
                self._bus.publish(Instruction.topic_for(min(ring, key=self._difficulty)), order)
        return self._due

    def _ring(self) -> list[str]:
        """The trams that wait, however indirectly, for themselves."""
        waits: dict[str, set[str]] = {}
        for tram in self._register.entries:
            since, status = self._observer.status(tram) or (NEVER, None)
            if status and since + STOOD_MS <= self._bus.now:
                waits[tram] = self._awaited(tram, status) - {tram}
        while True:
            wanted = {other for others in waits.values() for other in others}
            free = [
                tram for tram in waits if tram not in wanted or waits.keys().isdisjoint(waits[tram])
            ]
            if not free:
                return [tram for tram in waits if self._register.entries[tram].claims[0].entered]
            for tram in free:
                del waits[tram]

    def _awaited(self, tram: str, status: Status) -> set[str]:
        layout, others = self._layout, set[str]()
        if status.doing in _FOR_A_TRAM and status.other:
            others.add(status.other)
        if status.doing == "held_back":
            awaited = {journey.tram for journey in self._regulation.awaited} - {tram}
            others.update(awaited or self._register.entries)
        if status.doing in _FOR_A_SIGNAL:
            name = layout.boxes[status.box].circuit if status.box else None
            name = name or layout.sections[status.section or ""].circuit
            tracks = layout.tracks_of(layout.circuits[name].sections if name else ())
            inside = [
                each for name in tracks for each in self._register.queues[name] if each.entered
            ]
            inside += [each for each in self._observer.lingering() if each.track in tracks]
            others.update(each.journey.tram for each in inside)
        return others

    def _difficulty(self, tram: str) -> tuple[int, str]:
        """A tram in a loop is the easiest to shunt aside."""
        claims = self._register.entries[tram].claims
        kinds = [self._layout.tracks[each.track].kind for each in claims if each.entered]
        return (0 if kinds == ["loop"] else 1 if "loop" in kinds else 2), tram
