"""How long `capacity` takes to answer for ten sections, start-up included.

    .venv/bin/python benchmarks/capacity.py [SYSTEM ...]

It exits with 1 if a line under Ballarat signals needs more CPU than two cores have in the target.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from reference_line import SECTION_M, reference_line

TARGET_S, CORES = 60.0, 2
LINES = {
    "one long section": (600, 700, 500, 800, 1600, 600, 900, 700, 500, 600),
    "ten equal sections": (SECTION_M,) * 10,
}


def command(*arguments: str) -> tuple[str, float, float]:
    """What it printed, and the seconds that it took, by the clock and of CPU."""
    began, before = time.perf_counter(), os.times()
    done = subprocess.run(
        [sys.executable, "-m", "trolleywire.cli", *arguments], capture_output=True, check=True
    )
    after = os.times()
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return done.stdout.decode(), time.perf_counter() - began, cpu


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "line.yaml")
        for title, lengths in LINES.items():
            text = reference_line(len(lengths) - 1).replace(f"{SECTION_M} m", "? m")
            for metres in lengths:
                text = text.replace("? m", f"{metres} m", 1)
            path.write_text(text, encoding="utf-8")
            for system in sys.argv[1:] or ["ballarat"]:
                options = [str(path), "--json", "--signalling", system]
                day = command("run", *options)[2]
                printed, seconds, cpu = command("capacity", *options, "--jobs", str(CORES))
                answer = json.loads(printed)
                missed |= system == "ballarat" and cpu > CORES * TARGET_S
                print(
                    f"{title}, {system}: {seconds:.0f} s ({cpu:.0f} s of CPU, {cpu / day:.1f} times "
                    f"an 18-hour run), {len(answer['runs'])} runs, headway {answer['headway_s']} s, "
                    f"limited by {answer['bottleneck']}, "
                    f"best new loop {answer['new_loops'][0]['headway_s']} s"
                )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
