"""A signal box: it solves its own circuit, and knows the far end only through its line wires."""

from __future__ import annotations

from collections import deque

from ..broker.agent import NEVER, Agent
from ..circuits.box import BoxCircuit, Conditions, Line, Solution, WireFault, wire_fault
from ..circuits.mechanisms import Position
from ..schemas import netlist
from ..schemas.envelope import Envelope
from ..schemas.layout import Box, Cable, Layout
from ..schemas.messages import (
    Aspect,
    BoxState,
    Buzz,
    Contact,
    Fault,
    Faults,
    Lever,
    Order,
    Reading,
    Supply,
    Terminals,
)
from ..schemas.units import ms

BUZZ_DROPS = 100
"""A relay that drops this often in one burst, with nothing else happening in its box, is buzzing."""
BUZZ_PAUSE_MS = 5000
"""A stillness this long ends a burst."""


class _CableEnd:
    """One cable, as it leaves this box."""

    def __init__(self, cable: Cable, box: str) -> None:
        self.at_from_end = cable.origin == box
        near, far = ("from", "to") if self.at_from_end else ("to", "from")
        self.sends_on = Terminals.topic_for(cable.id, near)
        self.hears_on = Terminals.topic_for(cable.id, far)
        self.wires = [wire.id for wire in cable.wires]
        self.reads_on = [Reading.topic_for(wire) for wire in self.wires if self.at_from_end]
        self.faults: dict[str, tuple[Fault, ...]] = {}
        self.sound_lag = self.lag = ms(cable.delay) - 1
        """Milliseconds that a message waits here, beyond the one that the bus takes."""
        self.loss = 0.0
        self.told: Terminals | None = None
        self.under_way: deque[tuple[int, Terminals]] = deque()

    def afflict(self, wire: str, faults: tuple[Fault, ...]) -> tuple[WireFault, ...]:
        """Take a wire's faults, and return the electrical ones of the whole cable."""
        self.faults[wire] = faults
        active = [(name, fault) for name in self.wires for fault in self.faults.get(name, ())]
        actions = [fault.action for _, fault in active]
        self.lag = self.sound_lag + max((ms(each.by or 0) for each in actions), default=0)
        losses = [
            1.0 if each.chance is None else each.chance for each in actions if each.do == "lose"
        ]
        if max(losses, default=0.0) < self.loss:
            self.told = None  # the far end may have missed the last word
        self.loss = max(losses, default=0.0)
        return tuple(filter(None, (wire_fault(fault, name, self.wires) for name, fault in active)))


class SignalBox(Agent):
    def __init__(self, box: Box, circuit: BoxCircuit, layout: Layout) -> None:
        super().__init__(f"box/{box.id}")
        self._box = box
        self._circuit = circuit
        self._ends = [_CableEnd(layout.cables[name], box.id) for name in box.cables]
        self._state = circuit.rest
        self._volts = layout.substations[box.feed]
        self._lines = [Line(at_from_end=end.at_from_end) for end in self._ends]
        self._faults: frozenset[tuple[str, str]] = frozenset()
        self._moving: dict[int, tuple[str, int]] = {}
        """Parts on their way: where to, and when they arrive."""
        self._drops: dict[int, int] = {}
        self._dropped_at = 0
        self._shown: Solution | None = None
        self._aspect_on = Aspect.topic_for(box.id)
        self._state_on = BoxState.topic_for(box.id)
        self._ports = {end.hears_on: number for number, end in enumerate(self._ends)}
        self._contactors = {
            Contact.topic_for(f"{box.id}.{part.id}"): number
            for number, part in enumerate(circuit.moving)
            if isinstance(part, netlist.Contactor)
        }

    async def run(self) -> None:
        box = self._box
        for topic in (
            *self._ports,
            *self._contactors,
            *(Faults.topic_for("wire", wire) for end in self._ends for wire in end.wires),
            Supply.topic_for(box.feed),
            Lever.topic_for(box.id),
            Faults.topic_for("box", box.id),
            Order.topic_for("box", box.id),
        ):
            self.subscribe(topic)
        while True:
            mail = await self.wait(self._solve())
            if self._drops and self.now - self._dropped_at > BUZZ_PAUSE_MS:
                self._drops.clear()
            if self._moving:
                self._arrive()
            for envelope in mail:
                if type(envelope.message) is not Terminals:
                    self._drops.clear()
                self._hear(envelope)

    def _arrive(self) -> None:
        """Complete the movements that are due."""
        now = self.now
        moves: dict[int, Position] = {
            part: to for part, (to, due) in self._moving.items() if due <= now
        }
        self._move(moves)
        for part, to in moves.items():
            if to == "down":
                self._drops[part], self._dropped_at = self._drops.get(part, 0) + 1, now
                if self._drops[part] == BUZZ_DROPS:
                    self.publish(
                        Buzz.topic_for(self._box.id), Buzz(relay=self._circuit.moving[part].id)
                    )

    def _move(self, moves: dict[int, Position]) -> None:
        if moves:
            self._state = self._circuit.move(self._state, moves)

    def _hear(self, envelope: Envelope) -> None:
        message = envelope.message
        if type(message) is Terminals:
            port = self._ports[envelope.topic]
            self._lines[port] = Line(message, *self._lines[port][1:])
        elif type(message) is Contact:
            self._move({self._contactors[envelope.topic]: "closed" if message.closed else "open"})
        elif type(message) is Supply:
            self._volts = message.volts
        elif type(message) is Lever:
            self._state = self._circuit.by_hand(self._state, message.lever, message.position)
        elif type(message) is Order:
            self._obey(message)
        elif type(message) is Faults:
            _, kind, owner = envelope.topic.split("/")
            if kind == "box":
                self._faults = frozenset(
                    (each.part or "", each.action.do) for each in message.active
                )
            for port, end in enumerate(self._ends):
                if kind == "wire" and owner in end.wires:
                    faults = end.afflict(owner, message.active)
                    self._lines[port] = self._lines[port]._replace(faults=faults)

    def _obey(self, order: Order) -> None:
        circuit, action = self._circuit, order.action
        if action.do == "lever" and order.part and action.position:
            self._state = circuit.by_hand(self._state, order.part, action.position)
            return
        # A repair renews blown fuses. A reset also drops the relays and zeroes the counters.
        kinds = ("fuse",) if action.do == "repair" else ("fuse", "relay", "counter")
        seized = {part for part, fault in self._faults if fault in ("stick", "weld")}
        self._move(
            {
                number: circuit.rest[number]
                for number, part in enumerate(circuit.moving)
                if part.kind in kinds and order.part in (None, part.id) and part.id not in seized
            }
        )

    def _solve(self) -> int:
        """Solve the circuit as it stands, publish what changed, and return when to look again."""
        solution = self._circuit.solve(
            Conditions(self._state, self._volts, tuple(self._lines), self._faults)
        )
        shown, now, wake = self._shown, self.now, NEVER
        if shown is None or solution.aspect.lit != shown.aspect.lit:
            self.publish(self._aspect_on, solution.aspect)
        if shown is None or solution.inside.body != shown.inside.body:
            self.publish(self._state_on, solution.inside)
        for port, end in enumerate(self._ends):
            for wire, topic in enumerate(end.reads_on):
                reading = solution.readings[port][wire]
                if shown is None or reading.body != shown.readings[port][wire].body:
                    self.publish(topic, reading)
            terminals = solution.terminals[port]
            if end.told is None or terminals.body != end.told.body:
                end.told = terminals
                if not (end.loss and self.random.random() < end.loss):
                    end.under_way.append((now + end.lag, terminals))
            while end.under_way:
                if end.under_way[0][0] > now:
                    wake = min(wake, end.under_way[0][0])
                    break
                self.publish(end.sends_on, end.under_way.popleft()[1])
        self._shown = solution
        moving, self._moving = self._moving, {}
        for part, (to, delay) in solution.urges.items():
            if self._drops.get(part, 0) >= BUZZ_DROPS:
                continue
            begun = moving.get(part)
            due = begun[1] if begun and begun[0] == to and begun[1] > now else now + delay
            self._moving[part] = to, due
            wake = min(wake, due)
        return wake
