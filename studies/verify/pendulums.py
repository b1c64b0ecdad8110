"""Relays in any order, for a system whose contactors are pendulums.

A pendulum is closed for a known time. Where it feeds one relay and nothing else, that relay makes
just one stroke for it, and letting the two overtake each other would only find false races.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from ...schemas.netlist import Contact
from .apparatus import Apparatus
from .currents import Urge
from .nodes import Move, Node
from .timing import AnyOrder


class AnyOrderWithPendulums(AnyOrder):
    """Such a pendulum stays closed until its relay is up, and then swings back at once.

    No real behaviour is lost. The relay may take any time to drop, and a current that begins too
    late to lift it does no more than one that never begins.
    """

    def __init__(self, apparatus: Apparatus) -> None:
        self._apparatus = apparatus
        self._with_contacts = {
            (box, circuit.index[part.of])
            for box, circuit in enumerate(apparatus.circuits)
            for part in circuit.parts
            if isinstance(part, Contact)
        }
        self._onward: dict[Node, dict[Node, Move]] = {}
        self._relays: dict[tuple[Move, int], tuple[int, int] | None] = {}

    def onward(self, moment: Node) -> Sequence[Node]:
        if (found := self._onward.get(moment)) is None:
            found = self._onward[moment] = {}
            for move, then in zip(moment.pulls, moment.onward(), strict=True):
                relay = self._relay(moment, move) if move.to == "open" else None
                if not (relay and (*relay, "up") in moment.pulls):
                    found[self._swung(then) if move.to == "up" else then] = move
        return list(found)

    def moves(self, moment: Node, then: Node) -> Iterator[tuple[Move, Node]]:
        self.onward(moment)
        yield self._onward[moment][then], then

    def forget(self) -> None:
        self._onward.clear()

    def assumes(self) -> Hashable:
        return frozenset(
            (swing[:2], relay)
            for swing, pulse in self._apparatus.solver.takes.items()
            if swing.to == "open"
            for relay in self._fed(swing.box, swing.part)
            if self._strokes_once(relay, pulse)
        )

    def _fed(self, box: int, part: int) -> list[tuple[int, int]]:
        """The one relay that a pendulum feeds when it is struck with all at rest, if it is so."""
        struck = self._apparatus.rest.after(Move(box, part, "closed"))
        return self._coils(Move(box, part, "open"), _conducting(struck))

    def _coils(self, swing: Move, conducting: int) -> list[tuple[int, int]]:
        solver = self._apparatus.solver
        name = self._apparatus.circuits[swing.box].moving[swing.part].id
        coils = solver.coils(solver.behind(solver.conductors.get((swing.box, name), 0), conducting))
        return coils if len(coils) == 1 and swing[:2] not in self._with_contacts else []

    def _strokes_once(self, relay: tuple[int, int], pulse: int) -> bool:
        takes = self._apparatus.solver.takes
        picks, drops = (
            takes.get(Urge(*relay, *way), 0) for way in (("down", "up"), ("up", "down"))
        )
        return picks < pulse < 2 * picks + drops

    def _swung(self, node: Node) -> Node:
        for swing in node.pulls:
            if swing.to == "open" and (relay := self._relay(node, swing)):
                opened = node.after(swing)
                unnoticed = opened.lit == node.lit and node.pulls.keys() - opened.pulls == {swing}
                if node.position(*relay) == "up" and unnoticed:
                    return opened.prompt()
        return node

    def _relay(self, node: Node, swing: Move) -> tuple[int, int] | None:
        """The one relay that a pendulum feeds, if it has time for one stroke and not for two."""
        if (key := (swing, _conducting(node))) not in self._relays:
            coils = self._coils(*key)
            usual = coils and coils == self._fed(swing.box, swing.part)
            once = usual and self._strokes_once(coils[0], node.pulls[swing])
            self._relays[key] = coils[0] if once else None
        return self._relays[key]


def _conducting(node: Node) -> int:
    return node.condition.conducting(sum([box.closed for box in node.boxes]))
