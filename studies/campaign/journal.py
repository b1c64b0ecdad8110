"""The file in which a campaign notes each run as it finishes, so that none is done twice."""

from __future__ import annotations

import json
from pathlib import Path

from pydantic import ValidationError

from ...schemas.errors import InputError
from .trial import Outcome

JOURNAL_FORMAT = 1
_HEADER = json.dumps({"format": JOURNAL_FORMAT, "holds": "trolleywire campaign runs"}).encode()


class Journal:
    """Owns the journal file, and the `outcomes` in it by scenario key and seed.

    The file is JSON Lines: a header, then one `Outcome` to a line. It is only ever appended to.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self.outcomes: dict[tuple[str, int], Outcome] = {}
        try:
            text = path.read_bytes() if path.exists() else b""
        except OSError as error:
            raise self._refusal(error) from None
        header, *lines = text.split(b"\n")
        if not (header.rstrip() == _HEADER or (not lines and _HEADER.startswith(header))):
            raise InputError(
                f"this is not a campaign's journal of format {JOURNAL_FORMAT}",
                "Give another --out, or move this file away.",
                file=str(path),
                line=1,
            )
        for line in lines:
            try:
                outcome = Outcome.model_validate_json(line)
            except ValidationError:
                continue  # cut short by a crash, so that run is done again
            self.outcomes[outcome.key, outcome.seed] = outcome
        # Finish whatever line was being written.
        self._append(b"\n" * bool(lines[-1]) if lines else _HEADER[len(header) :] + b"\n")

    def add(self, outcome: Outcome) -> None:
        self._append(outcome.model_dump_json().encode() + b"\n")
        self.outcomes[outcome.key, outcome.seed] = outcome

    def _append(self, line: bytes) -> None:
        try:
            with self._path.open("ab") as stream:
                stream.write(line)
        except OSError as error:
            raise self._refusal(error) from None

    def _refusal(self, error: OSError) -> InputError:
        cause = f"the journal cannot be kept: {(error.strerror or str(error)).lower()}"
        return InputError(cause, "Give --out a place that you can write to.", file=str(self._path))
