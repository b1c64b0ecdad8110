"""Prints a hash of the summary and the report of many runs, so that two Pythons can be compared.

Each bundled scenario is run with its own seed. Give a number to add as many seeds of a stormy day.
"""

import asyncio
import hashlib
import json
import sys

from trolleywire.panel.report.page import Report
from trolleywire.simulation.loading.scenario import bundled_scenarios, load_plan
from trolleywire.simulation.runtime.run import play


def print_result(name: str, seed: int | None) -> None:
    plan = load_plan(name)
    report = Report(plan.layout)
    summary = asyncio.run(play(plan, seed=seed, watchers=[report]))
    hashes = [hashlib.sha256(text.encode()) for text in (json.dumps(summary), report.html())]
    print(name, summary["seed"], *(each.hexdigest()[:16] for each in hashes))


if __name__ == "__main__":
    for name in bundled_scenarios():
        print_result(name, None)
    for seed in range(int(sys.argv[1]) if sys.argv[1:] else 0):
        print_result("chaos-stormy-day", seed)
