"""The search's model of trains whose drivers obey fixed signals and carry tokens."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from ....rules.aspects import read
from ....rules.base import Decision
from ....schemas.errors import InputError
from ....schemas.layout import Entry
from ..apparatus import Apparatus, Node
from ..replay.railway import TRAIN_LENGTH, scenarios
from ..section import ENDS, SectionUnderTest, short
from ..trace import Step, Trace, settled, taken
from .base import SearchModel
from .signalmen import Men, Signalmen

TOGETHER = 2
"""How many trains and hands may act before the relays have come to rest."""


class Train(NamedTuple):
    """One train: how far it has come, and what authority its driver has."""

    passed: int = 0
    """How many marks."""
    token: str | None = None
    cleared: bool = False
    """He is at a signal, and has all the authority that he needs there."""


class World(NamedTuple):
    """The trains and signalmen at one moment."""

    trains: tuple[tuple[Train, ...], ...]
    """From each end, foremost first."""
    men: Men
    stirred: frozenset[Hashable] = frozenset()
    """Who has acted since the last look."""


class _Mark(NamedTuple):
    """A place of the train's front at which something happens."""

    x: float
    entry: Entry | None
    closed: frozenset[str]
    """The contactors that it works from here on."""


class Railway(SearchModel[World]):
    """Trains that move from mark to mark, and the signalmen who give them authority.

    It owns the marks, which are the places where a train meets a signal or works a track circuit.
    It leaves the signalmen's steps to `Signalmen`.
    """

    large = True
    assumptions = (
        "A driver passes a signal that is steadily off, with a token where one is needed, and never "
        "overruns, turns or sets back. Drivers cannot see each other. No lineman carries tokens.",
        "Signalmen follow the netlist's methods, and end a wait or a held beat only when no other "
        "is doing anything. A bell code is heard if the far bell follows one stroke of real length.",
        "At most two trains or hands act before the relays have come to rest, and no train does "
        "while a signalman has a movement to make or is working his bell.",
    )

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        super().__init__(bench, apparatus)
        self._men = Signalmen(bench, apparatus)
        self._marks = self._lay_out(0), self._lay_out(1)
        self._receivers = [
            next((n for n, post in enumerate(self._men.posts) if post.place == place), None)
            for place in reversed(ENDS)
        ]
        self._signals = {
            entry: [apparatus.names.index(box) for box in entry.boxes]
            for entry in bench.layout.entries
        }
        self._views: WeakKeyDictionary[Node, int] = WeakKeyDictionary()
        self._numbers: dict[Hashable, int] = {}
        self._ends = {
            self._men.number(entry.signalman): end
            for end, marks in enumerate(self._marks)
            if (entry := marks[0].entry)
        }
        self.start = World(((), ()), self._men.idle)

    def _lay_out(self, end: int) -> list[_Mark]:
        layout, heading = self.bench.layout, (1, -1)[end]
        entries = {
            round(each.limit, 2): each for each in layout.entries if each.going[0][1] == heading
        }
        spans = [
            (
                round(low, 2),
                round(low + strip.length + TRAIN_LENGTH * strip.axles, 2),
                strip.contactor,
            )
            for strip in layout.strips
            if strip.heading == heading
            for low in [strip.offset + TRAIN_LENGTH / 2 * (not strip.axles)]
        ]
        out = round(self.bench.length + TRAIN_LENGTH, 2)
        places = sorted({*entries, *(x for span in spans for x in span[:2]), out})
        if places[0] not in entries:
            raise InputError(
                f"a train from {self.bench.system.places[end]} needs no authority to enter",
                "To be verified, each end needs one of `entries` before any track or contactor.",
            )
        return [
            _Mark(
                x, entries.get(x), frozenset(name for low, high, name in spans if low <= x < high)
            )
            for x in places
        ]

    def view(self, node: Node) -> Hashable:
        if node not in self._views:
            seen = [
                (node.boxes[box].state, self._men.stroke(who, node))
                for who, box in enumerate(self._men.boxes)
            ]
            self._views[node] = self._numbers.setdefault(
                (node.condition.volts > 0, *seen), len(self._numbers)
            )
        return self._views[node]

    def steps(self, world: World, node: Node) -> Sequence[tuple[Step, World]]:
        if len(world.stirred) >= TOGETHER:
            return []
        # It is a coincidence for anything to begin in the seconds that a signalman takes.
        weight = 2 if any(man.busy for man in world.men) else 1
        hands = list(self._men.steps(world.men, node))
        found = [
            (
                step._replace(
                    end=self._ends.get(who, -1), weight=weight if step.verb == "begin" else 1
                ),
                world._replace(men=men, stirred=world.stirred | {who}),
            )
            for who, step, men in hands
            if who not in world.stirred and (step.moves or not world.stirred)
        ]
        busy = any(step.verb == "hand" for _, step, _ in hands) or self._men.conversing(world.men)
        if busy or not node.condition.volts:
            return found
        for end, trains in enumerate(world.trains):
            for index, train in enumerate(trains):
                room = not index or trains[index - 1].passed > train.passed + 1
                free = train.cleared or self._marks[end][train.passed].entry is None
                if room and free and (end, index) not in world.stirred:
                    step, after = self._advance(world, end, index)
                    found.append((step._replace(weight=weight), after))
            if not world.stirred and all(train.passed for train in trains):
                step = Step("come", f"a train comes to {ENDS[end]}", end, trams=1, weight=weight)
                found.append((step, _having(world, end, (*trains, Train()))))
        return found

    def _advance(self, world: World, end: int, index: int) -> tuple[Step, World]:
        marks, trains, men = self._marks[end], world.trains[end], world.men
        train = trains[index]
        mark, text = marks[train.passed], ""
        moved: tuple[Train, ...] = (Train(train.passed + 1, train.token),)
        if mark.entry:
            men = self._men.told(men, self._men.number(mark.entry.signalman), "passed")
            beyond = f"passes {short(mark.entry.boxes[0])}" if mark.entry.boxes else "goes on"
            text = f"the train from {ENDS[end]} {beyond if train.passed else 'enters'}"
        if train.passed + 1 == len(marks):
            men, moved = self._men.told(men, self._receivers[end], "arrived", train.token), ()
            text = f"the train from {ENDS[end]} arrives"
        after = _having(world, end, trains[:index] + moved + trains[index + 1 :])
        after = after._replace(men=men, stirred=world.stirred | {(end, index)})
        was, now, contactors = (
            self._closed(world),
            self._closed(after),
            self.bench.layout.contactors,
        )
        moves = tuple(
            self.apparatus.move(each.box, each.part, "closed" if each.id in now else "open")
            for each in (contactors[name] for name in sorted(was ^ now))
        )
        return Step("advance" if train.passed else "enter", text, end, moves), after

    def _closed(self, world: World) -> set[str]:
        return {
            name
            for marks, trains in zip(self._marks, world.trains, strict=True)
            for train in trains
            if train.passed
            for name in marks[train.passed - 1].closed
        }

    def quiet(self, world: World) -> bool:
        return True

    def look(self, world: World, node: Node) -> tuple[Step, World] | None:
        men, handed = self._men.look(world.men, node)
        tokens, after, said = dict(handed), world, []
        for end, marks in enumerate(self._marks):
            trains = list(world.trains[end])
            for index, train in enumerate(trains):
                if (entry := marks[train.passed].entry) is None:
                    continue
                who = self._men.number(entry.signalman)
                given = tokens.get(who) if who is not None else None
                token = train.token or given
                has_token = bool(token) and entry.token
                off = all(self._is_off(node.lit[box]) for box in self._signals[entry])
                cleared = off and (has_token or not entry.token)
                if not (cleared or has_token):
                    men = self._men.told(men, who, "waiting")
                if cleared and not train.cleared and not train.passed:
                    said.append(f"the train at {ENDS[end]} has its authority")
                trains[index] = Train(train.passed, token, cleared)
            after = _having(after, end, tuple(trains))
        after = World(after.trains, men)
        return None if after == world else (Step("look", "; ".join(said)), after)

    def _is_off(self, lamps: tuple[str, ...]) -> bool:
        circuit = self.bench.circuit
        lights = read(lamps, circuit.stop, circuit.proceed)
        return self.book.at_signal(lights, mine=False) is Decision.GO

    def _within(self, world: World, end: int) -> bool:
        marks = self._marks[end]
        return any(
            train.passed and marks[train.passed - 1].x < self.bench.length
            for train in world.trains[end]
        )

    def opposed(self, world: World) -> bool:
        return all(
            self._within(world, end) or any(train.cleared for train in trains)
            for end, trains in enumerate(world.trains)
        )

    def trimmed(self, world: World, trams: int) -> World | None:
        return world if sum(not trains for trains in world.trains) <= trams else None

    def hazards(self, world: World, node: Node) -> Iterator[str]:
        stop, names = self.bench.circuit.stop, self.apparatus.names
        for guard in self.bench.layout.guards:
            shown = any(lamp in stop for box in guard.boxes for lamp in node.lit[names.index(box)])
            if node.condition.volts and self._within(world, guard.heading < 0) and not shown:
                yield "unprotected"
        empty = not any(world.trains) and not any(man.busy for man in world.men)
        if empty and not all(
            self._drive(world, node, end, len(self._marks[end]))[0] for end in (0, 1)
        ):
            yield "stops"

    def _drive(self, world: World, node: Node, end: int, marks: int) -> tuple[bool, Node]:
        """Whether one train, and men who lose no time, get it past so many marks; and the outcome."""
        world, visited = _having(world, end, (Train(),)), set()
        while (world, node) not in visited:
            visited.add((world, node))
            if seen := self.look(world, node):
                world = seen[1]
                continue
            there = all(train.passed >= marks for train in world.trains[end])
            idle = not any(man.busy for man in world.men)
            if there and idle:
                return True, node
            for step, after in sorted(
                self.steps(world, node),
                key=lambda each: idle and each[0].verb not in ("enter", "advance"),
            ):
                if step.verb != "come" and not (there and step.verb == "advance"):
                    world, node = after, settled(taken(step, node))
                    break
        return False, node

    def entering(self, end: int, node: Node) -> Node:
        return self._drive(self.start, node, end, 1)[1]

    def shows(self, node: Node) -> list[tuple[str, ...]]:
        shown = []
        for entry in (marks[0].entry for marks in self._marks):
            who = self._men.number(entry.signalman) if entry else None
            boxes = self._signals[entry] if entry else []
            boxes = boxes or ([] if who is None else [self._men.boxes[who]])
            shown.append(tuple(lamp for box in boxes for lamp in node.lit[box]))
        return shown

    def alike(self) -> bool:
        def seen_from(end: int) -> object:
            def own(name: str | None) -> str | None:
                box, _, part = short(name or "").partition(".")
                return name and f"{box == ENDS[end]}.{part}"

            return [
                (
                    x,
                    {*map(own, closed)},
                    entry and (entry.token, *map(own, (entry.signalman, *entry.boxes))),
                )
                for x, entry, closed in self._marks[end]
            ], {(own(post.id), own(post.box), post.method) for post in self._men.posts}

        return {*map(short, self.apparatus.names)} == {*ENDS} and seen_from(0) == seen_from(1)

    def replays(self, trace: Trace) -> Iterator[dict[str, Any]]:
        return scenarios(self.bench, self.apparatus, trace)


def _having(world: World, end: int, trains: tuple[Train, ...]) -> World:
    return world._replace(trains=(world.trains[0], trains) if end else (trains, world.trains[1]))
