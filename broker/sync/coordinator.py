"""The conductor of a run on a broker: it lets time go on, records, and answers commands.

Workers pass the turn among themselves and do not wait for it, except at the end of what it has
granted. It follows behind them, and puts their messages in order.
"""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ...schemas import live, sync
from ...schemas.envelope import Envelope
from ...schemas.errors import InputError, RunError
from ...schemas.events import Action
from ...schemas.layout import Layout
from ...schemas.messages import Command
from ...schemas.scenario import Scenario
from ...schemas.units import ms
from ..kernel.agent import NEVER
from ..kernel.memory import Sink
from ..mqtt.client import Client
from ..mqtt.codec import pack
from .commands import Desk
from .horizon import CONDUCTOR, Ledger
from .observers import Source
from .peer import TICK_S, Party, parse
from .run_control import Baton
from .run_name import name_taken
from .slots import Seat, seat_for
from .spool import History

GATHER_S = 0.004
"""Flat out, the conductor reads this seldom, to leave the processor to whoever has the turn."""


class Score(NamedTuple):
    """What is to be played, and by whom."""

    id: str
    scenario: Scenario
    layout: Layout
    check: Callable[[Action], object]
    """Raises `InputError` for a command that cannot be carried out."""
    speed: float | None
    patience: float
    seats: Sequence[Seat] = ()
    """The workers' seats, which are numbered from 1."""
    placement: Mapping[str, int] = {}
    fingerprint: str = ""
    digest: Callable[[], str] | None = None


class Conductor(Party):
    """`client` has claimed `prefix`. `source` acts here, behind the workers."""

    def __init__(
        self,
        client: Client,
        prefix: str,
        score: Score,
        source: Source,
        history: History,
        sink: Sink,
    ) -> None:
        super().__init__(client, prefix)
        self._score = score
        self._source = source
        self._history = history
        self._sink = sink
        self._end = ms(score.scenario.duration)
        self._placement = {**score.placement, live.OUTSIDE: CONDUCTOR}
        self._ledger = Ledger(self._placement, len(score.seats) + 1, CONDUCTOR)
        self._baton = Baton(score.speed)
        self._desk = Desk()
        self._commands, self._results, self._clocks = count(1), count(1), count(1)
        self._deaf_ticks = 0
        self._shown = 0

    async def conduct(self) -> None:
        """Play the run to its end. Raises `RunError` if the broker, a worker or an agent fails."""
        self._listen()
        self._announce(self._state())
        self._outlet.send(live.LAYOUT, self._score.layout.model_dump_json().encode(), retain=True)
        state: live.State = "failed"
        try:
            await self._serve()
            state = "finished"
        except asyncio.CancelledError:
            state = "stopped"
            raise
        finally:
            self._outlet.send(live.CLOCK, self._clock(state), retain=True)
            self._outlet.send(sync.PULSE, self._pulse(state).model_dump_json().encode())
            await self._drain(5 if state == "finished" else 1)

    # Time

    def _due(self) -> int:
        workers = min([each.due for each in self._ledger.others], default=NEVER)
        return min(workers, self._source.due)

    def _position(self) -> int:
        now = self._baton.position(self._ledger.own.through, self._due())
        self._shown = min(max(self._shown, now), self._end)
        return self._shown

    def _work(self) -> None:
        ledger = self._ledger
        self._release()
        if ledger.horizon == 0 or self._outlet.full:
            return
        if ledger.horizon > self._end:
            self._outcome.set_result(None)
            return
        granted, due = ledger.own.through, self._due()
        allowed, wait = self._baton.allow(granted, min(due, max(self._end, granted + 1)))
        if min(allowed, self._end) > granted:
            self._grant(min(allowed, self._end))
            wait = 0
        if wait is not None:
            self._work_after(wait)
        if self._baton.flat_out and ledger.others:
            self._client.rest(GATHER_S)

    def _grant(self, through: int, sent: Sequence[Envelope] = ()) -> None:
        """Let the workers go up to and including `through`, sending any command at that time."""
        own = self._ledger.own
        frame = sync.Frame(
            id=self._score.id,
            seat=CONDUCTOR,
            since=own.through,
            through=through,
            alarm=through + 1,
            count=len(sent),
            checksum=sum(map(self._outlet.post, sent)),
        )
        self._ledger.enter(own, through, through + 1, sent)
        if self._ledger.others:
            self._outlet.send(sync.FRAME, frame.model_dump_json(exclude_defaults=True).encode())

    def _release(self) -> None:
        """Record the instants that are complete."""
        horizon = self._ledger.horizon
        if horizon <= self._history.until:
            return
        envelopes = self._ledger.take(horizon)
        self._history.add(envelopes, horizon)
        if own := self._source.advance(envelopes, horizon):
            for envelope in own:
                if self._ledger.followed(envelope.topic):
                    raise RunError(f"an agent follows {envelope.topic}, which is for watchers only")
                self._outlet.post(envelope)
            envelopes = sorted(envelopes + own)
        if envelopes:
            self._baton.saw(envelopes)
            self._sink(envelopes)

    # Hearing

    def _hear(self, topic: str, payload: bytes) -> None:
        if topic == sync.FRAME:
            frame = parse(sync.Frame, payload)
            if frame and frame.id == self._score.id:
                self._ledger.hear_frame(frame)
        elif topic == live.COMMAND:
            if payload:  # an empty one only clears a retained message
                self._answer(payload)
        elif not topic.startswith(sync.SYNC):
            self._ledger.hear(topic, payload)
        elif topic == sync.HELLO:
            if hello := parse(sync.Hello, payload):
                self._hear_hello(hello)
        elif topic == sync.PULSE:
            if pulse := parse(sync.Pulse, payload):
                self._hear_pulse(pulse)
        elif topic == sync.CLAIM:
            self._say(sync.PULSE, self._pulse(self._state()))
        elif topic == sync.RECAP + self._score.id and (recap := parse(sync.Recap, payload)):
            self._ledger.hear_recap(recap)

    def _hear_pulse(self, pulse: sync.Pulse) -> None:
        if pulse.id == self._score.id:
            self._deaf_ticks = 0
        elif pulse.id < self._score.id and pulse.state in ("waiting", "running"):
            raise RunError(f"{name_taken(self._prefix)}, though it was silent when this one began")

    def _hear_hello(self, hello: sync.Hello) -> None:
        score = self._score
        seat = seat_for(hello, score.seats)
        if seat is None:
            return
        number = score.seats.index(seat) + 1
        seat.silent_ticks, seat.through = 0, hello.through
        if hello.error:
            raise RunError(f"in worker {seat.name}, {hello.error}")
        if hello.id is None:
            welcome = sync.Welcome(
                id=score.id,
                seat=number,
                names=("conductor", *(each.name for each in score.seats)),
                seats=self._placement,
                scenario=score.scenario,
                fingerprint=score.fingerprint,
                horizon=self._ledger.horizon,
                patience=score.patience,
            )
            self._say(sync.WELCOME + hello.token, welcome)
        if hello.lacks is not None:
            self._say(sync.RECAP + hello.token, self._recap(hello.lacks))

    def _recap(self, since: int) -> sync.Recap:
        self._release()
        if page := self._history.page(since):
            return sync.Recap(messages=page[0], until=page[1])
        ledger = self._ledger
        return sync.Recap(
            messages=pack(e for e in (*self._history.recent, *ledger.pending) if e.t >= since),
            until=self._history.until,
            standings={seat: each.standing() for seat, each in enumerate(ledger.accounts)},
        )

    # Commands

    def _answer(self, payload: bytes) -> None:
        tag, command = self._desk.read(payload)
        try:
            if isinstance(command, InputError):
                raise command
            t = self._steer(command) if isinstance(command, live.Steer) else self._inject(command)
            error = None
        except InputError as refusal:
            t, error = self._position(), str(refusal)
        result = live.Result(t=t / 1000, seq=next(self._results), ok=not error, error=error, id=tag)
        self._client.publish(self._prefix + live.RESULT, result.model_dump_json(exclude_none=True))

    def _steer(self, steer: live.Steer) -> int:
        now = max(self._position(), self._ledger.own.through)
        if now > self._ledger.own.through:
            self._grant(now)
        self._baton.steer(steer, now)
        self._client.publish(self._prefix + live.CLOCK, self._clock(self._state()), retain=True)
        return now

    def _inject(self, action: Action) -> int:
        self._score.check(action)
        stamp = max(self._position(), self._ledger.own.through + 1)
        if stamp >= self._end:
            raise InputError("the run is at its end", "Pace it, or give it a longer `duration`.")
        command = Command(action=action)
        self._grant(
            stamp, [Envelope(stamp, live.OUTSIDE, next(self._commands), Command.topic, command)]
        )
        return stamp

    # Signs of life

    def _tick(self) -> None:
        patience = self._score.patience
        self._deaf_ticks += 1
        if self._deaf_ticks * TICK_S > patience:
            raise RunError(
                f"the broker at {self._client.address} went away, "
                f"and was not back within {patience:g} s"
            )
        if self._deaf_ticks <= 2:  # else the silence may be our own
            for seat in self._score.seats:
                seat.tick(patience)
        self._announce(self._state())
        self._work()

    def _state(self) -> live.State:
        waiting = self._ledger.horizon == 0 or any(seat.vacant for seat in self._score.seats)
        return "waiting" if waiting else "running"

    def _announce(self, state: live.State) -> None:
        self._client.publish(self._prefix + live.CLOCK, self._clock(state), retain=True)
        self._say(sync.PULSE, self._pulse(state))

    def _clock(self, state: live.State) -> bytes:
        digest = self._score.digest
        clock = live.Clock(
            t=(self._end if state == "finished" else self._position()) / 1000,
            seq=next(self._clocks),
            speed=self._baton.speed,
            paused=self._baton.paused,
            state=state,
            id=self._score.id,
            digest=digest() if digest and state == "finished" else None,
        )
        return clock.model_dump_json().encode()

    def _pulse(self, state: live.State) -> sync.Pulse:
        accounts, seats = self._ledger.accounts, self._score.seats
        return sync.Pulse(
            id=self._score.id,
            state=state,
            holders=(None, *(seat.token for seat in seats)),
            through=tuple(each.through for each in accounts),
            behind=tuple(
                n for n, seat in enumerate(seats, 1) if seat.through > accounts[n].through
            ),
        )
