"""What the current does in all the boxes together, solved as seldom as may be.

Every conductor has a bit, so the parts that conduct at one moment are one number. Parts that meet
only at the trolley wire and at earth do not affect one another, so each such island is solved
alone. Its solution then serves every state of the other islands, and every fault outside it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from math import fsum, inf
from typing import NamedTuple

from ...circuits import mechanisms
from ...circuits.box import LEAK_OHMS, BoxCircuit
from ...circuits.nodal import Network
from ...schemas.layout import Layout
from ...schemas.netlist import (
    CLOSED_OHMS,
    EARTH,
    TROLLEY,
    Battery,
    Contact,
    Contactor,
    Fuse,
    Lamp,
    Part,
    Relay,
    Resistor,
)
from ...schemas.units import ms

Effect = int
"""What currents do: a bit for each lamp that they light, and for each `Urge` that they give."""
Islands = tuple[int, ...]


class Urge(NamedTuple):
    """A part's being pulled from one position to another. Boxes and parts are known by number."""

    box: int
    part: int
    origin: str
    to: str


class _Branch(NamedTuple):
    """A conductor: a part of a box, half of a wire, or what a fault joins to a wire."""

    nodes: tuple[str, str]
    ohms: float
    box: int = -1
    part: Part | None = None


class Group(dict[int, Effect]):
    """Conductors that could be joined by some state of the contacts, and each state's effect."""

    def __init__(self, solver: Solver, members: int, volts: float) -> None:
        self.members, self.volts, self._solver = members, volts, solver

    def __missing__(self, closed: int) -> Effect:
        effect = self[closed] = self._solver.effect(self._solver.islands(closed), self.volts)
        return effect


class Solver:
    """Numbers the conductors, lamps and urges of a layout, and keeps what it has solved.

    One made `like` the solver of a layout that differs only in its values has the same numbers,
    and takes from it the solution of each island in which no value differs.
    """

    def __init__(
        self, layout: Layout, circuits: Sequence[BoxCircuit], like: Solver | None = None
    ) -> None:
        self._circuits = circuits
        found = dict(_conductors(layout, circuits))
        self._branches = list(found.values())
        self.conductors = {name: 1 << number for number, name in enumerate(found)}
        """By box number and part; or by wire and `from`, `to`, `ground`, `leak` or another wire."""
        self.wires = self._all(
            name[1] in ("from", "to") and isinstance(name[0], str) for name in found
        )
        self._parts = self._all(each.part is not None for each in self._branches)
        self._feeders = self._all(
            isinstance(each.part, Fuse) and not {TROLLEY, EARTH}.isdisjoint(each.nodes)
            for each in self._branches
        )
        self.takes = dict(_urges(layout, circuits))
        """The milliseconds that each urge takes to have its way."""
        self.urges = {urge: 1 << number for number, urge in enumerate(self.takes)}
        shown = dict.fromkeys(
            (each.box, each.part.shows or each.part.id)
            for each in self._branches
            if isinstance(each.part, Lamp)
        )
        self.lamps = {lamp: 1 << number for number, lamp in enumerate(shown, len(self.urges))}
        self._like = like
        theirs = like._branches if like else self._branches
        self.changed = self._all(
            a != b and _electrically(a) != _electrically(b)
            for a, b in zip(self._branches, theirs, strict=True)
        )
        self._neighbours: dict[int, tuple[dict[int, int], dict[int, int]]] = {}
        self._islands: dict[int, Islands] = like._islands if like else {}
        self._groups: dict[tuple[int, float], Group] = {}
        self._solved: dict[tuple[int, float], tuple[Effect, dict[int, float]]] = {}

    @staticmethod
    def _all(chosen: Iterator[bool]) -> int:
        return sum(1 << number for number, each in enumerate(chosen) if each)

    def groups(self, added: int, volts: float) -> list[Group]:
        """The groups that there are once faults have `added` some conductors."""
        keys = [(each, volts) for each in self._split(self._parts | self.wires | added, 0)]
        for key in keys:
            if key not in self._groups:
                untouched = self._like and not key[0] & self.changed
                solver = self._like if self._like and untouched else self
                self._groups[key] = solver._groups.setdefault(key, Group(solver, *key))
        return [self._groups[key] for key in keys]

    def islands(self, closed: int) -> Islands:
        """A whole fuse at the feed or at earth parts islands too, and belongs to each that it feeds."""
        if (found := self._islands.get(closed)) is None:
            found = self._islands[closed] = tuple(self._split(closed, closed & self._feeders))
        return found

    def behind(self, conductor: int, closed: int) -> int:
        """The island that a conductor is in, or 0."""
        return next((each for each in self.islands(closed) if each & conductor), 0)

    def coils(self, island: int) -> list[tuple[int, int]]:
        """The relays in an island, each by the numbers of its box and itself."""
        branches = (self._branches[number] for number in bits(island))
        return [
            (box, self._circuits[box].index[part.id])
            for _, _, box, part in branches
            if isinstance(part, Relay)
        ]

    def effect(self, islands: Islands, volts: float) -> Effect:
        effect, fused = 0, defaultdict[int, list[float]](list)
        for island in islands:
            own, fuses = self._solved.get((island, volts)) or self._solve(island, volts)
            effect |= own
            for number, amps in fuses.items():
                fused[number].append(amps)
        for number, shares in fused.items():
            effect |= self._does(self._branches[number], fsum(shares))
        return effect

    def _split(self, closed: int, fuses: int) -> Iterator[int]:
        joined, fed = self._neighbours.get(fuses) or self._meet(fuses)
        left = closed & ~fuses
        while left:
            island, ahead = 0, left & -left
            while ahead:
                one = ahead & -ahead
                left ^= one
                island |= fed[one]
                ahead = (ahead | joined[one]) & left
            yield island

    def _meet(self, fuses: int) -> tuple[dict[int, int], dict[int, int]]:
        """For each conductor: the others that it meets, and itself with the `fuses` that it meets."""
        at: dict[str, int] = defaultdict(int)
        for number, branch in enumerate(self._branches):
            for node in set(branch.nodes) - {TROLLEY, EARTH}:
                at[node] |= 1 << number
        joined, fed = {}, {}
        for number, branch in enumerate(self._branches):
            first, second = (at[node] for node in branch.nodes)
            joined[1 << number] = first * (not first & fuses) | second * (not second & fuses)
            fed[1 << number] = 1 << number | (first | second) & fuses
        self._neighbours[fuses] = joined, fed
        return joined, fed

    def _solve(self, island: int, volts: float) -> tuple[Effect, dict[int, float]]:
        """The effect of one island, but for its fuses, whose currents are given instead."""
        key = island, volts
        if self._like and not island & self.changed:
            self._solved[key] = self._like._solved.get(key) or self._like._solve(*key)
            return self._solved[key]
        network, members = Network(), [(number, self._branches[number]) for number in bits(island)]
        network.source(TROLLEY, EARTH, volts, CLOSED_OHMS)
        for _, (nodes, ohms, _, part) in members:
            if type(part) is Battery:
                network.source(*nodes, part.emf(volts), ohms)
            else:
                network.join(*nodes, 1 / ohms)
        at, effect, fuses = network.voltages(), 0, {}
        for number, branch in members:
            if type(branch.part) in (Lamp, Relay, Fuse):
                amps = (at.get(branch.nodes[0], 0.0) - at.get(branch.nodes[1], 0.0)) / branch.ohms
                if type(branch.part) is Fuse:
                    fuses[number] = amps
                else:
                    effect |= self._does(branch, amps)
        self._solved[key] = effect, fuses
        return effect, fuses

    def _does(self, branch: _Branch, amps: float) -> Effect:
        part, box = branch.part, branch.box
        if isinstance(part, Lamp):
            return self.lamps[box, part.shows or part.id] if abs(amps) >= part.lit_from else 0
        assert isinstance(part, Relay | Fuse)
        number, effect = self._circuits[box].index[part.id], 0
        for position in mechanisms.positions(part):
            if urge := mechanisms.urge(part, position, amps):
                effect |= self.urges[Urge(box, number, position, urge[0])]
        return effect


def _electrically(branch: _Branch) -> object:
    times = {"picks_in", "drops_in", "blows_in"}
    return branch.ohms, branch.part and branch.part.model_dump(exclude=times)


def bits(number: int) -> Iterator[int]:
    """The places of the bits that are set, lowest first."""
    while number:
        lowest = number & -number
        yield lowest.bit_length() - 1
        number ^= lowest


def _conductors(
    layout: Layout, circuits: Sequence[BoxCircuit]
) -> Iterator[tuple[tuple[Hashable, str], _Branch]]:
    def node(box: str, name: str) -> str:
        return name if name in (TROLLEY, EARTH) else f"{box} {name}"

    for number, (box, circuit) in enumerate(zip(layout.boxes, circuits, strict=True)):
        for part in circuit.parts:
            if isinstance(part, Resistor | Lamp | Relay | Battery):
                between, ohms = part.between, part.ohms
            elif isinstance(part, Contact | Fuse | Contactor) and part.between:
                between, ohms = part.between, CLOSED_OHMS
            else:
                continue
            nodes = node(box, between[0]), node(box, between[1])
            yield (number, part.id), _Branch(nodes, ohms, number, part)
    for cable in layout.cables.values():
        for wire in cable.wires:  # its id is the node at mid-span, where faults are
            half = wire.ohms / 2 + CLOSED_OHMS
            yield (wire.id, "from"), _Branch((node(cable.origin, wire.nodes[0]), wire.id), half)
            yield (wire.id, "to"), _Branch((wire.id, node(cable.to, wire.nodes[1])), half)
    for cable in layout.cables.values():
        for wire in cable.wires:
            yield (wire.id, "ground"), _Branch((wire.id, EARTH), CLOSED_OHMS)
            yield (wire.id, "leak"), _Branch((wire.id, EARTH), LEAK_OHMS)
        for one, other in combinations(cable.wires, 2):
            yield (one.id, other.id), _Branch((one.id, other.id), CLOSED_OHMS)


def _urges(layout: Layout, circuits: Sequence[BoxCircuit]) -> Iterator[tuple[Urge, int]]:
    """Every way in which a part moves by itself. A pendulum that has been struck swings back."""
    for box, (name, circuit) in enumerate(zip(layout.boxes, circuits, strict=True)):
        for number, part in enumerate(circuit.moving):
            contactor = layout.contactors.get(f"{name}.{part.id}")
            if contactor and contactor.pulse:
                yield Urge(box, number, "closed", "open"), ms(contactor.pulse)
            for position in mechanisms.positions(part):
                for amps in (0.0, inf, -inf):
                    if urge := mechanisms.urge(part, position, amps):
                        yield Urge(box, number, position, urge[0]), urge[1]
