"""Claims a run's name on a broker, unless a live run has it, and clears a dead run's topics."""

from __future__ import annotations

import asyncio
import logging
import secrets
import time

from ...schemas.errors import InputError, RunError
from ...schemas.live import CLOCK, Clock
from ...schemas.sync import CLAIM, PULSE, Claim, Pulse
from ..mqtt.client import CONNECT_S, Client, Received
from .peer import parse

LISTEN_S = 0.4
LISTEN_LONGER_S = 2.5
"""When a retained clock says that a run is alive, though it may have been killed."""
STALL_S = 0.03
_PROBE = "sync/probe"

logger = logging.getLogger("trolleywire")


def new_id() -> str:
    """Sorts by age, so that when two runs want one name both know which yields."""
    return f"{time.time_ns() // 1_000_000:011x}{secrets.token_hex(3)}"


def name_taken(prefix: str) -> str:
    return f"a run called '{prefix.split('/')[1]}' is already live on this broker"


class _Claimant:
    """One attempt to claim a name. It listens for rivals, and collects stale retained topics."""

    def __init__(self, client: Client, prefix: str, run_id: str) -> None:
        self._client = client
        self._prefix = prefix
        self._id = run_id
        self._stale: dict[str, bytes] = {}
        self._beaten = False
        self._echoes: dict[bytes, asyncio.Event] = {}

    async def claim(self) -> None:
        client = self._client
        client.on_messages = self._hear
        await client.subscribe(self._prefix + "#")
        self._announce()
        await self._check_echoes()
        clock = parse(Clock, self._stale.get(self._prefix + CLOCK, b""))
        for _ in range(round((LISTEN_LONGER_S if clock and not clock.over else LISTEN_S) / 0.05)):
            await asyncio.sleep(0.05)
            if self._beaten:
                remedy = "Stop it, or give this one another name with --run."
                raise InputError(name_taken(self._prefix), remedy)
        for count, topic in enumerate(list(self._stale), 1):
            client.publish(topic, b"", retain=True)
            if count % 400 == 0:
                await self._round_trip(1)

    def _announce(self) -> None:
        self._client.publish(self._prefix + CLAIM, Claim(id=self._id).model_dump_json())

    def _hear(self, batch: list[Received]) -> None:
        for topic, payload, retained in batch:
            if retained:
                self._stale[topic] = payload if topic == self._prefix + CLOCK else b""
            elif topic == self._prefix + _PROBE and payload in self._echoes:
                self._echoes.pop(payload).set()
            elif topic == self._prefix + PULSE and (pulse := parse(Pulse, payload)):
                self._beaten |= pulse.state in ("waiting", "running")
            elif topic == self._prefix + CLAIM and (rival := parse(Claim, payload)):
                self._beaten |= rival.id < self._id
                if rival.id > self._id:
                    self._announce()

    async def _check_echoes(self) -> None:
        """Without TCP_NODELAY a broker answers one message at once, but stalls on a burst."""
        single = min([await self._round_trip(1) for _ in range(3)])
        burst = min([await self._round_trip(3) for _ in range(3)])
        if burst - single > STALL_S:
            logger.warning(
                "the broker holds messages back for %d ms, which will slow the run. "
                "For Mosquitto, add `set_tcp_nodelay true` to its configuration.",
                (burst - single) * 1000,
            )

    async def _round_trip(self, count: int) -> float:
        began, echoed = time.monotonic(), asyncio.Event()
        for _ in range(count):
            payload = Claim(id=new_id()).model_dump_json().encode()
            self._client.publish(self._prefix + _PROBE, payload)
        self._echoes[payload] = echoed
        try:
            await asyncio.wait_for(echoed.wait(), CONNECT_S)
        except TimeoutError:
            raise RunError(
                f"the broker at {self._client.address} does not pass our messages on. "
                f"Check that this user may publish and subscribe to {self._prefix}#."
            ) from None
        return time.monotonic() - began


async def claim(client: Client, prefix: str, run_id: str) -> None:
    """Subscribe to a run's topics. Raises `InputError` if another live run has them."""
    await _Claimant(client, prefix, run_id).claim()
