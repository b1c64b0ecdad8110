"""Converts agents' messages to and from the payloads that cross a broker."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from ...schemas.envelope import Envelope, model_for
from ...schemas.messages import Message

_STAMP = re.compile(rb'\{"t":(\d{1,12}\.\d{1,3}),"sender":("(?:[^"\\]|\\.)*"),"seq":(\d{1,18}),?')


class Stamped(NamedTuple):
    """A message of which only the stamp has been read."""

    t: int
    sender: str
    seq: int
    topic: str
    fields: bytes

    def open(self) -> Envelope:
        """Raises `ValueError` unless the payload fits the topic."""
        t, sender, seq, topic, fields = self
        model = model_for(topic)
        if model is None:
            raise ValueError(f"no message travels on the topic '{topic}'")
        return Envelope(t, sender, seq, topic, _validate(model, fields))


def read_stamp(topic: str, payload: bytes) -> Stamped | None:
    """None for a payload that `Envelope.payload` did not write."""
    stamp = _STAMP.match(payload)
    if stamp is None:
        return None
    t, sender, seq = stamp.groups()
    try:
        name = _unquote(sender)
    except ValueError:
        return None
    return Stamped(round(float(t) * 1000), name, int(seq), topic, payload[stamp.end() :])


def checksum(topic: str, payload: bytes) -> int:
    """These are added up, so that a frame's total does not depend on the order of arrival."""
    return crc32(payload, crc32(topic.encode()))


def pack(envelopes: Iterable[Envelope]) -> tuple[tuple[str, str], ...]:
    return tuple((each.topic, each.payload()) for each in envelopes)


def unpack(messages: Iterable[tuple[str, str]]) -> list[Envelope]:
    """Raises `ValueError` for anything that `pack` did not make."""
    envelopes = []
    for topic, payload in messages:
        stamped = read_stamp(topic, payload.encode())
        if stamped is None:
            raise ValueError(f"a payload on '{topic}' has no stamp")
        envelopes.append(stamped.open())
    return envelopes


@lru_cache(maxsize=20_000)
def _validate(model: type[Message], fields: bytes) -> Message:
    """Messages are frozen, and a day's hundred thousand have only a few thousand bodies."""
    return model.model_validate_json(b"{" + fields)


@lru_cache(maxsize=20_000)
def _unquote(text: bytes) -> str:
    return str(json.loads(text))
