"""How long `verify` takes over every single fault of a system, start-up and replays included.

    .venv/bin/python benchmarks/verify.py [SYSTEM ...]

It exits with 1 if Ballarat or the K-2 takes the command longer than the target.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

TARGET_S = 10.0
SYSTEMS = ("ballarat", "k2")


class Timed(NamedTuple):
    seconds: float
    cpu_seconds: float
    cases: int
    states: int


def time_verify(system: str, jobs: int | None = None) -> Timed:
    """Run the command once. Without `jobs` it uses every core, as it does for a user."""
    with tempfile.TemporaryDirectory() as out:
        command = [
            sys.executable,
            "-m",
            "trolleywire.cli",
            "verify",
            system,
            "--json",
            "--out",
            out,
        ]
        command += ["--jobs", str(jobs)] if jobs else []
        used, began = sum(os.times()[2:4]), time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
        seconds, used = time.perf_counter() - began, sum(os.times()[2:4]) - used
    result = json.loads(done.stdout)
    if not result["complete"]:
        raise RuntimeError(f"verify left a case of {system} undecided")
    return Timed(seconds, used, len(result["cases"]), result["states"])


def main() -> int:
    missed = False
    for system in sys.argv[1:] or SYSTEMS:
        for jobs in (None, 1):
            timed = time_verify(system, jobs)
            missed |= jobs is None and system in SYSTEMS and timed.seconds >= TARGET_S
            print(
                f"{system}, {'one process' if jobs else 'all cores'}: {timed.seconds:.1f} s "
                f"({timed.cpu_seconds:.1f} s of CPU), {timed.cases} cases, {timed.states:,} states"
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
