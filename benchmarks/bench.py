"""Trolleywire beside SUMO on the reference line, and the other figures of docs/performance.md.

    python benchmarks/bench.py [race] [messages] [memory] [startup] [lockstep]

With no arguments it runs them all, which takes about fifteen minutes. Run it on an idle machine.
"""

from __future__ import annotations

import asyncio
import compileall
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from lockstep import lockstep
from reference_line import HEADWAY_S, reference_line

from trolleywire.simulation import load, run

HOURS = 18
TRIPS = 216
COMMAND = [sys.executable, "-m", "trolleywire.cli"]


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def whole_process(*command: str | Path) -> Process:
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} failed")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Process(time.perf_counter() - began, kilobytes / 1024, output)


def line(folder: Path, loops: int, hours: float = HOURS) -> Path:
    path = folder / f"line-{loops}-{hours}.yaml"
    path.write_text(reference_line(loops, hours))
    return path


def trolleywire(scenario: Path, trips: int, *options: str | Path) -> Process:
    done = whole_process(*COMMAND, "run", scenario, "--json", *options)
    summary = json.loads(done.output)
    if summary["trips_completed"] != trips or summary["incidents"]:
        raise SystemExit(f"Trolleywire did not complete {trips} trips without incident.")
    return done


def race(folder: Path) -> None:
    from sumo_line import simulate

    print("The two model different things. SUMO steps vehicles between logical block signals;")
    print("Trolleywire solves the signals' circuits to the millisecond, and skips idle time.\n")
    print("| Loops | SUMO's step | SUMO | Trolleywire | Ratio |\n|---|---|---|---|---|")
    for loops, steps, repeats in ((10, (0.1, 1.0), 3), (100, (1.0,), 1)):
        ours = min(trolleywire(line(folder, loops), TRIPS).seconds for _ in range(repeats))
        for step in steps:
            runs = [
                simulate(loops, HOURS, HEADWAY_S, step, folder / "sumo") for _ in range(repeats)
            ]
            if not all(each["ok"] and each["trips_completed"] == TRIPS for each in runs):
                raise SystemExit(f"SUMO did not complete {TRIPS} trips.")
            theirs = min(float(str(each["wall_s"])) for each in runs)
            print(f"| {loops} | {step} s | {theirs:.1f} s | {ours:.1f} s | {ours / theirs:.2f} |")


async def bare_queue(count: int = 200_000) -> float:
    """Seconds for one message, when two tasks pass it to and fro so that each wakes the other."""
    queues: list[asyncio.Queue[int]] = [asyncio.Queue(), asyncio.Queue()]

    async def relay(side: int) -> None:
        for _ in range(count // 2):
            queues[1 - side].put_nowait(await queues[side].get())

    queues[0].put_nowait(0)
    began = time.perf_counter()
    await asyncio.gather(relay(0), relay(1))
    return (time.perf_counter() - began) / count


def messages(folder: Path) -> None:
    queue = asyncio.run(bare_queue())
    print(
        "| Bus | Messages | Per second | Cost, against 10 loops | Against the queue |\n|---|---|---|---|---|"
    )
    print(f"| Bare asyncio queue | | {1 / queue:,.0f} | | 1 |")
    costs = []
    for loops in (10, 100, 1000):
        # Twelve hours of each, since a trip over 1,000 loops takes two days.
        scenario = load(line(folder, loops)).model_copy(update={"duration": 12 * 3600.0})
        began = time.perf_counter()
        count = run(scenario, keep_events=False).summary["messages"]
        costs.append(cost := (time.perf_counter() - began) / count)
        print(
            f"| {loops} loops | {count:,} | {1 / cost:,.0f} | {cost / costs[0]:.2f} | {cost / queue:.1f} |"
        )


def memory(folder: Path) -> None:
    print("| 100 loops, log streamed | Peak memory | Log |\n|---|---|---|")
    for hours in (6, HOURS):
        log = folder / "log.jsonl"
        done = trolleywire(line(folder, 100, hours), TRIPS * hours // HOURS, "--log", log)
        print(f"| {hours} hours | {done.megabytes:.0f} MB | {log.stat().st_size / 2**20:.0f} MB |")


def startup(_: Path) -> None:
    commands = {
        "python -c pass": [sys.executable, "-c", "pass"],
        "trolleywire --help": [*COMMAND, "--help"],
        "trolleywire run meeting --json": [*COMMAND, "run", "meeting", "--json"],
    }
    best = {
        name: min(whole_process(*each).seconds for _ in range(7)) for name, each in commands.items()
    }
    print("| Command | Time | Against a bare Python |\n|---|---|---|")
    for name, seconds in best.items():
        print(f"| `{name}` | {seconds:.2f} s | {seconds / best['python -c pass']:.1f} |")


def on_mosquitto(_: Path) -> None:
    print("| Workers on Mosquitto, 10 loops | Times real time |\n|---|---|")
    for workers, rate in lockstep().items():
        print(f"| {workers} | {rate:,.0f} |")


# Memory goes first: a child's peak counts its parent's size at the moment of forking.
PARTS: dict[str, Callable[[Path], None]] = {
    "memory": memory,
    "startup": startup,
    "race": race,
    "messages": messages,
    "lockstep": on_mosquitto,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        raise SystemExit(__doc__)
    # An installed package comes compiled, and a checkout may not be.
    compileall.compile_dir(Path(__file__).parent.parent, rx=re.compile(r"/\."), quiet=1)
    with tempfile.TemporaryDirectory() as name:
        for part in (each for each in PARTS if each in (sys.argv[1:] or PARTS)):
            PARTS[part](Path(name))
            print(flush=True)
