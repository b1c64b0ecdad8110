"""Signalmen in the search. `rules.signalman` decides what each does, and this tries every order.

Time and the timetable are left out, so these things differ from a run, besides `minds.HABITS`:

- One stroke stands for all those of a bell code, but for a last one that is held.
- A pause takes no time, and a man gives up a wait only when no other has a movement to make.
- A waiting train is tried both as followed and as not. So is a job that has failed, which stays
  in the queue even if no routine fits it. Other jobs are begun at once, as not followed.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple, assert_never

from ....circuits.mechanisms import describe
from ....rules import signalman as rules
from ....rules.bells import PRESS_MS
from ....schemas.netlist import Lever
from ..apparatus import Apparatus, names
from ..nodes import Box, Move, Node
from ..section import SectionUnderTest, short
from ..trace import Step
from .minds import Man, Mind

Men = tuple[Man, ...]


class _Thought(NamedTuple):
    """A man after an action that needs no hand, and what it meant for others."""

    man: Man
    says: str | None = None
    hands: str | None = None


class Signalmen:
    """Turns the actions of a circuit's signalmen into steps of the search.

    It owns their interpreters, and knows which parts of the apparatus each man works and hears.
    A man is known by his number in `posts`. Their states, `Men`, are part of the railway's world.
    """

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        layout = bench.layout
        self.posts = [layout.signalmen[name] for name in bench.circuit.signalmen]
        self.boxes = [apparatus.names.index(post.box) for post in self.posts]
        methods = [layout.methods[post.method] for post in self.posts]
        self.idle: Men = tuple(Mind(method).man(rules.State()) for method in methods)
        self._numbers = {post.id: number for number, post in enumerate(self.posts)}
        self._plungers = [method.plunger for method in methods]
        self._circuits = [apparatus.circuits[box] for box in self.boxes]
        self._bells = [
            (box, circuit.index[method.bell]) if method.bell else None
            for box, circuit, method in zip(self.boxes, self._circuits, methods, strict=True)
        ]
        self._apparatus = apparatus
        named = {
            (box, name)
            for box, method in zip(self.boxes, methods, strict=True)
            for name in names(method.model_dump())
        }
        moved = {
            (box, name)
            for box, method in zip(self.boxes, methods, strict=True)
            for routine in method.routines
            for step in (*routine.steps, *routine.otherwise)
            for name in (method.plunger, step.move and step.move[0])
        } | set(zip(self.boxes, self._plungers, strict=True))
        handles = [(box, part) for box, part in apparatus.handles() if (box, part.id) in named]
        self.switches = [
            (box, part)
            for box, part in handles
            if isinstance(part, Lever) and (box, part.id) not in moved
        ]
        """Levers that a method looks at and none moves, such as the one that switches a box out."""
        named |= {(box, name) for box, part in handles for name in names(part.needs)}
        self._watched = {
            box: [n for name, n in apparatus.circuits[box].index.items() if (box, name) in named]
            for box in self.boxes
        }
        self._seen: dict[Box, int] = {}
        self._sights: dict[Hashable, int] = {}

    def view(self, node: Node) -> Iterator[Hashable]:
        """All that the men can tell of the apparatus."""
        for who, plunger in enumerate(self._plungers):
            yield self._sees(who, node)
            if plunger:
                yield self.stroke(who, node)

    def _sees(self, who: int, node: Node) -> int:
        """A number for the positions of those parts of his box that matter to a man."""
        box = node.boxes[self.boxes[who]]
        if (seen := self._seen.get(box)) is None:
            positions = tuple(box.state[each] for each in self._watched[self.boxes[who]])
            seen = self._seen[box] = self._sights.setdefault(positions, len(self._sights))
        return seen

    def switching(self, node: Node) -> Iterator[Step]:
        for box, lever in self.switches:
            for to in lever.positions:
                if moves := self._apparatus.by_hand(node, box, lever.id, to):
                    name = short(self._apparatus.part(moves[0]))
                    yield Step("switch", f"{name} is put {to}", moves=moves)

    def stroke(self, who: int, node: Node) -> tuple[Move, ...]:
        """One press of his plunger and its release, with the relays quick enough to move between."""
        plunger = self._plungers[who]
        if not plunger or not (press := self._by_hand(who, node, plunger, "in")):
            return ()
        return *press, *node.after(*press).within(PRESS_MS)[0], press[0]._replace(to="out")

    def number(self, name: str | None) -> int | None:
        return self._numbers.get(name or "")

    def told(self, men: Men, who: int | None, on: str, token: str | None = None) -> Men:
        return men if who is None else _with(men, who, men[who].told(on, token))

    def conversing(self, men: Men) -> bool:
        """Whether a man who has a bell is in a routine."""
        return any(man.busy and bell for man, bell in zip(men, self._bells, strict=True))

    def steps(self, men: Men, node: Node) -> Iterator[tuple[int, Step, Men]]:
        """What each man may do next. He holds a beat, or waits, for as long as another is at work."""
        line_free = not any(man.on_the_line for man in men)
        found = [
            (who, step, _with(men, who, after))
            for who, man in enumerate(men)
            if man.busy or (line_free and man.state.jobs)
            for step, after in self._movements(who, man, node)
        ]
        moving = any(step.verb == "hand" for _, step, _ in found)
        yield from (each for each in found if not (moving and each[1].verb == "let_go"))
        if all(step.verb == "begin" for _, step, _ in found):
            for who, man in enumerate(men):
                if isinstance(man.action, rules.Listen | rules.Watch):
                    step = Step("give_up", f"{self._name(who)} gives up waiting")
                    yield who, step, _with(men, who, man.minding(man.mind.rules.failed(man.state)))

    def _movements(self, who: int, man: Man, node: Node) -> list[tuple[Step, Man]]:
        beating = isinstance(man.action, rules.Beat) and not man.strokes
        key = "moves", self._sees(who, node), beating and self.stroke(who, node)
        if key not in man.known:
            found = man.known[key] = []
            match man.action:
                case None:
                    ways = (self._begun(who, man, node, each) for each in (False, True))
                    found += [(Step("begin"), man.mind.man(s)) for s in dict.fromkeys(ways) if s]
                case rules.Beat():
                    found.append(self._beat(who, man, node, man.action))
                case rules.Work():
                    found.append(self._work(who, man, node, man.action))
        return man.known[key]  # type: ignore[no-any-return]

    def _beat(self, who: int, man: Man, node: Node, beat: rules.Beat) -> tuple[Step, Man]:
        if man.strokes:
            verb, to = ("hand", "in") if man.strokes == 1 else ("let_go", "out")
            moves = self._by_hand(who, node, self._plungers[who] or "", to)
            return Step(verb, moves=moves), man.mind.man(man.state, man.strokes + 1, man.rung)
        moves = self.stroke(who, node)
        rung = tuple(
            other
            for other, bell in enumerate(self._bells)
            if other != who and any(move[:2] == bell for move in moves)
        )
        times = sum(map(int, beat.code.split("-"))) - bool(beat.hold_ms)
        step = Step("hand", f"{self._name(who)} beats {beat.code}", moves=moves, times=times)
        return step, man.mind.man(man.mind.rules.start_beating(man.state), 1, rung)

    def _work(self, who: int, man: Man, node: Node, work: rules.Work) -> tuple[Step, Man]:
        before = self._instruments(who, node)(work.part)
        moves = self._by_hand(who, node, work.part, work.to)
        after = describe(moves[0].to) if moves else before
        if moves:
            deeds = {"take": "takes a token", "put": "puts a token in"}
            text = f"{self._name(who)} {deeds.get(work.to, f'puts {work.part} {work.to}')}"
        elif work.succeeded(before, after):
            text = ""
        else:
            text = f"{self._name(who)} finds {work.part} locked"
        state = man.mind.rules.worked(man.state, before, after)
        return Step("hand", text, moves=moves), man.mind.man(state)

    def look(self, men: Men, node: Node) -> tuple[Men, list[tuple[int, str]]]:
        """All that needs no hand, with the relays at rest. Also who hands a driver what."""
        handed: list[tuple[int, str]] = []
        now, sights = list(men), [self._sees(who, node) for who in range(len(men))]
        for who, man in enumerate(men):
            if man.strokes:
                self._listen(now, who, node)
        for _ in range(100):  # methods that only ever answer each other would never end
            before = now[:]
            for who, sees in enumerate(sights):
                if (thought := now[who].known.get(sees)) is None:
                    thought = now[who].known[sees] = self._think(who, now[who], node)
                if thought.says:
                    now = [man.hearing(thought.says, rung=False) for man in now]
                if thought.hands:
                    handed.append((who, thought.hands))
                now[who] = thought.man
            if now == before:
                break
        return tuple(now), handed

    def _listen(self, men: list[Man], who: int, node: Node) -> None:
        """End a man's beat if it is over, and give its code to those whose bells followed it."""
        man = men[who]
        beat = man.action
        assert isinstance(beat, rules.Beat)
        # A bell must fall after a stroke, and be up while the last is held.
        rung = tuple(
            each
            for each in man.rung
            if (bell := self._bells[each])
            and (node.position(*bell) != "down") == (man.strokes == 2)
        )
        heard = man.strokes == (2 if beat.hold_ms else 1)
        if man.strokes == (3 if beat.hold_ms else 1):
            men[who] = man.mind.man(man.mind.rules.done(man.state), 0, () if heard else rung)
        else:
            men[who] = man.mind.man(man.state, man.strokes, () if heard else rung)
        for each in rung * heard:
            men[each] = men[each].hearing(beat.code, rung=True)

    def _think(self, who: int, man: Man, node: Node) -> _Thought:
        """Take one man one action further, if it needs no hand and leaves no choice."""
        interpreter, state = man.mind.rules, man.state
        match man.action:
            case None:
                noticing = man.minding(interpreter.notice(state, self._instruments(who, node)))
                state = self._turned_to_next(who, noticing, node)
            case rules.Beat() | rules.Work():
                pass
            case rules.Listen() | rules.Watch():
                state = interpreter.waited(state, self._instruments(who, node)) or state
            case rules.Say(word):
                return _Thought(man.minding(interpreter.done(state)), says=word)
            case rules.Hand(authority):
                given = authority if state.job else None
                return _Thought(man.minding(interpreter.done(state)), hands=given)
            case rules.Pause() | rules.Reset():  # no train returns here, so nobody resets
                state = interpreter.done(state)
            case rules.Finish():
                state = interpreter.finish(state)
            case _:
                assert_never(man.action)
        return _Thought(man.minding(state))

    def _turned_to_next(self, who: int, man: Man, node: Node) -> rules.State:
        """What an idle man does at once. When to begin any other job is a choice of `steps`."""
        interpreter, state = man.mind.rules, man.state
        if state.heard:
            return interpreter.answer(state, self._instruments(who, node))
        job = interpreter.next_job(state)
        if job is None or job.news.on == "waiting" or job.failed:
            return state
        return self._begun(who, man, node, False) or interpreter.pass_over(state)

    def _begun(self, who: int, man: Man, node: Node, followed: bool) -> rules.State | None:
        taken = man.mind.rules.take_up(man.state)
        outlook = rules.Outlook(followed, closely=followed)
        return man.mind.rules.begin(taken, self._instruments(who, node), lambda _: outlook)

    def _instruments(self, who: int, node: Node) -> rules.Instruments:
        box, index = self.boxes[who], self._circuits[who].index
        return lambda part: describe(node.position(box, index[part]))

    def _by_hand(self, who: int, node: Node, part: str, to: str) -> tuple[Move, ...]:
        return self._apparatus.by_hand(node, self.boxes[who], part, to)

    def _name(self, who: int) -> str:
        return f"signalman {short(self.posts[who].id)}"


def _with(men: Men, who: int, man: Man) -> Men:
    return (*men[:who], man, *men[who + 1 :])
