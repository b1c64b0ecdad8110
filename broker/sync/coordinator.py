"""The coordinator of a run on a broker: it lets time go on, records, and answers commands.

It grants time in stretches. Within a stretch the workers take turns among themselves and do not
wait for it. It follows behind them, and puts their messages in order.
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
from .commands import CommandReader
from .horizon import COORDINATOR, HorizonTracker
from .layout_topic import LayoutSender
from .peer import TICK_S, Peer, parse
from .run_control import RunControl
from .run_name import name_taken
from .slots import Slot, slot_for
from .source import Source
from .spool import Spool
from .wide_commands import WideCommands

GATHER_S = 0.004
"""Flat out, the coordinator reads this seldom, to leave the processor to whoever has the turn."""


class RunSpec(NamedTuple):
    """A run's scenario and settings, and which worker hosts each agent."""

    id: str
    scenario: Scenario
    layout: Layout
    check: Callable[[Action], object]
    """Raises `InputError` for a command that cannot be carried out."""
    speed: float | None
    patience: float
    slots: Sequence[Slot] = ()
    """The workers' slots, which are numbered from 1."""
    placement: Mapping[str, int] = {}
    fingerprint: str = ""
    digest: Callable[[], str] | None = None


class Coordinator(Peer):
    """The one peer that is in charge of a run.

    It owns the grants of time, the assignment of workers to slots, the history from which they
    catch up, and the `layout`, `clock` and `command/result` topics. It gives each complete instant
    to `source`, and then to `sink`. `client` must have claimed `prefix`.
    """

    def __init__(
        self,
        client: Client,
        prefix: str,
        spec: RunSpec,
        source: Source,
        spool: Spool,
        sink: Sink,
    ) -> None:
        super().__init__(client, prefix)
        self._spec = spec
        self._source = source
        self._spool = spool
        self._sink = sink
        self._end = ms(spec.scenario.duration)
        self._placement = {**spec.placement, live.OUTSIDE: COORDINATOR}
        self._tracker = HorizonTracker(self._placement, len(spec.slots) + 1, COORDINATOR)
        self._control = RunControl(spec.speed)
        self._reader = CommandReader()
        self._wide_commands = WideCommands(spec.layout)
        self._layout = LayoutSender(spec.layout, self._publisher, client.address)
        self._commands, self._results, self._clocks = count(1), count(1), count(1)
        self._ticks_without_echo = 0
        self._shown = 0

    async def coordinate(self) -> None:
        """Take the run to its end. Raises `RunError` if the broker, a worker or an agent fails."""
        self._listen()
        self._announce("waiting")
        self._layout.send()
        state: live.State = "failed"
        try:
            await self._serve()
            state = "finished"
        except asyncio.CancelledError:
            state = "stopped"
            raise
        finally:
            self._publisher.send(live.CLOCK, self._clock(state), retain=True)
            self._publisher.tell(sync.PULSE, self._pulse(state).model_dump_json().encode())
            await self._drain(5 if state == "finished" else 1)

    # Time

    def _due(self) -> int:
        workers = min([each.due for each in self._tracker.others], default=NEVER)
        return min(workers, self._source.due)

    def _position(self) -> int:
        now = self._control.position(self._tracker.own.through, self._due())
        self._shown = min(max(self._shown, now), self._end)
        return self._shown

    def _work(self) -> None:
        tracker = self._tracker
        self._layout.check()
        self._release()
        if tracker.horizon == 0 or self._publisher.full or not self._layout.delivered():
            return
        if tracker.horizon > self._end:
            self._outcome.set_result(None)
            return
        granted, due = tracker.own.through, self._due()
        allowed, wait = self._control.allow(granted, min(due, max(self._end, granted + 1)))
        if min(allowed, self._end) > granted:
            self._grant(min(allowed, self._end))
            wait = 0
        if wait is not None:
            self._work_after(wait)
        if self._control.flat_out and tracker.others:
            self._client.rest(GATHER_S)

    def _grant(self, through: int, sent: Sequence[Envelope] = ()) -> None:
        """Let the workers go up to and including `through`, sending any command at that time."""
        own = self._tracker.own
        frame = sync.Frame(
            id=self._spec.id,
            slot=COORDINATOR,
            since=own.through,
            through=through,
            alarm=through + 1,
            count=len(sent),
            checksum=sum(map(self._publisher.post, sent)),
        )
        self._tracker.record(own, through, through + 1, sent)
        if self._tracker.others:
            self._publisher.send(sync.FRAME, frame.model_dump_json(exclude_defaults=True).encode())

    def _release(self) -> None:
        """Record the instants that are complete."""
        horizon = self._tracker.horizon
        if horizon <= self._spool.until:
            return
        envelopes = self._tracker.take(horizon)
        self._spool.add(envelopes, horizon)
        if own := self._source.advance(envelopes, horizon):
            for envelope in own:
                if self._tracker.followed(envelope.topic):
                    raise RunError(f"an agent follows {envelope.topic}, which is for watchers only")
                self._publisher.post(envelope)
            envelopes = sorted(envelopes + own)
        if envelopes:
            self._control.saw(envelopes)
            self._sink(envelopes)

    # Incoming messages

    def _hear(self, topic: str, payload: bytes) -> None:
        if topic == sync.FRAME:
            frame = parse(sync.Frame, payload)
            if frame and frame.id == self._spec.id:
                self._tracker.hear_frame(frame)
        elif topic == live.COMMAND:
            if payload:  # an empty one only clears a retained message
                self._answer(payload)
        elif not topic.startswith(sync.SYNC):
            self._tracker.hear(topic, payload)
        elif topic == sync.HELLO:
            if hello := parse(sync.Hello, payload):
                self._hear_hello(hello)
        elif topic == sync.PULSE:
            if pulse := parse(sync.Pulse, payload):
                self._hear_pulse(pulse)
        elif topic == sync.CLAIM:
            self._publish_once(sync.PULSE, self._pulse(self._state()))
        elif topic == sync.RECAP + self._spec.id and (recap := parse(sync.Recap, payload)):
            self._tracker.hear_recap(recap)

    def _hear_pulse(self, pulse: sync.Pulse) -> None:
        if pulse.id == self._spec.id:
            self._ticks_without_echo = 0
        elif pulse.id < self._spec.id and pulse.state in ("waiting", "running"):
            raise RunError(f"{name_taken(self._prefix)}, though it was silent when this one began")

    def _hear_hello(self, hello: sync.Hello) -> None:
        spec = self._spec
        slot = slot_for(hello, spec.slots)
        if slot is None:
            return
        number = spec.slots.index(slot) + 1
        slot.silent_ticks, slot.through = 0, hello.through
        if hello.error:
            raise RunError(f"in worker {slot.name}, {hello.error}")
        if hello.id is None and slot.answers.allows(hello.token):
            welcome = sync.Welcome(
                id=spec.id,
                slot=number,
                names=("coordinator", *(each.name for each in spec.slots)),
                slots=self._placement,
                scenario=spec.scenario,
                fingerprint=spec.fingerprint,
                horizon=self._tracker.horizon,
                patience=spec.patience,
            )
            self._publish_once(sync.WELCOME + hello.token, welcome)
        if hello.lacks is not None and slot.answers.allows((hello.token, hello.lacks)):
            self._publish_once(sync.RECAP + hello.token, self._recap(hello.lacks))

    def _recap(self, since: int) -> sync.Recap:
        self._release()
        if page := self._spool.page(since):
            return sync.Recap(messages=page[0], until=page[1])
        tracker = self._tracker
        return sync.Recap(
            messages=pack(e for e in (*self._spool.recent, *tracker.pending) if e.t >= since),
            until=self._spool.until,
            standings={slot: each.standing() for slot, each in enumerate(tracker.slots)},
        )

    # Commands

    def _answer(self, payload: bytes) -> None:
        tag, command = self._reader.read(payload)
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
        now = max(self._position(), self._tracker.own.through)
        if now > self._tracker.own.through:
            self._grant(now)
        self._control.steer(steer, now)
        self._client.publish(self._prefix + live.CLOCK, self._clock(self._state()), retain=True)
        return now

    def _inject(self, action: Action) -> int:
        self._wide_commands.check(action)
        self._spec.check(action)
        stamp = max(self._position(), self._tracker.own.through + 1)
        if stamp >= self._end:
            raise InputError("the run is at its end", "Pace it, or give it a longer `duration`.")
        self._wide_commands.count(action)
        command = Command(action=action)
        self._grant(
            stamp, [Envelope(stamp, live.OUTSIDE, next(self._commands), Command.topic, command)]
        )
        return stamp

    # Heartbeats

    def _tick(self) -> None:
        patience = self._spec.patience
        busy = self._client.busy
        self._ticks_without_echo += not busy
        if self._ticks_without_echo * TICK_S > patience:
            raise self._client.gone(patience)
        if self._ticks_without_echo <= 2 and not busy:  # else the silence may be our own
            for slot in self._spec.slots:
                slot.tick(patience)
        self._announce(self._state())
        self._work()

    def _state(self) -> live.State:
        begun = self._tracker.horizon > 0 and self._layout.delivered()
        return "running" if begun and not any(e.vacant for e in self._spec.slots) else "waiting"

    def _announce(self, state: live.State) -> None:
        self._client.publish(self._prefix + live.CLOCK, self._clock(state), retain=True)
        self._publish_once(sync.PULSE, self._pulse(state))

    def _clock(self, state: live.State) -> bytes:
        digest = self._spec.digest
        clock = live.Clock(
            t=(self._end if state == "finished" else self._position()) / 1000,
            seq=next(self._clocks),
            speed=self._control.speed,
            paused=self._control.paused,
            state=state,
            id=self._spec.id,
            digest=digest() if digest and state == "finished" else None,
        )
        return clock.model_dump_json().encode()

    def _pulse(self, state: live.State) -> sync.Pulse:
        states, slots = self._tracker.slots, self._spec.slots
        return sync.Pulse(
            id=self._spec.id,
            state=state,
            holders=(None, *(slot.token for slot in slots)),
            through=tuple(each.through for each in states),
            behind=tuple(n for n, slot in enumerate(slots, 1) if slot.through > states[n].through),
        )
