"""Claims a run's name on a broker, unless a live run has it, and clears a dead run's topics."""

from __future__ import annotations

import asyncio
import logging
import secrets
import time
from contextlib import suppress

from ...schemas.errors import InputError, RunError
from ...schemas.live import CLOCK, Clock
from ...schemas.sync import CLAIM, PROBE, PULSE, Claim, Pulse
from ..mqtt.client import CONNECT_S, Client, Received
from .peer import parse

LISTEN_S = 0.4
LISTEN_LONGER_S = 2.5
"""When a retained clock says that a run is alive, though it may have been killed."""
STALL_S = 0.03
MOST_CUTS = 5
_POLL_S = 0.05
_NAMED_PROBE = PROBE + "/S1.a"
"""Like an agent's topic, this has a dot and a capital, which some brokers change."""

logger = logging.getLogger("trolleywire")


def new_id() -> str:
    """Sorts by age, so that when two runs want one name both know which yields."""
    return f"{time.time_ns() // 1_000_000:011x}{secrets.token_hex(3)}"


def name_taken(prefix: str) -> str:
    return f"a run called '{prefix.split('/')[1]}' is already live on this broker"


class _CutError(Exception):
    """The connection was lost during a claim, so a rival may have gone unheard."""


class _Claimant:
    """Claims a name. It listens for rivals, and collects stale retained topics."""

    def __init__(self, client: Client, prefix: str, run_id: str) -> None:
        self._client = client
        self._prefix = prefix
        self._id = run_id
        self._stale: dict[str, bytes] = {}
        self._beaten = False
        self._echoes: dict[bytes, asyncio.Future[str]] = {}
        """The probes on their way. Each is given the topic on which it comes back."""
        self._reconnections = 0

    async def claim(self, patience: float) -> None:
        client = self._client
        client.on_messages = self._hear
        await client.subscribe(self._prefix + "#")
        for _ in range(MOST_CUTS):
            await client.until_connected(patience)
            self._reconnections = client.reconnections
            with suppress(_CutError):
                return await self._attempt()
        raise RunError(
            f"the broker at {client.address} closed the connection {MOST_CUTS} times as the run "
            f"began. Check the network, and that this user may publish to {self._prefix}#."
        )

    async def _attempt(self) -> None:
        await self._round_trip(1)
        self._beaten = False  # what came before that echo may be the last of a run that has ended
        self._announce()
        await self._round_trip(1, _NAMED_PROBE)
        await self._check_echoes()
        clock = parse(Clock, self._stale.get(self._prefix + CLOCK, b""))
        for _ in range(
            round((LISTEN_LONGER_S if clock and not clock.over else LISTEN_S) / _POLL_S)
        ):
            await asyncio.sleep(_POLL_S)
            self._check_connection()
            if self._beaten:
                remedy = "Stop it, or give this one another name with --run."
                raise InputError(name_taken(self._prefix), remedy)
        for count, topic in enumerate(list(self._stale), 1):
            self._client.publish(topic, b"", retain=True)
            if count % 400 == 0:
                await self._round_trip(1)
        await self._round_trip(1)

    def _check_connection(self) -> None:
        if not self._client.connected or self._client.reconnections != self._reconnections:
            raise _CutError

    def _announce(self) -> None:
        self._client.publish(self._prefix + CLAIM, Claim(id=self._id).model_dump_json())

    def _hear(self, batch: list[Received]) -> None:
        for topic, payload, retained in batch:
            if retained:
                self._stale[topic] = payload if topic == self._prefix + CLOCK else b""
            elif payload in self._echoes:
                self._echoes.pop(payload).set_result(topic)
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

    async def _round_trip(self, count: int, probe: str = PROBE) -> float:
        """Send this many probes, and return how long the last took to come back."""
        client, topic, began = self._client, self._prefix + probe, time.monotonic()
        for _ in range(count):
            payload = Claim(id=new_id()).model_dump_json().encode()
            client.publish(topic, payload)
        echo = self._echoes[payload] = asyncio.get_running_loop().create_future()
        waited = 0.0
        while not (await asyncio.wait([echo], timeout=_POLL_S))[0]:
            self._check_connection()
            waited += 0 if client.busy else _POLL_S
            if waited > CONNECT_S:
                raise RunError(
                    f"the broker at {client.address} does not pass our messages on. "
                    f"Check that this user may publish and subscribe to {self._prefix}#."
                )
        if echo.result() != topic:
            raise RunError(
                f"the broker at {client.address} rewrites topics: {topic!r} came back as "
                f"{echo.result()!r}. Use one that leaves them alone, such as Mosquitto."
            )
        return time.monotonic() - began


async def claim(client: Client, prefix: str, run_id: str, patience: float) -> None:
    """Subscribe to a run's topics, and see that the broker passes them on as they are.

    Raises `InputError` if another live run has them, or `RunError` if the broker will not do.
    """
    await _Claimant(client, prefix, run_id).claim(patience)
