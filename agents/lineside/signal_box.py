"""A signal box: it solves its own circuit, and knows the far end only through its line wires."""

from __future__ import annotations

from collections import deque

from ...broker.kernel.agent import NEVER, Agent
from ...circuits.box import Conditions, Line, State, WireFault, wire_fault
from ...circuits.solution_cache import SolutionCache
from ...schemas import netlist
from ...schemas.layout import Box, Cable, Layout
from ...schemas.messages import (
    Aspect,
    BoxState,
    Buzz,
    Contact,
    Errand,
    Fault,
    Faults,
    Lever,
    Message,
    Order,
    Reading,
    Refusal,
    Supply,
    Terminals,
)
from ...schemas.units import ms
from .errands import moves_for

BUZZ_DROPS = 100
"""A relay that drops this often in one burst, with nothing else happening in its box, is buzzing."""
BUZZ_PAUSE_MS = 5000
"""A stillness this long ends a burst."""


class _CableEnd:
    """One cable as it leaves this box: its wires' faults, and the messages delayed on it."""

    def __init__(self, cable: Cable, box: str) -> None:
        self.at_from_end = cable.origin == box
        near, far = ("from", "to") if self.at_from_end else ("to", "from")
        self.sends_on = Terminals.topic_for(cable.id, near)
        self.hears_on = Terminals.topic_for(cable.id, far)
        self.wires = [wire.id for wire in cable.wires]
        self.faults: dict[str, tuple[Fault, ...]] = {}
        self.sound_lag = self.lag = ms(cable.delay) - 1
        """Milliseconds that a message waits here, beyond the one that the bus takes."""
        self.loss = 0.0
        self.under_way: deque[tuple[int, Message]] = deque()

    def afflict(self, wire: str, faults: tuple[Fault, ...]) -> tuple[WireFault, ...]:
        """Take a wire's faults, and return the electrical ones of the whole cable."""
        self.faults[wire] = faults
        active = [(name, fault) for name in self.wires for fault in self.faults.get(name, ())]
        actions = [fault.action for _, fault in active]
        self.lag = self.sound_lag + max((ms(each.by or 0) for each in actions), default=0)
        chances = (each.chance for each in actions if each.do == "lose")
        self.loss = max((1.0 if chance is None else chance for chance in chances), default=0.0)
        return tuple(filter(None, (wire_fault(fault, name, self.wires) for name, fault in active)))


class SignalBox(Agent):
    """Runs one box's circuit in time, and publishes its lamps, positions and terminals.

    It owns the positions of the box's parts, the movements under way, and the faults of the box
    and of its ends of the cables. The currents come from `SolutionCache`, a cache of solutions that
    boxes of one design share.
    """

    def __init__(self, box: Box, situations: SolutionCache, layout: Layout) -> None:
        super().__init__(f"box/{box.id}")
        self._box = box
        self._situations = situations
        self._circuit = circuit = situations.circuit
        self._ends = [_CableEnd(layout.cables[name], box.id) for name in box.cables]
        lines = tuple(Line(at_from_end=end.at_from_end) for end in self._ends)
        self._here = situations.of(Conditions(circuit.rest, layout.substations[box.feed], lines))
        self._moving: dict[int, tuple[str, int]] = {}
        """Parts on their way: where to, and when they arrive."""
        self._drops: dict[int, int] = {}
        self._dropped_at = 0
        self._queued = False
        """Whether any cable may have messages under way."""
        self._outlets: list[tuple[str, _CableEnd | None]] = [
            (Aspect.topic_for(box.id), None),
            (BoxState.topic_for(box.id), None),
        ]
        """The topic for each of a situation's outputs."""
        for end in self._ends:
            self._outlets += [
                (Reading.topic_for(wire), None) for wire in end.wires if end.at_from_end
            ]
            self._outlets.append((end.sends_on, end))
        self._inlets = {end.hears_on: port for port, end in enumerate(self._ends)}
        """For topics whose effect depends on nothing but the situation: the port or part, if any."""
        self._inlets |= {Lever.topic_for(box.id): 0}
        for number, part in enumerate(circuit.moving):
            if isinstance(part, netlist.Contactor):
                self._inlets[Contact.topic_for(f"{box.id}.{part.id}")] = number

    async def run(self) -> None:
        box, inlets, drops = self._box, self._inlets, self._drops
        for topic in (
            *inlets,
            *(Faults.topic_for("wire", wire) for end in self._ends for wire in end.wires),
            Supply.topic_for(box.feed),
            Faults.topic_for("box", box.id),
            Order.topic_for("box", box.id),
            Errand.topic_for(box.circuit),
        ):
            self.subscribe(topic)
        shown = None
        while True:
            here = self._here
            if here is not shown:
                self._tell(here.news.get(shown) or here.since(shown))
                shown = here
            due = self._set_moving() if self._moving or here.solution.urges else NEVER
            mail = await self.wait(min(due, self._deliver()) if self._queued else due)
            if drops and self.now - self._dropped_at > BUZZ_PAUSE_MS:
                drops.clear()
            if self.now >= due:
                self._arrive()
            for _, _, _, topic, message in mail:
                if drops and type(message) is not Terminals:
                    drops.clear()
                stimulus = inlets.get(topic), message.body
                there = self._here.onward.get(stimulus)
                if there is None:
                    there = self._situations.of(self._after(topic, message))
                    if topic in inlets:
                        self._here.onward[stimulus] = there
                if there is self._here and type(message) in (Lever, Order):
                    self._tell_if_refused(message)
                self._here = there

    def _tell_if_refused(self, message: Message) -> None:
        """A hand has changed nothing. Unless the lever was there already, say so."""
        if isinstance(message, Lever):
            lever, position = message.lever, message.position
        elif isinstance(message, Order) and message.part and message.action.position:
            lever, position = message.part, message.action.position
        else:
            return
        if self._here.solution.inside.positions[lever] != position:
            self.publish(Refusal.topic_for(self._box.id), Refusal(lever=lever, position=position))

    def _tell(self, news: list[tuple[int, Message]]) -> None:
        for number, message in news:
            topic, end = self._outlets[number]
            if end and (end.lag or end.loss or end.under_way):
                self._send_slowly(end, message)
            else:
                self.publish(topic, message)

    def _send_slowly(self, end: _CableEnd, message: Message) -> None:
        if not (end.loss and self.random.random() < end.loss):
            end.under_way.append((self.now + end.lag, message))
            self._queued = True

    def _deliver(self) -> int:
        """Publish what has been under way long enough, and return when more will have been."""
        for end in self._ends:
            while end.under_way and end.under_way[0][0] <= self.now:
                self.publish(end.sends_on, end.under_way.popleft()[1])
        due = min((end.under_way[0][0] for end in self._ends if end.under_way), default=NEVER)
        self._queued = due != NEVER
        return due

    def _set_moving(self) -> int:
        """Start and stop movements to suit the currents, and return when the next is complete."""
        now, soonest = self.now, NEVER
        moving, self._moving = self._moving, {}
        for part, (to, delay) in self._here.solution.urges.items():
            if self._drops.get(part, 0) < BUZZ_DROPS:
                begun = moving.get(part)
                due = begun[1] if begun and begun[0] == to and begun[1] > now else now + delay
                self._moving[part] = to, due
                if due < soonest:
                    soonest = due
        return soonest

    def _arrive(self) -> None:
        """Complete the movements that are due."""
        now, here = self.now, self._here
        moves = tuple([(part, to) for part, (to, due) in self._moving.items() if due <= now])
        if moves not in here.onward:
            state = self._circuit.move(here.conditions.state, dict(moves))
            there = self._situations.of(here.conditions._replace(state=state))
            here.onward[moves] = there
        self._here = here.onward[moves]
        for part, to in moves:
            if to == "down":
                self._drops[part], self._dropped_at = self._drops.get(part, 0) + 1, now
                if self._drops[part] == BUZZ_DROPS:
                    buzz = Buzz(relay=self._circuit.moving[part].id)
                    self.publish(Buzz.topic_for(self._box.id), buzz)

    def _after(self, topic: str, message: Message) -> Conditions:
        """The conditions that a message brings about."""
        conditions, circuit = self._here.conditions, self._circuit
        state, lines = conditions.state, list(conditions.lines)
        match message:
            case Terminals():
                port = self._inlets[topic]
                lines[port] = lines[port]._replace(far=message)
            case Contact():
                state = circuit.move(
                    state, {self._inlets[topic]: "closed" if message.closed else "open"}
                )
            case Lever():
                state = circuit.by_hand(state, message.lever, message.position)
            case Order():
                state = self._obey(message)
            case Errand():
                moves = moves_for(message, self._box.id, circuit, self._seized())
                state = circuit.move(state, moves)
            case Supply():
                return conditions._replace(volts=message.volts)
            case Faults() if topic.startswith("fault/box/"):
                faults = frozenset((each.part or "", each.action.do) for each in message.active)
                return conditions._replace(faults=faults)
            case Faults():
                wire = topic.split("/")[2]
                port, end = next(each for each in enumerate(self._ends) if wire in each[1].wires)
                lines[port] = lines[port]._replace(faults=end.afflict(wire, message.active))
                if any(each.action.do == "lose" for each in message.ended):
                    # The far end may have missed the last word.
                    self._send_slowly(end, self._here.solution.terminals[port])
        return conditions._replace(state=state, lines=tuple(lines))

    def _seized(self) -> set[str]:
        return {part for part, fault in self._here.conditions.faults if fault in ("stick", "weld")}

    def _obey(self, order: Order) -> State:
        circuit, action, conditions = self._circuit, order.action, self._here.conditions
        if action.do == "lever" and order.part and action.position:
            return circuit.by_hand(conditions.state, order.part, action.position)
        # A repair renews blown fuses. A reset also drops the relays and zeroes the counters.
        kinds = ("fuse",) if action.do == "repair" else ("fuse", "relay", "counter")
        seized = self._seized()
        moves = {
            number: circuit.rest[number]
            for number, part in enumerate(circuit.moving)
            if part.kind in kinds and order.part in (None, part.id) and part.id not in seized
        }
        return circuit.move(conditions.state, moves)
