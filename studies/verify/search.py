"""Visits every state that a model, a view of time and some faults allow, nearest first."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from .models.base import SearchModel
from .nodes import Condition, Move, Node, TooMany
from .section import BRIEF, Fault
from .timing import Timing
from .trace import Step, Trace

State = tuple[Any, "_World"]
Link = tuple[int, int, State | None, Step | None, "Reach | None"]
"""The trams and steps that lead to a state, the state before, and the step (None for relays)."""


@dataclass
class Reach:
    """What a search came to. It leaves out states that need none of its faults."""

    states: dict[State, Link] = field(default_factory=dict)
    opposed: list[State] = field(default_factory=list)
    resting: list[State] = field(default_factory=list)
    """States in which nothing is moving, and everybody has seen the signals."""
    complete: bool = True


class _World:
    """A model's world, and the moves that must wait until the relays have answered."""

    __slots__ = ("halted", "held", "looks", "opposed", "quiet", "released", "steps", "value")

    def __init__(self, model: SearchModel[Any], value: Hashable, held: frozenset[Move]) -> None:
        self.value, self.held, self.released = value, held, self
        self.quiet = model.quiet(value)
        self.opposed = model.opposed(value)
        self.halted = model.halted(value) == value
        self.steps: dict[Hashable, list[tuple[Step, _World]]] = {}
        self.looks: dict[Hashable, Any] = {}


class Search:
    """Explores one model under one view of time, and keeps what it reached for each set of faults.

    A search with faults starts from every state that was reached with one fault fewer.

    With `enough` it looks only for opposing trams, and stops on finding them so many times.
    States from which too few trams are left for that are then not followed. If it is `sparing`,
    faults begin only while the relays are at rest.
    """

    def __init__(
        self,
        model: SearchModel[Any],
        timing: Timing[Any],
        trams: int,
        most: int,
        enough: int | None,
        *,
        sparing: bool = False,
    ) -> None:
        self._enough = enough
        self._sparing = sparing or not timing.interrupts
        self._trim = model.trimmed if enough else lambda world, trams: world
        self._model, self._timing, self.trams, self._most = model, timing, trams, most
        self._worlds: dict[tuple[Hashable, frozenset[Move]], _World] = {}
        self._reached: dict[frozenset[Fault], Reach] = {}

    def reach(self, faults: frozenset[Fault]) -> Reach:
        if faults in self._reached:
            return self._reached[faults]
        apparatus, timing = self._model.apparatus, self._timing
        ahead: list[defaultdict[int, list[tuple[State, Link]]]]
        ahead = [defaultdict(list) for _ in range(self.trams + 1)]
        if not faults:
            start = timing.begin(apparatus.rest), self._world(self._model.start, frozenset())
            ahead[0][0].append((start, (0, 0, None, None, None)))
        complete = True
        for fault in sorted(faults):
            earlier = self.reach(faults - {fault})
            if earlier.opposed and self._enough:
                return earlier
            complete &= earlier.complete
            step = Step("fault", f"{fault.name} begins", fault=fault)
            struck: dict[Any, Any] = {}
            conditions: dict[frozenset[Fault], Condition] = {}
            for state, link in earlier.states.items():
                moment, world = state
                if not (world.quiet or timing.coincidences):
                    continue
                if (then := struck.get(moment)) is None:
                    node = timing.node(moment)
                    if node.pulls and self._sparing:
                        continue
                    if (had := node.condition.faults) not in conditions:
                        conditions[had] = apparatus.condition(had | {fault})
                    then = struck[moment] = timing.disturbed(moment, node.under(conditions[had]))
                trams, steps = link[0], link[1] + (1 if world.quiet else 2)
                ahead[trams][steps].append(((then, world), (trams, steps, state, step, earlier)))
        reach = self._reached[faults] = Reach(complete=complete)
        try:
            self._close(reach, ahead, self._reached[frozenset()].states if faults else {})
        except TooMany:
            reach.complete = False
        return reach

    def forget(self, faults: frozenset[Fault]) -> None:
        self._reached.pop(faults, None)
        self._timing.forget()

    def _world(self, value: Hashable, held: frozenset[Move]) -> _World:
        if (world := self._worlds.get((value, held))) is None:
            world = self._worlds[value, held] = _World(self._model, value, held)
            if held:
                world.released = self._world(value, frozenset())
        return world

    def _close(
        self,
        reach: Reach,
        ahead: list[defaultdict[int, list[tuple[State, Link]]]],
        sound: dict[State, Link],
    ) -> None:
        """Everything that follows from `ahead`, by fewest trams and then by fewest steps."""
        model, states, most = self._model, reach.states, self._most
        node_of, onward, disturbed = self._timing.node, self._timing.onward, self._timing.disturbed
        is_steady, zoned = self._timing.is_steady, self._timing.zoned
        zones: dict[tuple[Node, _World], list[Any]] = defaultdict(list)
        interrupts, enough = self._timing.interrupts, self._enough
        mending = cache(self._mending)
        leaps = self._sparing and self._timing.untimed
        nodes = 2 * most  # a leap passes over states of the apparatus, and they cost as much
        for trams, steps, level in _levels(ahead):
            further = ahead[trams][steps + 1]
            while level:
                state, link = level.pop()
                moment, world = state
                node = node_of(moment)
                if world.held and not node.pulls:
                    state = moment, (world := world.released)
                if state in states or (state in sound and sound[state][0] <= trams):
                    continue
                if zoned and node.pulls:
                    if not self._timing.is_new(moment, known := zones[node, world]):
                        continue
                    known.append(moment)
                states[state] = link
                if world.opposed:
                    reach.opposed.append(state)
                    if len(reach.opposed) == enough:
                        return
                    continue
                if len(states) >= most or (leaps and len(node.condition) > nodes):
                    raise TooMany
                steady = not node.pulls
                if not steady and interrupts and node.restless(most):
                    world, steady = world.released, node.chattering(most)
                elif not steady and not interrupts and onward(moment) and is_steady(moment):
                    world, steady = world.released, True
                resting = steady and world.quiet
                view = model.view(node), trams
                if resting:
                    if (
                        seen := world.looks.get(sight := (view, model.sight(node)), False)
                    ) is False:
                        seen = world.looks[sight] = self._look(world, node, trams)
                    if seen:
                        if seen[1]:
                            level.append(((moment, seen[1]), (trams, steps, state, seen[0], reach)))
                        continue
                    reach.resting.append(state)
                if node.pulls:
                    link = trams, steps, state, None, reach
                    # If nothing can happen meanwhile, only where the relays end up matters.
                    ends = node.rests if leaps and world.halted else ()
                    for then in ends or onward(moment):
                        if (then := (then, world)) not in states:
                            level.append((then, link))
                    if not (interrupts or steady):
                        continue
                if (allowed := world.steps.get(view)) is None:
                    allowed = world.steps[view] = self._allowed(world, node, self.trams - trams)
                for step, after in allowed:
                    moved = node.after_all(step.moves) if step.moves else node
                    if (then := (disturbed(moment, moved), after)) not in states:
                        link = trams + step.trams, steps + step.weight, state, step, reach
                        ahead[link[0]][link[1]].append((then, link))
                for fault in node.condition.faults:
                    if resting or fault.name in BRIEF:
                        condition, step = mending(node.condition.faults, fault)
                        then = disturbed(moment, node.under(condition)), world
                        further.append((then, (trams, steps + 1, state, step, reach)))

    def _mending(self, faults: frozenset[Fault], fault: Fault) -> tuple[Condition, Step]:
        condition = self._model.apparatus.condition(faults - {fault})
        return condition, Step("mend", f"{fault.name} ends", fault=fault)

    def _look(self, world: _World, node: Node, trams: int) -> tuple[Step, _World | None] | None:
        """What is seen, if it is news, and the world after it, if that is worth following."""
        seen = self._model.look(world.value, node)
        if seen is None or (told := self._trim(seen[1], self.trams - trams)) == world.value:
            return None
        return seen[0], None if told is None else self._world(told, frozenset())

    def _allowed(self, world: _World, node: Node, left: int) -> list[tuple[Step, _World]]:
        found = []
        for step, after in self._model.steps(world.value, node):
            plain = step.weight == 1 and (world.quiet or not step.holds)
            if step.trams > left or not (plain or self._timing.coincidences):
                continue
            if not self._timing.interrupts:
                after = self._model.halted(after) or after
            after = self._trim(after, left - step.trams)
            if after is not None and world.held.isdisjoint(step.moves):
                held = world.held | {step.holds[0]} if step.holds else world.held
                found.append((step, self._world(after, held)))
        return found

    def trace(self, reach: Reach, state: State) -> Trace:
        """How a state was first reached."""
        trace: Trace = []
        while True:
            _, _, before, step, source = reach.states[state]
            if before is None or source is None:
                return [(Step("start"), self._timing.node(state[0])), *trace]
            if step is None:
                trace[:0] = self._timing.moves(before[0], state[0])
            else:
                trace[:0] = self._timing.stepped(before[0], step, state[0])
            reach, state = source, before


def _levels(
    ahead: list[defaultdict[int, list[tuple[State, Link]]]],
) -> Iterator[tuple[int, int, list[tuple[State, Link]]]]:
    for trams, levels in enumerate(ahead):
        while levels:
            steps = min(levels)
            if levels[steps]:
                yield trams, steps, levels[steps]
            del levels[steps]
