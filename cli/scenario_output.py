"""What `check`, `new` and `import` print about a scenario."""

from __future__ import annotations

import shlex
import sys
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from ..files.atomic_write import is_standard_stream

if TYPE_CHECKING:
    from ..simulation.loading.scenario import Located


MOST_WARNINGS = 20


def print_written(done: str, file: Path) -> None:
    """Say what was written, unless that would trail into it on standard output."""
    if is_ordinary_file(file):
        print(f"{done}. Next: trolleywire run {shlex.quote(str(file))}", flush=True)


def is_ordinary_file(path: Path) -> bool:
    return path.is_file() and not is_standard_stream(path)


def sizes(located: Located) -> str:
    layout = located.plan.layout
    kinds = Counter(tram.kind for tram in layout.trams.values())
    vehicles = {kind: kinds[kind] for kind in ("tram", "train") if kinds[kind]} or {"tram": 0}
    counts = {"section": len(layout.sections), **vehicles, "trip": len(layout.trips)}
    return ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


def print_warnings(located: Located) -> None:
    from ..simulation.loading.warnings import warnings

    found = warnings(located)
    for warning in islice(found, MOST_WARNINGS):
        print(f"warning: {warning}", file=sys.stderr)
    if more := sum(1 for _ in found):
        print(f"warning: and {more:,} more", file=sys.stderr)
