"""What the search needs to know about the people and vehicles that work a circuit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from ....files.load import validate
from ....rules.base import rule_book
from ....schemas.scenario import Scenario
from ....simulation import run
from ..apparatus import Apparatus
from ..nodes import Node
from ..section import SectionUnderTest
from ..trace import Step, Trace

W = TypeVar("W", bound=Hashable)
"""A world: everything about a moment that is not in the boxes."""


class SearchModel(ABC, Generic[W]):
    """Who may do what under one kind of working, with time and distance left out.

    A model keeps nothing about a search. Each method is given a world, which has the vehicles and
    people, or a node, which has the apparatus.
    """

    start: W
    large = False
    """Whether relays have too many orders for all to be tried with every fault, unless asked."""
    fewest = 2
    """The fewest vehicles that can bring about the danger."""
    assumptions: tuple[str, ...]
    danger = "Opposing movements"
    """What `opposed` stands for, as the name of a counterexample begins."""
    safety = "none gets a proceed while one from the other end has one"
    seeks_hazards = True

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        self.bench = bench
        self.book = rule_book(bench.circuit.working)
        self.apparatus = apparatus
        self.guards = {
            (guard.section, guard.heading): [*map(apparatus.names.index, guard.boxes)]
            for guard in bench.layout.guards
        }

    @abstractmethod
    def view(self, node: Node) -> Hashable:
        """All that `steps` reads from the apparatus, and `look` besides `sight`."""

    def sight(self, node: Node) -> Hashable:
        """All that `look` reads from the lamps."""
        return node.lit

    @abstractmethod
    def movements(self) -> list[str]:
        """The journeys that are tried, in words."""

    @abstractmethod
    def steps(self, world: W, node: Node) -> Sequence[tuple[Step, W]]:
        """All that the rules allow next, even while relays are moving."""

    @abstractmethod
    def quiet(self, world: W) -> bool:
        """Whether nothing momentary is going on, such as a wheel under a contactor."""

    def halted(self, world: W) -> W | None:
        """A world just after a step, with no more allowed until the relays have come to rest.

        None if the model makes no such rule, or if nothing has stirred in this world.
        """
        return None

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

    def unprotected(self, world: W, node: Node) -> bool:
        """Whether, at a quiet and steady moment, a vehicle is inside with no stop to guard it."""
        return False

    def refuses(self, world: W, node: Node) -> bool:
        """Whether, at such a moment, the line is empty and a vehicle might not get through."""
        return False

    @abstractmethod
    def entering(self, end: str, node: Node) -> Node:
        """The apparatus once one tram has done all it should to enter from an end."""

    @abstractmethod
    def shows(self, node: Node) -> list[tuple[str, ...]]:
        """The lamps that a driver sees at each end."""

    @abstractmethod
    def replays(self, trace: Trace) -> Iterator[dict[str, Any]]:
        """Scenarios that should act a trace out, most natural first; none if it cannot be timed."""

    def played(self, scenario: dict[str, Any]) -> dict[str, Any] | None:
        """One of `replays` as it is to be kept, if the simulator plays it to the danger."""
        summary = run(validate(Scenario, scenario), keep_events=False).summary
        met = all(verdict["ok"] for verdict in summary["expectations"])
        opposing = {each["section"] for each in summary["incidents"] if each["kind"] == "opposing"}
        return scenario if met and opposing & self.bench.line.protected else None
