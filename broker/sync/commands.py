"""Reads commands from outside, and turns away those that are malformed, oversized or too many."""

from __future__ import annotations

import json
from time import monotonic
from typing import Any, get_args

from ...files.load import validate
from ...schemas.errors import InputError, unknown
from ...schemas.events import Action, Verb
from ...schemas.live import Steer, Tag

LARGEST = 4096
LONGEST_TAG = 100
PER_SECOND = 20
BURST = 50

_STEERS = get_args(Steer.model_fields["do"].annotation)
_EXAMPLE = 'Send one like {"do": "power_off", "for": "20 s"}.'


def read_command(fields: dict[str, Any]) -> Action | Steer:
    """Raises `InputError`."""
    verb = fields.get("do")
    if verb in _STEERS:
        steer = validate(Steer, fields)
        if steer.do != "pace" and steer.speed is not None:
            raise InputError(f"`speed` means nothing for {verb}", "Use `pace` to set it.")
        return steer
    if isinstance(verb, str) and verb not in get_args(Verb):
        raise unknown("command", verb, [*_STEERS, *get_args(Verb)])
    if "at" in fields:
        raise InputError("a command acts when it arrives", "Remove `at`.")
    return validate(Action, fields)


class CommandReader:
    """Parses the payloads of the `command` topic, and keeps the count that limits their rate."""

    def __init__(self) -> None:
        self._allowance: float = BURST
        self._counted = monotonic()

    def read(self, payload: bytes) -> tuple[Tag | None, Action | Steer | InputError]:
        """A command's `id`, and the command or else why it is refused."""
        tag = None
        try:
            fields = read_fields(payload)
            tag = _tag(fields.pop("id", None))
            self._count()
            return tag, read_command(fields)
        except InputError as error:
            return tag, error

    def _count(self) -> None:
        now = monotonic()
        self._allowance = min(BURST, self._allowance + (now - self._counted) * PER_SECOND)
        self._counted = now
        if self._allowance < 1:
            raise InputError("too many commands", f"Send no more than {PER_SECOND} a second.")
        self._allowance -= 1


def read_fields(payload: bytes) -> dict[str, Any]:
    """Raises `InputError`."""
    if len(payload) > LARGEST:
        cause = f"this command is too large, at {len(payload)} bytes"
        raise InputError(cause, f"Keep it within {LARGEST}.")
    try:
        fields = json.loads(payload)
        json.dumps(fields, ensure_ascii=False).encode()  # half a surrogate pair cannot be quoted
    except (ValueError, RecursionError):
        raise InputError("this command is not JSON", _EXAMPLE) from None
    if not isinstance(fields, dict):
        raise InputError("this command is not a JSON object", _EXAMPLE)
    return fields


def _tag(tag: object) -> Tag | None:
    if tag is None or (
        isinstance(tag, str | int) and not isinstance(tag, bool) and len(str(tag)) <= LONGEST_TAG
    ):
        return tag
    remedy = f"Give a whole number, or up to {LONGEST_TAG} characters."
    raise InputError("this `id` cannot be used", remedy)
