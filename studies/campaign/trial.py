"""One run of a campaign, wherever it is carried out."""

from __future__ import annotations

import asyncio
import json
from collections import Counter
from functools import lru_cache
from typing import NamedTuple, get_args

from ...files.load import validate
from ...schemas.base import Model
from ...schemas.errors import RunError
from ...schemas.scenario import IncidentKind, Scenario
from ...simulation.plan.build import Plan, make_plan
from ...simulation.runtime.fingerprint import fingerprint
from ...simulation.runtime.run import play
from .punctuality import Lateness, lateness

KINDS: tuple[str, ...] = get_args(IncidentKind)


class Trial(NamedTuple):
    key: str
    """From `key_of`."""
    scenario: str
    seed: int


class Outcome(Model):
    key: str
    seed: int
    digest: str
    simulated_s: float
    trips_planned: int
    trips_completed: int
    mean_delay_s: float | None
    """Of the trips that were completed, if any was."""
    max_delay_s: float | None
    incidents: dict[str, int]
    lateness: Lateness | None = None
    """Release 0.1.0 did not keep it."""

    def punctual_percent(self, margin: int) -> float | None:
        return self.lateness.punctual_percent(margin) if self.lateness else None


def key_of(scenario: str) -> str:
    """Runs with one key and one seed are the same run: it covers the simulator too."""
    return fingerprint(scenario)


@lru_cache(maxsize=4)
def _plan(key: str, scenario: str) -> Plan:
    if key_of(scenario) != key:
        raise RunError("a worker has another version of Trolleywire. Install the same one on all")
    return make_plan(validate(Scenario, json.loads(scenario)))


def carry_out(trial: Trial) -> Outcome:
    plan = _plan(trial.key, trial.scenario)
    summary = asyncio.run(play(plan, seed=trial.seed))
    counts = Counter(incident["kind"] for incident in summary["incidents"])
    completed = summary["trips_completed"]
    return Outcome(
        key=trial.key,
        seed=trial.seed,
        digest=summary["digest"],
        simulated_s=summary["simulated_s"],
        trips_planned=summary["trips_planned"],
        trips_completed=completed,
        mean_delay_s=summary["mean_delay_s"] if completed else None,
        max_delay_s=summary["max_delay_s"] if completed else None,
        incidents={kind: counts[kind] for kind in KINDS},
        lateness=lateness(plan, summary),
    )
