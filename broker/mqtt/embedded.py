"""A broker that needs no installation: amqtt, in this process, on the loopback interface."""

from __future__ import annotations

import asyncio
import logging
import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter
from amqtt.broker import Broker
from amqtt.session import Session

from ...schemas.errors import InputError

HOST = "127.0.0.1"
MOST_UNREAD = 64 << 20
"""Bytes that a client may leave unread before it is cut off."""

_CONFIG = {
    "listeners": {"default": {"type": "external"}},
    "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
}


class _Broker(Broker):
    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: Session
    ) -> None:
        # amqtt calls this for a new client with every other client's subscriptions too.
        if any(each is session for each, _ in self.subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)


class _Writer(StreamWriterAdapter):
    async def drain(self) -> None:
        """Never wait for a client that has stopped reading."""
        if self._writer.transport.get_write_buffer_size() > MOST_UNREAD:
            self._writer.transport.abort()


@asynccontextmanager
async def embedded_broker(port: int = 0) -> AsyncIterator[str]:
    """Run a broker for the length of the block, and give its URL. Port 0 takes a free one."""
    for name in ("amqtt", "transitions"):  # they complain of every client that leaves abruptly
        logging.getLogger(name).setLevel(logging.CRITICAL)
    broker = _Broker(dict(_CONFIG))
    clients: dict[asyncio.Task[None], asyncio.StreamWriter] = {}

    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            with suppress(Exception):  # whatever a client does, it ends only its own connection
                await broker.external_connected(
                    StreamReaderAdapter(reader), _Writer(writer), "default"
                )
        finally:
            writer.close()

    def admit(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(serve(reader, writer))
        clients[task] = writer
        task.add_done_callback(clients.pop)

    try:
        server = await asyncio.start_server(admit, HOST, port, start_serving=False)
    except (OSError, OverflowError) as error:
        reason = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
        cause = f"the embedded broker cannot listen on port {port}: {str(reason).lower()}"
        raise InputError(cause, "Choose another port.") from None
    try:
        await broker.start()
        await server.start_serving()
        yield f"mqtt://{HOST}:{server.sockets[0].getsockname()[1]}"
    finally:
        server.close()
        for writer in clients.values():
            writer.close()
        if clients:
            await asyncio.wait(clients, timeout=0.5)
        for task, writer in clients.items():
            writer.transport.abort()
            task.cancel()
        if broker.transitions.is_started():
            await broker.shutdown()
