"""The bridge's dealings with a run: what the run last said, and the commands sent to it."""

from __future__ import annotations

import json
import logging
import secrets
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.live import CLOCK, COMMAND, RESULT, Clock, Result
from ...schemas.messages import Aspect, BoxState, Faults
from ..mqtt.client import Client, Received
from ..mqtt.codec import read_stamp
from ..sync.layout_topic import LAYOUT_FILTERS, LayoutReader
from ..sync.peer import parse
from .wiring import BoxView

TICK_S = 0.05
SILENT_S = 5.0
"""A run whose clock has not been heard for this long is taken to have gone."""
REPEAT_S = 1.0

logger = logging.getLogger("trolleywire")


@dataclass
class _Unanswered:
    fields: dict[str, str]
    tag: str
    waited_s: float = 0
    repeats: int = 0


class RunLink:
    """Owns the latest clock, layout and retained messages of whichever run has the name.

    Call `tick` every `TICK_S`. Waits are counted in ticks, so a stalled bridge blames no one.
    """

    def __init__(self, client: Client, prefix: str) -> None:
        self._client = client
        self._prefix = prefix
        self._clock: Clock | None = None
        self._heard_live = False
        self._silent_s = 0.0
        self.layout: Layout | None = None
        self._layout_json = b""
        self._layout_reader = LayoutReader()
        self._latest: dict[str, Envelope] = {}
        self._tag, self._numbers = f"bridge-{secrets.token_hex(3)}-", count(1)
        self._unanswered: dict[str, _Unanswered] = {}
        self._warning = ""

    async def subscribe(self) -> None:
        kinds = Aspect.topic_for("+"), BoxState.topic_for("+"), Faults.topic_for("contactor", "+")
        topics = CLOCK, *LAYOUT_FILTERS, RESULT, *kinds
        await self._client.subscribe(*(self._prefix + topic for topic in topics))

    @property
    def clock(self) -> Clock | None:
        """None unless a run is known to be alive."""
        alive = self._heard_live and self._silent_s < SILENT_S and self._client.connected
        return self._clock if alive and self._clock and not self._clock.over else None

    def view(self, box: str) -> BoxView | None:
        aspect, state = (self._latest.get(kind.topic_for(box)) for kind in (Aspect, BoxState))
        if not (aspect and isinstance(aspect.message, Aspect)):
            return None
        if state and isinstance(state.message, BoxState):
            return BoxView(aspect.message.lit, state.message.positions)
        return BoxView(aspect.message.lit, {})

    def touched_since(self, contactor: str, lasting: float) -> float | None:
        """A time since which a touch of this length has been in force, if one is."""
        latest = self._latest.get(Faults.topic_for("contactor", contactor))
        if latest and isinstance(latest.message, Faults):
            actions = (fault.action for fault in latest.message.active)
            if any(action.do == "touch" and action.lasts == lasting for action in actions):
                return latest.t / 1000
        return None

    def send(self, fields: dict[str, str]) -> str:
        """Send a command once, and return its `id`."""
        tag = f"{self._tag}{next(self._numbers)}"
        self._client.publish(self._prefix + COMMAND, json.dumps({**fields, "id": tag}))
        return tag

    def insist(self, fields: dict[str, str]) -> None:
        """Repeat a command until it is answered, or another for its target replaces it."""
        self._unanswered[fields["target"]] = _Unanswered(fields, self.send(fields))

    def awaits(self, target: str) -> bool:
        return target in self._unanswered

    def tick(self) -> None:
        before, self._silent_s = self._silent_s, self._silent_s + TICK_S
        if before < SILENT_S <= self._silent_s:
            logger.warning(
                "no run is heard under %s, so the model shows no proceed aspect. "
                "Check --run, and that this user may read there.",
                self._prefix,
            )
        for each in self._unanswered.values() if self.clock else ():
            each.waited_s += TICK_S
            if each.waited_s >= REPEAT_S:
                each.tag, each.waited_s, each.repeats = self.send(each.fields), 0, each.repeats + 1
                if each.repeats == 3:
                    topic = self._prefix + COMMAND
                    self._warn(f"the run does not answer. Check that this user may write {topic}.")

    def hear(self, batch: list[Received]) -> None:
        for whole, payload, retained in batch:
            topic = whole.removeprefix(self._prefix)
            if topic == CLOCK:
                self._hear_clock(parse(Clock, payload), retained=retained)
            elif topic == RESULT:
                self._hear_result(parse(Result, payload))
            elif LayoutReader.takes(topic):
                text = self._layout_reader.hear(topic, payload)
                if text is not None and text != self._layout_json:
                    self.layout, self._layout_json = parse(Layout, text), text
            else:
                self._hear_agent(topic, payload)

    def _hear_clock(self, clock: Clock | None, *, retained: bool) -> None:
        if self._clock and (clock is None or clock.id != self._clock.id):
            self.layout, self._layout_json, self._heard_live = None, b"", False
            self._latest.clear()
            self._unanswered.clear()
        self._clock = clock
        if clock and not retained:
            self._heard_live, self._silent_s = True, 0

    def _hear_agent(self, topic: str, payload: bytes) -> None:
        stamped, before = read_stamp(topic, payload), self._latest.get(topic)
        if stamped and before and stamped.seq <= before.seq:
            return
        self._latest.pop(topic, None)
        if stamped:
            with suppress(ValueError):
                self._latest[topic] = stamped.open()

    def _hear_result(self, result: Result | None) -> None:
        if not result or not str(result.id).startswith(self._tag):
            return
        if result.error:
            self._warn(f"the run refused a command: {result.error}")
        for target, each in list(self._unanswered.items()):
            if each.tag == result.id:
                each.repeats = 0
                if not (result.error or "").startswith("too many"):
                    del self._unanswered[target]

    def _warn(self, text: str) -> None:
        if text != self._warning:
            self._warning = text
            logger.warning("%s", text)
