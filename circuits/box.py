"""One box's circuit, solved alone against what its neighbours last sent.

Everything here is a pure function of a `Conditions`, which is why results can be cached, and why
the simulation and the exhaustive check can share it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..schemas.layout import Layout
from ..schemas.messages import Aspect, BoxState, Fault, Reading, Terminals
from ..schemas.netlist import (
    CLOSED_OHMS,
    Battery,
    Contact,
    Contactor,
    Counter,
    Design,
    Fuse,
    Lamp,
    Relay,
    Resistor,
)
from . import mechanisms
from .islands import Branch, Islands
from .islands import Line as Line
from .islands import Port as Port
from .islands import WireFault as WireFault
from .mechanisms import Count, Moving, Position
from .nodal import Node

LEAK_OHMS = 2000.0
"""A leak that names no resistance."""

State = tuple[Position, ...]
"""Where each of `BoxCircuit.moving` stands."""


class Conditions(NamedTuple):
    """All that a box's solution depends on: its moving parts, supply, cables and faults."""

    state: State
    volts: float
    lines: tuple[Line, ...]
    """One for each port."""
    faults: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a part and `burn`, `blow`, `stick` or `weld`."""


class Solution(NamedTuple):
    """The currents in a box under one set of conditions, and all that follows from them."""

    aspect: Aspect
    inside: BoxState
    terminals: tuple[Terminals, ...]
    """What to tell the neighbour on each port."""
    readings: tuple[tuple[Reading, ...], ...]
    """Each wire of each port, at this end, with current out of the box positive."""
    urges: dict[int, tuple[str, int]]
    """For each moving part that is on its way somewhere: where, and after how many ms."""
    amps: dict[str, float]
    """Through each conducting part, unrounded."""


class BoxCircuit:
    """Solves one design of box with its cables, and works out how its parts move.

    It owns the list of parts and a cache of solutions, but no box's state: that is passed in. So
    boxes that are alike can share one.
    """

    def __init__(self, design: Design, ports: tuple[Port, ...]) -> None:
        self.parts = design.parts
        self.ports = ports
        self.moving = [part for part in design.parts if isinstance(part, Moving)]
        self.index = {part.id: number for number, part in enumerate(self.moving)}
        self.rest: State = tuple(mechanisms.rest(part) for part in self.moving)
        self._conductors = list(self._find_conductors())
        self._islands = Islands(design.parts, ports)
        self.solve = lru_cache(maxsize=4096)(self._solve)

    def move(self, state: State, moves: Mapping[int, Position]) -> State:
        """Move parts at one moment, and with them whatever they drive mechanically."""
        moved = [moves.get(number, position) for number, position in enumerate(state)]
        for number, part in enumerate(self.moving):
            if isinstance(part, Counter) and isinstance(count := moved[number], Count):
                before = dict(zip(self.index, state, strict=True))
                after = dict(zip(self.index, moved, strict=True))
                moved[number] = mechanisms.turn(part, count, before, after)
        return tuple(moved)

    def by_hand(self, state: State, part: str, wanted: str) -> State:
        """Move a lever, or `take` from or `put` into a magazine, unless it is locked."""
        number, box = self.index[part], dict(zip(self.index, state, strict=True))
        position = mechanisms.by_hand(self.moving[number], wanted, box)
        return state if position is None else self.move(state, {number: position})

    def branches(self, state: State, faults: frozenset[tuple[str, str]]) -> list[Branch]:
        """The parts that conduct just now, each with its nodes and resistance."""
        broken = {part for part, fault in faults if fault in ("burn", "blow")}
        return [
            branch
            for branch, worked_by, closed in self._conductors
            if branch[0].id not in broken
            and (worked_by is None or not closed.isdisjoint(mechanisms.stands(state[worked_by])))
        ]

    def _find_conductors(self) -> Iterator[tuple[Branch, int | None, frozenset[str]]]:
        """Each part that can conduct; and, for a switch, what works it and when it is closed."""
        for part in self.parts:
            if isinstance(part, Resistor | Lamp | Relay | Battery):
                yield (part, part.between, part.ohms), None, frozenset()
            elif isinstance(part, Contact):
                yield (part, part.between, CLOSED_OHMS), self.index[part.of], frozenset(part.when)
            elif isinstance(part, Fuse | Contactor) and part.between:
                closed = frozenset({"whole", "closed"})
                yield (part, part.between, CLOSED_OHMS), self.index[part.id], closed

    def _solve(self, conditions: Conditions) -> Solution:
        state, supply, lines, faults = conditions
        branches = self.branches(state, faults)
        volts, terminals = self._islands.solve(branches, supply, lines)
        amps = {}
        for part, (first, second), ohms in branches:
            emf = part.emf(supply) if part.kind == "battery" else 0.0
            amps[part.id] = (volts.get(first, 0.0) - volts.get(second, 0.0) - emf) / ohms
        lit = {
            part.shows or part.id
            for part, _, _ in branches
            if part.kind == "lamp" and abs(amps[part.id]) >= part.lit_from
        }
        urges = {}
        for number, (mover, position) in enumerate(zip(self.moving, state, strict=True)):
            welded = (mover.id, "weld") in faults and position != self.rest[number]
            free = not welded and (mover.id, "stick") not in faults
            if free and (urge := mechanisms.urge(mover, position, amps.get(mover.id, 0.0))):
                urges[number] = urge
        positions = {
            name: "blown" if (name, "blow") in faults else mechanisms.describe(state[number])
            for name, number in self.index.items()
        }
        flowing = {name: shown for name, value in amps.items() if (shown := round(value, 4))}
        return Solution(
            Aspect(lit=tuple(sorted(lit))),
            BoxState(positions=positions, amps=flowing),
            terminals,
            tuple(self._readings(number, volts) for number in range(len(self.ports))),
            urges,
            amps,
        )

    def _readings(self, number: int, volts: Mapping[Node, float]) -> tuple[Reading, ...]:
        readings = []
        for wire, node in enumerate(self.ports[number].nodes):
            near = volts[number, wire, "near"]
            amps = (volts[node] - near) / CLOSED_OHMS
            readings.append(Reading(volts=round(near, 1) + 0.0, amps=round(amps, 4) + 0.0))
        return tuple(readings)


def wire_fault(fault: Fault, wire: str, wires: Sequence[str]) -> WireFault | None:
    """A fault on `wire`, one of a cable's `wires`, as the solver takes it, if it is electrical."""
    action, number = fault.action, wires.index(wire)
    match action.do:
        case "break":
            return WireFault(number, "break")
        case "ground":
            return WireFault(number, "ground", action.ohms or CLOSED_OHMS)
        case "leak":
            return WireFault(number, "ground", action.ohms or LEAK_OHMS)
        case "cross" if action.other:
            return WireFault(number, "cross", action.ohms or CLOSED_OHMS, wires.index(action.other))
    return None


def box_circuits(layout: Layout) -> dict[str, BoxCircuit]:
    """The circuit of each box of a layout. Its ports are in the order of the box's `cables`."""
    shared: dict[tuple[str, tuple[Port, ...]], BoxCircuit] = {}
    circuits = {}
    for box in layout.boxes.values():
        ports = tuple(
            Port(
                tuple(wire.nodes[cable.origin != box.id] for wire in cable.wires),
                tuple(wire.ohms for wire in cable.wires),
            )
            for cable in (layout.cables[name] for name in box.cables)
        )
        key = box.design, ports
        if key not in shared:
            shared[key] = BoxCircuit(layout.designs[box.design], ports)
        circuits[box.id] = shared[key]
    return circuits
