"""The file in which a campaign notes each run as it finishes, so that none is done twice."""

from __future__ import annotations

import codecs
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zlib import crc32

from pydantic import ValidationError

from ...files.in_use import mark_in_use
from ...files.write_errors import reason, remedy
from ...schemas.errors import InputError
from ...simulation.runtime.fingerprint import version
from .trial import Outcome

JOURNAL_FORMAT = 1
_HEADER = json.dumps({"format": JOURNAL_FORMAT, "holds": "trolleywire campaign runs"}).encode()


class _Entry(Outcome):
    """A line of the journal. Those of release 0.1.0 have neither of these fields."""

    version: str | None = None
    check: int | None = None
    """Of the outcome, to show whether it was edited."""


class Journal:
    """Owns the journal file, and the `outcomes` in it by scenario key and seed.

    The file is JSON Lines: a header, then one run to a line. It is only ever appended to.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._version = version()
        self._checked: set[tuple[str, int]] = set()
        self.outcomes: dict[tuple[str, int], Outcome] = {}
        self.other_versions: set[str] = set()
        """The other releases of Trolleywire that have runs here."""
        self.damaged: list[int] = []
        """The numbers of the lines that were edited, or cut short by a crash."""
        with _refusing(path):
            text = path.read_bytes() if path.exists() else b""
        header, *lines = text.removeprefix(codecs.BOM_UTF8).split(b"\n")
        if not (header.rstrip() == _HEADER or (not lines and _HEADER.startswith(header))):
            raise InputError(
                f"this is not a campaign's journal of format {JOURNAL_FORMAT}",
                "Give another --out, or move this file away.",
                file=str(path),
                line=1,
            )
        for number, line in enumerate(lines, 2):
            if line.strip() and not self._read(line):
                self.damaged.append(number)
        # Finish whatever line was being written.
        self._append(b"\n" * bool(lines[-1]) if lines else _HEADER[len(header) :] + b"\n")

    def has(self, key: str, seed: int) -> bool:
        """Whether this run is here, just as it was written."""
        return (key, seed) in self._checked

    def add(self, outcome: Outcome) -> None:
        entry = _Entry(**dict(outcome), version=self._version, check=_check(outcome))
        self._append(entry.model_dump_json().encode() + b"\n")
        self.outcomes[outcome.key, outcome.seed] = outcome
        self._checked.add((outcome.key, outcome.seed))

    def _read(self, line: bytes) -> bool:
        """Take in one line, and say whether it was sound."""
        try:
            entry = _Entry.model_validate_json(line)
        except ValidationError:
            return False
        outcome = Outcome(**{name: getattr(entry, name) for name in Outcome.model_fields})
        run = outcome.key, outcome.seed
        if entry.version is None and entry.check is None:
            self.outcomes.setdefault(run, outcome)
        elif entry.check == _check(outcome):
            self.outcomes[run] = outcome
            self._checked.add(run)
        else:
            return False
        self.other_versions |= {entry.version or "0.1.0"} - {self._version}
        return True

    def _append(self, line: bytes) -> None:
        with _refusing(self._path), self._path.open("ab") as stream:
            stream.write(line)


@contextmanager
def exclusive_journal(path: Path) -> Iterator[Journal]:
    """The journal, which no other campaign can have until the block ends."""
    with _refusing(path):
        held = path.open("ab")
    with held:
        if not mark_in_use(held.fileno()):
            raise InputError(
                "another campaign is running in this folder",
                "Wait for it to end, or give another --out.",
                file=str(path.parent),
            )
        yield Journal(path)


def _check(outcome: Outcome) -> int:
    return crc32(json.dumps(outcome.model_dump(exclude_defaults=True), sort_keys=True).encode())


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"the journal cannot be kept: {reason(error)}"
        raise InputError(cause, remedy(error), file=str(path)) from None
