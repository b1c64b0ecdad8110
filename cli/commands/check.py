"""`trolleywire check` validates a scenario without running it."""

from __future__ import annotations

from ..options import ScenarioName
from ..scenario_output import print_warnings, sizes


def check(scenario: ScenarioName) -> None:
    """Validate a scenario without running it, and warn of what may not work as booked."""
    from ...simulation.loading.scenario import load_located

    located = load_located(scenario)
    print(f"{scenario} is valid: {sizes(located)}", flush=True)
    print_warnings(located)
