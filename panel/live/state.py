"""What a page needs to know of a live run, kept in a fixed amount of memory."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Iterable
from contextlib import suppress

from ...broker.mqtt.codec import read_stamp
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.live import Clock
from ..story import Line, Story

RECENT_MESSAGES = 1500
"""A page that opens gets these in order, so that it can show what the relays last did."""
RECENT_LINES = 150
RECENT_INCIDENT_LINES = 600


class RunState:
    """What the server remembers of one run: its layout, clock, latest messages and story.

    `whole` gives all that a newly opened page needs, and `news` gives what has changed since it was
    last called. Each returns JSON text under the keys that the page expects.
    """

    def __init__(self) -> None:
        self.clock: Clock | None = None
        self._layout: str | None = None
        self._story: Story | None = None
        self._heard: dict[tuple[str, str], int] = {}
        self._settled: dict[str, Envelope] = {}
        """The retained messages as they stood before the recent ones."""
        self._recent: deque[Envelope] = deque()
        self._lines: deque[Line] = deque(maxlen=RECENT_LINES)
        self._incidents: deque[Line] = deque(maxlen=RECENT_INCIDENT_LINES)
        self._fresh: list[Envelope] = []

    @property
    def drawn(self) -> bool:
        """Whether the layout has come."""
        return self._layout is not None

    def lay_out(self, layout: Layout) -> None:
        self._layout = layout.model_dump_json(
            exclude={"trips": True, "trams": {"__all__": {"trips"}}}
        )
        self._story = Story(layout)

    def hear(self, topic: str, payload: bytes) -> None:
        """Take an agent's message, unless it is malformed or has been heard before."""
        sealed = read_stamp(topic, payload)
        if sealed and sealed.seq > self._heard.get((topic, sealed.sender), 0):
            with suppress(ValueError):
                self._fresh.append(sealed.open())
                self._heard[topic, sealed.sender] = sealed.seq

    def news(self) -> dict[str, str]:
        """What has happened since this was last asked."""
        if self._story is None:
            return {}
        fresh, self._fresh = sorted(self._fresh, key=lambda each: each[:3]), []
        lines: list[Line] = []
        for envelope in fresh:
            with suppress(KeyError):  # it names something that is not in this layout
                lines += self._story.feed([envelope])
        if self.clock:
            lines += self._story.flush(None if self.clock.over else round(self.clock.t * 1000))
        for line in lines:
            (self._incidents if line.kind in ("incident", "cause") else self._lines).append(line)
        self._recent += fresh
        while len(self._recent) > RECENT_MESSAGES:
            if (oldest := self._recent.popleft()).message.retained:
                self._settled[oldest.topic] = oldest
        found = {"messages": _written(fresh), "lines": json.dumps(lines)}
        return {key: text for key, text in found.items() if text != "[]"}

    def whole(self) -> dict[str, str]:
        """Everything that `news` has given so far, as far as it still matters."""
        settled = sorted(self._settled.values(), key=lambda each: each[:3])
        lines = sorted([*self._incidents, *self._lines], key=lambda line: line.t)
        return {
            "layout": self._layout or "null",
            "messages": _written([*settled, *self._recent]),
            "lines": json.dumps(lines),
        }


def _written(envelopes: Iterable[Envelope]) -> str:
    return f"[{','.join(f'[{json.dumps(each.topic)},{each.payload()}]' for each in envelopes)}]"
