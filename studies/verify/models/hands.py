"""The search's model of a railway's locking: any hand may do whatever no lock prevents."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ....circuits.mechanisms import Tokens
from ....files.load import validate
from ....schemas.netlist import Lever, Magazine
from ....schemas.scenario import Scenario
from ....simulation import run
from ..apparatus import Apparatus
from ..nodes import Move, Node
from ..replay.hands import scenarios
from ..routes import oppose
from ..section import SectionUnderTest, short
from ..trace import Step, Trace
from .railway import Railway
from .signalled import Signalled

_NO_MORE = (-1, "")
"""In place of the last movement, when nothing more may happen until the relays are at rest."""


class World(NamedTuple):
    train: tuple[int, int] | None = None
    """The route of the train in the section, and how many marks it has passed."""
    out: int = 0
    """How many tokens are in no magazine."""
    last: tuple[int, str] | None = None
    """The box and part that a hand has moved since the relays were at rest."""
    unsafe: bool = False


class AnyHands(Signalled[World]):
    """Hands that follow no method, and one train at a time to work the track circuits."""

    start = World()
    danger = "A hole in the locking"
    safety = "opposing signals are never steadily off together, and two tokens are never out"
    seeks_hazards = False
    fewest = 0
    assumptions: tuple[str, ...] = (
        "Any hand may move any lever, key or token that its lock allows. A token goes in, at either "
        "end, only if one is out. A magazine of more than two is taken never to run out.",
        "While relays are answering one movement there may be a second: in another box, or of the "
        "same lever. With a train in the section, movements come one at a time.",
        "One train at a time passes signals that are off, with a token where one is needed. "
        "The signals that can oppose are those that lead on to a single line.",
    )

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        super().__init__(bench, apparatus)
        self._handles = list(apparatus.handles())
        self._boxes = sorted({box for box, _ in self._handles})
        entries = [entry for entry in bench.layout.entries if not entry.intermediate]
        sections = {frozenset(name for name, _ in each.going) for each in entries if each.token}
        self._most_out = max(1, len(sections))
        single = [
            entry
            for entry in entries
            if entry.boxes and not bench.layout.sections[entry.going[0][0]].double
        ]
        self._opposing = [
            (*one.boxes, *other.boxes)
            for one, other in combinations(single, 2)
            if oppose(frozenset(one.going), frozenset(other.going))
        ]
        self._at_stake = bool(self._opposing) or any(p.kind == "magazine" for _, p in self._handles)
        if not self._at_stake:
            self.assumptions = (
                "No two signals here can oppose each other and there are no tokens, so no hand can "
                "make this system unsafe in that sense, and none was tried.",
            )
        self._by_method = Railway(bench, apparatus)

    def movements(self) -> list[str]:
        return [" > ".join(route.places) for route in self.bench.routes]

    def view(self, node: Node) -> Hashable:
        return node.condition.volts > 0, self.sight(node), *[node.boxes[n] for n in self._boxes]

    def steps(self, world: World, node: Node) -> Sequence[tuple[Step, World]]:
        if world.last == _NO_MORE:
            return []
        carried = bool(
            world.train and (entry := self.marks[world.train[0]][0].entry) and entry.token
        )
        found, spare = [], world.out - carried
        for box, part in self._handles:
            if (
                world.last
                and world.last[0] == box
                and (world.last[1] != part.id or part.kind != "lever")
            ):
                continue
            after = World(
                world.train, world.out, _NO_MORE if world.last or world.train else (box, part.id)
            )
            for to in (
                part.positions if isinstance(part, Lever) else ["take", *["put"] * (spare > 0)]
            ):
                if moves := self.apparatus.by_hand(node, box, part.id, to):
                    name = short(self.apparatus.part(moves[0]))
                    if isinstance(part, Lever):
                        found.append(
                            (Step("lever", f"a hand puts {name} {to}", moves=moves), after)
                        )
                    else:
                        deed, out = (
                            ("takes a token from", 1) if to == "take" else ("puts a token into", -1)
                        )
                        step = Step(to, f"a hand {deed} {name}", moves=(_topped_up(part, *moves),))
                        found.append((step, after._replace(out=world.out + out)))
        if not world.last and node.condition.volts:
            found += self._train_steps(world, node)
        return found

    def _train_steps(self, world: World, node: Node) -> Iterator[tuple[Step, World]]:
        for route, passed in (
            [world.train] if world.train else [(n, 0) for n in range(len(self.marks))]
        ):
            marks = self.marks[route]
            entry, last = marks[passed].entry, passed + 1 == len(marks)
            token = bool(entry and entry.token)
            stopped = entry and not self.sight(node).issuperset(entry.boxes)
            if stopped or (token and not world.out) or not any(each.closed for each in marks):
                continue
            moves = self.treading(
                marks[passed - 1].closed if passed else set(), marks[passed].closed
            )
            deed = "arrives" if last else "" if passed else "enters"
            text = deed and f"a train from {self.bench.routes[route].places[0]} {deed}"
            step = Step("train", text, route, moves, trams=not passed)
            yield step, World(None if last else (route, passed + 1), world.out, _NO_MORE)

    def look(self, world: World, node: Node) -> tuple[Step, World] | None:
        for boxes in self._opposing:
            if self.sight(node).issuperset(boxes):
                text = f"{' and '.join(map(short, boxes))} are off together"
                return Step("signals_off", text), World(unsafe=True)
        if world.out > self._most_out:
            return Step("tokens_out", f"{world.out} tokens are out"), World(unsafe=True)
        return (Step("look"), World(world.train, world.out)) if world.last else None

    def halted(self, world: World) -> World | None:
        return world._replace(last=_NO_MORE) if world.last else None

    def trimmed(self, world: World, trams: int) -> World | None:
        return world if self._at_stake else None

    def opposed(self, world: World) -> bool:
        return world.unsafe

    def entering(self, end: str, node: Node) -> Node:
        return self._by_method.entering(end, node)

    def replays(self, trace: Trace) -> Iterator[dict[str, Any]]:
        return scenarios(self.bench, self.apparatus, trace)

    def played(self, scenario: dict[str, Any]) -> dict[str, Any] | None:
        summary = run(validate(Scenario, scenario), keep_events=False).summary
        return scenario if all(verdict["ok"] for verdict in summary["expectations"]) else None


def _topped_up(magazine: Magazine, move: Move) -> Move:
    """Contacts tell only an odd number of tokens from an even, so two counts stand for them all."""
    assert isinstance(move.to, Tokens)
    short_by = (magazine.holds - move.to.held) % 2
    return move._replace(to=Tokens(magazine.holds - short_by)) if magazine.holds > 2 else move
