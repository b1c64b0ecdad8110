"""The base class of a run's coordinator and its workers."""

from __future__ import annotations

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from ...schemas.sync import PIECE
from ..mqtt.client import Client, Received
from ..mqtt.pieces import Joiner
from ..mqtt.publisher import Publisher

M = TypeVar("M", bound=BaseModel)

TICK_S = 0.25
"""Waits are counted in ticks, so that a process that was suspended does not blame the others."""


def parse(model: type[M], payload: bytes) -> M | None:
    """None for a payload that does not fit: anyone may publish anything on an open broker."""
    try:
        return model.model_validate_json(payload)
    except ValidationError:
        return None


class Peer(ABC):
    """One process's part in a run on a broker. It hears all of the run's topics.

    It owns the publisher, the heartbeat timer, and the future that holds the run's outcome. A
    subclass works in callbacks of the event loop, where it may call `Scheduler.step`.
    """

    def __init__(self, client: Client, prefix: str) -> None:
        self._client = client
        self._prefix = prefix
        self._publisher = Publisher(client, prefix)
        self._joiner = Joiner()
        self._loop = asyncio.get_running_loop()
        self._outcome: asyncio.Future[None] = self._loop.create_future()
        self._timer: asyncio.Handle | None = None

    @abstractmethod
    def _hear(self, topic: str, payload: bytes) -> None:
        """Take a message that is neither stale nor our own echo."""

    @abstractmethod
    def _work(self) -> None:
        """Do whatever has become possible."""

    @abstractmethod
    def _tick(self) -> None:
        """Show that we are alive, and see whether the others are."""

    def _listen(self) -> None:
        self._client.on_messages = self._receive
        self._client.on_reconnect = self._publisher.restore

    async def _serve(self) -> None:
        """Go on until `_outcome` is settled. Raises whatever a callback raised."""
        try:
            while not self._outcome.done():
                self._loop.call_soon(self._guarded, self._tick)
                self._publisher.tick()
                await asyncio.wait([self._outcome], timeout=TICK_S)
            self._outcome.result()
        finally:
            self._outcome.cancel()

    async def _drain(self, seconds: float) -> None:
        """Give what has been sent a little while to come back."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while self._publisher.in_flight and self._client.connected:  # noqa: ASYNC110
                    await asyncio.sleep(0.01)

    def _receive(self, batch: list[Received]) -> None:
        start, heard = len(self._prefix), self._publisher.heard
        news = [
            (topic[start:], payload)
            for topic, payload, retained in batch
            if not retained and not heard(topic[start:], payload)
        ]

        def take() -> None:
            for topic, payload in news:
                if not topic.startswith(PIECE):
                    self._hear(topic, payload)
                elif whole := self._joiner.add(payload):
                    self._hear(topic.removeprefix(PIECE), whole)
            self._work()

        self._guarded(take)

    def _work_after(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._loop.call_later(seconds, self._guarded, self._work)

    def _publish_once(self, topic: str, message: BaseModel) -> None:
        """Publish once. It is for whoever misses this to ask again."""
        self._publisher.tell_once(topic, message.model_dump_json().encode())

    def _guarded(self, callback: Callable[[], None]) -> None:
        if not self._outcome.done():
            try:
                callback()
            except Exception as error:
                if not self._outcome.done():
                    self._outcome.set_exception(error)
