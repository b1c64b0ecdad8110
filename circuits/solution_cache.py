"""Caches a box's solutions, so that conditions that recur are not solved again.

Each set of conditions is a `Situation`. It remembers which situation each stimulus led to, so a box
that repeats a sequence only follows links.
"""

from __future__ import annotations

from collections.abc import Hashable

from ..schemas.lazy import lazy
from ..schemas.messages import Message
from .box import BoxCircuit, Conditions, Solution

MOST_KEPT = 4096


class Situation:
    """One set of a box's conditions, with its solution and the messages that report it.

    Boxes that are alike share it. All that it holds follows from the conditions, so sharing passes
    no information from one box to another.
    """

    def __init__(self, circuit: BoxCircuit, conditions: Conditions) -> None:
        self._circuit = circuit
        self.conditions = conditions
        self.onward: dict[Hashable, Situation] = {}
        """Where each stimulus met here so far has led."""
        self.news: dict[Situation | None, list[tuple[int, Message]]] = {}
        """What `since` has worked out so far."""

    @lazy
    def solution(self) -> Solution:
        return self._circuit.solve(self.conditions)

    @lazy
    def outputs(self) -> list[Message]:
        """The aspect and the state; then for each port any readings, and the terminals."""
        solution = self.solution
        outputs: list[Message] = [solution.aspect, solution.inside]
        for port, line in enumerate(self.conditions.lines):
            outputs += solution.readings[port] if line.at_from_end else ()
            outputs.append(solution.terminals[port])
        return outputs

    def since(self, before: Situation | None) -> list[tuple[int, Message]]:
        """The outputs that differ from another situation's, each with its number."""
        news = self.news[before] = [
            (number, output)
            for number, output in enumerate(self.outputs)
            if before is None or output.body != before.outputs[number].body
        ]
        return news


class SolutionCache:
    """Holds the `Situation` for each set of conditions that one `BoxCircuit` has met.

    It is emptied when it reaches `MOST_KEPT` of them.
    """

    def __init__(self, circuit: BoxCircuit) -> None:
        self.circuit = circuit
        self._known: dict[Conditions, Situation] = {}

    def of(self, conditions: Conditions) -> Situation:
        if conditions not in self._known:
            if len(self._known) >= MOST_KEPT:
                for situation in self._known.values():
                    situation.onward.clear()
                    situation.news.clear()
                self._known.clear()
            self._known[conditions] = Situation(self.circuit, conditions)
        return self._known[conditions]
