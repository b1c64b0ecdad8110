"""An asyncio MQTT client that reconnects and resubscribes by itself."""

from __future__ import annotations

import asyncio
import os
import ssl
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Self

from ...schemas.errors import RunError
from ..kernel.router import matches
from .address import parse_address
from .connection import Connection, Received, RefusedError, Will

__all__ = ["Client", "Received", "Will"]

CONNECT_S = 4
RETRY_S = 0.2
FIRST_TRIES = 3
"""How often a first connection is tried, if it is made and then cut."""
MOST_QUEUED = 200_000
"""A reader of `messages` that falls further behind than this loses the oldest."""


class Client:
    """`async with Client(url) as client`. Entering raises `RunError` if the broker is not there.

    Everything goes at QoS 0, and what is published while the connection is down is lost. Brokers
    drop messages at any QoS when pressed, so whoever must not lose one counts and resends.

    Read with `async for message in client.messages()`, or set `on_messages` to be called with
    each batch. `on_loss` is called when the connection is lost, and `on_reconnect` when it and its
    subscriptions are back. A `patient` client waits for a broker that is not there at first.
    """

    def __init__(self, url: str, *, will: Will | None = None, patient: bool = False) -> None:
        self.address = parse_address(url)
        self.reconnections = 0
        self._will = will
        self._patient = patient
        self.on_messages: Callable[[list[Received]], None] = self._enqueue
        self.on_loss: Callable[[], None] | None = None
        self.on_reconnect: Callable[[], None] | None = None
        self._patterns: list[str] = []
        self._connection: Connection | None = None
        self._queue: deque[Received] = deque(maxlen=MOST_QUEUED)
        self._arrived = asyncio.Event()

    async def __aenter__(self) -> Self:
        tries = 0
        while not self._connection:
            tries += 1
            try:
                self._connection = await self._connect()
            except OSError as error:
                if not self._patient and (tries == FIRST_TRIES or not _is_cut(error)):
                    raise self._explain(error) from None
                await asyncio.sleep(RETRY_S)
        self._keeper = asyncio.create_task(self._keep())
        return self

    async def __aexit__(self, *exception: object) -> None:
        self._keeper.cancel()
        connection, self._connection = self._connection, None
        if connection:
            await connection.close()

    @property
    def connected(self) -> bool:
        return self._connection is not None and not self._connection.lost.is_set()

    @property
    def busy(self) -> bool:
        """Whether a large message is holding up the rest, as it does on a slow link."""
        return self._connection is not None and self._connection.busy

    async def until_connected(self, patience: float) -> None:
        """Raises `RunError` if a lost connection is not back within this many seconds."""
        try:
            async with asyncio.timeout(patience):
                while not self.connected:  # noqa: ASYNC110
                    await asyncio.sleep(0.02)
        except TimeoutError:
            raise self.gone(patience) from None

    def gone(self, patience: float) -> RunError:
        return RunError(
            f"the broker at {self.address} went away, and was not back within {patience:g} s"
        )

    async def subscribe(self, *patterns: str) -> None:
        """Follow topics, now and after every reconnection. Retained messages follow the return."""
        self._patterns += [each for each in patterns if each not in self._patterns]
        if connection := self._connection:
            try:
                async with asyncio.timeout(CONNECT_S):
                    await connection.subscribe(list(patterns))
            except RefusedError as error:
                raise self._explain(error) from None
            except OSError:
                connection.abort()

    def publish(self, topic: str, payload: bytes | str, *, retain: bool = False) -> None:
        if self._connection:
            self._connection.publish(topic, payload, retain)

    def rest(self, seconds: float) -> None:
        """Read nothing for a moment, so that the next batch is a large one."""
        if self._connection:
            self._connection.rest(seconds)

    def waiting(self) -> list[Received]:
        """Take the messages that have come and have not been read."""
        waiting = list(self._queue)
        self._queue.clear()
        return waiting

    async def messages(self) -> AsyncIterator[Received]:
        while True:
            while self._queue:
                yield self._queue.popleft()
            self._arrived.clear()
            await self._arrived.wait()

    def _enqueue(self, batch: list[Received]) -> None:
        self._queue += batch
        self._arrived.set()

    def _deliver(self, batch: list[Received]) -> None:
        # amqtt hands a new client the retained messages that other clients have asked for.
        wanted = [
            each
            for each in batch
            if not each.retained or any(matches(pattern, each.topic) for pattern in self._patterns)
        ]
        if wanted:
            self.on_messages(wanted)

    async def _connect(self) -> Connection:
        address = self.address
        async with asyncio.timeout(CONNECT_S):
            _, connection = await asyncio.get_running_loop().create_connection(
                lambda: Connection(address, self._deliver, self._will),
                address.host,
                address.port,
                ssl=address.tls,
            )
            try:
                if refusal := await connection.unless_lost(connection.accepted):
                    raise RefusedError(refusal)
                done = 0
                while waiting := self._patterns[done:]:
                    await connection.subscribe(waiting)
                    done += len(waiting)
            except BaseException:
                connection.abort()
                raise
        return connection

    async def _keep(self) -> None:
        while True:
            while self._connection and self.connected:
                self._connection.keep_alive()
                with suppress(TimeoutError):
                    async with asyncio.timeout(1):
                        await self._connection.lost.wait()
            lost, self._connection = self._connection, None
            if lost and self.on_loss:
                self.on_loss()
            await asyncio.sleep(RETRY_S)
            with suppress(OSError):
                self._connection = await self._connect()
            if self._connection:
                self.reconnections += 1
                if self.on_reconnect:
                    self.on_reconnect()

    def _explain(self, error: OSError) -> RunError:
        if isinstance(error, RefusedError):
            return RunError(
                f"the broker at {self.address} refused us: {error}. "
                "Check the user name and password, and that user's rights."
            )
        remedy = "Check that it is running, and that the URL has the right scheme and port."
        if isinstance(error, ssl.SSLCertVerificationError):
            cause = f"its certificate is not trusted: {error.verify_message.rstrip('.')}"
            remedy = "Use the host name that it bears, and add ?ca=FILE for a private authority."
        elif isinstance(error, ssl.SSLError):
            cause = f"TLS failed: {error.reason}"
        elif isinstance(error, TimeoutError):
            cause = f"no answer in {CONNECT_S} s"
        elif isinstance(error, ConnectionRefusedError):  # on Windows its errno is EINVAL
            cause = "connection refused"
        elif error.errno and error.errno > 0 and not getattr(error, "winerror", None):
            cause = os.strerror(error.errno).lower()
        else:
            cause = (error.strerror or str(error) or "it closed the connection").lower()
        return RunError(f"cannot reach the broker at {self.address}: {cause}. {remedy}")


def _is_cut(error: OSError) -> bool:
    """Whether a connection was made and then lost, and not refused or never answered."""
    lost = isinstance(error, ConnectionError | ssl.SSLEOFError)
    return lost and not isinstance(error, RefusedError | ConnectionRefusedError)
