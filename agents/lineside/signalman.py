"""A signalman in a run. `rules.signalman` decides what he does, and this agent acts it out in time."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import assert_never

from ...broker.kernel.agent import NEVER, Agent
from ...rules import signalman as rules
from ...rules.bells import PRESS_MS, SILENCE_MS, Ear, beats
from ...schemas import layout, netlist
from ...schemas.messages import Bell, BoxState, Errand, Lever, Telephone, Train, Word
from ..line.timetable import Timetable
from .errands import is_done_at
from .train_register import TrainRegister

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
BETWEEN_CODES_MS = SILENCE_MS + 300
"""He leaves this long after a code of his own, or the next would be heard as part of it."""
RINGING_MS = 8000
"""How long he waits for his bell to fall silent, before he beats all the same."""


class _Restored(Exception):
    """The circuit has been restored, so he drops whatever he is doing."""


class Signalman(Agent):
    """Works one box's levers and bell by messages, as the interpreter of his method directs.

    He owns what depends on the clock or on chance: how long things take, when a failed job is
    tried again, the rhythm of the bell, and which codes are too old to answer. His jobs and his
    place in a routine are in `_state`, and only the interpreter makes a new one.
    """

    def __init__(self, post: layout.Signalman, timetable: Timetable) -> None:
        super().__init__(f"signalman/{post.id}")
        self._post = post
        line = timetable.courses.layout
        method = line.methods[post.method]
        looks_ahead = any(
            routine.followed is not None or routine.turning is not None
            for routine in method.routines
        )
        self._register = TrainRegister(post.circuit, timetable) if looks_ahead else None
        self._normal = {
            part.id: part.positions[0]
            for part in line.designs[line.boxes[post.box].design].parts
            if isinstance(part, netlist.Lever)
        }
        self._bell, self._plunger = method.bell, method.plunger or ""
        self._rules = rules.Interpreter(method)
        self._state = rules.State()
        self._positions: dict[str, str] = {}
        self._unnoticed = False
        """His instruments have changed since he last looked them over."""
        self._ear = Ear()
        self._sent = 0, ""
        """When he finished beating his latest code, and the code."""
        self._moved = 0, ""
        """When he last put his hand to a part, and the part."""
        self._retry_at: dict[rules.News, int] = {}

    async def run(self) -> None:
        self.subscribe(BoxState.topic_for(self._post.box))
        self.subscribe(Errand.topic_for(self._post.circuit))
        for topic in self._register.topics if self._register else [Train.topic_for(self._post.id)]:
            self.subscribe(topic)
        self.subscribe(Telephone.topic_for(self._post.circuit))
        while True:
            with suppress(_Restored):
                if self._rules.watches and self._unnoticed:
                    self._state = self._rules.notice(self._state, self._position)
                    self._unnoticed = False
                if not (await self._answer() or await self._attend_to_a_train()):
                    later = (due for due in map(self._due, self._state.jobs) if due > self.now)
                    await self._read_mail(min(later, default=NEVER))

    async def _answer(self) -> bool:
        """Answer the first thing heard that calls for it. False if nothing does."""
        while self._state.heard:
            if self._is_stale_or_echo(self._state.heard[0]):
                self._state = self._rules.ignore(self._state)
                continue
            self._state = self._rules.answer(self._state, self._position)
            if self._state.place:
                await self._pause(self.random.randrange(*THINKING_MS))
                await self._follow()
                return True
        return False

    def _is_stale_or_echo(self, heard: rules.Heard) -> bool:
        if heard.rung_at is None:
            return False
        sent_at, sent = self._sent
        echo = heard.what == sent and self.now < sent_at + ECHO_MS
        return echo or self.now > heard.rung_at + STALE_MS

    async def _attend_to_a_train(self) -> bool:
        """Turn to the next job. False if there is nothing to do but wait."""
        job = self._rules.next_job(self._state)
        if job is None or self._due(job) > self.now:
            return False
        taken = self._rules.take_up(self._state)
        if self._rules.begin(taken, self._position, self._outlook) is None:
            before, self._state = self._state, self._rules.pass_over(self._state)
            return self._state != before
        self._state = taken
        await self._pause(self.random.randrange(*THINKING_MS))
        # The instruments may have changed while he thought, or the other end may have spoken first.
        begun = self._rules.begin(self._state, self._position, self._outlook)
        spoken_to = bool(self._state.heard) or self._ear.ends is not None
        if begun is None or (spoken_to and job.news.on == "waiting"):
            self._state = self._rules.put_back(self._state)
            await self._until(lambda: self._ear.ends is None, STALE_MS)
            return True
        self._state = begun
        if not await self._follow():
            self._retry_at[job.news] = self.now + self.random.randrange(*RETRY_MS)
        return True

    def _due(self, job: rules.Job) -> int:
        return self._retry_at[job.news] if job.failed else 0

    def _position(self, part: str) -> str:
        return self._positions.get(part, "")

    def _outlook(self, train: rules.News) -> rules.Outlook:
        return self._register.outlook(train.tram, self.now) if self._register else rules.Outlook()

    def _begin_afresh(self) -> None:
        self._state, self._ear = rules.State(), Ear()
        self._retry_at.clear()
        self._unnoticed = True
        moved_at, part = self._moved
        if moved_at >= self.now - 1 and part in self._normal:
            # The box may have had this movement just after the errand.
            back = Lever(lever=part, position=self._normal[part])
            self.publish(Lever.topic_for(self._post.box), back)

    async def _follow(self) -> bool:
        """Act out the routine that he has begun. False if it failed."""
        while True:
            match action := self._rules.action(self._state):
                case rules.Finish(failed):
                    self._state = self._rules.finish(self._state)
                    return not failed
                case rules.Beat(code, hold_ms):
                    await self._wait_for_the_line()
                    if aside := self._rules.give_way(self._state):
                        self._state = aside
                        return True
                    await self._beat(code, hold_ms)
                    self._state = self._rules.done(self._state)
                case rules.Listen() | rules.Watch():
                    await self._until(self._wait_is_over, action.within_ms)
                    self._state = self._waited() or self._rules.failed(self._state)
                case rules.Work(part, to):
                    before = self._position(part)
                    await self._move(part, to, MOVING_MS)
                    self._state = self._rules.worked(self._state, before, self._position(part))
                case _:
                    await self._do(action)
                    self._state = self._rules.done(self._state)

    def _waited(self) -> rules.State | None:
        return self._rules.waited(self._state, self._position)

    def _wait_is_over(self) -> bool:
        """Another code in place of the repeat of his own shows that his was not taken."""
        action = self._rules.action(self._state)
        awaits_repeat = isinstance(action, rules.Listen) and action.what == self._sent[1]
        return self._waited() is not None or (awaits_repeat and self._rules.is_called(self._state))

    async def _wait_for_the_line(self) -> None:
        """Wait until a code of his would run into neither his last nor the other man's."""
        sent_at, sent = self._sent
        if sent:
            await self._pause(sent_at + BETWEEN_CODES_MS - self.now)
        await self._until(self._bell_is_silent, RINGING_MS)

    def _bell_is_silent(self) -> bool:
        return self._ear.ends is None and (not self._bell or self._position(self._bell) == "down")

    async def _do(self, action: rules.Say | rules.Hand | rules.Pause | rules.Reset) -> None:
        """Carry out an action that cannot fail."""
        match action:
            case rules.Say(word):
                self.publish(Telephone.topic_for(self._post.circuit), Telephone(says=word))
            case rules.Hand(authority):
                if job := self._state.job:
                    handed = Word(speaker=self._post.id, says="token", token=authority)
                    self.publish(Word.topic_for(job.news.tram), handed)
            case rules.Pause(lasts_ms):
                await self._pause(lasts_ms)
            case rules.Reset():
                reset = Errand(job="reset", state="done")
                self.publish(Errand.topic_for(self._post.circuit), reset)
            case _:
                assert_never(action)

    async def _move(self, lever: str, position: str, lasts: int) -> None:
        self.publish(Lever.topic_for(self._post.box), Lever(lever=lever, position=position))
        self._moved = self.now, lever
        await self._pause(lasts)

    async def _beat(self, code: str, hold: int) -> None:
        self.publish(Bell.topic_for(self._post.id), Bell(code=code, held=bool(hold)))
        self._state = self._rules.start_beating(self._state)
        gaps = beats(code)
        for number, gap in enumerate(gaps, 1):
            await self._move(self._plunger, "in", max(PRESS_MS, hold if number == len(gaps) else 0))
            await self._move(self._plunger, "out", gap)
        self._sent = self.now, code

    async def _until(self, done: Callable[[], bool], within: int) -> None:
        deadline = self.now + within
        while not done() and self.now < deadline:
            await self._read_mail(deadline)

    async def _pause(self, lasts: int) -> None:
        await self._until(lambda: False, lasts)

    async def _read_mail(self, until: int) -> None:
        """Wait for mail, for the end of a bell code or for `until`, and take in what came."""
        bell, restored = self._bell, False
        for envelope in await self.wait(min(until, self._ear.ends or NEVER)):
            message = envelope.message
            if self._register:
                self._register.note(envelope)
            if isinstance(message, BoxState):
                if bell and self._positions.get(bell) == "down" != message.positions[bell]:
                    self._ear.stroke(self.now)
                self._positions, self._unnoticed = message.positions, True
            elif isinstance(message, Telephone):
                self._state = self._rules.hear_word(self._state, message.says)
            elif isinstance(message, Train) and envelope.subject == self._post.id:
                news = rules.News(message.state, message.tram, message.trip, message.token)
                self._state = self._rules.tell(self._state, news)
            elif isinstance(message, Errand) and is_done_at(message, self._post.box):
                if message.job == "restore":
                    self._begin_afresh()
                    restored = True
                elif message.job == "carry" and self._rules.keeps_part_of_a_token(self._position):
                    self._state = self._rules.tell(self._state, rules.News("collected", ""))
        if restored:
            raise _Restored
        if self._ear.ends is not None and self.now >= self._ear.ends:
            self._state = self._rules.hear_code(self._state, self._ear.code(), self.now)
