"""Publishing that outlasts a broker's failure: every message is sent until it comes back."""

from __future__ import annotations

from collections import deque

from ...schemas.envelope import Envelope
from .client import Client
from .codec import checksum

WINDOW = 400
"""Messages on their way at once. Mosquitto starts to drop them when a client has 1,000 queued."""
RESEND_TICKS = 6


class Outlet:
    """For a client that subscribes to what it publishes. Topics are given without `prefix`."""

    def __init__(self, client: Client, prefix: str) -> None:
        self._client = client
        self._prefix = prefix
        self._queue: deque[tuple[str, bytes]] = deque()
        self.flying: dict[tuple[str, bytes], None] = {}
        """Published, and not yet heard. Nothing is queued unless this is full."""
        self._retained: dict[str, bytes] = {}
        self.unheard_ticks = 0

    @property
    def full(self) -> bool:
        return len(self.flying) >= WINDOW

    def send(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        if retain:
            self._retained[topic] = payload
        if len(self.flying) < WINDOW:
            self._publish(topic, payload)
        else:
            self._queue.append((topic, payload))

    def post(self, envelope: Envelope) -> int:
        """Send an agent's message on its own topic. Returns its checksum."""
        payload = envelope.payload().encode()
        self.send(envelope.topic, payload, retain=envelope.message.retained)
        return checksum(envelope.topic, payload)

    def remember(self, envelope: Envelope) -> None:
        """Note a message that was published by a worker whose place we have taken."""
        if envelope.message.retained:
            self._retained[envelope.topic] = envelope.payload().encode()

    def heard(self, topic: str, payload: bytes) -> bool:
        """Whether a message that has arrived is the echo of one of ours."""
        if (topic, payload) not in self.flying:
            return False
        del self.flying[topic, payload]
        self.unheard_ticks = 0
        while self._queue and len(self.flying) < WINDOW:
            self._publish(*self._queue.popleft())
        return True

    def tick(self) -> None:
        if self.flying:
            self.unheard_ticks += 1
            if self.unheard_ticks % RESEND_TICKS == 0:
                self._resend()

    def restore(self) -> None:
        """Give a broker that may have forgotten everything the retained messages again."""
        self._resend()
        waiting = {*self.flying, *self._queue}
        for topic, payload in self._retained.items():
            if (topic, payload) not in waiting:
                self.send(topic, payload)

    def _resend(self) -> None:
        for topic, payload in list(self.flying):
            self._publish(topic, payload)
        for topic in {topic for topic, _ in self.flying} & self._retained.keys():
            if (topic, self._retained[topic]) not in self.flying:  # an older one has replaced it
                self.send(topic, self._retained[topic])

    def _publish(self, topic: str, payload: bytes) -> None:
        self.flying[topic, payload] = None
        self._client.publish(self._prefix + topic, payload, retain=topic in self._retained)
