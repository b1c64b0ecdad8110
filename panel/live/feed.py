"""Follows a run's topics for the live pages, and passes their commands on to the run."""

from __future__ import annotations

import asyncio
import json
import secrets
from collections.abc import AsyncIterator, Mapping
from typing import Any

from ...broker.mqtt.client import Client, Received
from ...broker.sync.peer import parse
from ...schemas import live
from ...schemas.layout import Layout
from ...schemas.messages import (
    MESSAGES,
    Call,
    Contact,
    Crossing,
    Presence,
    Request,
    Terminals,
    Wheel,
)
from .state import RunState

BEAT_S = 0.05
"""Pages are sent their news in batches, this far apart."""
MOST_UNSENT = 100
"""A page that falls this many batches behind is started afresh."""
ANSWER_S = 5.0

_UNSHOWN = (Terminals, Presence, Contact, Wheel, Call, Crossing, Request)


class Feed:
    """Connects the open pages to a run on the broker.

    It owns the `RunState`, a queue of updates for each page, and the commands that await an answer.
    Call `subscribe`, and then keep `serve` running. When a new run starts under the same name, the
    feed drops the old state and follows the new run.
    """

    def __init__(self, client: Client, run: str) -> None:
        self._client = client
        self._prefix = live.prefix_for(run)
        self._state = RunState()
        self._layout = b""
        self._viewers: set[asyncio.Queue[str | None]] = set()
        self._answers: dict[live.Tag | None, asyncio.Future[live.Result]] = {}
        self._begun = False
        self._told: dict[str, str] = {}

    @property
    def clock(self) -> live.Clock | None:
        return self._state.clock

    @property
    def healthy(self) -> bool:
        """Whether the broker is there, with a run on it that has not failed."""
        clock = self.clock
        sound = clock is not None and clock.state not in ("failed", "stopped")
        return sound and self._client.connected and self._state.drawn

    async def subscribe(self) -> None:
        kinds = (kind for kind in MESSAGES if kind not in _UNSHOWN)
        topics = [kind.topic_for(*"+" * kind.topic.count("{")) for kind in kinds]
        self._client.on_messages = self._hear
        wanted = live.CLOCK, live.LAYOUT, live.RESULT, *topics
        await self._client.subscribe(*(self._prefix + topic for topic in wanted))

    async def serve(self) -> None:
        try:
            while True:
                self._beat()
                await asyncio.sleep(BEAT_S)
        finally:
            for viewer in self._viewers:
                viewer.put_nowait(None)

    async def watch(self) -> AsyncIterator[str]:
        """JSON objects for one page: the whole state, and then each change to it."""
        viewer: asyncio.Queue[str | None] = asyncio.Queue()
        self._beat()
        self._viewers.add(viewer)
        try:
            update: str | None = self._whole()
            while update is not None:
                yield update
                update = await viewer.get()
        finally:
            self._viewers.discard(viewer)

    async def command(self, fields: Mapping[str, Any]) -> str | None:
        """Send a command to the run. Returns why it was refused, if it was."""
        if not self._client.connected:
            return "The broker is away. Try again when it is back."
        if self.clock is None or self.clock.over:
            return "No run is going on. Choose a scenario."
        tag = secrets.token_hex(8)
        answer = self._answers[tag] = asyncio.get_running_loop().create_future()
        self._client.publish(self._prefix + live.COMMAND, json.dumps({**fields, "id": tag}))
        try:
            result: live.Result = await asyncio.wait_for(answer, ANSWER_S)
            return result.error
        except TimeoutError:
            return f"The run has not answered in {ANSWER_S:g} s."
        finally:
            del self._answers[tag]

    def _hear(self, batch: list[Received]) -> None:
        for name, payload, retained in batch:
            topic = name.removeprefix(self._prefix)
            if topic == live.CLOCK:
                if clock := parse(live.Clock, payload):
                    self._tick(clock, retained=retained)
            elif topic == live.LAYOUT:
                if payload != self._layout and (layout := parse(Layout, payload)):
                    self._state.lay_out(layout)
                    self._layout, self._begun = payload, True
            elif topic == live.RESULT:
                result = parse(live.Result, payload)
                if result and (answer := self._answers.get(result.id)) and not answer.done():
                    answer.set_result(result)
            else:
                self._state.hear(topic, payload)

    def _tick(self, clock: live.Clock, *, retained: bool) -> None:
        before = self.clock
        # A run gives its clock before anything else, so what was heard until now is another's.
        if clock.id != before.id if before else not retained:
            self._state, self._layout = RunState(), b""
        elif before and clock.seq <= before.seq:
            return
        self._state.clock = clock

    def _standing(self) -> dict[str, str]:
        clock = self.clock.model_dump_json() if self.clock and self._state.drawn else "null"
        return {"clock": clock, "connected": json.dumps(self._client.connected)}

    def _whole(self) -> str:
        return _object(self._state.whole() | self._standing())

    def _beat(self) -> None:
        news, standing = self._state.news(), self._standing()
        news |= {key: text for key, text in standing.items() if text != self._told.get(key)}
        self._told = standing
        for viewer in self._viewers:
            if self._begun or viewer.qsize() >= MOST_UNSENT:
                while not viewer.empty():
                    viewer.get_nowait()
                viewer.put_nowait(self._whole())
            elif news:
                viewer.put_nowait(_object(news))
        self._begun = False


def _object(members: Mapping[str, str]) -> str:
    return "{" + ",".join(f'"{key}":{text}' for key, text in members.items()) + "}"
