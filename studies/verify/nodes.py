"""The boxes of the section as a graph: a `Node` is a state of them all, and a `Move` leads to another.

Nodes are made when first reached, and only once. So they compare by identity, and each can
remember where it leads.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ...circuits.box import State
from ...circuits.mechanisms import Position
from .currents import Effect, Group
from .section import Fault

LONGEST_FLURRY = 400
"""Relay movements after which a circuit that has not come to rest is taken to be chattering."""
USUAL_FLURRY = 24
"""Those after which it is worth watching for the movements to repeat."""


class TooMany(Exception):
    """There are more states than were allowed for."""


class Move(NamedTuple):
    """A part goes to a position. Boxes and their moving parts are known by number."""

    box: int
    part: int
    to: Position


Pulls = dict[Move, int]
"""The moves that the current is making, each with the milliseconds that it takes."""
Lit = tuple[tuple[str, ...], ...]
"""The lamps that are alight in each box."""
Flurry = tuple[list[Move], "Node", Sequence["Node"]]
"""Some moves, where they end, and the states that they go round for ever if they never do."""


class Box(dict[Move, "Box"]):
    """One box with its parts in given positions, and where each move takes it."""

    __slots__ = ("_moved", "closed", "ready", "state")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(
        self, state: State, closed: int, ready: Effect, moved: Callable[[State, Move], Box]
    ) -> None:
        self.state, self._moved = state, moved
        self.closed = closed
        """The conductors that conduct."""
        self.ready = ready
        """The urges that would move a part from where it stands."""

    def __missing__(self, move: Move) -> Box:
        box = self[move] = self._moved(self.state, move)
        return box


class Node:
    """The whole apparatus at one moment: the position of every part, under one set of faults.

    `lit` has each box's lamps, and `pulls` the moves that the current is making. A node with no
    pulls is at rest.
    """

    __slots__ = (
        "_after",
        "_flurry",
        "_onward",
        "_prompt",
        "_restless",
        "_settles",
        "boxes",
        "condition",
        "lit",
        "pulls",
        "rests",
        "view",
    )

    def __init__(self, condition: Condition, boxes: tuple[Box, ...]) -> None:
        self.condition, self.boxes = condition, boxes
        closed = ready = 0
        for box in boxes:
            closed |= box.closed
            ready |= box.ready
        effect, self.lit = condition.solved.get(closed) or condition.solve(closed)
        self.pulls = condition.pulls[effect & ready]
        self.view: int | None = None
        """A model may note here what it sees of the node."""
        self.rests: tuple[Node, ...] = ()
        """Where the relays may come to rest, in any order. `restless` fills it in, if they must."""
        self._after: dict[Move, Node] = {}
        self._prompt: Node | None = None
        self._onward: list[Node] | None = None
        self._flurry: Flurry | None = None
        self._restless: bool | None = None
        self._settles = False

    def position(self, box: int, part: int) -> Position:
        return self.boxes[box].state[part]

    def after(self, move: Move) -> Node:
        if (node := self._after.get(move)) is None:
            boxes = list(self.boxes)
            boxes[move[0]] = boxes[move[0]][move]
            node = self._after[move] = self.condition[tuple(boxes)]
        return node

    def after_all(self, moves: Sequence[Move]) -> Node:
        """After some moves that are made together."""
        boxes = list(self.boxes)
        for move in moves:
            boxes[move[0]] = boxes[move[0]][move]
        return self.condition[tuple(boxes)]

    def under(self, condition: Condition) -> Node:
        """The same positions, with other faults in force."""
        return condition[self.boxes]

    def prompt(self) -> Node:
        """Where this is after the minor moves that change no aspect and no other relay's pull."""
        if self._prompt is None:
            self._prompt, seen = self, self.condition.seen
            for move in self.pulls:
                if move in self.condition.minor:
                    moved = self.after(move)
                    same = moved.lit is self.lit or seen(moved.lit) == seen(self.lit)
                    if same and moved.pulls.keys() == self.pulls.keys() - {move}:
                        self._prompt = moved.prompt()
                        break
        return self._prompt

    def onward(self) -> list[Node]:
        """Where each of `pulls` leads, if it is the next thing to happen."""
        if self._onward is None:
            self._onward = [self.after(move).prompt() for move in self.pulls]
        return self._onward

    def flurry(self) -> Flurry:
        """What follows at real timings if nothing interferes."""
        if self._flurry is None:
            self._flurry = self.within(math.inf)
        return self._flurry

    def within(self, milliseconds: float) -> Flurry:
        """As much of the flurry as there is time for."""
        node, moves, due = self, list[Move](), self.pulls
        phases: dict[Hashable, Node] = {}
        while due and len(moves) < LONGEST_FLURRY and (now := min(due.values())) < milliseconds:
            together = [move for move, time in due.items() if time == now]
            node = node.after_all(together)
            moves += together
            due = {
                move: time if (time := due.get(move, now)) > now else now + takes
                for move, takes in node.pulls.items()
            }
            if len(moves) > USUAL_FLURRY and milliseconds == math.inf:
                phase = node, *[time - now for time in due.values()]
                if phase in phases:
                    return moves, node, list(phases.values())[list(phases).index(phase) :]
                phases[phase] = node
        return moves, node, list(phases.values()) if due else ()

    def restless(self, most: int) -> bool:
        """Whether some order of movements could go on for ever. It looks at `most` states."""
        if self._restless is None:
            path = {self: iter(self.onward())}
            while path:
                node = next(reversed(path))
                ahead = next(path[node], None)
                if ahead is None:
                    ends = [each.rests for each in node.onward()] or [(node,)]
                    if ends.count(ends[0]) < len(ends):
                        ends = [tuple(dict.fromkeys(chain(*ends)))]
                    node._restless, node.rests = False, ends[0]
                    del path[node]
                elif ahead._restless or ahead in path:
                    for each in path:
                        each._restless = True
                    break
                elif ahead._restless is None:
                    path[ahead] = iter(ahead.onward())
                    if (most := most - 1) < 0:
                        raise TooMany
        return bool(self._restless)

    def chattering(self, most: int) -> bool:
        """Whether relays are moving, and no order of movements could bring them to rest."""
        ahead, seen = [self], {self}
        while ahead:
            node = ahead.pop()
            if node._settles or not node.restless(most):
                self._settles = True
                return False
            fresh = [each for each in node.onward() if each not in seen]
            seen.update(fresh)
            ahead += fresh
            if len(seen) > most:
                raise TooMany
        return True


class Damage(NamedTuple):
    """What some faults do to the apparatus."""

    volts: float
    made: int
    """Conductors that conduct whatever the positions of the parts, as the wires do."""
    cut: int
    """Conductors that never do."""
    seized: Effect
    """Urges that move nothing."""


class Condition(dict[tuple[Box, ...], Node]):
    """A set of faults in force, and the states that the apparatus has been found in under it."""

    def __init__(
        self,
        faults: frozenset[Fault],
        damage: Damage,
        groups: Sequence[Group],
        meanings: Meanings,
    ) -> None:
        self.faults, self.damage, self.groups = faults, damage, groups
        self.volts = damage.volts
        self.pulls, self._lit, self._always, self.minor, self.seen = meanings
        self.solved: dict[int, tuple[Effect, Lit]] = {}
        """For each setting of the contacts that has been met: its effect, and the lamps."""

    def __missing__(self, boxes: tuple[Box, ...]) -> Node:
        node = self[boxes] = Node(self, boxes)
        return node

    def conducting(self, closed: int) -> int:
        return (closed | self.damage.made) & ~self.damage.cut

    def solve(self, closed: int) -> tuple[Effect, Lit]:
        conducting, effect = self.conducting(closed), self._always
        for group in self.groups:
            effect |= group[conducting & group.members]
        effect &= ~self.damage.seized
        solved = self.solved[closed] = effect, self._lit(effect)
        return solved


class Meanings(NamedTuple):
    """What the bits of an effect stand for in one apparatus."""

    pulls: Mapping[Effect, Pulls]
    lit: Callable[[Effect], Lit]
    always: Effect
    """Urges that need no current: those of pendulums."""
    minor: set[Move]
    """Moves that only switch lamps, or let a counting-in magnet fall back."""
    seen: Callable[[Lit], Hashable]
    """All that drivers make of the lamps."""
