"""A signalman: he follows the method of operation that his system's netlist lays down."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...broker.kernel.agent import NEVER, Agent
from ...rules.bells import PRESS_MS, Ear, beats
from ...schemas import layout
from ...schemas.messages import Bell, BoxState, Lever, Telephone, Train, Word
from ...schemas.methods import Routine, Standing, Step
from ...schemas.units import ms
from ..line.timetable import Timetable

THINKING_MS = (300, 2000)
"""How long he takes to turn to each job."""
RETRY_MS = (5_000, 30_000)
"""When both ends ring at once neither is answered, so each waits a while of his own choosing."""
MOVING_MS = 300
"""How long a lever takes."""
STALE_MS = 4000
"""A bell code that he has been too busy to answer for this long goes unanswered."""
ECHO_MS = 6000
"""A code that comes this soon after he sent it is its acknowledgement, and needs none."""


@dataclass
class _Job:
    train: Train
    due: int = 0
    resume: tuple[Routine, int] | None = None


class Signalman(Agent):
    def __init__(self, post: layout.Signalman, timetable: Timetable) -> None:
        super().__init__(f"signalman/{post.id}")
        self._post = post
        self._timetable = timetable
        self._method = timetable.courses.layout.methods[post.method]
        self._positions: dict[str, str] = {}
        self._ear = Ear()
        self._heard: list[tuple[int, str]] = []
        """Codes and words, each with the time after which it goes unanswered."""
        self._sent = 0, ""
        self._jobs: list[_Job] = []

    async def run(self) -> None:
        self.subscribe(BoxState.topic_for(self._post.box))
        self.subscribe(Train.topic_for(self._post.id))
        self.subscribe(Telephone.topic_for(self._post.circuit))
        while True:
            if not (await self._answer() or await self._attend_to_a_train()):
                later = (job.due for job in self._jobs if job.due > self.now)
                await self._listen(min(later, default=NEVER))

    async def _answer(self) -> bool:
        while self._heard:
            stale, code = self._heard.pop(0)
            echo = stale != NEVER and code == self._sent[1] and self.now < self._sent[0] + ECHO_MS
            if self.now <= stale and not echo and (routine := self._choose("hearing", code=code)):
                await self._pause(self.random.randrange(*THINKING_MS))
                await self._follow(routine, 0, None)
                return True
        return False

    async def _attend_to_a_train(self) -> bool:
        """Trains that have moved are dealt with in order, and before any other is offered."""
        moved = [job for job in self._jobs if job.train.state != "waiting"]
        job = next(iter(moved or self._jobs), None)
        if job is None or job.due > self.now:
            return False
        train = job.train
        if job.resume is None and self._choose(train.state, train=train) is None:
            if train.state != "waiting":
                self._jobs.remove(job)
            return train.state != "waiting"
        await self._pause(self.random.randrange(*THINKING_MS))
        routine, start = job.resume or (self._choose(train.state, train=train), 0)
        if routine is None or self._heard or self._ear.ends != NEVER:  # the other end spoke first
            await self._until(lambda: self._ear.ends == NEVER, STALE_MS)
            return True
        failed = await self._follow(routine, start, train)
        if failed is None:
            self._jobs = [each for each in self._jobs if each is not job]
        else:
            spoken = [
                n for n, step in enumerate(routine.steps[: failed + 1]) if step.beat or step.say
            ]
            job.resume = (routine, spoken[-1]) if spoken and spoken[-1] else None
            job.due = self.now + self.random.randrange(*RETRY_MS)
        return True

    def _choose(
        self, on: str, code: str | None = None, train: Train | None = None
    ) -> Routine | None:
        for routine in self._method.routines:
            if (
                (routine.on, routine.code) == (on, code)
                and self._shows(routine.provided)
                and (train is None or routine.carrying in (None, train.token))
                and (train is None or routine.followed in (None, self._is_followed(train, routine)))
            ):
                return routine
        return None

    def _is_followed(self, train: Train, routine: Routine) -> bool:
        """Whether the next train booked over the section goes the same way as this one."""
        if routine.followed is None:
            return False
        sections = self._timetable.courses.layout.circuits[self._post.circuit].sections
        booked = sorted(
            self._timetable.occupations.get(sections[0], ()), key=lambda each: each.enters
        )
        own = [n for n, each in enumerate(booked) if each.trip.id == train.trip]
        headings = [each.heading for each in booked[own[0] : own[0] + 2]] if len(own) == 1 else []
        return len(headings) == 2 and headings[0] == headings[1]

    def _shows(self, wanted: Standing) -> bool:
        return all(
            any(name in allowed for name in self._positions.get(part, "").split())
            for part, allowed in wanted.items()
        )

    async def _follow(self, routine: Routine, start: int, train: Train | None) -> int | None:
        """Returns the number of the step that failed, if one did."""
        for number in range(start, len(routine.steps)):
            if not await self._do(routine.steps[number], train):
                for step in routine.otherwise:
                    await self._do(step, train)
                return number
        return None

    async def _do(self, step: Step, train: Train | None) -> bool:
        if step.beat:
            await self._beat(step.beat, ms(step.hold))
        elif step.say:
            self.publish(Telephone.topic_for(self._post.circuit), Telephone(says=step.say))
        elif step.hear:
            return await self._hear(step.hear, ms(step.within))
        elif (wanted := step.until) is not None:
            return await self._until(lambda: self._shows(wanted), ms(step.within))
        elif step.move:
            await self._move(*step.move)
            return self._shows({step.move[0]: (step.move[1],)})
        elif magazine := step.take or step.put:
            before = self._positions[magazine]
            await self._move(magazine, "take" if step.take else "put")
            return self._positions[magazine] != before
        elif step.hand and train:
            word = Word(speaker=self._post.id, says="token", token=step.hand)
            self.publish(Word.topic_for(train.tram), word)
        else:
            await self._pause(ms(step.pause or 0))
        return True

    async def _move(self, lever: str, position: str, lasts: int = MOVING_MS) -> None:
        self.publish(Lever.topic_for(self._post.box), Lever(lever=lever, position=position))
        await self._pause(lasts)

    async def _beat(self, code: str, hold: int) -> None:
        plunger = self._method.plunger or ""
        self.publish(Bell.topic_for(self._post.id), Bell(code=code, held=bool(hold)))
        self._heard = [each for each in self._heard if each[0] == NEVER]
        gaps: Sequence[int] = beats(code)
        for number, gap in enumerate(gaps, 1):
            await self._move(plunger, "in", max(PRESS_MS, hold if number == len(gaps) else 0))
            await self._move(plunger, "out", gap)
        self._sent = self.now, code

    async def _hear(self, code: str, within: int) -> bool:
        def found() -> list[tuple[int, str]]:
            return [each for each in self._heard if each[1] == code]

        if await self._until(lambda: bool(found()), within):
            self._heard.remove(found()[0])
            return True
        return False

    async def _until(self, done: Callable[[], bool], within: int) -> bool:
        deadline = self.now + within
        while not done() and self.now < deadline:
            await self._listen(deadline)
        return done()

    async def _pause(self, lasts: int) -> None:
        await self._until(lambda: False, lasts)

    async def _listen(self, until: int) -> None:
        bell = self._method.bell
        for envelope in await self.wait(min(until, self._ear.ends)):
            message = envelope.message
            if isinstance(message, BoxState):
                if bell and self._positions.get(bell) == "down" != message.positions[bell]:
                    self._ear.stroke(self.now)
                self._positions = message.positions
            elif isinstance(message, Telephone):
                self._heard.append((NEVER, message.says))
            elif isinstance(message, Train):
                asked = message.model_copy(update={"state": "waiting", "token": None})
                earlier = [job for job in self._jobs if job.train == asked]
                if message.state != "waiting":
                    self._jobs = [job for job in self._jobs if job not in earlier]
                if message.state != "waiting" or not earlier:
                    self._jobs.append(_Job(message))
        if self.now >= self._ear.ends:
            self._heard.append((self.now + STALE_MS, self._ear.code()))
