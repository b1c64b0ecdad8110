"""Every message of a run so far, kept on disk for workers that have to catch up."""

from __future__ import annotations

import json
import tempfile
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO

from ...schemas.envelope import Envelope
from ...schemas.errors import RunError
from ..mqtt.codec import pack

PAGE = 1000


class Spool:
    """Owns a run's history: whole pages in a file, and the newest messages in memory.

    Its methods raise `RunError` if the file fails.
    """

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
            with _explained():
                self._file.seek(self._offsets[-1])
                self._file.write(json.dumps(pack(self.recent)).encode() + b"\n")
                self._file.flush()
            self._offsets.append(self._file.tell())
            self._ends.append(until)
            self.recent = []

    def page(self, t: int) -> tuple[tuple[tuple[str, str], ...], int] | None:
        """The page that a time falls in, with its end; None if that time is recent."""
        index = bisect_right(self._ends, t)
        if index == len(self._ends):
            return None
        with _explained():
            self._file.seek(self._offsets[index])
            line = self._file.readline()
        return tuple(map(tuple, json.loads(line))), self._ends[index]


@contextmanager
def temporary_spool() -> Iterator[Spool]:
    with _explained():
        file = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        yield Spool(file)
    finally:
        with suppress(OSError):  # closing tries again to write what did not fit
            file.close()


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"the run's history cannot be kept in {tempfile.tempdir or 'a temporary folder'}: "
            f"{(error.strerror or str(error)).lower()}. "
            "Make room there, or set TMPDIR to another folder."
        ) from None
