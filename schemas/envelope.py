"""A message with its stamp, and how that is written in a payload and in a log."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from json.encoder import encode_basestring as quote
from typing import Any, NamedTuple

from .messages import MESSAGES, Message

_FRACTIONS = [repr(milliseconds / 1000)[1:] for milliseconds in range(1000)]
"""What follows the whole seconds. Looking it up is quicker than printing a float."""
_STAMP = ("t", "sender", "seq")


class Envelope(NamedTuple):
    """A sent message. It is delivered one millisecond after `t`."""

    t: int
    """Milliseconds since the start."""
    sender: str
    seq: int
    """Counts this sender's messages, from 1."""
    topic: str
    """Without the `trolleywire/RUN/` prefix."""
    message: Message

    @property
    def subject(self) -> str:
        """The first name in the topic: `s1.a` in `box/s1.a/aspect`."""
        return self.topic.split("/")[1]

    def payload(self) -> str:
        stamp = f'"t":{self.t / 1000},"sender":{quote(self.sender)},"seq":{self.seq}'
        return f"{{{stamp}{self.message.body}"


def log_lines(envelopes: Iterable[Envelope]) -> str:
    """Envelopes as JSON Lines. The digest of a run is the SHA-256 of exactly this text."""
    return "".join(
        [
            f'{{"t":{(seconds := f"{t // 1000}{_FRACTIONS[t % 1000]}")},"topic":{quote(topic)},'
            f'"payload":{{"t":{seconds},"sender":{quote(sender)},"seq":{seq}{message.body}}}\n'
            for t, sender, seq, topic, message in envelopes
        ]
    )


@lru_cache(maxsize=50_000)
def model_for(topic: str) -> type[Message] | None:
    """The kind of message that travels on a topic, if agents use that topic at all."""
    levels = topic.split("/")
    for model in MESSAGES:
        pattern = model.topic.split("/")
        if len(pattern) == len(levels) and all(
            want[0] == "{" or want == level for want, level in zip(pattern, levels, strict=True)
        ):
            return model
    return None


def decode(topic: str, payload: Mapping[str, Any]) -> Envelope:
    """Validate a payload that came in as JSON. Raises `ValueError` unless it fits its topic."""
    model = model_for(topic)
    if model is None:
        raise ValueError(f"no message travels on the topic '{topic}'")
    try:
        t, sender, seq = round(payload["t"] * 1000), str(payload["sender"]), int(payload["seq"])
    except (KeyError, TypeError, OverflowError) as error:
        raise ValueError(f"a payload on '{topic}' lacks its t, sender or seq") from error
    fields = {key: value for key, value in payload.items() if key not in _STAMP}
    return Envelope(t, sender, seq, topic, model.model_validate(fields))
