"""What a coordinator runs in its own process: the monitor of a live run, or a log to publish."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ...schemas.envelope import Envelope


class Source(Protocol):
    """Adds messages to a run. No worker may subscribe to them, so none waits for it."""

    @property
    def due(self) -> int:
        """When it may next send, unless it is given mail."""

    def advance(self, mail: Sequence[Envelope], until: int) -> list[Envelope]:
        """Take the others' messages from before `until`, and return its own."""
