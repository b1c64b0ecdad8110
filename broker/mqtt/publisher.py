"""Publishing that outlasts a broker's failure: every message is sent until it comes back."""

from __future__ import annotations

import secrets
from collections import deque

from ...schemas.envelope import Envelope
from ...schemas.sync import PIECE, PROBE
from .client import Client
from .codec import checksum
from .pieces import cut

WINDOW = 400
"""Messages on their way at once. Mosquitto starts to drop them when a client has 1,000 queued."""
PROBE_TICKS = 4
"""How often to ask whether what is in flight has been lost."""
PIECE_SIZE = 4000
"""Peers' own messages are cut to this, which is less than any layout, and so within the limit."""


class Publisher:
    """Sends one peer's messages, and sends each again until the broker echoes it.

    It owns the messages in flight, the queue behind them, and the last retained payload of each
    topic. The client must subscribe to what it publishes. Topics are given without `prefix`.

    A late message may only be on a slow link, where a second copy would make things worse. So a
    small probe is sent after it, and it is sent again only if the probe comes back first.
    """

    def __init__(self, client: Client, prefix: str) -> None:
        self._client = client
        self._prefix = prefix
        self._queue: deque[tuple[str, bytes]] = deque()
        self.in_flight: dict[tuple[str, bytes], int] = {}
        """Published and not yet heard, with how often each was lost. The queue waits on this."""
        self._probe = b""
        self._before_probe: list[tuple[str, bytes]] = []
        self._retained: dict[str, bytes] = {}
        self._ticks = 0
        self.unheard_ticks = 0
        """How long there has been no echo, with no slow link to explain it."""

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

    def tell(self, topic: str, payload: bytes) -> None:
        """Send a message of any size to the other peers."""
        for message in _within_size(topic, payload):
            self.send(*message)

    def tell_once(self, topic: str, payload: bytes) -> None:
        """The same, but it is for whoever misses this to ask again."""
        for name, part in _within_size(topic, payload):
            self._client.publish(self._prefix + name, part)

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
            if topic == PROBE and payload == self._probe:
                self._resend()
            return False
        del self.in_flight[topic, payload]
        self.unheard_ticks = 0
        while self._queue and len(self.in_flight) < WINDOW:
            self._publish(*self._queue.popleft())
        return True

    def awaits(self, topic: str, payload: bytes) -> bool:
        return (topic, payload) in self.in_flight or (topic, payload) in self._queue

    def losses(self, topic: str, payload: bytes) -> int:
        """How often a message that is still in flight was lost, while a probe got through."""
        return self.in_flight.get((topic, payload), 0)

    def withdraw(self, topic: str, payload: bytes) -> None:
        """Give up a retained message that is in flight."""
        del self._retained[topic]
        self.heard(topic, payload)

    def tick(self) -> None:
        if self.in_flight:
            self._ticks += 1
            self.unheard_ticks += not self._client.busy
            if self._ticks % PROBE_TICKS == 0:
                self._send_probe()

    def restore(self) -> None:
        """Give a broker that may have forgotten everything the retained messages again."""
        self._probe = b""
        if self.in_flight:
            self._send_probe()
        waiting = {*self.in_flight, *self._queue}
        for topic, payload in self._retained.items():
            if (topic, payload) not in waiting:
                self.send(topic, payload)

    def _send_probe(self) -> None:
        """One that is unanswered is repeated as it was, so that an answer to any copy counts."""
        if not self._probe:
            self._probe = b'{"id":"%b"}' % secrets.token_hex(6).encode()
            self._before_probe = list(self.in_flight)
        self._client.publish(self._prefix + PROBE, self._probe)

    def _resend(self) -> None:
        lost = [message for message in self._before_probe if message in self.in_flight]
        self._probe, self._before_probe = b"", []
        for message in lost:
            self.in_flight[message] += 1
            self._publish(*message)
        for topic in {topic for topic, _ in lost} & self._retained.keys():
            if (topic, self._retained[topic]) not in lost:  # an older one has replaced it
                self.send(topic, self._retained[topic])

    def _publish(self, topic: str, payload: bytes) -> None:
        self.in_flight.setdefault((topic, payload), 0)
        self._client.publish(self._prefix + topic, payload, retain=topic in self._retained)


def _within_size(topic: str, payload: bytes) -> list[tuple[str, bytes]]:
    if len(payload) <= PIECE_SIZE:
        return [(topic, payload)]
    return [(PIECE + topic, piece) for piece in cut(payload, PIECE_SIZE)]
