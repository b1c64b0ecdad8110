"""One box's circuit, solved alone against what its neighbours last sent.

Everything here is a pure function of a `Conditions`, which is why results can be cached, and why
the simulation and the exhaustive check can share it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..schemas.layout import Layout
from ..schemas.messages import Aspect, BoxState, Fault, Reading, Terminals
from ..schemas.netlist import (
    CLOSED_OHMS,
    EARTH,
    TROLLEY,
    Battery,
    Contact,
    Contactor,
    Counter,
    Design,
    Fuse,
    Lamp,
    Lever,
    Magazine,
    Part,
    Relay,
    Resistor,
)
from . import mechanisms
from .mechanisms import Count, Moving, Position
from .nodal import Network, Node

LEAK_OHMS = 2000.0
"""A leak that names no resistance."""

State = tuple[Position, ...]
"""Where each of `BoxCircuit.moving` stands."""


class Port(NamedTuple):
    """A cable as one box sees it: the node that each wire joins here, and its resistance."""

    nodes: tuple[str, ...]
    ohms: tuple[float, ...]


class WireFault(NamedTuple):
    """A fault at mid-span. A break is on the `to` side of any other fault there."""

    wire: int
    kind: str
    """`break`, `ground` or `cross`. A leak is a ground with resistance."""
    ohms: float = CLOSED_OHMS
    other: int = -1


class Line(NamedTuple):
    """What lies beyond a port."""

    far: Terminals | None = None
    faults: tuple[WireFault, ...] = ()
    at_from_end: bool = True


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

    def branches(
        self, state: State, faults: frozenset[tuple[str, str]]
    ) -> list[tuple[Part, tuple[str, str], float]]:
        """The parts that conduct just now, each with its nodes and resistance."""
        found: list[tuple[Part, tuple[str, str], float]] = []
        for part in self.parts:
            if isinstance(part, Lever | Magazine | Counter) or part.between is None:
                continue
            if (part.id, "burn") in faults or (part.id, "blow") in faults:
                continue
            if isinstance(part, Resistor | Lamp | Relay | Battery):
                found.append((part, part.between, part.ohms))
            elif self._closed(part, state):
                found.append((part, part.between, CLOSED_OHMS))
        return found

    def _closed(self, part: Contact | Fuse | Contactor, state: State) -> bool:
        if isinstance(part, Contact):
            return any(name in part.when for name in mechanisms.stands(state[self.index[part.of]]))
        return state[self.index[part.id]] in ("whole", "closed")

    def _solve(self, conditions: Conditions) -> Solution:
        state, _, _, faults = conditions
        branches = self.branches(state, faults)
        volts = self._network(conditions, branches).voltages()
        amps = {}
        for part, (first, second), ohms in branches:
            emf = part.emf(conditions.volts) if isinstance(part, Battery) else 0.0
            amps[part.id] = (volts.get(first, 0.0) - volts.get(second, 0.0) - emf) / ohms
        lit = {
            part.shows or part.id
            for part, _, _ in branches
            if isinstance(part, Lamp) and abs(amps[part.id]) >= part.lit_from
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
            tuple(
                self._network(conditions, branches, off=number).equivalent(
                    [(number, wire, "near") for wire in range(len(port.nodes))]
                )
                for number, port in enumerate(self.ports)
            ),
            tuple(self._readings(number, volts) for number in range(len(self.ports))),
            urges,
            amps,
        )

    def _network(
        self,
        conditions: Conditions,
        branches: Sequence[tuple[Part, tuple[str, str], float]],
        off: int | None = None,
    ) -> Network:
        network = Network()
        network.source(TROLLEY, EARTH, conditions.volts, CLOSED_OHMS)
        for part, (first, second), ohms in branches:
            if isinstance(part, Battery):
                network.source(first, second, part.emf(conditions.volts), ohms)
            else:
                network.join(first, second, 1 / ohms)
        for number, (port, line) in enumerate(zip(self.ports, conditions.lines, strict=True)):
            # A terminal is a node of its own, so that wires may share a node or go to earth.
            for wire, node in enumerate(port.nodes):
                network.join(node, (number, wire, "near"), 1 / CLOSED_OHMS)
            if number != off:
                _lay_cable(network, number, port, line)
        return network

    def _readings(self, number: int, volts: Mapping[Node, float]) -> tuple[Reading, ...]:
        readings = []
        for wire, node in enumerate(self.ports[number].nodes):
            near = volts[number, wire, "near"]
            amps = (volts[node] - near) / CLOSED_OHMS
            readings.append(Reading(volts=round(near, 1) + 0.0, amps=round(amps, 4) + 0.0))
        return tuple(readings)


def _lay_cable(network: Network, number: int, port: Port, line: Line) -> None:
    broken = {fault.wire for fault in line.faults if fault.kind == "break"}
    for wire, ohms in enumerate(port.ohms):
        for end in ("near", "far"):
            if wire not in broken or (end == "near") == line.at_from_end:
                network.join((number, wire, end), (number, wire, "middle"), 2 / ohms)
    for fault in line.faults:
        if fault.kind != "break":
            other = EARTH if fault.kind == "ground" else (number, fault.other, "middle")
            network.join((number, fault.wire, "middle"), other, 1 / fault.ohms)
    if line.far is not None:
        network.attach([(number, wire, "far") for wire in range(len(port.ohms))], line.far)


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
