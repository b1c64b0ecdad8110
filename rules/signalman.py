"""The one interpreter of a signalman's method, for both the simulation and `verify`.

A `State` is all that a man has in mind. Each event gives a new state, and `Interpreter.action`
says what he does next. The caller carries the action out, and reports how it went.

    News of a train    tell
    His instruments    notice
    A word or a bell   hear_word, hear_code
    When he is idle    answer; or take_up, then begin or put_back; or pass_over
    In a routine       action, then the event that the action's docstring names; or give_way

There is no clock here, and no chance. The caller decides when he turns to a job, how long an
action takes, and when he has waited long enough.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..schemas.methods import Method, Routine, Standing, Step
from ..schemas.units import ms

Instruments = Callable[[str], str]
"""Gives the position of a part in his box, as a box's state message words it."""


class News(NamedTuple):
    """What a train has done, as its message says, or `collected` or `finding`, which have none."""

    on: str
    tram: str
    trip: str = ""
    token: str | None = None


FINDING = News("finding", "")


class Outlook(NamedTuple):
    """What he knows of a train's journey, and of the train that will come next."""

    followed: bool = False
    """The next goes the same way."""
    closely: bool = False
    """It is also due before this one would be through."""
    turning: bool = False
    """This one will turn within the section."""

    def suits(self, routine: Routine) -> bool:
        if routine.turning not in (None, self.turning):
            return False
        if routine.followed == "closely":
            return self.closely
        return routine.followed in (None, self.followed)


class Place(NamedTuple):
    """A step of a routine, or of its `otherwise`. Both are counted from 0."""

    routine: int
    step: int = 0
    otherwise: bool = False


class Job(NamedTuple):
    """News that he has still to deal with."""

    news: News
    failed: bool = False
    resume: Place | None = None
    """Where to try again. Without it he chooses a routine afresh."""
    withdrawn: bool = False
    """The train stopped waiting while he had this job in hand, so he will not try it again."""


class Heard(NamedTuple):
    """A word or a bell code that he has not yet used or answered."""

    what: str
    rung_at: int | None = None
    """When a bell code ended, if the caller keeps time."""


class State(NamedTuple):
    """What one signalman has in mind. `State()` is a man with nothing to do."""

    place: Place | None = None
    """None while he is idle."""
    job: Job | None = None
    """The job in hand, which is not among `jobs`. An answer to what he heard has none."""
    jobs: tuple[Job, ...] = ()
    heard: tuple[Heard, ...] = ()


@dataclass(frozen=True)
class Beat:
    """Beat a code on the plunger. Report `start_beating`, and `done` after the last beat."""

    code: str
    hold_ms: int


@dataclass(frozen=True)
class Say:
    """Telephone a word to the circuit's other men. Report `done`."""

    word: str


@dataclass(frozen=True)
class Listen:
    """Wait for a code or word. Ask `waited` whether it has come, and report `failed` on giving up."""

    what: str
    within_ms: int


@dataclass(frozen=True)
class Watch:
    """Wait for the instruments. Ask `waited` whether they agree, and report `failed` on giving up."""

    wanted: Standing
    within_ms: int


@dataclass(frozen=True)
class Work:
    """Move a lever `to` a position, or `take` or `put` a token. Report `worked`."""

    part: str
    to: str
    token: bool = False

    def succeeded(self, before: str, after: str) -> bool:
        """Whether these positions of the part show it done. A lever may be there already."""
        return after != before if self.token else self.to in after.split()


@dataclass(frozen=True)
class Hand:
    """Give his authority to the driver of the job in hand, if there is one. Report `done`."""

    authority: str


@dataclass(frozen=True)
class Pause:
    """Do nothing for a while. Report `done`."""

    lasts_ms: int


@dataclass(frozen=True)
class Reset:
    """Have every relay of the circuit dropped. Report `done`."""


@dataclass(frozen=True)
class Finish:
    """No step is left. Report `finish`."""

    failed: bool


Action = Beat | Say | Listen | Watch | Work | Hand | Pause | Reset | Finish


class Habits(NamedTuple):
    """Where the search's signalman differs from the simulated one, whose habits are the defaults."""

    counts_repeats: bool = True
    """What he hears twice he answers twice. Otherwise it is once, which bounds his memory."""
    hears_bell_while_busy: bool = True
    """He keeps a code that comes during a routine. Otherwise he keeps only one that he awaits."""
    keeps_withdrawn_job: bool = True
    """He still hands an authority to a train that has stopped waiting since he took up its job."""
    answers_whatever_the_train: bool = True
    """A `hearing` routine is chosen even if it has `carrying`, or `followed: true`."""


class Interpreter:
    """One method, ready to follow. It holds no man's state, so any number of men can share it."""

    def __init__(self, method: Method, habits: Habits = Habits()) -> None:  # noqa: B008 (immutable)
        self._routines = method.routines
        self._habits = habits
        self.watches = any(routine.on == "finding" for routine in method.routines)
        """Whether he ever does anything unasked."""
        self._codes = {routine.code for routine in method.routines if routine.on == "hearing"}
        self._actions = {
            Place(number, index, otherwise): action
            for number, routine in enumerate(method.routines)
            for otherwise, steps in ((False, routine.steps), (True, routine.otherwise))
            for index, action in enumerate([*map(_action_for, steps), Finish(failed=otherwise)])
        }

    # What comes to him, at any time.

    def tell(self, state: State, news: News) -> State:
        """Queue a job. A train waits only once, and any other news of it ends its wait."""

        def is_its_wait(each: Job) -> bool:
            return each.news[:3] == ("waiting", news.tram, news.trip)

        job, jobs = state.job, state.jobs
        if news.on == "waiting":
            if any(each and is_its_wait(each) and not each.withdrawn for each in (job, *jobs)):
                return state
            if job and is_its_wait(job) and all(each.news.tram != news.tram for each in jobs):
                return state._replace(job=job._replace(withdrawn=False))  # it has not moved since
        else:
            jobs = tuple(each for each in jobs if not is_its_wait(each))
            if job and is_its_wait(job):
                job = job._replace(withdrawn=True) if self._habits.keeps_withdrawn_job else None
        return state._replace(job=job, jobs=jobs if news.on == "withdrawn" else (*jobs, Job(news)))

    def notice(self, state: State, instruments: Instruments) -> State:
        """Give himself a job, if a `finding` routine fits and he has not done so already."""
        if not (self.watches and self._called_for("finding", None, instruments)):
            return state
        if any(each and each.news == FINDING for each in (state.job, *state.jobs)):
            return state
        return state._replace(jobs=(*state.jobs, Job(FINDING)))

    def hear_word(self, state: State, word: str) -> State:
        return self._remember(state, Heard(word))

    def hear_code(self, state: State, code: str, rung_at: int | None = None) -> State:
        if state.place and not self._habits.hears_bell_while_busy:
            action = self.action(state)
            if not (isinstance(action, Listen) and action.what == code):
                return state
        return self._remember(state, Heard(code, rung_at))

    def _remember(self, state: State, new: Heard) -> State:
        kept = (each for each in state.heard if self._habits.counts_repeats or each != new)
        return state._replace(heard=(*kept, new))

    # Choosing what to do, when he is idle. What he has heard comes before any train.

    def answer(self, state: State, instruments: Instruments) -> State:
        """Begin the routine for the first thing heard. If none fits he forgets it, and stays idle."""
        for number, routine in self._called_for("hearing", state.heard[0].what, instruments):
            if self._habits.answers_whatever_the_train or not (
                routine.carrying or routine.followed
            ):
                return self.ignore(state)._replace(place=Place(number))
        return self.ignore(state)

    def ignore(self, state: State) -> State:
        """Leave the first thing heard unanswered."""
        return state._replace(heard=state.heard[1:])

    def next_job(self, state: State) -> Job | None:
        """Trains that have moved are dealt with in order, and before any other is offered."""
        return min(state.jobs, key=lambda job: job.news.on == "waiting", default=None)

    def take_up(self, state: State) -> State:
        """Take the next job in hand. There must be one."""
        job = self.next_job(state)
        assert job is not None
        index = state.jobs.index(job)
        return state._replace(job=job, jobs=state.jobs[:index] + state.jobs[index + 1 :])

    def begin(
        self, state: State, instruments: Instruments, outlook: Callable[[News], Outlook]
    ) -> State | None:
        """Resume the job in hand, or begin the first routine that fits it. None if none does."""
        assert state.job is not None
        if state.job.withdrawn:
            return None
        news = state.job.news
        fitting = (
            Place(number)
            for on in (("returned", "arrived") if news.on == "returned" else (news.on,))
            for number, routine in self._called_for(on, None, instruments)
            if routine.carrying in (None, news.token) and outlook(news).suits(routine)
        )
        if place := state.job.resume or next(fitting, None):
            return state._replace(place=place, job=state.job._replace(failed=False, resume=None))
        return None

    def put_back(self, state: State) -> State:
        """Return the job in hand to the head of the queue, unless it has been withdrawn."""
        again = (state.job,) if state.job and not state.job.withdrawn else ()
        return State(jobs=again + state.jobs, heard=state.heard)

    def pass_over(self, state: State) -> State:
        """No routine fits the next job. A waiting train keeps its turn, and other news is dropped."""
        taken = self.take_up(state)
        return state if taken.job and taken.job.news.on == "waiting" else taken._replace(job=None)

    def keeps_part_of_a_token(self, instruments: Instruments) -> bool:
        """Whether there is something in his box for the lineman to collect."""
        return bool(self._called_for("collected", None, instruments))

    def _called_for(
        self, on: str, code: str | None, instruments: Instruments
    ) -> list[tuple[int, Routine]]:
        return [
            (number, routine)
            for number, routine in enumerate(self._routines)
            if (routine.on, routine.code) == (on, code) and _shows(instruments, routine.provided)
        ]

    # Following a routine.

    def action(self, state: State) -> Action:
        """What his place in the routine asks for."""
        return self._actions[_place(state)]

    def is_called(self, state: State) -> bool:
        """Whether the other end has rung a code that his method has an answer to."""
        return any(each.rung_at is not None and each.what in self._codes for each in state.heard)

    def give_way(self, state: State) -> State | None:
        """Put the job aside at a `Beat`, to answer the bell first. None if he should beat.

        He does not break off an answer, nor an offer that is under way.
        """
        place, job = _place(state), state.job
        if job is None or place.otherwise or not self.is_called(state):
            return None
        if not place.step:
            return self.put_back(state)
        if job.news.on == "waiting":
            return None
        return self.put_back(state._replace(job=job._replace(resume=place)))

    def start_beating(self, state: State) -> State:
        """Codes known to have been rung before his own cannot be its answer, so he forgets them."""
        return state._replace(heard=tuple(each for each in state.heard if each.rung_at is None))

    def waited(self, state: State, instruments: Instruments) -> State | None:
        """The state after a `Listen` or `Watch`, if what he waits for has come."""
        match self.action(state):
            case Listen(what):
                for index, each in enumerate(state.heard):
                    if each.what == what:
                        heard = state.heard[:index] + state.heard[index + 1 :]
                        return self.done(state._replace(heard=heard))
            case Watch(wanted) if _shows(instruments, wanted):
                return self.done(state)
        return None

    def worked(self, state: State, before: str, after: str) -> State:
        """The state after a `Work`, given the part's position before he tried and after."""
        action = self.action(state)
        assert isinstance(action, Work)
        return self.done(state) if action.succeeded(before, after) else self.failed(state)

    def done(self, state: State) -> State:
        place = _place(state)
        return state._replace(place=place._replace(step=place.step + 1))

    def failed(self, state: State) -> State:
        """Go on to `otherwise`, where a failure is ignored. Note the last `Beat` or `Say` to resume at."""
        place = _place(state)
        if place.otherwise:
            return self.done(state)
        # From the very first step he does not resume, but chooses afresh.
        earlier = (Place(place.routine, step) for step in range(place.step, 0, -1))
        resume = next((at for at in earlier if isinstance(self._actions[at], Beat | Say)), None)
        job = state.job and state.job._replace(failed=True, resume=resume)
        return state._replace(place=Place(place.routine, otherwise=True), job=job)

    def finish(self, state: State) -> State:
        """Leave the routine. A job that failed goes back in the queue."""
        return self.put_back(state if _place(state).otherwise else state._replace(job=None))


def _action_for(step: Step) -> Action:
    """Loading a netlist has checked that each step does exactly one thing."""
    if step.beat:
        return Beat(step.beat, ms(step.hold))
    if step.say:
        return Say(step.say)
    if step.hear:
        return Listen(step.hear, ms(step.within))
    if step.until is not None:
        return Watch(step.until, ms(step.within))
    if step.move:
        return Work(*step.move)
    if step.take:
        return Work(step.take, "take", token=True)
    if step.put:
        return Work(step.put, "put", token=True)
    if step.hand:
        return Hand(step.hand)
    if step.reset:
        return Reset()
    assert step.pause is not None
    return Pause(ms(step.pause))


def _place(state: State) -> Place:
    assert state.place is not None, "he is not in a routine"
    return state.place


def _shows(instruments: Instruments, wanted: Standing) -> bool:
    return all(
        not set(allowed).isdisjoint(instruments(part).split()) for part, allowed in wanted.items()
    )
