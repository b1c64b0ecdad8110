"""Three views of time, from which the search learns what may happen next in the apparatus."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise, permutations
from operator import add, le
from typing import Generic, TypeVar

from .nodes import Move, Node
from .trace import Step, Trace, taken

M = TypeVar("M", bound=Hashable)
"""A moment: a `Node`, and whatever else the view remembers."""

_NO_BOUND = 1 << 40

Zone = tuple[tuple[int, ...], ...]
"""Of now (0) and the deadline of each pull: the most that time `i` can be later than time `j`."""


class Timing(ABC, Generic[M]):
    """A view of time. It decides which relay may move next, and what may happen meanwhile."""

    interrupts = True
    """Whether things may happen while relays are moving."""
    zoned = False
    """Whether one moment can stand for all that another does."""
    untimed = False
    """Whether a relay may take any time at all."""
    coincidences = True
    """Whether they may happen during a contact, or as a signal changes."""

    @abstractmethod
    def begin(self, node: Node) -> M: ...

    @abstractmethod
    def node(self, moment: M) -> Node: ...

    @abstractmethod
    def onward(self, moment: M) -> Iterable[M]:
        """Where the relays may go next."""

    @abstractmethod
    def disturbed(self, moment: M, node: Node) -> M:
        """The moment after something from outside has brought the apparatus to `node`."""

    @abstractmethod
    def moves(self, moment: M, then: M) -> Iterator[tuple[Move, Node]]:
        """How the relays got from a moment to one of those `onward` from it."""

    def is_steady(self, moment: M) -> bool:
        """Whether relays that are moving will only go round and round, if nothing `interrupts`."""
        return False

    def is_new(self, moment: M, known: list[M]) -> bool:
        """Whether it allows more than the `known` moments of its node. Asked only if `zoned`."""
        return True

    def stepped(self, moment: M, step: Step, then: M) -> Trace:
        """How a step led from a moment to the one that `disturbed` gave."""
        return [(step, self.node(then))]

    def forget(self) -> None:
        """Free what is remembered about moments."""


class AnyOrder(Timing[Node]):
    """Every relay may take any time at all."""

    untimed = True

    def begin(self, node: Node) -> Node:
        return node.prompt()

    def node(self, moment: Node) -> Node:
        return moment

    def onward(self, moment: Node) -> Sequence[Node]:
        return moment.onward()

    def disturbed(self, moment: Node, node: Node) -> Node:
        return node.prompt()

    def moves(self, moment: Node, then: Node) -> Iterator[tuple[Move, Node]]:
        """`then` may also be one of its `rests`."""
        while True:
            ways = list(zip(moment.pulls, moment.onward(), strict=True))
            direct = [way for way in ways if way[1] is then]
            move, moment = (direct or [way for way in ways if then in way[1].rests])[0]
            yield move, moment
            if direct:
                return

    def assumes(self) -> Hashable:
        """All that it takes from the relays' timings."""
        return None


class OneAtATime(AnyOrder):
    """Relays take their real times, and have come to rest before anything else happens."""

    interrupts = untimed = False

    def __init__(self, *, coincidences: bool, through_chatter: bool = False) -> None:
        """With `through_chatter`, things happen at each phase of relays that never come to rest."""
        self.coincidences, self._through_chatter = coincidences, through_chatter
        self._phases: set[Node] = set()

    def is_steady(self, moment: Node) -> bool:
        return moment in self._phases

    def forget(self) -> None:
        self._phases.clear()

    def begin(self, node: Node) -> Node:
        return node

    def onward(self, moment: Node) -> Sequence[Node]:
        _, end, phases = moment.flurry()
        if phases and self._through_chatter:
            self._phases.update(phases)
            return phases
        return [] if end.pulls else [end]

    def disturbed(self, moment: Node, node: Node) -> Node:
        """The moments between are left out, for nothing can happen in them."""
        return node if not node.pulls or (end := node.flurry()[1]).pulls else end

    def stepped(self, moment: Node, step: Step, then: Node) -> Trace:
        node = taken(step, moment).under(then.condition)
        return [(step, node), *(() if node is then else self.moves(node, then))]

    def moves(self, moment: Node, then: Node) -> Iterator[tuple[Move, Node]]:
        for move in moment.flurry()[0]:
            moment = moment.after(move)
            yield move, moment
            if moment is then and then.pulls:
                return


class RealTimes(Timing[tuple[Node, int]]):
    """Relays take their real times, to within `slack` ms, and anything may happen at any moment.

    A moment stands for every set of deadlines that its zone allows, as in a timed automaton.
    """

    zoned = True

    def __init__(self, slack: int) -> None:
        self._slack = slack
        self._zones: list[Zone] = [((0,),)]
        self._flat: list[tuple[int, ...]] = [(0,)]
        self._numbers = {self._zones[0]: 0}
        self._advance = cache(self._advanced)
        self._onward: dict[tuple[Node, int], dict[tuple[Node, int], Move]] = {}

    def begin(self, node: Node) -> tuple[Node, int]:
        node = node.prompt()
        return node, self._advance(0, 0, tuple(-takes for takes in node.pulls.values()))

    def node(self, moment: tuple[Node, int]) -> Node:
        return moment[0]

    def onward(self, moment: tuple[Node, int]) -> dict[tuple[Node, int], Move]:
        if (found := self._onward.get(moment)) is None:
            node, found = moment[0], {}
            for index, (move, then) in enumerate(zip(node.pulls, node.onward(), strict=True), 1):
                if (after := self._then(moment, then, index))[1] >= 0:
                    found[after] = move
            self._onward[moment] = found
        return found

    def disturbed(self, moment: tuple[Node, int], node: Node) -> tuple[Node, int]:
        return self._then(moment, node.prompt(), 0)

    def moves(
        self, moment: tuple[Node, int], then: tuple[Node, int]
    ) -> Iterator[tuple[Move, Node]]:
        yield self.onward(moment)[then], then[0]

    def forget(self) -> None:
        self._onward.clear()

    def share(self, other: RealTimes) -> None:
        """Use the zones of another that has the same slack. They do not depend on any apparatus."""
        if other._slack == self._slack:
            self._zones, self._flat, self._advance = other._zones, other._flat, other._advance

    def is_new(self, moment: tuple[Node, int], known: list[tuple[Node, int]]) -> bool:
        own, flat = self._flat[moment[1]], self._flat
        return not any(all(map(le, own, flat[number])) for _, number in known)

    def overtaking(self, trace: Trace) -> tuple[Move, Node] | None:
        """The move by which a trace leaves what real timings allow for good, and the state before."""
        moments, culprit = {self.begin(trace[0][1])}, None
        for (_, before), (step, node) in pairwise(trace):
            ahead = list(moments)
            while ahead:
                ahead += (
                    fresh := [each for each in self.onward(ahead.pop()) if each not in moments]
                )
                moments.update(fresh)
            if isinstance(step, Move):
                if any(each is before for each, _ in moments):
                    culprit = step, before
            elif step.moves or step.fault:
                moments = {
                    self.disturbed(each, taken(step, each[0].under(node.condition)))
                    for each in moments
                }
            elif not (moments := {each for each in moments if each[0] is node}):
                return culprit
        return None

    def _then(self, moment: tuple[Node, int], node: Node, fired: int) -> tuple[Node, int]:
        begun = {move: index for index, move in enumerate(moment[0].pulls, 1) if index != fired}
        pulls = tuple([begun.get(move, -takes) for move, takes in node.pulls.items()])
        return node, self._advance(moment[1], fired, pulls)

    def _advanced(self, number: int, fired: int, pulls: tuple[int, ...]) -> int:
        """Let time pass, to deadline `fired` or (for 0) short of any. -1 if it cannot.

        Each of `pulls` is the place of a deadline that goes on, or minus the length of a new one.
        """
        zone = self._zones[number]
        # The new now is no earlier than `fired`, and no later than any deadline.
        now_less = [*map(min, zip(*zone[1:], strict=True))] or [_NO_BOUND]
        less_now = [min(row[0], row[fired]) for row in zone]
        if min(map(add, now_less, less_now)) < 0:
            return -1
        ahead = [0, *(less_now[each] if each > 0 else self._slack - each for each in pulls)]
        behind = [
            0,
            *(now_less[each] if each > 0 else min(0, self._slack + each) for each in pulls),
        ]
        kept = [0, *pulls]
        rows = [[lead + lag for lag in behind] for lead in ahead]
        going = [(i, each) for i, each in enumerate(kept) if each > 0]
        for (i, one), (j, other) in permutations(going, 2):
            rows[i][j] = min(rows[i][j], zone[one][other])
        for i, row in enumerate(rows):
            row[i] = 0
        after = tuple(map(tuple, rows))
        if after not in self._numbers:
            self._numbers[after] = len(self._zones)
            self._zones.append(after)
            self._flat.append(tuple(chain(*after)))
        return self._numbers[after]
