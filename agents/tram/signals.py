"""The signals that a driver is watching, and which of their greens he set himself."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from ...broker.kernel.agent import Agent
from ...rules.aspects import DARK, FLICKER_MS, STEADY_MS, Lights, read
from ...rules.base import rule_book
from ...schemas.envelope import Envelope
from ...schemas.layout import Circuit
from ...schemas.messages import Aspect
from ..line.features import Gate
from .state import CarState, Pass

CHANGES_KEPT = 12


class Signals:
    """Owns the latest changes of each box being watched, and the set of his own greens."""

    def __init__(self, bus: Agent, car: CarState) -> None:
        self._bus = bus
        self._car = car
        self.changes: dict[str, deque[tuple[int, Lights]]] = {}
        """For each box, when it changed and to what, oldest first."""
        self._mine: dict[str, Gate] = {}
        """Each box whose green he set, and where. On a ring he comes to the same box again."""
        self._judged: dict[Gate, Pass] = {}
        """Contacts that have got him his greens, and so cannot do it again."""

    def watch(self, boxes: Iterable[str]) -> None:
        """Watch these boxes and no others."""
        boxes = tuple(boxes)
        for box in boxes:
            if box not in self.changes:
                self.changes[box] = deque([(0, DARK)], CHANGES_KEPT)
                for envelope in self._bus.subscribe(f"box/{box}/aspect"):
                    self.note(envelope)
        for box in [box for box in self.changes if box not in boxes]:
            del self.changes[box]
            self._bus.unsubscribe(f"box/{box}/aspect")
        if not boxes:
            self._judged.clear()

    def note(self, envelope: Envelope) -> None:
        box, aspect = envelope.subject, envelope.message
        if box in self.changes and type(aspect) is Aspect:
            circuit = self._circuit(box)
            self.changes[box].append((envelope.t, read(aspect.lit, circuit.stop, circuit.proceed)))

    def lights(self, box: str) -> Lights:
        return self.changes[box][-1][1]

    def red(self, gate: Gate) -> str | None:
        """A box at the gate that shows stop, if any does."""
        return next((box for box in gate.boxes if self.lights(box).red), None)

    def all_green(self, gate: Gate) -> bool:
        return all(self.lights(box).green for box in gate.boxes)

    def is_mine(self, box: str) -> bool:
        return box in self._mine

    def all_mine(self, gate: Gate) -> bool:
        return all(self._mine.get(box) is gate for box in gate.boxes) and self.all_green(gate)

    def claim(self, gate: Gate) -> None:
        """Work out which greens are his own: those that came on as his wheel made contact."""
        car, touch, book = self._car, gate.touch, gate.book
        latest = car.touched.get(touch) if touch else None
        for box in gate.boxes:
            if self._mine.get(box, gate) is not gate:
                del self._mine[box]
            seen = self.changes[box]
            since, lights = seen[-1]
            if not lights.green:
                if car.now - since >= STEADY_MS and car.voltage:
                    self._mine.pop(box, None)
                    if gate.entry and gate.entry.retires:
                        self._mine.clear()  # so the green that he set at the loop has gone too
            elif touch and book and latest and latest is not self._judged.get(gate):
                changed = any(latest.on < t <= latest.off + FLICKER_MS for t, _ in seen)
                if latest.worked != touch.strip.contactor:
                    if latest.worked:  # he has counted himself out again
                        self._mine.pop(box, None)
                elif changed and book.after_contact(self._before(gate, box, latest.on), lights):
                    self._mine[box] = gate
        if latest and self.all_mine(gate):
            self._judged[gate] = latest

    def forget_greens(self, but: tuple[str, ...] = ()) -> None:
        self._mine = {box: gate for box, gate in self._mine.items() if box in but}

    def note_outage(self) -> None:
        """The power has been off, which puts out his greens unless the apparatus remembers them."""
        books = (rule_book(self._circuit(box).working) for box in self._mine)
        if not any(book.keeps_green_through_outage for book in books):
            self._mine.clear()

    def _before(self, gate: Gate, box: str, time: int) -> Lights:
        """What a box showed before a time, less flickers and what the rule book ignores."""
        ended = self._car.now
        for since, lights in reversed(self.changes[box]):
            real = ended - since >= FLICKER_MS or not since
            if since <= time and real and gate.book and gate.book.remembers(lights):
                return lights
            ended = since
        return DARK

    def _circuit(self, box: str) -> Circuit:
        layout = self._car.layout
        return layout.circuits[layout.boxes[box].circuit]
