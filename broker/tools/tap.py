"""Watching runs from outside: each message once, and word of any that were missed."""

from __future__ import annotations

import asyncio
import json
from collections import defaultdict
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

from ...schemas.live import CLOCK, LAYOUT, ROOT, Clock, prefix_for
from ..mqtt.client import Client, Received
from ..mqtt.codec import read_stamp
from ..sync.layout_topic import LayoutReader
from ..sync.peer import parse

QUIET_S = 0.4
"""MQTT does not say when the retained messages are over. They are, once none has come for this long."""


class Heard(NamedTuple):
    """One message, as a tap received it."""

    run: str
    topic: str
    """Without the run's prefix."""
    payload: Any
    """As read from JSON, or else as text."""
    retained: bool

    @property
    def t(self) -> float | None:
        t = self.payload.get("t") if isinstance(self.payload, dict) else None
        return t if isinstance(t, int | float) and 0 <= t < 1e12 else None


class Gap(NamedTuple):
    """Sequence numbers that a sender skipped. Those messages may yet come, late."""

    run: str
    sender: str
    first: int
    last: int


class _Counts:
    """How far each sender of one run has got."""

    def __init__(self, run_id: str | None = None, *, from_start: bool = False) -> None:
        self.id = run_id
        self.from_start = from_start
        self.by_sender: dict[str, int] = {}
        self.by_topic: dict[tuple[str, str], int] = {}


class Tap:
    """Follows one run, or every run on the broker. Gaps show only to one who hears all topics."""

    def __init__(self, client: Client, run: str | None) -> None:
        self._client = client
        self._pattern = f"{ROOT}/+/#" if run is None else prefix_for(run) + "#"
        self._counts: dict[str, _Counts] = {}
        self._layouts: dict[str, LayoutReader] = defaultdict(LayoutReader)
        self._early: list[Received] = []

    async def present(self) -> list[Heard]:
        """Subscribe, and return the retained messages in the order in which they were sent."""
        await self._client.subscribe(self._pattern)
        stored: list[Heard] = []
        quiet = False
        while not quiet:
            await asyncio.sleep(QUIET_S)
            quiet = not self._client.busy
            for message in self._client.waiting():
                if message.retained:
                    stored += [each for each in self.sift(message) if isinstance(each, Heard)]
                    quiet = False
                else:
                    self._early.append(message)
        return sorted(stored, key=lambda each: -1 if each.t is None else each.t)

    async def news(self) -> AsyncIterator[Heard | Gap]:
        """What has happened since `present`, for ever."""
        for message in self._early:
            for each in self.sift(message):
                yield each
        async for message in self._client.messages():
            for each in self.sift(message):
                yield each

    def sift(self, message: Received) -> list[Heard | Gap]:
        """Nothing for a repeat. Otherwise the message, after any gap that it reveals."""
        _, run, topic = [*message.topic.split("/", 2), "", ""][:3]
        if not topic or not message.payload:
            return []
        if LayoutReader.takes(topic):
            whole = self._layouts[run].hear(topic, message.payload)
            return [Heard(run, LAYOUT, _read(whole), message.retained)] if whole else []
        counts = self._counts.get(run) or self._counts.setdefault(run, _Counts())
        if topic == CLOCK and (clock := parse(Clock, message.payload)) and clock.id != counts.id:
            from_start = clock.seq == 1 and not message.retained
            if counts.id is not None or from_start:
                counts = self._counts[run] = _Counts(from_start=from_start)
            counts.id = clock.id
        found: list[Heard | Gap] = []
        if stamp := read_stamp(topic, message.payload):
            _, sender, seq, _, _ = stamp
            if seq <= counts.by_topic.get((topic, sender), 0):
                return []
            counts.by_topic[topic, sender] = seq
            if not message.retained:
                last = counts.by_sender.get(sender, 0 if counts.from_start else seq - 1)
                if seq > last + 1:
                    found.append(Gap(run, sender, last + 1, seq - 1))
                counts.by_sender[sender] = max(last, seq)
        return [*found, Heard(run, topic, _read(message.payload), message.retained)]


def _read(payload: bytes) -> Any:
    def refuse(constant: str) -> None:
        raise ValueError(constant)

    try:
        return json.loads(payload, parse_constant=refuse)
    except (ValueError, RecursionError):
        return payload.decode(errors="replace")
