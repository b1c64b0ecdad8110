"""Nodal analysis of a DC network, by star-mesh elimination.

Eliminating every node but a cable's terminals leaves their Norton equivalent, and eliminating
them all gives the voltages. Conductances are only added, multiplied and divided, so a milliohm
contact beside an open circuit loses no precision, a floating node needs no special care, and the
result is the same on every machine, which a linear algebra library would not promise.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ..schemas.netlist import EARTH

Node = Hashable

_Removed = tuple[Node, float, float, dict[Node, float]]


class Equivalent(NamedTuple):
    """A Norton equivalent, with the fields of a `Terminals` message."""

    amps: tuple[float, ...]
    earth: tuple[float, ...]
    mutual: tuple[tuple[int, int, float], ...]


class Network:
    """Conductances between nodes, and currents injected into them."""

    def __init__(self) -> None:
        self._links: dict[Node, dict[Node, float]] = {}
        self._earth: dict[Node, float] = {}
        self._amps: dict[Node, float] = {}

    def copy(self) -> Network:
        other = Network()
        other._links = {node: links.copy() for node, links in self._links.items()}
        other._earth, other._amps = self._earth.copy(), self._amps.copy()
        return other

    def join(self, one: Node, other: Node, siemens: float) -> None:
        if one == other:
            return
        for node, far in ((one, other), (other, one)):
            if node == EARTH:
                continue
            links = self._touch(node)
            if far == EARTH:
                self._earth[node] += siemens
            else:
                links[far] = links.get(far, 0.0) + siemens

    def inject(self, node: Node, amps: float) -> None:
        if node != EARTH:
            self._touch(node)
            self._amps[node] += amps

    def source(self, positive: Node, negative: Node, volts: float, ohms: float) -> None:
        self.join(positive, negative, 1 / ohms)
        self.inject(positive, volts / ohms)
        self.inject(negative, -volts / ohms)

    def attach(self, nodes: Sequence[Node], equivalent: Equivalent) -> None:
        """Connect the network that `equivalent` stands for."""
        for node, amps, siemens in zip(nodes, equivalent.amps, equivalent.earth, strict=True):
            self.inject(node, amps)
            self.join(node, EARTH, siemens)
        for one, other, siemens in equivalent.mutual:
            self.join(nodes[one], nodes[other], siemens)

    def equivalent(self, terminals: Sequence[Node]) -> Equivalent:
        """Reduce to these distinct nodes, none of them earth. This uses the network up."""
        for node in terminals:
            self._touch(node)
        for node in [node for node in self._links if node not in terminals]:
            self._remove(node)
        return Equivalent(
            amps=tuple(_tidy(self._amps[node]) for node in terminals),
            earth=tuple(_tidy(self._earth[node]) for node in terminals),
            mutual=tuple(
                (one, other, _tidy(siemens))
                for one, node in enumerate(terminals)
                for other in range(one + 1, len(terminals))
                if (siemens := self._links[node].get(terminals[other]))
            ),
        )

    def voltages(self) -> dict[Node, float]:
        """Each node's voltage; in a part with no path to earth, one node is taken as zero.

        This uses the network up.
        """
        removed = [self._remove(node) for node in list(self._links)]
        volts: dict[Node, float] = {EARTH: 0.0}
        for node, total, amps, links in reversed(removed):
            for far, siemens in links.items():
                amps += siemens * volts[far]
            volts[node] = amps / total if total else 0.0
        return volts

    def _touch(self, node: Node) -> dict[Node, float]:
        if node not in self._links:
            self._links[node], self._earth[node], self._amps[node] = {}, 0.0, 0.0
        return self._links[node]

    def _remove(self, node: Node) -> _Removed:
        links, earth, amps = self._links.pop(node), self._earth.pop(node), self._amps.pop(node)
        total = earth
        for siemens in links.values():  # not sum(), whose rounding changed in Python 3.12
            total += siemens
        for one, siemens in links.items():
            share, neighbours = siemens / total, self._links[one]
            del neighbours[node]
            self._earth[one] += share * earth
            self._amps[one] += share * amps
            for other, onward in links.items():
                if other != one:
                    neighbours[other] = neighbours.get(other, 0.0) + siemens * onward / total
        return node, total, amps, links


def _tidy(value: float) -> float:
    """Drop rounding noise, so that equal circuits send equal messages."""
    return float(f"{value:.12g}") if abs(value) > 1e-13 else 0.0
