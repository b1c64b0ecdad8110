"""One connection to a broker: paho speaks MQTT, and asyncio carries the bytes.

Left to itself paho blocks while connecting, needs a selector loop, and makes three system calls
for each message. Given a buffer in place of a socket, it does none of these.
"""

from __future__ import annotations

import asyncio
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from typing import Any, NamedTuple, cast

from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion

from .address import Address

KEEPALIVE_S = 5
SILENT_S = 10
"""A broker from which no byte has come for this long is hung up on."""
LARGE = 1 << 16
SLOWEST_LINK = 32_000
"""Bytes a second. A large message is given as long to leave as it would need at this rate."""
_PING = b"\xc0\x00"
_PUBLISH, _RETAIN = 0x30, 1
_QUICKACK: int | None = getattr(socket, "TCP_QUICKACK", None)


class Received(NamedTuple):
    topic: str
    payload: bytes
    retained: bool
    """The broker had stored it before we subscribed, so it may be of any age."""


class Will(NamedTuple):
    """What the broker is to publish and retain, if a connection ends with no goodbye."""

    topic: str
    payload: bytes


class RefusedError(ConnectionError):
    """The broker answered, and said no."""


class _Buffer:
    """What paho takes for a socket."""

    def __init__(self) -> None:
        self.written: list[bytes] = []
        self.closed = False
        self.recv: Callable[[int], bytes] = BytesIO().read

    def send(self, data: bytes) -> int:
        self.written.append(data)
        return len(data)

    def setblocking(self, flag: bool) -> None:
        """It never blocks."""

    def close(self) -> None:
        self.closed = True


class _Paho(paho.Client):
    buffer: _Buffer

    def _create_socket(self) -> Any:
        self.buffer = _Buffer()
        return self.buffer


class Connection(asyncio.BufferedProtocol):
    """Hands `deliver` the messages of each read together, from a callback of the event loop."""

    _transport: asyncio.Transport

    def __init__(
        self, address: Address, deliver: Callable[[list[Received]], None], will: Will | None
    ) -> None:
        self._address = address
        self._deliver = deliver
        self._loop = asyncio.get_running_loop()
        self.accepted: asyncio.Future[str | None] = self._loop.create_future()
        """None once the broker lets us in, or else why it did not."""
        self.lost = asyncio.Event()
        self._subscribing: dict[int | None, asyncio.Future[bool]] = {}
        self._landing = memoryview(bytearray(1 << 18))
        self._unread = bytearray()
        self._batch: list[Received] = []
        self._flush_due = False
        self._silent_s = 0
        self._arriving = False
        """Whether a large message has begun to come."""
        self._leaving_s = 0.0
        """How much longer a large message of ours may take to reach the broker."""
        self._paho = _Paho(CallbackAPIVersion.VERSION2, f"trolleywire{secrets.token_hex(6)}")
        self._paho.on_connect = self._on_connect
        self._paho.on_subscribe = self._on_subscribe
        self._paho.on_message = self._on_message
        if address.user is not None:
            self._paho.username_pw_set(address.user, address.password)
        if will:
            self._paho.will_set(will.topic, will.payload, retain=True)

    @property
    def busy(self) -> bool:
        """Whether a large message is on its way out or in, so that others must wait behind it."""
        return not self.lost.is_set() and (self._leaving_s > 0 or self._arriving)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)  # asyncio sets TCP_NODELAY
        self._socket = transport.get_extra_info("socket")
        self._paho.connect(self._address.host, self._address.port, KEEPALIVE_S)
        self.flush()

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._landing

    def buffer_updated(self, nbytes: int) -> None:
        if _QUICKACK is not None:
            # A broker without TCP_NODELAY holds its next message until this one is acknowledged.
            with suppress(OSError):
                self._socket.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)
        self._silent_s = 0
        self._unread += self._landing[:nbytes]
        del self._unread[: self._unpack(self._unread)]
        batch, self._batch = self._batch, []
        self._flush_due = True
        try:
            if batch:
                self._deliver(batch)
        finally:
            self.flush()

    def _unpack(self, data: bytearray) -> int:
        """Take the whole packets at the front, and return how many bytes they were.

        A packet is a type, a length in base 128, and a body. A message at QoS 0 needs no answer
        and is nearly all of the traffic, so it is taken here, at a tenth of what paho spends.
        """
        start, size, self._arriving = 0, len(data), False
        while True:
            body, length, shift, digit = start + 1, 0, 0, 128
            while digit > 127:
                if body >= size:
                    return start
                digit = data[body]
                length |= (digit & 127) << shift
                body += 1
                shift += 7
            end = body + length
            if end > size:
                self._arriving = length > LARGE
                return start
            if data[start] | _RETAIN == _PUBLISH | _RETAIN and length >= 2:
                if length > LARGE:  # as a rule, the echo of ours
                    self._leaving_s = 0
                payload = body + 2 + (data[body] << 8 | data[body + 1])
                topic = data[body + 2 : payload].decode(errors="replace")
                self._batch.append(
                    Received(topic, bytes(data[payload:end]), data[start] != _PUBLISH)
                )
            else:
                self._paho.buffer.recv = BytesIO(data[start:end]).read
                self._paho.loop_read()
            start = end

    def connection_lost(self, exc: Exception | None) -> None:
        self.lost.set()

    def publish(self, topic: str, payload: bytes | str, retain: bool) -> None:
        self._paho.publish(topic, payload, 0, retain)
        if len(payload) > LARGE:
            self._leaving_s += len(payload) / SLOWEST_LINK
        if not self._flush_due:
            self._flush_due = True
            self._loop.call_soon(self.flush)

    async def subscribe(self, patterns: list[str]) -> None:
        _, number = self._paho.subscribe([(pattern, 0) for pattern in patterns])
        granted = self._subscribing[number] = self._loop.create_future()
        self.flush()
        if not await self.unless_lost(granted):
            raise RefusedError(f"it does not let this user read {', '.join(patterns)}")

    async def unless_lost(self, answer: asyncio.Future[Any]) -> Any:
        losing = asyncio.ensure_future(self.lost.wait())
        try:
            await asyncio.wait([answer, losing], return_when=asyncio.FIRST_COMPLETED)
        finally:
            losing.cancel()
        if not answer.done():
            raise ConnectionError("it closed the connection")
        return answer.result()

    def keep_alive(self) -> None:
        """Call this every second: it pings, and hangs up on a broker that is silent.

        paho would hang up whenever an answer was late, as it is behind a large message.
        """
        if self._leaving_s > 0:
            self._leaving_s -= 1
        else:
            self._silent_s += 1
        if self._silent_s > SILENT_S:
            self.abort()
        else:
            self._paho.buffer.send(_PING)
            self.flush()

    def flush(self) -> None:
        self._flush_due = False
        if self._paho.want_write():
            self._paho.loop_write()
        buffer = self._paho.buffer
        if buffer.written and not self._transport.is_closing():
            self._transport.write(b"".join(buffer.written))
        buffer.written.clear()
        if buffer.closed:
            self._transport.abort()

    def rest(self, seconds: float) -> None:
        """Leave messages to gather unread for a moment."""
        self._transport.pause_reading()
        self._loop.call_later(seconds, self._wake)

    def _wake(self) -> None:
        if not self._transport.is_closing():
            self._transport.resume_reading()

    async def close(self) -> None:
        """Say goodbye, and give what has been written a second to leave."""
        try:
            if not self.lost.is_set():
                self._paho.disconnect()
                self._transport.write(b"".join(self._paho.buffer.written))
                self._paho.buffer.written.clear()
                self._transport.close()
                with suppress(TimeoutError):
                    async with asyncio.timeout(1):
                        await self.lost.wait()
        finally:
            self.abort()

    def abort(self) -> None:
        self._transport.abort()

    def _on_connect(self, _client: Any, _data: Any, _flags: Any, reason: Any, _more: Any) -> None:
        if not self.accepted.done():
            self.accepted.set_result(str(reason).lower() if reason.is_failure else None)

    def _on_subscribe(self, _client: Any, _data: Any, mid: int, reasons: Any, _more: Any) -> None:
        if granted := self._subscribing.pop(mid, None):
            granted.set_result(not any(reason.is_failure for reason in reasons))

    def _on_message(self, _client: Any, _data: Any, message: paho.MQTTMessage) -> None:
        self._batch.append(Received(message.topic, bytes(message.payload), bool(message.retain)))
