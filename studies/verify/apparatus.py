"""The boxes of the section as a graph: a `Node` is a state of them all, and a `Move` leads to another.

Nodes are made when first reached, and only once. So they compare by identity, and each can
remember where it leads.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ...circuits.box import BoxCircuit, Line, State, box_circuits, wire_fault
from ...circuits.mechanisms import Position, stands
from ...schemas import messages
from ...schemas.layout import Layout
from ...schemas.netlist import Contact, Counter, Lamp, Relay
from ...schemas.scenario import MAIN
from .currents import Effect, PartFaults, Solver, Wiring
from .section import Fault

LONGEST_FLURRY = 400
"""Relay movements after which a circuit that has not come to rest is taken to be chattering."""


class TooMany(Exception):
    """There are more states than were allowed for."""


class Move(NamedTuple):
    """A part goes to a position. Boxes and their moving parts are known by number."""

    box: int
    part: int
    to: Position


Pulls = dict[Move, int]
"""The moves that the current is making, each with the milliseconds that it takes."""


class _Kit:
    """What does not change about one box."""

    def __init__(self, number: int, circuit: BoxCircuit, solver: Solver, watched: set[str]) -> None:
        self.number, self.circuit, self.solver = number, circuit, solver
        self._boxes: dict[tuple[State, PartFaults], _Box] = {}
        named = {
            part.id: list(_names(part.model_dump(exclude={"id", "kind", "label", "between"})))
            for part in circuit.parts
        }
        lamps = [part for part in circuit.parts if isinstance(part, Lamp) and part.shows]
        reserves = {node for lamp in lamps for node in lamp.between}
        self._wirings: dict[object, Wiring] = {}
        contacts = {part.of for part in circuit.parts if isinstance(part, Contact)}
        self._switching = [
            index
            for index, mover in enumerate(circuit.moving)
            if mover.id in contacts or not isinstance(mover, Relay)
        ]
        self.working: list[int] = []
        """The moving parts that matter: not a relay, like a disc, that works nothing and tells no man."""
        self.minor: set[Move] = set()
        """Moves that only switch a reserve lamp, or let a counting-in magnet fall back."""
        for index, mover in enumerate(circuit.moving):
            driven = [part for part in circuit.parts for name in named[part.id] if name == mover.id]
            if driven or mover.id in watched or not isinstance(mover, Relay):
                self.working.append(index)
            if mover.id in watched:
                continue
            if all(isinstance(part, Contact) and reserves & {*part.between} for part in driven):
                self.minor |= {Move(number, index, "up"), Move(number, index, "down")}
            elif (
                len(driven) == 1
                and isinstance(driven[0], Counter)
                and driven[0].counts_in == mover.id
            ):
                self.minor.add(Move(number, index, "down"))

    def box(self, state: State, faults: PartFaults) -> _Box:
        if (box := self._boxes.get((state, faults))) is None:
            box = self._boxes[state, faults] = _Box(self, state, faults)
        return box

    def wiring(self, state: State, faults: PartFaults) -> Wiring:
        working = list(state)
        for part, verb in faults:
            if verb in ("closed", "open"):  # a contactor that sticks, or misses
                working[self.circuit.index[part]] = verb
        gone = frozenset([each for each in faults if each[1] in ("burn", "blow")])
        key = gone, *[stands(working[index]) for index in self._switching]
        if key not in self._wirings:
            self._wirings[key] = self.solver.wiring(self.circuit, tuple(working), gone)
        return self._wirings[key]


def _names(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _names(list(value.items()))
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _names(each)


class _Box:
    """One box with its parts in given positions, and given faults."""

    __slots__ = ("faults", "kit", "moved", "pulls", "state", "struck", "wiring")

    def __init__(self, kit: _Kit, state: State, faults: PartFaults) -> None:
        self.kit, self.state, self.faults = kit, state, faults
        self.wiring = kit.wiring(state, faults)
        self.moved: dict[Move, _Box] = {}
        self.struck: dict[PartFaults, _Box] = {}
        self.pulls: dict[Effect, Pulls] = {}

    def move(self, move: Move) -> _Box:
        state = self.kit.circuit.move(self.state, {move.part: move.to})
        self.moved[move] = self.kit.box(state, self.faults)
        return self.moved[move]

    def strike(self, faults: PartFaults) -> _Box:
        self.struck[faults] = self.kit.box(self.state, faults)
        return self.struck[faults]

    def pull(self, effect: Effect) -> Pulls:
        circuit, found = self.kit.circuit, {}
        for number in self.kit.working:
            if urge := effect.urges.get((number, self.state[number])):
                name = circuit.moving[number].id
                welded = (name, "weld") in self.faults and self.state[number] != circuit.rest[
                    number
                ]
                if not welded and (name, "stick") not in self.faults:
                    found[Move(self.kit.number, number, urge[0])] = urge[1]
        self.pulls[effect] = found
        return found


class Node:
    """The whole apparatus at one moment: the position of every part, under one set of faults.

    `lit` has each box's lamps, and `pulls` the moves that the current is making. A node with no
    pulls is at rest.
    """

    __slots__ = (
        "__weakref__",
        "_after",
        "_flurry",
        "_onward",
        "_prompt",
        "_restless",
        "_settles",
        "boxes",
        "condition",
        "lit",
        "pulls",
    )

    def __init__(self, condition: Condition, boxes: tuple[_Box, ...]) -> None:
        self.condition, self.boxes = condition, boxes
        wirings = tuple([box.wiring for box in boxes])
        effects, self.lit = condition.solved.get(wirings) or condition.solve(wirings)
        self.pulls: Pulls = {}
        for index, box in enumerate(boxes):
            pulls = box.pulls.get(effects[index])
            self.pulls.update(box.pull(effects[index]) if pulls is None else pulls)
        self._after: dict[Move, Node] = {}
        self._prompt: Node | None = None
        self._onward: list[Node] | None = None
        self._flurry: tuple[list[Move], Node] | None = None
        self._restless: bool | None = None
        self._settles = False

    def position(self, box: int, part: int) -> Position:
        return self.boxes[box].state[part]

    def after(self, move: Move) -> Node:
        if (node := self._after.get(move)) is None:
            boxes = list(self.boxes)
            box = boxes[move[0]]
            boxes[move[0]] = box.moved.get(move) or box.move(move)
            node = self._after[move] = self.condition[tuple(boxes)]
        return node

    def under(self, condition: Condition) -> Node:
        """The same positions, with other faults in force."""
        pairs = zip(self.boxes, condition.part_faults, strict=True)
        return condition[tuple([box.struck.get(each) or box.strike(each) for box, each in pairs])]

    def prompt(self) -> Node:
        """Where this is after the minor moves that change no lamp and no other relay's pull."""
        if self._prompt is None:
            self._prompt = self
            for move in self.pulls:
                if move in self.condition.minor:
                    moved = self.after(move)
                    if moved.lit == self.lit and moved.pulls.keys() == self.pulls.keys() - {move}:
                        self._prompt = moved.prompt()
                        break
        return self._prompt

    def onward(self) -> list[Node]:
        """Where each of `pulls` leads, if it is the next thing to happen."""
        if self._onward is None:
            self._onward = [self.after(move).prompt() for move in self.pulls]
        return self._onward

    def flurry(self) -> tuple[list[Move], Node]:
        """The moves that follow at real timings if nothing interferes, and where they end."""
        if self._flurry is None:
            self._flurry = self.within(math.inf)
        return self._flurry

    def within(self, milliseconds: float) -> tuple[list[Move], Node]:
        """As much of the flurry as there is time for."""
        node, moves, due = self, list[Move](), dict(self.pulls)
        while due and len(moves) < LONGEST_FLURRY and (now := min(due.values())) < milliseconds:
            for move in [move for move, time in due.items() if time == now]:
                node = node.after(move)
                moves.append(move)
                del due[move]
            due = {move: due.get(move, now + takes) for move, takes in node.pulls.items()}
        return moves, node

    def restless(self, most: int) -> bool:
        """Whether some order of movements could go on for ever. It looks at `most` states."""
        if self._restless is None:
            path = {self: iter(self.onward())}
            while path:
                node = next(reversed(path))
                ahead = next(path[node], None)
                if ahead is None:
                    node._restless = False
                    del path[node]
                elif ahead._restless or ahead in path:
                    for each in path:
                        each._restless = True
                    break
                elif ahead._restless is None:
                    path[ahead] = iter(ahead.onward())
                    if (most := most - 1) < 0:
                        raise TooMany
        return bool(self._restless)

    def chattering(self, most: int) -> bool:
        """Whether relays are moving, and no order of movements could bring them to rest."""
        ahead, seen = [self], {self}
        while ahead:
            node = ahead.pop()
            if node._settles or not node.restless(most):
                self._settles = True
                return False
            fresh = [each for each in node.onward() if each not in seen]
            seen.update(fresh)
            ahead += fresh
            if len(seen) > most:
                raise TooMany
        return True


class Condition(dict[tuple[_Box, ...], Node]):
    """A set of faults in force, and the states that the apparatus has been found in under it."""

    def __init__(self, apparatus: Apparatus, faults: frozenset[Fault]) -> None:
        self.faults, self.minor, self._solver = faults, apparatus.minor, apparatus.solver
        layout = apparatus.layout
        self.volts = layout.substations[MAIN]
        parts: dict[str, dict[tuple[str, bool], str]] = {name: {} for name in layout.boxes}
        for fault in sorted(faults):  # so a contactor that both misses and sticks is closed
            kind, owner, part = fault.target
            if kind == "substation":
                self.volts = min(self.volts, fault.action.volts or 0.0)
            elif kind == "box":
                parts[owner][part or "", fault.verb == "weld"] = fault.verb
            elif kind == "contactor":
                contactor = layout.contactors[owner]
                stands = "open" if fault.verb == "miss" else "closed"
                parts[contactor.box][contactor.part, False] = stands
        self.part_faults = [
            frozenset((part, verb) for (part, _), verb in found.items()) for found in parts.values()
        ]
        self._lines = tuple(
            tuple(_line(layout, cable, box.id, faults) for cable in box.cables)
            for box in layout.boxes.values()
        )
        self.solved = apparatus.solved.setdefault((self.volts, self._lines), {})

    def __missing__(self, boxes: tuple[_Box, ...]) -> Node:
        node = self[boxes] = Node(self, boxes)
        return node

    def solve(self, wirings: tuple[Wiring, ...]) -> _Solved:
        effects = self._solver.effects(wirings, self.volts, self._lines)
        self.solved[wirings] = effects, tuple([effect.lit for effect in effects])
        return self.solved[wirings]


_Solved = tuple[tuple[Effect, ...], tuple[tuple[str, ...], ...]]


def _line(layout: Layout, name: str, box: str, faults: Iterable[Fault]) -> Line:
    cable = layout.cables[name]
    wires = [wire.id for wire in cable.wires]
    found = tuple(
        electrical
        for fault in sorted(faults)
        if fault.target.kind == "wire" and fault.target.owner in wires
        if (
            electrical := wire_fault(messages.Fault(action=fault.action), fault.target.owner, wires)
        )
    )
    return Line(None, found, cable.origin == box) if found else Line()


class Apparatus:
    """The boxes of a layout that has one substation.

    It owns their circuits, the solver, and a `Condition` for each set of faults, which holds the
    nodes. It also translates between the names of parts and the numbers in a `Move`.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.names = list(layout.boxes)
        self.circuits = list(box_circuits(layout).values())
        neighbours = [
            [
                (self.names.index(far), layout.boxes[far].cables.index(cable.id))
                for cable in (layout.cables[name] for name in box.cables)
                for far in [cable.to if cable.origin == box.id else cable.origin]
            ]
            for box in layout.boxes.values()
        ]
        self.solver = Solver(neighbours)
        self.solved: dict[object, dict[tuple[Wiring, ...], _Solved]] = {}
        watched: dict[str, set[str]] = {name: set() for name in self.names}
        for post in layout.signalmen.values():
            watched[post.box].update(_names(layout.methods[post.method].model_dump()))
        self._kits = [
            _Kit(number, self.circuits[number], self.solver, watched[name])
            for number, name in enumerate(self.names)
        ]
        self.minor = {move for kit in self._kits for move in kit.minor}
        self._conditions: dict[frozenset[Fault], Condition] = {}
        boxes = tuple(kit.box(kit.circuit.rest, frozenset()) for kit in self._kits)
        self.rest = self.condition(frozenset())[boxes].flurry()[1]
        """As it stands once power has been on for a while."""

    def condition(self, faults: frozenset[Fault]) -> Condition:
        if faults not in self._conditions:
            self._conditions[faults] = Condition(self, faults)
        return self._conditions[faults]

    def forget(self, faults: frozenset[Fault]) -> None:
        """Free the states found under faults that will not be asked about again."""
        self._conditions.pop(faults, None)

    def move(self, box: str, part: str, to: str) -> Move:
        number = self.names.index(box)
        return Move(number, self.circuits[number].index[part], to)

    def part(self, move: Move) -> str:
        """The full name of the part that a move concerns."""
        return f"{self.names[move.box]}.{self.circuits[move.box].moving[move.part].id}"

    def matters(self, fault: Fault) -> bool:
        """False for a relay that sticks or welds but works nothing."""
        kind, owner, part = fault.target
        if kind != "box" or fault.verb not in ("stick", "weld"):
            return True
        move = self.move(owner, part or "", "")
        return move.part in self._kits[move.box].working
