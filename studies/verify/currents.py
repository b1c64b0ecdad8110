"""What the current does in each box of a tree, asked of the simulation's solver as seldom as may be.

Parts of a box that meet only at the trolley wire and at earth do not affect one another, so each
such island is solved alone, and its solutions serve every state of the other islands.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...circuits import mechanisms
from ...circuits.box import BoxCircuit, Conditions, Line, Solution, State
from ...schemas.messages import Terminals
from ...schemas.netlist import EARTH, TROLLEY, Fuse

PartFaults = frozenset[tuple[str, str]]
Urge = tuple[str, int]


class Effect:
    """What a box's currents do. Equal effects are one object."""

    __slots__ = ("lit", "urges")

    def __init__(self, lit: tuple[str, ...], urges: dict[tuple[int, mechanisms.Position], Urge]):
        self.lit = lit
        self.urges = urges
        """For a moving part in a position: where it is pulled, and how long that takes."""


class Beyond(NamedTuple):
    """The state of a cable, and the number that `Solver.told` has for its far end's equivalent."""

    line: Line
    far: int | None = None


class _Island:
    """Some parts of a box, with all the others taken out."""

    def __init__(self, solver: Solver, circuit: BoxCircuit, state: State, parts: frozenset[str]):
        self._solver, self._circuit, self._state = solver, circuit, state
        self._without = frozenset(
            (part.id, "blow") for part in circuit.parts if part.id not in parts
        )
        self._solutions: dict[tuple[float, tuple[Beyond, ...]], Solution] = {}

    def solve(self, volts: float, beyond: tuple[Beyond, ...] | None = None) -> Solution:
        key = volts, beyond or tuple(Beyond(Line()) for _ in self._circuit.ports)
        if (solution := self._solutions.get(key)) is None:
            told = self._solver.told
            lines = tuple(
                line if far is None else line._replace(far=told[far]) for line, far in key[1]
            )
            solution = self._circuit.solve(Conditions(self._state, volts, lines, self._without))
            self._solutions[key] = solution
        return solution


class Wiring:
    """A box's conducting parts: the island that its cables join, and the others."""

    def __init__(self, circuit: BoxCircuit, cabled: _Island, others: Sequence[_Island]) -> None:
        self.circuit, self.cabled, self.others = circuit, cabled, others
        self.effects: dict[int, Effect] = {}


class Solver:
    """Solves the boxes of one tree. `neighbours` gives the box and port beyond each port of each."""

    def __init__(self, neighbours: Sequence[Sequence[tuple[int, int]]]) -> None:
        self.told: list[Terminals] = []
        self._neighbours = neighbours
        self._numbers: dict[object, int] = {}
        self._islands: dict[tuple[BoxCircuit, frozenset[str]], _Island] = {}
        self._wirings: dict[tuple[BoxCircuit, tuple[str, ...]], Wiring] = {}
        self._effects: dict[object, Effect] = {}
        self._solved: dict[object, tuple[Solution, ...]] = {}

    def wiring(self, circuit: BoxCircuit, state: State, faults: PartFaults) -> Wiring:
        branches = circuit.branches(state, faults)
        key = circuit, tuple(part.id for part, _, _ in branches)
        if key in self._wirings:
            return self._wirings[key]
        # A whole fuse at the feed or at earth carries its node's potential to every island.
        fuses = {
            part.id: nodes
            for part, nodes, _ in branches
            if isinstance(part, Fuse) and {TROLLEY, EARTH} & {*nodes}
        }
        fixed = {TROLLEY, EARTH}.union(*fuses.values())
        islands = [({node for port in circuit.ports for node in port.nodes} - fixed, set[str]())]
        for part, nodes, _ in branches:
            if part.id not in fuses:
                free = {*nodes} - fixed
                met = [each for each in islands if each[0] & free] or [(set(), set())]
                islands = [each for each in islands if all(each is not one for one in met[1:])]
                if all(each is not met[0] for each in islands):
                    islands.append(met[0])
                met[0][0].update(free, *(each[0] for each in met))
                met[0][1].update([part.id], *(each[1] for each in met))
        cabled, *others = (
            self._islands.setdefault((circuit, parts), _Island(self, circuit, state, parts))
            for parts in (frozenset(each[1]).union(fuses) for each in islands)
        )
        self._wirings[key] = Wiring(circuit, cabled, others)
        return self._wirings[key]

    def effects(
        self, wirings: Sequence[Wiring], volts: float, lines: tuple[tuple[Line, ...], ...]
    ) -> tuple[Effect, ...]:
        cabled = tuple([each.cabled for each in wirings])
        key = cabled, volts, lines
        if (solutions := self._solved.get(key)) is None:
            solutions = self._solved[key] = self._exchange(cabled, volts, lines)
        return tuple(
            [
                wiring.effects.get(id(solution)) or self._effect(wiring, solution, volts)
                for wiring, solution in zip(wirings, solutions, strict=True)
            ]
        )

    def _exchange(
        self, islands: Sequence[_Island], volts: float, lines: tuple[tuple[Line, ...], ...]
    ) -> tuple[Solution, ...]:
        """Pass terminal equivalents along the tree, as the boxes do by message."""
        said: dict[tuple[int, int], int] = {}

        def solve(box: int, deaf: int | None = None) -> Solution:
            beyond = []
            for port, (far, far_port) in enumerate(self._neighbours[box]):
                if port != deaf and (far, far_port) not in said:
                    said[far, far_port] = self._number(solve(far, far_port).terminals[far_port])
                heard = (
                    Beyond(Line())
                    if port == deaf
                    else Beyond(lines[box][port], said[far, far_port])
                )
                beyond.append(heard)
            return islands[box].solve(volts, tuple(beyond))

        return tuple(map(solve, range(len(islands))))

    def _number(self, terminals: Terminals) -> int:
        key = terminals.amps, terminals.earth, terminals.mutual
        if key not in self._numbers:
            self._numbers[key] = len(self.told)
            self.told.append(terminals)
        return self._numbers[key]

    def _effect(self, wiring: Wiring, cabled: Solution, volts: float) -> Effect:
        amps, lit = dict(cabled.amps), set(cabled.aspect.lit)
        for island in wiring.others:
            solution = island.solve(volts)
            lit.update(solution.aspect.lit)
            for name, value in solution.amps.items():
                amps[name] = amps.get(name, 0.0) + value
        urges: dict[tuple[int, mechanisms.Position], Urge] = {
            (number, position): urge
            for number, part in enumerate(wiring.circuit.moving)
            for position in mechanisms.positions(part)
            if (urge := mechanisms.urge(part, position, amps.get(part.id, 0.0)))
        }
        lamps = tuple(sorted(lit))
        effect = self._effects.setdefault((lamps, *urges.items()), Effect(lamps, urges))
        wiring.effects[id(cabled)] = effect
        return effect
