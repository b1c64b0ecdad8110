"""Sets aside the tables and report in a campaign's folder, if new ones would lose any of their runs."""

from __future__ import annotations

import csv
from collections.abc import Container
from itertools import count
from pathlib import Path

from ...files.write_errors import reason, remedy
from ...schemas.errors import InputError
from ..output import make_folder

TABLE, RUNS, REPORT = "table.csv", "runs.csv", "report.html"


def set_aside(out: Path, files: Container[str], seeds: range) -> Path | None:
    """Move the results in `out` to a new folder, and give that. None if there was no need.

    `files` are the scenarios of the coming campaign. Their names stand for the simulator too.
    """
    present = [out / name for name in (TABLE, REPORT, RUNS) if (out / name).is_file()]
    if not present or _will_be_included(out / RUNS, files, seeds):
        return None
    folder = next(each for n in count(1) if not (each := out / "earlier" / str(n)).exists())
    make_folder(folder)
    for path in present:
        try:
            path.rename(folder / path.name)
        except OSError as error:
            cause = f"this earlier result cannot be moved to {folder}: {reason(error)}"
            raise InputError(cause, remedy(error), file=str(path)) from None
    return folder


def _will_be_included(runs: Path, files: Container[str], seeds: range) -> bool:
    try:
        with runs.open(encoding="utf-8-sig", newline="") as stream:
            rows = csv.DictReader(stream)
            found = {row["scenario"] in files and int(row["seed"]) in seeds for row in rows}
    except (OSError, ValueError, TypeError, KeyError, csv.Error):
        return False
    return found == {True}
