"""What `check`, `new` and `import` print about a scenario."""

from __future__ import annotations

import shlex
import sys
from collections import Counter
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from ..files.atomic_write import is_standard_stream
from ..schemas.errors import SEE_ALL, shows_all

if TYPE_CHECKING:
    from ..simulation.loading.scenario import Located


MOST_WARNINGS = 20


def print_written(done: str, file: Path, then: str = "run") -> None:
    """Say what was written, unless that would trail into it on standard output."""
    if is_ordinary_file(file):
        print(f"{done}. Next: trolleywire {then} {_quoted(file)}", flush=True)


def _quoted(file: Path) -> str:
    if sys.platform == "win32":  # cmd.exe takes single quotes for part of the name
        return f'"{file}"' if " " in str(file) else str(file)
    return shlex.quote(str(file))


def is_ordinary_file(path: Path) -> bool:
    return path.is_file() and not is_standard_stream(path)


def sizes(located: Located) -> str:
    layout = located.plan.layout
    kinds = Counter(tram.kind for tram in layout.trams.values())
    vehicles = {kind: kinds[kind] for kind in ("tram", "train") if kinds[kind]} or {"tram": 0}
    return counted({"section": len(layout.sections), **vehicles, "trip": len(layout.trips)})


def counted(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


def print_warnings(located: Located) -> None:
    from ..simulation.loading.warnings import warnings

    found = warnings(located)
    for warning in islice(found, None if shows_all() else MOST_WARNINGS):
        print(f"warning: {warning}", file=sys.stderr)
    if more := sum(1 for _ in found):
        print(f"warning: and {more:,} more ({SEE_ALL})", file=sys.stderr)
