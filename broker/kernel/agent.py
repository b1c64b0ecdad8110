"""An agent's whole view of the world: the time, its inbox, and topics."""

from __future__ import annotations

import asyncio
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextvars import Context
from functools import cached_property
from heapq import heappush
from typing import TYPE_CHECKING, Any

from ...schemas.envelope import Envelope
from ...schemas.messages import Message

if TYPE_CHECKING:
    from .scheduler import Host

NEVER = 1 << 62
"""A time later than any run."""

_new = tuple.__new__


class Inbox:
    """What an agent's task awaits: a reusable future, in asyncio's duck-typed sense.

    A real future would wake the task through the event loop's queue, at the price of a turn of
    the loop for each simulated instant. The host calls `resume` instead, which runs the task up
    to its next wait there and then.
    """

    __slots__ = ("_asyncio_future_blocking", "_cancelled", "_loop", "context", "mail", "resume")

    resume: Callable[[Inbox], None]
    context: Context | None

    def __init__(self) -> None:
        self.mail: list[Envelope] = []
        self._loop = asyncio.get_running_loop()
        self._cancelled = False
        self._asyncio_future_blocking = False

    def __await__(self) -> Generator[Inbox, None, list[Envelope]]:
        self._asyncio_future_blocking = True
        yield self
        mail, self.mail = self.mail, []
        return mail

    def add_done_callback(self, resume: Any, *, context: Context | None = None) -> None:
        self.resume = resume
        self.context = context

    def result(self) -> None:
        if self._cancelled:
            raise asyncio.CancelledError

    def cancel(self, msg: object = None) -> bool:
        if not self._cancelled:
            self._cancelled = True
            self._loop.call_soon(self.resume, self, context=self.context)
        return True


class Agent(ABC):
    """One asyncio task. Its `run` may await `wait` and nothing else: it has no wall clock."""

    _host: Host
    _inbox: Inbox
    _rank: int

    def __init__(self, name: str) -> None:
        self.name = name
        self.now = 0
        """Simulated milliseconds since the start."""
        self._seq = 0
        self._alarm = NEVER
        self._woken = False

    @abstractmethod
    async def run(self) -> None:
        """The agent's life, from time 0. It is cancelled when the run ends."""

    @cached_property
    def random(self) -> random.Random:
        """A stream that depends only on the run's seed and this agent's name."""
        return random.Random(f"{self._host.seed}/{self.name}")

    def publish(self, topic: str, message: Message) -> None:
        """Send a message. Subscribers other than the sender get it a millisecond from now."""
        self._seq += 1
        self._host.outbox.append(_new(Envelope, (self.now, self.name, self._seq, topic, message)))

    def subscribe(self, pattern: str) -> list[Envelope]:
        """Follow a topic, or an MQTT wildcard. Returns the remembered messages that match."""
        return self._host.router.subscribe(pattern, self)

    def unsubscribe(self, pattern: str) -> None:
        self._host.router.unsubscribe(pattern, self)

    def peek(self, pattern: str) -> list[Envelope]:
        """The remembered messages that match, without following the topic."""
        return self._host.router.subscribe(pattern, None)

    def wait(self, until: int = NEVER) -> Inbox:
        """Await this for the next instant's mail, in order of sender and sequence number.

        If none comes sooner, it gives an empty list at `until`, or in a millisecond if that is
        not in the future.
        """
        if until <= self.now:
            until = self.now + 1
        if until != self._alarm:
            self._alarm = until
            if until != NEVER:
                heappush(self._host.alarms, (until, self._rank))
        return self._inbox
