"""The search's model of trains whose drivers obey fixed signals and carry tokens."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ..apparatus import Apparatus
from ..nodes import Node
from ..replay.railway import following_shown, scenarios
from ..routes import Going, oppose
from ..section import SectionUnderTest, short
from ..trace import Step, Trace, settled, taken
from .signalled import TOGETHER, Signalled
from .signalmen import Men, Signalmen


class Train(NamedTuple):
    """One train: how far it has come, and what authority its driver has."""

    passed: int = 0
    """How many marks."""
    token: str | None = None
    cleared: bool = False
    """He is at a signal, and has all the authority that he needs there."""
    siding: str = ""
    """At one, he is `waiting` for the guard, or has `done`."""


class World(NamedTuple):
    """The trains and signalmen at one moment."""

    trains: tuple[tuple[Train, ...], ...]
    """On each route, foremost first."""
    men: Men
    stirred: frozenset[Hashable] = frozenset()
    """Who has acted since the last look."""


_NO_MORE = frozenset[Hashable](range(-TOGETHER, 0))
"""Stands for any who have stirred, once they are as many as may."""


class Railway(Signalled[World]):
    """Trains that move from mark to mark, and the signalmen who give them authority.

    It leaves the signalmen's steps to `Signalmen`.
    """

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        super().__init__(bench, apparatus)
        self._men = men = Signalmen(bench, apparatus)
        self._origins = [route.places[0] for route in bench.routes]
        self._receivers = {post.place: n for n, post in reversed(list(enumerate(men.posts)))}
        self._numbers: dict[Hashable, int] = {}
        self._wants = [
            frozenset[Going]().union(*(mark.blocks for mark in marks)) for marks in self.marks
        ]
        firsts = [marks[0].entry and marks[0].entry.signalman for marks in self.marks]
        self._serves = [firsts.index(post.id) if post.id in firsts else -1 for post in men.posts]
        """For each man, the first route whose trains ask him for leave to enter."""
        self.start = World(((),) * len(self.marks), men.idle)
        layout = bench.layout
        if bench.system.track == "double":
            self.danger = "Two trains in one block"
            self.safety = "none gets a proceed into a block that another train is in"
        self.assumptions = (
            "A driver passes a signal that is steadily off, with a token where one is needed, and never "
            "overruns, turns or sets back. Drivers cannot see each other. No lineman carries tokens.",
            "Signalmen follow the netlist's methods, and end a wait or a held beat only when no other "
            "is doing anything. A bell code is heard if the far bell follows one stroke of real length.",
            "At most two trains or hands act before the relays have come to rest, and no train does "
            "while a signalman has a movement to make or is working his bell.",
            *[
                "A train that meets no signal enters on sight, only if no opposing one is there or has "
                "its authority."
            ]
            * any(not marks[0].entry for marks in self.marks),
            *[
                "A lever that the methods look at and never move, such as a closing lever, may be "
                "moved whenever there is no train."
            ]
            * bool(men.switches),
            *["The signals beyond the line stand at Stop, unless their circuit closer sticks."]
            * any(
                getattr(part, "worked_by", None)
                for d in layout.designs.values()
                for part in d.parts
            ),
        )

    def movements(self) -> list[str]:
        return [
            " > ".join(route.places) + ", shunting or not" * any(mark.siding for mark in marks)
            for route, marks in zip(self.bench.routes, self.marks, strict=True)
        ]

    def view(self, node: Node) -> Hashable:
        if node.view is None:
            seen = node.condition.volts > 0, *self._men.view(node)
            node.view = self._numbers.setdefault(seen, len(self._numbers))
        return node.view

    def steps(self, world: World, node: Node) -> Sequence[tuple[Step, World]]:
        if len(world.stirred) >= TOGETHER:
            return []
        # It is a coincidence for anything to begin in the seconds that a signalman takes.
        weight = 2 if any(man.busy for man in world.men) else 1
        hands = list(self._men.steps(world.men, node))
        found = [
            (
                step._replace(
                    route=self._serves[who], weight=weight if step.verb == "begin" else 1
                ),
                World(world.trains, men, _also(world.stirred, who)),
            )
            for who, step, men in hands
            if who not in world.stirred and (step.moves or not world.stirred)
        ]
        busy = any(step.verb == "hand" for _, step, _ in hands) or self._men.conversing(world.men)
        if busy or not node.condition.volts:
            return found
        for route, trains in enumerate(world.trains):
            for index in range(len(trains)):
                if (route, index) not in world.stirred:
                    found += [
                        (step._replace(weight=weight), after)
                        for step, after in self._moves(world, route, index)
                    ]
            if not world.stirred and self._may_come(world, route):
                text = f"a train comes to {self._origins[route]}"
                step = Step("come", text, route, trams=1, weight=weight)
                found.append((step, _having(world, route, (*trains, Train()))))
        if world == self.start:
            stirred = world._replace(stirred=frozenset(["switch"]))
            found += [(step, stirred) for step in self._men.switching(node)]
        return found

    def halted(self, world: World) -> World | None:
        return World(world.trains, world.men, _NO_MORE) if world.stirred else None

    def _may_come(self, world: World, route: int) -> bool:
        return all(
            train.passed
            for origin, trains in zip(self._origins, world.trains, strict=True)
            if origin == self._origins[route]
            for train in trains
        )

    def _moves(self, world: World, route: int, index: int) -> Iterator[tuple[Step, World]]:
        trains = world.trains[route]
        train, mark = trains[index], self.marks[route][trains[index].passed]
        first_there = not index or trains[index - 1].passed > train.passed
        if mark.siding and first_there and not (train.siding or world.stirred):
            calling = (*trains[:index], train._replace(siding="waiting"), *trains[index + 1 :])
            men = self._men.told(world.men, self._men.number(mark.siding), "waiting", train.token)
            after = World(world.trains, men, frozenset([(route, index)]))
            step = Step("call", f"the train from {self._origins[route]} shunts", route)
            yield step, _having(after, route, calling)
        if mark.entry:
            free = train.cleared
        elif train.passed:
            free = train.siding != "waiting"
        else:
            free = not any(oppose(mark.blocks, each) for each in self._held(world))
        if free and (not index or trains[index - 1].passed > train.passed + 1):
            yield self._advance(world, route, index)

    def _advance(self, world: World, route: int, index: int) -> tuple[Step, World]:
        marks, trains, men = self.marks[route], world.trains[route], world.men
        train, origin = trains[index], self._origins[route]
        mark, token = marks[train.passed], train.token
        text = "" if train.passed else f"the train from {origin} enters"
        if mark.entry:
            men = self._men.told(men, self._men.number(mark.entry.signalman), "passed")
            beyond = f"passes {short(mark.entry.boxes[0])}" if mark.entry.boxes else "goes on"
            text = text or f"the train from {origin} {beyond}"
        if mark.arrives:
            men, token = (
                self._men.told(men, self._receivers.get(mark.arrives), "arrived", token),
                None,
            )
            text = f"the train from {origin} arrives"
        moved = (Train(train.passed + 1, token),) * (train.passed + 1 < len(marks))
        after = _having(world, route, trains[:index] + moved + trains[index + 1 :])
        after = World(after.trains, men, _also(world.stirred, (route, index)))
        moves = self.treading(self._closed(world), self._closed(after))
        return Step("advance" if train.passed else "enter", text, route, moves), after

    def _closed(self, world: World) -> set[str]:
        return {
            name
            for marks, trains in zip(self.marks, world.trains, strict=True)
            for train in trains
            if train.passed
            for name in marks[train.passed - 1].closed
        }

    def look(self, world: World, node: Node) -> tuple[Step, World] | None:
        men, handed = self._men.look(world.men, node)
        tokens, after, said, off = dict(handed), [], [], self.sight(node)
        for route, marks in enumerate(self.marks):
            trains = list(world.trains[route])
            for index, train in enumerate(trains):
                guard = self._men.number(marks[train.passed].siding)
                if train.siding == "waiting" and guard in tokens:
                    men = self._men.told(men, guard, "passed")
                    trains[index] = train._replace(siding="done")
                if (entry := marks[train.passed].entry) is None:
                    continue
                who = self._men.number(entry.signalman)
                given = tokens.get(who) if who is not None else None
                token = train.token or given
                has_token = bool(token) and entry.token
                cleared = off.issuperset(entry.boxes) and (has_token or not entry.token)
                if not (cleared or has_token):
                    men = self._men.told(men, who, "waiting")
                if cleared and not train.cleared and not train.passed:
                    said.append(f"the train at {self._origins[route]} has its authority")
                trains[index] = Train(train.passed, token, cleared)
            after.append(tuple(trains))
        seen = World(tuple(after), men)
        return None if seen == world else (Step("look", "; ".join(said)), seen)

    def _held(self, world: World) -> list[frozenset[Going]]:
        """For each train that is in a block or has authority for one, its blocks."""
        return [
            frozenset[Going]().union(
                *(
                    mark.blocks
                    for mark in marks[max(0, train.passed - 1) : train.passed + train.cleared]
                )
            )
            for marks, trains in zip(self.marks, world.trains, strict=True)
            for train in trains
            if train.passed or train.cleared
        ]

    def opposed(self, world: World) -> bool:
        return any(oppose(*pair) for pair in combinations(self._held(world), 2))

    def trimmed(self, world: World, trams: int) -> World | None:
        if trams > 1:
            return world
        wants = [own for own, trains in zip(self._wants, world.trains, strict=True) for _ in trains]
        enough = bool(wants) if trams else any(oppose(*pair) for pair in combinations(wants, 2))
        return world if enough else None

    def unprotected(self, world: World, node: Node) -> bool:
        stop = self.bench.circuit.stop
        return node.condition.volts > 0 and any(
            not any(lamp in stop for box in self.guards[going] for lamp in node.lit[box])
            for marks, trains in zip(self.marks, world.trains, strict=True)
            for train in trains
            if train.passed
            for going in marks[train.passed - 1].within
            if going in self.guards
        )

    def refuses(self, world: World, node: Node) -> bool:
        empty = not any(world.trains) and not any(man.busy for man in world.men)
        return empty and not all(
            self._drive(world, node, route, len(marks))[0] for route, marks in enumerate(self.marks)
        )

    def _drive(self, world: World, node: Node, route: int, marks: int) -> tuple[bool, Node]:
        """Whether one train, and men who lose no time, get it past so many marks; and the outcome."""
        world, visited = _having(world, route, (Train(),)), set()
        while (world, node) not in visited:
            visited.add((world, node))
            if seen := self.look(world, node):
                world = seen[1]
                continue
            there = all(train.passed >= marks for train in world.trains[route])
            idle = not any(man.busy for man in world.men)
            if there and idle:
                return True, node
            for step, after in sorted(
                self.steps(world, node),
                key=lambda each: idle and each[0].verb not in ("enter", "advance"),
            ):
                if step.verb not in ("come", "call", *["advance"] * there):
                    world, node = after, settled(taken(step, node))
                    break
        return False, node

    def entering(self, end: str, node: Node) -> Node:
        return self._drive(self.start, node, self._origins.index(end), 1)[1]

    def replays(self, trace: Trace) -> Iterator[dict[str, Any]]:
        return scenarios(self.bench, self.apparatus, trace)

    def played(self, scenario: dict[str, Any]) -> dict[str, Any] | None:
        double = self.bench.system.track == "double"
        return following_shown(scenario) if double else super().played(scenario)


def _also(stirred: frozenset[Hashable], who: Hashable) -> frozenset[Hashable]:
    return stirred | {who} if len(stirred) + 1 < TOGETHER else _NO_MORE


def _having(world: World, route: int, trains: tuple[Train, ...]) -> World:
    return World((*world.trains[:route], trains, *world.trains[route + 1 :]), *world[1:])
