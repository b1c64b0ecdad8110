"""The boxes of the section: what their parts are, which of them matter, and what faults do to them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from typing import Any

from ...circuits.box import BoxCircuit, State, box_circuits
from ...circuits.mechanisms import describe, positions
from ...rules.aspects import read
from ...rules.base import rule_book
from ...schemas.layout import Layout
from ...schemas.netlist import EARTH, TROLLEY, Contact, Counter, Lamp, Lever, Magazine, Relay
from ...schemas.scenario import MAIN
from .currents import Effect, Solver, bits
from .nodes import Box, Condition, Damage, Lit, Meanings, Move, Node, Pulls
from .section import Fault


class _Kit:
    """What does not change about one box. It makes a `Box` for each state that is reached."""

    def __init__(self, number: int, circuit: BoxCircuit, solver: Solver, watched: set[str]) -> None:
        self.number, self.circuit, self._solver = number, circuit, solver
        self._boxes: dict[State, Box] = {}
        named = {
            part.id: list(names(part.model_dump(exclude={"id", "kind", "label", "between"})))
            for part in circuit.parts
        }
        lamps = [part for part in circuit.parts if isinstance(part, Lamp)]
        others = (part for part in circuit.parts if not isinstance(part, Lamp | Contact))
        shared = {node for part in others for node in getattr(part, "between", None) or ()}
        shared.update(*(port.nodes for port in circuit.ports), (EARTH, TROLLEY))
        lighting = {
            node for lamp in lamps for node in lamp.between if lamp.shows or node not in shared
        }
        working = []  # not a relay, like a disc, that works nothing and tells no man
        self.minor: set[Move] = set()
        for index, mover in enumerate(circuit.moving):
            driven = [part for part in circuit.parts for name in named[part.id] if name == mover.id]
            if driven or mover.id in watched or not isinstance(mover, Relay):
                working.append(index)
            if mover.id in watched or not isinstance(mover, Relay):
                continue
            if all(isinstance(part, Contact) and lighting & {*part.between} for part in driven):
                self.minor |= {Move(number, index, to) for to in positions(mover)}
            elif (
                len(driven) == 1
                and isinstance(driven[0], Counter)
                and driven[0].counts_in == mover.id
            ):
                self.minor.add(Move(number, index, "down"))
        self.urges = {
            urge: bit
            for urge, bit in solver.urges.items()
            if urge.box == number and urge.part in working
        }
        """Those of the parts that matter."""

    def box(self, state: State) -> Box:
        if (box := self._boxes.get(state)) is None:
            ready = sum([bit for urge, bit in self.urges.items() if state[urge[1]] == urge[2]])
            box = self._boxes[state] = Box(state, self.closed(state), ready, self._moved)
        return box

    def closed(self, state: State) -> int:
        branches = self.circuit.branches(state, frozenset())
        return sum([self._solver.conductors[self.number, part.id] for part, _, _ in branches])

    def _moved(self, state: State, move: Move) -> Box:
        return self.box(self.circuit.move(state, {move.part: move.to}))


def names(value: Any) -> Iterator[str]:
    """Every string in some plain data."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from names(list(value.items()))
    elif isinstance(value, list | tuple):
        for each in value:
            yield from names(each)


class _PullsOf(dict[Effect, Pulls]):
    def __init__(self, solver: Solver) -> None:
        self._pulls = [(Move(u.box, u.part, u.to), takes) for u, takes in solver.takes.items()]

    def __missing__(self, urges: Effect) -> Pulls:
        pulls = self[urges] = dict(self._pulls[each] for each in bits(urges))
        return pulls


class Apparatus:
    """The boxes of a layout that has one substation.

    It owns their circuits, the solver, and a `Condition` for each set of faults, which holds the
    nodes. It also translates between the names of parts and the numbers in a `Move`. One made
    `like` another, whose layout differs only in its values, shares what solutions it can.
    """

    def __init__(self, layout: Layout, like: Apparatus | None = None) -> None:
        self.layout = layout
        self.names = list(layout.boxes)
        self.circuits = list(box_circuits(layout).values())
        self.solver: Solver = Solver(layout, self.circuits, like.solver if like else None)
        solver = self.solver
        watched: dict[str, set[str]] = {name: set() for name in self.names}
        for post in layout.signalmen.values():
            watched[post.box].update(names(layout.methods[post.method].model_dump()))
        self._kits = [
            _Kit(number, self.circuits[number], solver, watched[name])
            for number, name in enumerate(self.names)
        ]
        self.working: Effect = sum(bit for kit in self._kits for bit in kit.urges.values())
        """The urges of the parts that matter."""
        self._lamps = sum(solver.lamps.values())
        self._lit: dict[Effect, Lit] = {}
        self._by_hand: dict[tuple[Box, str, str], tuple[Move, ...]] = {}
        self._meanings = Meanings(
            _PullsOf(solver),
            self._lit_by,
            sum(bit for urge, bit in solver.urges.items() if urge.to == "open"),
            {move for kit in self._kits for move in kit.minor},
            cache(self._seen),
        )
        self._conditions: dict[frozenset[Fault], Condition] = {}
        boxes = tuple(kit.box(kit.circuit.rest) for kit in self._kits)
        self.rest = self.condition(frozenset())[boxes].flurry()[1]
        """As it stands once power has been on for a while."""

    def condition(self, faults: frozenset[Fault]) -> Condition:
        if faults not in self._conditions:
            damage = self._damage(faults)
            groups = self.solver.groups(damage.made, damage.volts)
            self._conditions[faults] = Condition(faults, damage, groups, self._meanings)
        return self._conditions[faults]

    def forget(self, faults: frozenset[Fault]) -> None:
        """Free the states found under faults that will not be asked about again."""
        self._conditions.pop(faults, None)

    def move(self, box: str, part: str, to: str) -> Move:
        number = self.names.index(box)
        return Move(number, self.circuits[number].index[part], to)

    def contact(self, contactor: str, to: str) -> Move:
        found = self.layout.contactors[contactor]
        return self.move(found.box, found.part, to)

    def part(self, move: Move) -> str:
        """The full name of the part that a move concerns."""
        return f"{self.names[move.box]}.{self.circuits[move.box].moving[move.part].id}"

    def handles(self) -> Iterator[tuple[int, Lever | Magazine]]:
        """Every part that is worked by hand, with the number of its box."""
        for box, circuit in enumerate(self.circuits):
            yield from (
                (box, each) for each in circuit.moving if isinstance(each, Lever | Magazine)
            )

    def by_hand(self, node: Node, box: int, part: str, to: str) -> tuple[Move, ...]:
        """The move, unless the part is there already or a lock refuses it."""
        key = node.boxes[box], part, to
        if (moves := self._by_hand.get(key)) is None:
            circuit = self.circuits[box]
            state, number = node.boxes[box].state, circuit.index[part]
            position = circuit.by_hand(state, part, to)[number]
            moves = self._by_hand[key] = (Move(box, number, position),) * (
                position != state[number]
            )
        return moves

    def told(self, move: Move) -> str:
        """A move as the end of a sentence whose subject is the part."""
        to = describe(move.to)
        return {"up": "picks up", "down": "drops", "blown": "blows"}.get(to, f"goes {to}")

    def matters(self, fault: Fault) -> bool:
        """False for a relay that sticks or welds but works nothing."""
        if fault.target.kind != "box" or fault.verb not in ("stick", "weld"):
            return True
        return bool(self._damage([fault]).seized & self.working)

    def _seen(self, lit: Lit) -> Hashable:
        """To a train's driver one proceed aspect is as good as another. To a motorman it is not."""
        (circuit,) = self.layout.circuits.values()
        if rule_book(circuit.working).procedure != "signal":
            return lit
        return tuple(read(lamps, circuit.stop, circuit.proceed)[1:] for lamps in lit)

    def _lit_by(self, effect: Effect) -> Lit:
        effect &= self._lamps
        if (lit := self._lit.get(effect)) is None:
            alight = sorted(lamp for lamp, bit in self.solver.lamps.items() if bit & effect)
            lit = self._lit[effect] = tuple(
                tuple(name for own, name in alight if own == box) for box in range(len(self.names))
            )
        return lit

    def _damage(self, faults: Iterable[Fault]) -> Damage:
        conductors, volts = self.solver.conductors, self.layout.substations[MAIN]
        made, cut, seized = self.solver.wires, 0, 0
        held: dict[str, str] = {}
        for fault in sorted(faults):  # so a contactor that both misses and sticks is closed
            kind, owner, part = fault.target
            if kind == "substation":
                volts = min(volts, fault.action.volts or 0.0)
            elif kind == "contactor":
                held[owner] = "open" if fault.verb == "miss" else "closed"
            elif fault.verb == "break":
                cut |= conductors[owner, "to"]
            elif kind == "wire":
                made |= conductors[owner, dict(fault.event).get("with", fault.verb)]
            elif fault.verb in ("burn", "blow"):
                cut |= conductors[self.names.index(owner), part or ""]
            else:
                box, number, _ = self.move(owner, part or "", "")
                for urge, bit in self.solver.urges.items():
                    if urge[:2] == (box, number) and (fault.verb, urge.origin) != ("weld", "down"):
                        seized |= bit
        for name, position in held.items():
            box, number, _ = self.contact(name, position)
            kit = self._kits[box]
            stands, other = (
                kit.closed(kit.circuit.move(kit.circuit.rest, {number: each}))
                for each in (position, "open" if position == "closed" else "closed")
            )
            made, cut = made | stands & ~other, cut | other & ~stands
        return Damage(volts, made, cut, seized)
