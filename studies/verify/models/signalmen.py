"""Signalmen as the explorer sees them: the netlist's methods, one movement of the hand at a time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ....circuits import mechanisms
from ....schemas import methods
from ..apparatus import Apparatus, Move, Node
from ..section import Bench, short
from .base import Step

STROKE_MS = 120
"""How long the simulator's signalman presses his plunger for one beat."""


class Job(NamedTuple):
    """A train that is `waiting`, has `passed` or has `arrived`."""

    on: str
    token: str | None = None
    resume: tuple[int, int] | None = None
    """The routine and the step from which to try again."""
    failed: bool = False


class Man(NamedTuple):
    routine: int | None = None
    at: int = 0
    """His place in the routine's steps. Beyond them come those of `otherwise`."""
    job: Job | None = None
    strokes: int = 0
    """Of the beat in hand: 1 once the code is rung, 2 while the last is held, 3 when let go."""
    rung: tuple[int, ...] = ()
    """The men whose bells have followed it."""
    jobs: tuple[Job, ...] = ()
    heard: tuple[str, ...] = ()


Men = tuple[Man, ...]


class Signalmen:
    """One stroke stands for all those of a bell code, but for a last one that is held."""

    def __init__(self, bench: Bench, apparatus: Apparatus) -> None:
        layout = bench.layout
        self.posts = [layout.signalmen[name] for name in bench.circuit.signalmen]
        self.boxes = [apparatus.names.index(post.box) for post in self.posts]
        self.idle: Men = (Man(),) * len(self.posts)
        self._methods = [layout.methods[post.method] for post in self.posts]
        self._circuits = [apparatus.circuits[box] for box in self.boxes]
        self._bells = [
            (box, circuit.index[method.bell]) if method.bell else None
            for box, circuit, method in zip(self.boxes, self._circuits, self._methods, strict=True)
        ]

    def stroke(self, who: int, node: Node) -> tuple[Move, ...]:
        """One press of his plunger and its release, with the relays quick enough to move between."""
        plunger = self._methods[who].plunger
        if not plunger or not (press := self._by_hand(who, node, plunger, "in")):
            return ()
        return *press, *node.after(*press).within(STROKE_MS)[0], press[0]._replace(to="out")

    def number(self, name: str | None) -> int | None:
        return next((n for n, post in enumerate(self.posts) if post.id == name), None)

    def told(self, men: Men, who: int | None, job: Job) -> Men:
        """News of a train. One that has moved is no longer waiting."""
        if who is None:
            return men
        man, moved = men[who], job.on == "passed"
        jobs = [each for each in man.jobs if not (moved and each.on == "waiting")]
        current = None if moved and man.job and man.job.on == "waiting" else man.job
        return _with(men, who, man._replace(jobs=(*jobs, job), job=current))

    def asked(self, men: Men, who: int) -> bool:
        return any(job and job.on == "waiting" for job in (men[who].job, *men[who].jobs))

    def conversing(self, men: Men) -> bool:
        pairs = zip(men, self._methods, strict=True)
        return any(man.routine is not None and method.bell for man, method in pairs)

    def steps(self, men: Men, node: Node) -> Iterator[tuple[int, Step, Men]]:
        """What each man may do next. He holds a beat, or waits, for as long as another is at work."""
        found = [each for who in range(len(men)) for each in self._movements(men, who, node)]
        moving = any(step.verb == "hand" for _, step, _ in found)
        yield from (each for each in found if not (moving and each[1].verb == "let_go"))
        if all(step.verb == "begin" for _, step, _ in found):
            for who, man in enumerate(men):
                if man.routine is not None:
                    step = Step("give_up", f"{self._name(who)} gives up waiting")
                    yield who, step, _with(men, who, self._failed(who, man))

    def _movements(self, men: Men, who: int, node: Node) -> Iterator[tuple[int, Step, Men]]:
        man, name = men[who], self._name(who)
        if man.routine is None:
            if any(self._on_the_line(*each) for each in enumerate(men)):
                return
            for begun in dict.fromkeys(self._begun(who, man, node, each) for each in (False, True)):
                if begun and begun.routine is not None:
                    yield who, Step("begin"), _with(men, who, begun)
            return
        step = self._step(who, man)
        if step.beat and not man.strokes:
            moves = self.stroke(who, node)
            rung = tuple(
                other
                for other, bell in enumerate(self._bells)
                if other != who and any(move[:2] == bell for move in moves)
            )
            times = sum(map(int, step.beat.split("-"))) - bool(step.hold)
            beating = Step("hand", f"{name} beats {step.beat}", moves=moves, times=times)
            yield who, beating, _with(men, who, man._replace(strokes=1, rung=rung))
        elif step.beat:
            verb, to = ("hand", "in") if man.strokes == 1 else ("let_go", "out")
            moves = self._by_hand(who, node, self._methods[who].plunger or "", to)
            yield (
                who,
                Step(verb, moves=moves),
                _with(men, who, man._replace(strokes=man.strokes + 1)),
            )
        elif step.move or step.take or step.put:
            part, to = step.move or (step.take or step.put or "", "take" if step.take else "put")
            move = self._by_hand(who, node, part, to)
            there = step.move and self._shows(who, node, {part: (to,)})
            deed = {"take": "takes a token", "put": "puts a token in"}.get(to, f"puts {part} {to}")
            if there or move:
                made = Step("hand", "" if there else f"{name} {deed}", moves=() if there else move)
                yield who, made, _with(men, who, man._replace(at=man.at + 1))
            else:
                refused = Step("hand", f"{name} finds {part} locked")
                yield who, refused, _with(men, who, self._failed(who, man))

    def _on_the_line(self, who: int, man: Man) -> bool:
        """Whether he is beating a code or awaiting one, so that no other man starts to."""
        return man.routine is not None and bool(man.strokes or self._step(who, man).hear)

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
        for who in range(len(men)):
            if not (man := men[who]).strokes:
                continue
            step = self._step(who, man)
            # A bell must fall after a stroke, and be up while the last is held.
            rung = tuple(
                each
                for each in man.rung
                if (bell := self._bells[each])
                and (node.position(*bell) != "down") == (man.strokes == 2)
            )
            heard = man.strokes == (2 if step.hold else 1)
            if man.strokes == (3 if step.hold else 1):
                man = man._replace(at=man.at + 1, strokes=0)
            men = _with(men, who, man._replace(rung=() if heard else rung))
            for each in rung * heard:
                # A code that finds him busy with something else goes unanswered.
                if men[each].routine is None or self._step(each, men[each]).hear == step.beat:
                    men = _with(men, each, _hearing(men[each], step.beat or ""))
        return men

    def _think(self, men: Men, who: int, node: Node, handed: list[tuple[int, str]]) -> Men:
        man = men[who]
        if man.routine is None:
            if man.heard:
                answer = self._choose(who, node, Job("hearing"), code=man.heard[0])
                man = man._replace(routine=answer, heard=man.heard[1:])
            elif (job := _next(man)) and job.on != "waiting" and not job.failed:
                man = self._begun(who, man, node, False) or _without(man, job)
            return _with(men, who, man)
        routine = self._methods[who].routines[man.routine]
        if man.at in (len(routine.steps), len(routine.steps) + 1 + len(routine.otherwise)):
            again = (man.job,) if man.job and man.at > len(routine.steps) else ()
            return _with(men, who, Man(jobs=again + man.jobs, heard=man.heard))
        step, done = self._step(who, man), man._replace(at=man.at + 1)
        if step.say:
            return tuple(
                done if n == who else _hearing(each, step.say) for n, each in enumerate(men)
            )
        if step.hear in man.heard:
            done = done._replace(heard=tuple(each for each in man.heard if each != step.hear))
        elif step.hand:
            handed += [(who, step.hand)] * bool(man.job)
        elif step.pause is None and not (
            step.until is not None and self._shows(who, node, step.until)
        ):
            return men
        return _with(men, who, done)

    def _begun(self, who: int, man: Man, node: Node, followed: bool) -> Man | None:
        if (job := _next(man)) is None:
            return None
        routine, at = job.resume or (self._choose(who, node, job, followed=followed), 0)
        if routine is None:
            return None
        return _without(man, job)._replace(routine=routine, at=at, job=Job(job.on, job.token))

    def _failed(self, who: int, man: Man) -> Man:
        """On to `otherwise`, and later to try again from the last thing that he sent."""
        assert man.routine is not None
        steps = self._methods[who].routines[man.routine].steps
        if man.at > len(steps):
            return man._replace(at=man.at + 1)
        sent = max(
            (n for n, step in enumerate(steps[: man.at + 1]) if step.beat or step.say), default=0
        )
        job = man.job and man.job._replace(
            resume=(man.routine, sent) if sent else None, failed=True
        )
        return man._replace(at=len(steps) + 1, job=job)

    def _choose(
        self, who: int, node: Node, job: Job, code: str | None = None, followed: bool = False
    ) -> int | None:
        for number, routine in enumerate(self._methods[who].routines):
            fits = routine.carrying in (None, job.token) and routine.followed in (None, followed)
            called_for = (routine.on, routine.code) == (job.on, code)
            if called_for and fits and self._shows(who, node, routine.provided):
                return number
        return None

    def _step(self, who: int, man: Man) -> methods.Step:
        assert man.routine is not None
        routine = self._methods[who].routines[man.routine]
        steps = (*routine.steps, _NOTHING, *routine.otherwise, _NOTHING)
        return steps[man.at]

    def _shows(self, who: int, node: Node, wanted: methods.Standing) -> bool:
        index = self._circuits[who].index
        return all(
            not {*allowed}.isdisjoint(
                mechanisms.describe(node.position(self.boxes[who], index[part])).split()
            )
            for part, allowed in wanted.items()
        )

    def _by_hand(self, who: int, node: Node, part: str, to: str) -> tuple[Move, ...]:
        """The move, unless a lock refuses it."""
        circuit, box = self._circuits[who], self.boxes[who]
        state, number = node.boxes[box].state, circuit.index[part]
        position = circuit.by_hand(state, part, to)[number]
        return () if position == state[number] else (Move(box, number, position),)

    def _name(self, who: int) -> str:
        return f"signalman {short(self.posts[who].id)}"


_NOTHING = methods.Step()


def _with(men: Men, who: int, man: Man) -> Men:
    return (*men[:who], man, *men[who + 1 :])


def _hearing(man: Man, code: str) -> Man:
    return man._replace(heard=(*(each for each in man.heard if each != code), code))


def _next(man: Man) -> Job | None:
    """Trains that have moved are dealt with before any other is offered."""
    return min(man.jobs, key=lambda job: job.on == "waiting", default=None)


def _without(man: Man, job: Job) -> Man:
    index = man.jobs.index(job)
    return man._replace(jobs=man.jobs[:index] + man.jobs[index + 1 :])
