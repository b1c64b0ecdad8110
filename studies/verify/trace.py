"""Steps and traces: the words in which the models, the search and the replays say what happened."""

from __future__ import annotations

from typing import NamedTuple

from .nodes import Move, Node
from .section import Fault


class Step(NamedTuple):
    """Something that a tram, a person or a fault does."""

    verb: str
    text: str = ""
    route: int = 0
    """That of the vehicle concerned, by its number in the model."""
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
    point: int = 0
    """How far along its route a tram is."""


Trace = list[tuple[Step | Move, Node]]
"""What happened, each thing with the state of the apparatus after it."""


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
    """The apparatus straight after a step, before any relay has answered it."""
    return node.after_all(step.moves)


def settled(node: Node, *moves: Move) -> Node:
    """Make moves one by one, letting the relays come to rest after each."""
    node = node.flurry()[1]
    for move in moves:
        node = node.after(move).flurry()[1]
    return node
