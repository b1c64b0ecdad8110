"""Solves a box's network one island at a time.

An island is a set of nodes that meets the rest only at earth, such as a line circuit with its own
battery. A change seldom reaches more than one, and each has far fewer states than the whole box,
so most are found already solved.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..schemas.messages import Terminals
from ..schemas.netlist import CLOSED_OHMS, EARTH, TROLLEY, Battery, Part
from .nodal import Equivalent, Network, Node

KEPT = 4096

Branch = tuple[Part, tuple[str, str], float]
"""A part that conducts, with its nodes and resistance."""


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


class _Wires(NamedTuple):
    """The share of one cable that belongs to an island."""

    numbers: tuple[int, ...]
    far: Equivalent | None
    faults: tuple[WireFault, ...]
    at_from_end: bool


class Islands:
    """Owns the division of one design's nodes into islands, and a cache of their solutions."""

    def __init__(self, parts: Sequence[Part], ports: tuple[Port, ...]) -> None:
        self._ports = ports
        self._parts = {part.id: part for part in parts}
        between = {part.id: getattr(part, "between", None) or (EARTH, EARTH) for part in parts}
        wires = [
            (node, (number, wire))
            for number, port in enumerate(ports)
            for wire, node in enumerate(port.nodes)
        ]
        island = _connected([(TROLLEY, EARTH), *between.values(), *wires])
        self._of_part = {name: island[a if b == EARTH else b] for name, (a, b) in between.items()}
        self._of_wire = [
            [island[number, wire] for wire in range(len(port.nodes))]
            for number, port in enumerate(ports)
        ]
        self._fed = island[TROLLEY]
        self._all = sorted(set(island.values()))
        self._solved = lru_cache(KEPT)(self._solve)
        self._joined = lru_cache(KEPT)(self._join)

    def solve(
        self, branches: Sequence[Branch], supply: float, lines: Sequence[Line]
    ) -> tuple[dict[Node, float], tuple[Terminals, ...]]:
        """Each node's voltage, and what to tell the neighbour on each port."""
        group, wires_of = self._joined(tuple(map(_coupled, lines)))
        conducting: dict[int, list[tuple[str, tuple[str, str], float]]] = {n: [] for n in wires_of}
        for part, nodes, ohms in branches:
            conducting[group[self._of_part[part.id]]].append((part.id, nodes, ohms))
        volts: dict[Node, float] = {}
        found: list[list[tuple[tuple[int, ...], Equivalent]]] = [[] for _ in lines]
        for name, wires in wires_of.items():
            shares = tuple(map(_share, lines, wires))
            fed = name == group[self._fed]
            own, equivalents = self._solved(tuple(conducting[name]), supply, fed, shares)
            volts |= own
            for port, equivalent in enumerate(equivalents):
                found[port].append((wires[port], equivalent))
        return volts, tuple(map(_terminals, found))

    def _join(
        self, coupled: tuple[tuple[tuple[int, int], ...], ...]
    ) -> tuple[dict[Hashable, int], dict[int, list[tuple[int, ...]]]]:
        """Islands that meet beyond a port are one. Gives each island's group, and each group's wires."""
        pairs = [(each, each) for each in self._all]
        for of_wire, wires in zip(self._of_wire, coupled, strict=True):
            pairs += [(of_wire[one], of_wire[other]) for one, other in wires]
        group = _connected(pairs)
        return group, {
            name: [
                tuple(wire for wire, island in enumerate(of_wire) if group[island] == name)
                for of_wire in self._of_wire
            ]
            for name in sorted(set(group.values()))
        }

    def _solve(
        self,
        branches: tuple[tuple[str, tuple[str, str], float], ...],
        supply: float,
        fed: bool,
        shares: tuple[_Wires, ...],
    ) -> tuple[dict[Node, float], list[Equivalent]]:
        inside = Network()
        if fed:
            inside.source(TROLLEY, EARTH, supply, CLOSED_OHMS)
        for name, (first, second), ohms in branches:
            if isinstance(part := self._parts[name], Battery):
                inside.source(first, second, part.emf(supply), ohms)
            else:
                inside.join(first, second, 1 / ohms)

        def wired(without: int | None = None) -> Network:
            network = inside.copy()
            for number, (port, wires) in enumerate(zip(self._ports, shares, strict=True)):
                # A terminal is a node of its own, so that wires may share a node or go to earth.
                for wire in wires.numbers:
                    network.join(port.nodes[wire], (number, wire, "near"), 1 / CLOSED_OHMS)
                if number != without:
                    _lay_cable(network, number, port, wires)
            return network

        return wired().voltages(), [
            wired(number).equivalent([(number, wire, "near") for wire in wires.numbers])
            if wires.numbers
            else Equivalent((), (), ())
            for number, wires in enumerate(shares)
        ]


def _connected(pairs: Iterable[tuple[Hashable, Hashable]]) -> dict[Hashable, int]:
    """A number for each node, the same for those that the pairs join otherwise than at earth."""
    number: dict[Hashable, int] = {}
    for pair in pairs:
        one, other = (number.setdefault(node, len(number)) for node in pair)
        if one != other and EARTH not in pair:
            number = {node: one if each == other else each for node, each in number.items()}
    return number


def _coupled(line: Line) -> tuple[tuple[int, int], ...]:
    crossed = [(each.wire, each.other) for each in line.faults if each.kind == "cross"]
    return (*crossed, *(each[:2] for each in (line.far.mutual if line.far else ())))


def _share(line: Line, numbers: tuple[int, ...]) -> _Wires:
    far, share = line.far, None
    if far and numbers:
        share = Equivalent(
            tuple([far.amps[wire] for wire in numbers]),
            tuple([far.earth[wire] for wire in numbers]),
            tuple(
                (numbers.index(one), numbers.index(other), siemens)
                for one, other, siemens in far.mutual
                if one in numbers
            ),
        )
    faults = tuple([each for each in line.faults if each.wire in numbers])
    return _Wires(numbers, share, faults, line.at_from_end)


def _lay_cable(network: Network, number: int, port: Port, wires: _Wires) -> None:
    broken = {fault.wire for fault in wires.faults if fault.kind == "break"}
    for wire in wires.numbers:
        for end in ("near", "far"):
            if wire not in broken or (end == "near") == wires.at_from_end:
                network.join((number, wire, end), (number, wire, "middle"), 2 / port.ohms[wire])
    for fault in wires.faults:
        if fault.kind != "break":
            other = EARTH if fault.kind == "ground" else (number, fault.other, "middle")
            network.join((number, fault.wire, "middle"), other, 1 / fault.ohms)
    if wires.far is not None:
        network.attach([(number, wire, "far") for wire in wires.numbers], wires.far)


def _terminals(shares: list[tuple[tuple[int, ...], Equivalent]]) -> Terminals:
    """A whole cable's equivalent, from those of its islands."""
    wires = sorted(
        each for numbers, share in shares for each in zip(numbers, *share[:2], strict=True)
    )
    mutual = sorted(
        (numbers[one], numbers[other], siemens)
        for numbers, share in shares
        for one, other, siemens in share.mutual
    )
    _, amps, earth = zip(*wires, strict=True)
    return Terminals(amps=amps, earth=earth, mutual=tuple(mutual))
