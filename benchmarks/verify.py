"""How long `verify` takes over every single fault of a system, start-up and replays included.

    .venv/bin/python benchmarks/verify.py [SYSTEM ...]

With no SYSTEM it times every bundled one. It exits with 1 if any takes a minute on two cores.
That is judged by the processor time, so that other work on the machine does not count.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from typing import NamedTuple

from trolleywire.circuits.library import bundled_systems

TARGET_S = 60.0
CORES = 2


class Timed(NamedTuple):
    seconds: float
    cpu_seconds: float
    verdicts: Counter[str]
    states: int


def time_verify(system: str) -> Timed:
    """Run the command once, at its default settings."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "trolleywire.cli", "verify", system]
        command += ["--json", "--out", out, "--jobs", str(CORES)]
        used, began = sum(os.times()[2:4]), time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
        seconds, used = time.perf_counter() - began, sum(os.times()[2:4]) - used
    result = json.loads(done.stdout)
    return Timed(
        seconds, used, Counter(case["verdict"] for case in result["cases"]), result["states"]
    )


def main() -> int:
    missed = False
    for system in sys.argv[1:] or bundled_systems():
        timed = time_verify(system)
        missed |= timed.cpu_seconds >= TARGET_S * CORES or bool(timed.verdicts["undecided"])
        verdicts = ", ".join(f"{count} {name}" for name, count in timed.verdicts.items())
        print(
            f"{system}: {timed.seconds:.1f} s ({timed.cpu_seconds:.1f} s of CPU), "
            f"{timed.verdicts.total()} cases, {timed.states:,} states: {verdicts}",
            flush=True,
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
