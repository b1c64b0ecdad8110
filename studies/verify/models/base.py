"""What the explorer needs to know about the people and vehicles that work a circuit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from functools import reduce
from typing import Any, Generic, NamedTuple, TypeVar

from ..apparatus import Apparatus, Move, Node
from ..section import Bench, Fault

W = TypeVar("W", bound=Hashable)
"""A world: everything about a moment that is not in the boxes."""


class Step(NamedTuple):
    """Something that a tram, a person or a fault does."""

    verb: str
    text: str = ""
    end: int = 0
    """The end that the tram concerned came from, or where the person stands."""
    moves: tuple[Move, ...] = ()
    trams: int = 0
    """How many it takes from the stated number of trams."""
    holds: tuple[Move, int] | None = None
    """A move that ends this step some milliseconds later, such as the wheel running off."""
    fault: Fault | None = None
    times: int = 1
    """How often its moves are really made, as in the beats of a bell code."""
    weight: int = 1
    """Towards the length of a counterexample. A coincidence counts for more."""


Trace = list[tuple[Step | Move, Node]]
"""What happened, each thing with the state of the apparatus after it."""


class RuleBook(ABC, Generic[W]):
    """Who may do what, under one kind of working."""

    start: W
    large = False
    """Whether relays have too many orders for all to be tried with every fault, unless asked."""
    assumptions: tuple[str, ...]

    def __init__(self, bench: Bench, apparatus: Apparatus) -> None:
        self.bench = bench
        self.apparatus = apparatus

    @abstractmethod
    def view(self, node: Node) -> Hashable:
        """All that `steps` reads from the apparatus, and `look` besides the lamps."""

    @abstractmethod
    def steps(self, world: W, node: Node) -> Sequence[tuple[Step, W]]:
        """All that the rules allow next, even while relays are moving."""

    @abstractmethod
    def quiet(self, world: W) -> bool:
        """Whether nothing momentary is going on, such as a wheel under a contactor."""

    @abstractmethod
    def look(self, world: W, node: Node) -> tuple[Step, W] | None:
        """What those who watch the signals make of them at a quiet, steady moment, if it is news."""

    @abstractmethod
    def trimmed(self, world: W, trams: int) -> W | None:
        """A world less what cannot help `trams` more to bring about opposing movements.

        None if they are too few to.
        """

    @abstractmethod
    def opposed(self, world: W) -> bool:
        """Whether trams from both ends have leave to be in the section."""

    @abstractmethod
    def hazards(self, world: W, node: Node) -> Iterator[str]:
        """`unprotected` and `stops`, if they apply at a quiet, steady moment."""

    @abstractmethod
    def entering(self, end: int, node: Node) -> Node:
        """The apparatus once one tram has done all it should to enter from an end."""

    @abstractmethod
    def shows(self, node: Node) -> list[tuple[str, ...]]:
        """The lamps that a driver sees at each end."""

    @abstractmethod
    def alike(self) -> bool:
        """Whether two boxes that are alike are also worked alike."""

    @abstractmethod
    def stagings(self, trace: Trace) -> Iterator[dict[str, Any]]:
        """Scenarios that should act a trace out, most natural first; none if it cannot be timed."""


def held(trace: Trace) -> list[dict[Move, int]]:
    """As each entry comes: the moves that will end steps under way, and where each of those began."""
    found: list[dict[Move, int]] = [{}]
    for index, (step, _) in enumerate(trace[:-1]):
        found.append(holding := dict(found[-1]))
        if isinstance(step, Step):
            for move in step.moves:
                holding.pop(move, None)
            if step.holds:
                holding[step.holds[0]] = index
    return found


def taken(step: Step, node: Node) -> Node:
    return reduce(Node.after, step.moves, node)


def settled(node: Node, *moves: Move) -> Node:
    """Make moves one by one, letting the relays come to rest after each."""
    node = node.flurry()[1]
    for move in moves:
        node = node.after(move).flurry()[1]
    return node
