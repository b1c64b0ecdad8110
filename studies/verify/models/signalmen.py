"""Signalmen in the search. `rules.signalman` decides what each does, and this tries every order.

Time and the timetable are left out, so these things differ from a run, besides `HABITS`:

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

HABITS = rules.Habits(
    counts_repeats=False,
    hears_bell_while_busy=False,
    keeps_withdrawn_job=False,
    answers_whatever_the_train=False,
)


class Man(NamedTuple):
    """One signalman: the interpreter's state, and how far he has got with a beat."""

    state: rules.State = rules.State()
    strokes: int = 0
    """Of the beat in hand: 1 once the code is rung, 2 while the last is held, 3 when let go."""
    rung: tuple[int, ...] = ()
    """The men whose bells have followed it."""

    @property
    def busy(self) -> bool:
        return self.state.place is not None


Men = tuple[Man, ...]


class Signalmen:
    """Turns the actions of a circuit's signalmen into steps of the search.

    It owns their interpreters, and knows which parts of the apparatus each man works and hears.
    A man is known by his number in `posts`. Their states, `Men`, are part of the railway's world.
    """

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        layout = bench.layout
        self.posts = [layout.signalmen[name] for name in bench.circuit.signalmen]
        self.boxes = [apparatus.names.index(post.box) for post in self.posts]
        self.idle: Men = (Man(),) * len(self.posts)
        methods = [layout.methods[post.method] for post in self.posts]
        self._rules = [rules.Interpreter(method, HABITS) for method in methods]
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
            (box, part) for box, part in handles if isinstance(part, Lever) and (box, part.id) not in moved
        ]
        """Levers that a method looks at and none moves, such as the one that switches a box out."""
        named |= {(box, name) for box, part in handles for name in names(part.needs)}
        self._watched = {
            box: [n for name, n in apparatus.circuits[box].index.items() if (box, name) in named]
            for box in self.boxes
        }
        self._seen: dict[Box, Hashable] = {}

    def view(self, node: Node) -> Iterator[Hashable]:
        """All that the men can tell of the apparatus."""
        for number, watched in self._watched.items():
            box = node.boxes[number]
            if box not in self._seen:
                self._seen[box] = tuple(box.state[each] for each in watched)
            yield self._seen[box]
        for who, plunger in enumerate(self._plungers):
            if plunger:
                yield self.stroke(who, node)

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
        return next((n for n, post in enumerate(self.posts) if post.id == name), None)

    def told(self, men: Men, who: int | None, on: str, token: str | None = None) -> Men:
        """News of a train. Trains have no names here: he knows only an incoming and an outgoing."""
        if who is None:
            return men
        news = rules.News(on, "incoming" if on == "arrived" else "outgoing", token=token)
        return _minded(men, who, self._rules[who].tell(men[who].state, news))

    def conversing(self, men: Men) -> bool:
        """Whether a man who has a bell is in a routine."""
        return any(man.busy and bell for man, bell in zip(men, self._bells, strict=True))

    def steps(self, men: Men, node: Node) -> Iterator[tuple[int, Step, Men]]:
        """What each man may do next. He holds a beat, or waits, for as long as another is at work."""
        found = [
            (who, step, _with(men, who, man))
            for who in range(len(men))
            for step, man in self._movements(men, who, node)
        ]
        moving = any(step.verb == "hand" for _, step, _ in found)
        yield from (each for each in found if not (moving and each[1].verb == "let_go"))
        if all(step.verb == "begin" for _, step, _ in found):
            for who, man in enumerate(men):
                if isinstance(self._action(who, man), rules.Listen | rules.Watch):
                    step = Step("give_up", f"{self._name(who)} gives up waiting")
                    yield who, step, _minded(men, who, self._rules[who].failed(man.state))

    def _movements(self, men: Men, who: int, node: Node) -> Iterator[tuple[Step, Man]]:
        man = men[who]
        match action := self._action(who, man):
            case None if man.state.jobs:
                if not any(self._on_the_line(*each) for each in enumerate(men)):
                    ways = (self._begun(who, man.state, node, each) for each in (False, True))
                    for state in dict.fromkeys(filter(None, ways)):
                        yield Step("begin"), Man(state)
            case rules.Beat():
                yield self._beat(who, man, node, action)
            case rules.Work():
                yield self._work(who, man, node, action)

    def _beat(self, who: int, man: Man, node: Node, beat: rules.Beat) -> tuple[Step, Man]:
        if man.strokes:
            verb, to = ("hand", "in") if man.strokes == 1 else ("let_go", "out")
            moves = self._by_hand(who, node, self._plungers[who] or "", to)
            return Step(verb, moves=moves), man._replace(strokes=man.strokes + 1)
        moves = self.stroke(who, node)
        rung = tuple(
            other
            for other, bell in enumerate(self._bells)
            if other != who and any(move[:2] == bell for move in moves)
        )
        times = sum(map(int, beat.code.split("-"))) - bool(beat.hold_ms)
        step = Step("hand", f"{self._name(who)} beats {beat.code}", moves=moves, times=times)
        return step, Man(self._rules[who].start_beating(man.state), 1, rung)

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
        state = self._rules[who].worked(man.state, before, after)
        return Step("hand", text, moves=moves), Man(state)

    def _on_the_line(self, who: int, man: Man) -> bool:
        """Whether he is beating a code or awaiting one, so that no other man starts to."""
        return bool(man.strokes) or isinstance(self._action(who, man), rules.Listen)

    def look(self, men: Men, node: Node) -> tuple[Men, list[tuple[int, str]]]:
        """All that needs no hand, with the relays at rest. Also who hands a driver what."""
        handed: list[tuple[int, str]] = []
        men, before = self._listen(men, node), None
        for _ in range(100):  # methods that only ever answer each other would never end
            if men == before:
                break
            before = men
            for who in range(len(men)):
                men = self._think(men, who, node, handed)
        return men, handed

    def _listen(self, men: Men, node: Node) -> Men:
        """End each beat that is over, and give its code to the men whose bells followed it."""
        for who in range(len(men)):
            if not (man := men[who]).strokes:
                continue
            beat = self._action(who, man)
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
                man = Man(self._rules[who].done(man.state))
            men = _with(men, who, man._replace(rung=() if heard else rung))
            for each in rung * heard:
                men = _minded(men, each, self._rules[each].hear_code(men[each].state, beat.code))
        return men

    def _think(self, men: Men, who: int, node: Node, handed: list[tuple[int, str]]) -> Men:
        """Take one man one action further, if it needs no hand and leaves no choice."""
        interpreter, state = self._rules[who], men[who].state
        match action := self._action(who, men[who]):
            case None:
                state = interpreter.notice(state, self._instruments(who, node))
                state = self._turned_to_next(who, state, node)
            case rules.Beat() | rules.Work():
                return men
            case rules.Listen() | rules.Watch():
                state = interpreter.waited(state, self._instruments(who, node)) or state
            case rules.Say(word):
                for other in range(len(men)):
                    if other != who:
                        told = self._rules[other].hear_word(men[other].state, word)
                        men = _minded(men, other, told)
                state = interpreter.done(state)
            case rules.Hand(authority):
                if state.job:
                    handed.append((who, authority))
                state = interpreter.done(state)
            case rules.Pause() | rules.Reset():  # no train returns here, so nobody resets
                state = interpreter.done(state)
            case rules.Finish():
                state = interpreter.finish(state)
            case _:
                assert_never(action)
        return _minded(men, who, state)

    def _turned_to_next(self, who: int, state: rules.State, node: Node) -> rules.State:
        """What an idle man does at once. When to begin any other job is a choice of `steps`."""
        interpreter = self._rules[who]
        if state.heard:
            return interpreter.answer(state, self._instruments(who, node))
        job = interpreter.next_job(state)
        if job is None or job.news.on == "waiting" or job.failed:
            return state
        return self._begun(who, state, node, False) or interpreter.pass_over(state)

    def _begun(
        self, who: int, state: rules.State, node: Node, followed: bool
    ) -> rules.State | None:
        taken = self._rules[who].take_up(state)
        outlook = rules.Outlook(followed, closely=followed)
        return self._rules[who].begin(taken, self._instruments(who, node), lambda _: outlook)

    def _action(self, who: int, man: Man) -> rules.Action | None:
        return self._rules[who].action(man.state) if man.busy else None

    def _instruments(self, who: int, node: Node) -> rules.Instruments:
        box, index = self.boxes[who], self._circuits[who].index
        return lambda part: describe(node.position(box, index[part]))

    def _by_hand(self, who: int, node: Node, part: str, to: str) -> tuple[Move, ...]:
        return self._apparatus.by_hand(node, self.boxes[who], part, to)

    def _name(self, who: int) -> str:
        return f"signalman {short(self.posts[who].id)}"


def _with(men: Men, who: int, man: Man) -> Men:
    return (*men[:who], man, *men[who + 1 :])


def _minded(men: Men, who: int, state: rules.State) -> Men:
    """The men, with a new state of the interpreter for one of them."""
    return men if state is men[who].state else _with(men, who, men[who]._replace(state=state))
