"""A worker: it asks a run for a slot, hosts the agents that go with it, and makes good losses."""

from __future__ import annotations

import asyncio
import secrets
from collections.abc import Callable

from ...schemas.errors import RunError
from ...schemas.sync import (
    FRAME,
    HELLO,
    PULSE,
    RECAP,
    SYNC,
    WELCOME,
    Frame,
    Hello,
    Pulse,
    Recap,
    Welcome,
)
from ..kernel.agent import Agent
from ..mqtt.client import Client
from .backoff import Backoff
from .peer import TICK_S, Peer, parse
from .slots import VACANT_AFTER_S
from .worker_loop import WorkerLoop


class Worker(Peer):
    """A peer that holds one slot. It owns the dealings with the coordinator.

    It joins, sends heartbeats and asks for recaps, and leaves the agents to its `WorkerLoop`.
    `agents_for` makes the slot's agents, in a thread. `alive` is called about once a tick.
    """

    def __init__(
        self,
        client: Client,
        prefix: str,
        agents_for: Callable[[Welcome], list[Agent]],
        *,
        wants: str | None,
        patience: float,
        alive: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(client, prefix)
        self._agents_for = agents_for
        self._wants = wants
        self._patience = patience
        self._alive = alive
        self._token = secrets.token_hex(6)
        self._welcome: Welcome | None = None
        self._starting: asyncio.Task[None] | None = None
        self._worker_loop: WorkerLoop | None = None
        self._started = False
        self._offered: Pulse | None = None
        self._silent_ticks = 0
        self._asked: int | None = None
        self._recaps = Backoff()

    async def serve(self) -> None:
        """Work until the run ends. Raises `RunError` if it fails, or has no slot for us."""
        self._listen()
        try:
            await self._client.subscribe(self._prefix + "#")
            await self._serve()
        except RunError as error:
            if self._welcome:
                last = Hello(token=self._token, id=self._welcome.id, error=str(error))
                self._publisher.tell(HELLO, last.model_dump_json().encode())
                await self._drain(2)
            raise
        else:
            await self._drain(2)
        finally:
            if self._starting:
                self._starting.cancel()
            if self._worker_loop:
                await self._worker_loop.scheduler.close()

    async def _start(self, welcome: Welcome) -> None:
        try:
            agents = await asyncio.to_thread(self._agents_for, welcome)
            self._worker_loop = WorkerLoop(agents, welcome, self._publisher)
            await self._worker_loop.start()
        except Exception as error:
            if not self._outcome.done():
                self._outcome.set_exception(error)
        else:
            self._started = True
            self._work_after(0)

    def _hear(self, topic: str, payload: bytes) -> None:
        worker_loop, welcome = self._worker_loop, self._welcome
        if not topic.startswith(SYNC):
            if worker_loop:
                worker_loop.tracker.hear(topic, payload)
        elif topic == FRAME:
            frame = parse(Frame, payload)
            if worker_loop and welcome and frame and frame.id == welcome.id:
                worker_loop.tracker.hear_frame(frame)
        elif topic == PULSE:
            if pulse := parse(Pulse, payload):
                self._hear_pulse(pulse)
        elif topic == RECAP + self._token:
            if worker_loop and (recap := parse(Recap, payload)):
                worker_loop.hear_recap(recap)
        elif topic == WELCOME + self._token and not welcome:
            self._welcome = welcome = parse(Welcome, payload)
            if not welcome:
                raise RunError("the run is from another version of Trolleywire. Install the same.")
            self._patience, self._silent_ticks = welcome.patience, 0
            self._starting = asyncio.create_task(self._start(welcome))

    def _hear_pulse(self, pulse: Pulse) -> None:
        welcome, worker_loop = self._welcome, self._worker_loop
        if not welcome:
            self._offered = pulse
            return
        if pulse.id != welcome.id:
            if self._silent_ticks * TICK_S > VACANT_AFTER_S:
                raise RunError("the run has gone, and another has taken its name")
            return
        self._silent_ticks = 0
        if pulse.state == "failed":
            raise RunError("the run has failed. Its own output says why.")
        if pulse.state in ("finished", "stopped"):
            self._outcome.set_result(None)
        elif pulse.holders[welcome.slot] != self._token:
            raise RunError("this worker was silent for too long, and another has taken its place")
        elif worker_loop and self._started:
            worker_loop.confirm(pulse.through[welcome.slot])
            if welcome.slot in pulse.behind and self._recaps.allows(pulse.through[welcome.slot]):
                self._publish_once(RECAP + welcome.id, worker_loop.recap())
            # The broker sent us those frames before this pulse, so they are lost and not late.
            tracker = worker_loop.tracker
            if any(
                state is not tracker.own and (through > state.through or not state.exact)
                for state, through in zip(tracker.slots, pulse.through, strict=True)
            ):
                self._send_hello(lacks=tracker.horizon)

    def _work(self) -> None:
        worker_loop = self._worker_loop
        if not worker_loop or not self._started or self._outcome.done():
            return
        if worker_loop.work():
            self._work_after(0)
            return
        worker_loop.settle()
        tracker = worker_loop.tracker
        if not tracker.slots[0].exact and tracker.horizon != self._asked:
            self._send_hello(lacks=tracker.horizon)

    def _tick(self) -> None:
        self._send_hello()
        if self._alive and self._client.connected:
            self._alive()
        if self._client.busy:
            return
        self._silent_ticks += 1
        waited = f"{self._patience:g} s"
        if self._silent_ticks * TICK_S > self._patience:
            raise RunError(self._explain_silence(waited))
        if self._publisher.unheard_ticks * TICK_S > self._patience + 1:
            topic = self._prefix + next(iter(self._publisher.in_flight))[0]
            raise RunError(
                f"the broker has not passed on {topic} in {waited}. "
                "Check that this user may publish there."
            )

    def _explain_silence(self, waited: str) -> str:
        run = self._prefix.split("/")[1]
        if not self._client.connected:
            return f"the broker at {self._client.address} went away, and was not back in {waited}"
        if self._welcome:
            return f"nothing has been heard from the run '{run}' for {waited}"
        if self._offered:
            slot = f"slot '{self._wants}'" if self._wants else "slot"
            return f"the run '{run}' has had no vacant {slot} for {waited}. Check its --remote."
        return f"no run called '{run}' has appeared in {waited}. Check --run and --broker."

    def _send_hello(self, lacks: int | None = None) -> None:
        if lacks is not None:
            self._asked = lacks
        hello = Hello(
            token=self._token,
            wants=self._wants,
            id=self._welcome.id if self._welcome else None,
            through=self._worker_loop.framed if self._worker_loop else -1,
            lacks=lacks,
        )
        self._publish_once(HELLO, hello)
