"""An agent's whole view of the world: the time, its inbox, and topics."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from functools import cached_property
from heapq import heappush

from ...schemas.envelope import Envelope
from ...schemas.messages import Message
from .inbox import Inbox
from .router import Router

NEVER = 1 << 62
"""A time later than any run."""

_new = tuple.__new__


class Environment:
    """What a scheduler lends to all of its agents. They add to it, and the scheduler empties it."""

    __slots__ = ("alarms", "outbox", "router", "seed")

    def __init__(self, seed: int, router: Router[Agent]) -> None:
        self.seed = seed
        self.router = router
        self.outbox: list[Envelope] = []
        """What has been sent at this instant."""
        self.alarms: list[tuple[int, int]] = []
        """A heap of times, each with its agent's rank. An alarm that was replaced stays in it."""


class Agent(ABC):
    """An actor in a run. Subclass it and write `run`, which gets an asyncio task of its own.

    An agent owns its state, its inbox and its random stream, and knows other agents only by their
    messages. `run` may await `wait` and nothing else, since there is no wall clock in a run.
    Awaiting anything else ends the run with a `RunError`.
    """

    # The scheduler sets these before `run` begins.
    _environment: Environment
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
        return random.Random(f"{self._environment.seed}/{self.name}")

    def publish(self, topic: str, message: Message) -> None:
        """Send a message. Subscribers other than the sender get it a millisecond from now."""
        self._seq += 1
        envelope = _new(Envelope, (self.now, self.name, self._seq, topic, message))
        self._environment.outbox.append(envelope)

    def subscribe(self, pattern: str) -> list[Envelope]:
        """Follow a topic, or an MQTT wildcard. Returns the remembered messages that match."""
        return self._environment.router.subscribe(pattern, self)

    def unsubscribe(self, pattern: str) -> None:
        self._environment.router.unsubscribe(pattern, self)

    def peek(self, pattern: str) -> list[Envelope]:
        """The remembered messages that match, without following the topic."""
        return self._environment.router.subscribe(pattern, None)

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
                heappush(self._environment.alarms, (until, self._rank))
        return self._inbox
