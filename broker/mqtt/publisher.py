"""Publishing that outlasts a broker's failure: every message is sent until it comes back."""

from __future__ import annotations

from collections import deque

from ...schemas.envelope import Envelope
from .client import Client
from .codec import checksum

WINDOW = 400
"""Messages on their way at once. Mosquitto starts to drop them when a client has 1,000 queued."""
RESEND_TICKS = 6


class Publisher:
    """Sends one peer's messages, and sends each again until the broker echoes it.

    It owns the messages in flight, the queue behind them, and the last retained payload of each
    topic. The client must subscribe to what it publishes. Topics are given without `prefix`.
    """

    def __init__(self, client: Client, prefix: str) -> None:
        self._client = client
        self._prefix = prefix
        self._queue: deque[tuple[str, bytes]] = deque()
        self.in_flight: dict[tuple[str, bytes], None] = {}
        """Published, and not yet heard. Nothing is queued unless this is full."""
        self._retained: dict[str, bytes] = {}
        self.unheard_ticks = 0

    @property
    def full(self) -> bool:
        return len(self.in_flight) >= WINDOW

    def send(self, topic: str, payload: bytes, *, retain: bool = False) -> None:
        if retain:
            self._retained[topic] = payload
        if len(self.in_flight) < WINDOW:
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
        if (topic, payload) not in self.in_flight:
            return False
        del self.in_flight[topic, payload]
        self.unheard_ticks = 0
        while self._queue and len(self.in_flight) < WINDOW:
            self._publish(*self._queue.popleft())
        return True

    def tick(self) -> None:
        if self.in_flight:
            self.unheard_ticks += 1
            if self.unheard_ticks % RESEND_TICKS == 0:
                self._resend()

    def restore(self) -> None:
        """Give a broker that may have forgotten everything the retained messages again."""
        self._resend()
        waiting = {*self.in_flight, *self._queue}
        for topic, payload in self._retained.items():
            if (topic, payload) not in waiting:
                self.send(topic, payload)

    def _resend(self) -> None:
        for topic, payload in list(self.in_flight):
            self._publish(topic, payload)
        for topic in {topic for topic, _ in self.in_flight} & self._retained.keys():
            if (topic, self._retained[topic]) not in self.in_flight:  # an older one has replaced it
                self.send(topic, self._retained[topic])

    def _publish(self, topic: str, payload: bytes) -> None:
        self.in_flight[topic, payload] = None
        self._client.publish(self._prefix + topic, payload, retain=topic in self._retained)
