"""Keeps one of the model's lights or masts showing what is wanted, or else something safe."""

from __future__ import annotations

import asyncio
from contextlib import AsyncExitStack

from ...schemas.errors import RunError
from ..mqtt.client import Client, Will

ECHO_S = 0.5
"""The longest that a light waits for JMRI to repeat one change before it makes the next."""
SHORTEST_S = 0.05
MOST_UNHEARD = 8


class Output:
    """Owns what one light or mast is to show, and what it was last heard to show.

    JMRI repeats whatever changes a light, and as a rule hears its own repeat. If ON and OFF are on
    their way together, it hears its ON after the OFF, repeats that, and so on for ever. So each
    change of a `repeated` output waits until the last has come back from JMRI too.

    `safe` is shown at the start and the end. It is also left with the broker as a last will, in
    case the bridge dies. MQTT allows one will to a connection, so each topic has its own.
    """

    def __init__(
        self, client: Client, url: str, topics: tuple[str, ...], safe: bytes, *, repeated: bool
    ) -> None:
        self.topics = topics
        self._client = client
        self._url = url
        self._safe = self._wanted = safe
        self._copies_due = len(topics) + repeated
        self._shown: bytes | None = None
        self._copies = 0
        self._unheard: set[str] = set()
        self._closing = False
        self._stirred = asyncio.Event()

    def want(self, payload: bytes | None) -> None:
        """None is for what is safe."""
        wanted = self._safe if payload is None or self._closing else payload
        if wanted != self._wanted:
            self._wanted = wanted
            self._stirred.set()

    def hear(self, topic: str, payload: bytes) -> None:
        self._unheard.discard(topic)
        self._copies = self._copies + 1 if payload == self._shown else 0
        self._shown = payload
        self._stirred.set()

    def forget(self) -> None:
        """The broker may have lost what was shown."""
        self._shown = None
        self._stirred.set()

    def close(self) -> None:
        """`keep` returns once what is safe has been shown."""
        self._closing, self._wanted = True, self._safe
        self._stirred.set()

    async def keep(self) -> None:
        """Raises `RunError` if the broker does not let us publish."""
        await self._check_rights()
        async with AsyncExitStack() as wills:
            for topic in self.topics:
                await wills.enter_async_context(Client(self._url, will=Will(topic, self._safe)))
            while True:
                self._stirred.clear()
                if self._unheard or self._shown != self._wanted:
                    await self._show(self._wanted)
                elif self._closing:
                    return
                else:
                    await self._stirred.wait()

    async def _check_rights(self) -> None:
        """A broker drops a forbidden message without a word, so only its echo can tell."""
        client, unheard = self._client, 0
        while True:
            await self._show(self._safe)
            if not self._unheard:
                return
            unheard = unheard + 1 if client.connected else 0
            if unheard == MOST_UNHEARD:
                raise RunError(
                    f"the broker at {client.address} does not pass on what the bridge publishes "
                    f"to {min(self._unheard)}. Check that its ACL lets this user read and write "
                    "the model's topics."
                )

    async def _show(self, payload: bytes) -> None:
        self._shown, self._copies, self._unheard = payload, 0, set(self.topics)
        for topic in self.topics:
            self._client.publish(topic, payload, retain=True)
        for _ in range(round(ECHO_S / SHORTEST_S)):
            await asyncio.sleep(SHORTEST_S)
            if self._copies >= self._copies_due:
                break
