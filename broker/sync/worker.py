"""A worker: it asks a run for a seat, hosts the agents that go with it, and makes good losses."""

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
from .peer import TICK_S, Party, parse
from .slots import VACANT_AFTER_S
from .worker_loop import Shift


class Worker(Party):
    """`hire` makes a seat's agents; it runs in a thread. `alive` is called every tick or so."""

    def __init__(
        self,
        client: Client,
        prefix: str,
        hire: Callable[[Welcome], list[Agent]],
        *,
        wants: str | None,
        patience: float,
        alive: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(client, prefix)
        self._hire = hire
        self._wants = wants
        self._patience = patience
        self._alive = alive
        self._token = secrets.token_hex(6)
        self._welcome: Welcome | None = None
        self._starting: asyncio.Task[None] | None = None
        self._shift: Shift | None = None
        self._started = False
        self._offered: Pulse | None = None
        self._silent_ticks = 0
        self._asked: int | None = None

    async def serve(self) -> None:
        """Work until the run ends. Raises `RunError` if it fails, or has no place for us."""
        self._listen()
        try:
            await self._client.subscribe(self._prefix + "#")
            await self._serve()
        except RunError as error:
            if self._welcome:
                last = Hello(token=self._token, id=self._welcome.id, error=str(error))
                self._outlet.send(HELLO, last.model_dump_json().encode())
                await self._drain(2)
            raise
        else:
            await self._drain(2)
        finally:
            if self._starting:
                self._starting.cancel()
            if self._shift:
                await self._shift.host.close()

    async def _start(self, welcome: Welcome) -> None:
        try:
            self._shift = Shift(await asyncio.to_thread(self._hire, welcome), welcome, self._outlet)
            await self._shift.start()
        except Exception as error:
            if not self._outcome.done():
                self._outcome.set_exception(error)
        else:
            self._started = True
            self._work_after(0)

    def _hear(self, topic: str, payload: bytes) -> None:
        shift, welcome = self._shift, self._welcome
        if not topic.startswith(SYNC):
            if shift:
                shift.ledger.hear(topic, payload)
        elif topic == FRAME:
            frame = parse(Frame, payload)
            if shift and welcome and frame and frame.id == welcome.id:
                shift.ledger.hear_frame(frame)
        elif topic == PULSE:
            if pulse := parse(Pulse, payload):
                self._hear_pulse(pulse)
        elif topic == RECAP + self._token:
            if shift and (recap := parse(Recap, payload)):
                shift.hear_recap(recap)
        elif topic == WELCOME + self._token and not welcome:
            self._welcome = welcome = parse(Welcome, payload)
            if not welcome:
                raise RunError("the run is from another version of Trolleywire. Install the same.")
            self._patience, self._silent_ticks = welcome.patience, 0
            self._starting = asyncio.create_task(self._start(welcome))

    def _hear_pulse(self, pulse: Pulse) -> None:
        welcome, shift = self._welcome, self._shift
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
        elif pulse.holders[welcome.seat] != self._token:
            raise RunError("this worker was silent for too long, and another has taken its place")
        elif shift and self._started:
            shift.confirm(pulse.through[welcome.seat])
            if welcome.seat in pulse.behind:
                self._say(RECAP + welcome.id, shift.recap())
            # The broker sent us those frames before this pulse, so they are lost and not late.
            ledger = shift.ledger
            if any(
                account is not ledger.own and (through > account.through or not account.exact)
                for account, through in zip(ledger.accounts, pulse.through, strict=True)
            ):
                self._greet(lacks=ledger.horizon)

    def _work(self) -> None:
        shift = self._shift
        if not shift or not self._started or self._outcome.done():
            return
        if shift.work():
            self._work_after(0)
            return
        shift.settle()
        ledger = shift.ledger
        if not ledger.accounts[0].exact and ledger.horizon != self._asked:
            self._greet(lacks=ledger.horizon)

    def _tick(self) -> None:
        self._greet()
        if self._alive and self._client.connected:
            self._alive()
        self._silent_ticks += 1
        waited = f"{self._patience:g} s"
        if self._silent_ticks * TICK_S > self._patience:
            raise RunError(self._why_alone(waited))
        if self._outlet.unheard_ticks * TICK_S > self._patience + 1:
            topic = self._prefix + next(iter(self._outlet.flying))[0]
            raise RunError(
                f"the broker has not passed on {topic} in {waited}. "
                "Check that this user may publish there."
            )

    def _why_alone(self, waited: str) -> str:
        run = self._prefix.split("/")[1]
        if not self._client.connected:
            return f"the broker at {self._client.address} went away, and was not back in {waited}"
        if self._welcome:
            return f"nothing has been heard from the run '{run}' for {waited}"
        if self._offered:
            place = f"place '{self._wants}'" if self._wants else "place"
            return f"the run '{run}' has had no vacant {place} for {waited}. Check its --remote."
        return f"no run called '{run}' has appeared in {waited}. Check --run and --broker."

    def _greet(self, lacks: int | None = None) -> None:
        if lacks is not None:
            self._asked = lacks
        hello = Hello(
            token=self._token,
            wants=self._wants,
            id=self._welcome.id if self._welcome else None,
            through=self._shift.framed if self._shift else -1,
            lacks=lacks,
        )
        self._say(HELLO, hello)
