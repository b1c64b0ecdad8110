"""Every message of a run so far, kept on disk for workers that have to catch up."""

from __future__ import annotations

import json
from bisect import bisect_right
from collections.abc import Sequence
from typing import IO

from ...schemas.envelope import Envelope
from ..mqtt.codec import pack

PAGE = 1000


class Spool:
    """Owns a run's history: whole pages in a file, and the newest messages in memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._ends: list[int] = []
        """Each page holds what was sent before its end, and not before the end of the last."""
        self._offsets = [0]
        self.recent: list[Envelope] = []
        """What was sent after the last page."""
        self.until = 0

    def add(self, envelopes: Sequence[Envelope], until: int) -> None:
        self.recent += envelopes
        self.until = until
        if len(self.recent) >= PAGE:
            self._file.seek(self._offsets[-1])
            self._file.write(json.dumps(pack(self.recent)).encode() + b"\n")
            self._offsets.append(self._file.tell())
            self._ends.append(until)
            self.recent = []

    def page(self, t: int) -> tuple[tuple[tuple[str, str], ...], int] | None:
        """The page that a time falls in, with its end; None if that time is recent."""
        index = bisect_right(self._ends, t)
        if index == len(self._ends):
            return None
        self._file.seek(self._offsets[index])
        return tuple(map(tuple, json.loads(self._file.readline()))), self._ends[index]
