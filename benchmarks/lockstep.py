"""How fast the reference line runs on Mosquitto, in multiples of real time.

    python benchmarks/lockstep.py [--loops 10] [--hours 18] [--workers 1 2 4]

It starts a Mosquitto of its own. Each time includes starting the workers and joining the broker.
"""

from __future__ import annotations

import argparse
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from reference_line import reference_line

from trolleywire.simulation import load, run


@contextmanager
def _mosquitto(folder: Path) -> Iterator[str]:
    program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
    if program is None:
        raise SystemExit("This benchmark needs the program mosquitto.")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    config = folder / "mosquitto.conf"
    config.write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n")
    with subprocess.Popen([program, "-c", config], stderr=subprocess.PIPE, text=True) as broker:
        try:
            assert broker.stderr
            if not any(line.rstrip().endswith("running") for line in broker.stderr):
                raise SystemExit("Mosquitto did not start.")
            yield f"mqtt://127.0.0.1:{port}"
        finally:
            broker.kill()


def lockstep(
    workers: Sequence[int] = (1, 2, 4), loops: int = 10, hours: float = 18
) -> dict[int, float]:
    """Simulated seconds per second for each count of workers, once its digest has been checked."""
    rates = {}
    with tempfile.TemporaryDirectory() as name, _mosquitto(Path(name)) as url:
        path = Path(name, "line.yaml")
        path.write_text(reference_line(loops, hours))
        scenario = load(path)
        expected = run(scenario, keep_events=False).summary
        for count in workers:
            began = time.perf_counter()
            summary = run(scenario, keep_events=False, broker=url, workers=count).summary
            rates[count] = summary["simulated_s"] / (time.perf_counter() - began)
            if summary != expected:
                raise SystemExit(f"With {count} workers the run differs from the one in memory.")
    return rates


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--loops", type=int, default=10)
    parser.add_argument("--hours", type=float, default=18)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2, 4])
    for count, rate in lockstep(**vars(parser.parse_args())).items():
        print(f"{count} worker{'s' * (count > 1):1} {rate:7,.0f} × real time")
