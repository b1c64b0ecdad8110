"""What the two models of a railway share: its routes, its fixed signals and its track circuits."""

from __future__ import annotations

from collections.abc import Set

from ....rules.aspects import read
from ....rules.base import Decision
from ..apparatus import Apparatus
from ..nodes import Lit, Move, Node
from ..section import SectionUnderTest
from .base import SearchModel, W
from .marks import lay_out

TOGETHER = 2
"""How many trains and hands may act before the relays have come to rest."""


class Signalled(SearchModel[W]):
    """A model of trains under fixed signals. It owns the marks of each route."""

    large = True

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        super().__init__(bench, apparatus)
        self.marks = lay_out(bench)
        self._signals = {
            box: apparatus.names.index(box) for entry in bench.layout.entries for box in entry.boxes
        }
        self._off: dict[Lit, frozenset[str]] = {}

    def sight(self, node: Node) -> frozenset[str]:
        """The signals that are off."""
        if (off := self._off.get(node.lit)) is None:
            circuit = self.bench.circuit
            off = self._off[node.lit] = frozenset(
                name
                for name, box in self._signals.items()
                for lights in [read(node.lit[box], circuit.stop, circuit.proceed)]
                if self.book.at_signal(lights, mine=False) is Decision.GO
            )
        return off

    def quiet(self, world: W) -> bool:
        return True

    def treading(self, was: Set[str], now: Set[str]) -> tuple[Move, ...]:
        """The moves by which one set of closed track circuits becomes another."""
        return tuple(
            self.apparatus.contact(name, "closed" if name in now else "open")
            for name in sorted(was ^ now)
        )

    def shows(self, node: Node) -> list[tuple[str, ...]]:
        """Where there is no signal it is the signalman's box."""
        shown: dict[str, dict[str, None]] = {end: {} for end in self.bench.ends}
        for route, marks in zip(self.bench.routes, self.marks, strict=True):
            if entry := marks[0].entry:
                man = self.bench.layout.signalmen.get(entry.signalman or "")
                shown[route.places[0]] |= dict.fromkeys(entry.boxes or ([man.box] if man else []))
        number = self.apparatus.names.index
        return [
            tuple(lamp for box in boxes for lamp in node.lit[number(box)])
            for boxes in shown.values()
        ]
