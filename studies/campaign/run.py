"""Runs a campaign: one scenario over many seeds and a grid of settings."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path

from ...files.atomic_write import replacing
from ...schemas.errors import InputError, RunError
from ...schemas.scenario import Scenario
from ..output import make_folder, write_yaml
from .dispatch import TrialFailed, locally, on_dask
from .grid import Cell, grid
from .journal import Journal
from .report import report
from .results import Results, Row, estimate, write_csv
from .trial import Trial, key_of

MOST_RUNS = 1_000_000


def campaign(
    scenario: Scenario,
    varied: Mapping[str, Sequence[str]],
    seeds: range,
    out: Path,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    say: Callable[[str], None] = lambda text: None,
) -> Results:
    """Do the runs that `out` does not hold yet, and write the tables and the report there.

    Every cell gets the same seeds, and the result does not depend on where the runs were done.
    """
    cells = grid(scenario, varied)
    if not 0 < (total := len(cells) * len(seeds)) <= MOST_RUNS:
        raise InputError(f"that makes {total:,} runs", f"Ask for 1 to {MOST_RUNS:,}.")
    make_folder(out / "scenarios")
    journal = Journal(out / "journal.jsonl")
    keys = [key_of(cell.scenario) for cell in cells]
    files = [_write_cell(cell, key, out) for cell, key in zip(cells, keys, strict=True)]
    trials = [
        Trial(key, text, seed)
        for key, text in dict(zip(keys, (cell.scenario for cell in cells), strict=True)).items()
        for seed in seeds
        if (key, seed) not in journal.outcomes
    ]
    if kept := sum((key, seed) in journal.outcomes for key in keys for seed in seeds):
        say(f"Resuming: {kept:,} of {total:,} runs are in {out} already.")
    elif journal.outcomes:
        say(f"The runs in {out} are of other settings, seeds or code. They are kept, but not used.")
    progress(total - len(trials), total)
    if trials:
        jobs = min(jobs, len(trials))
        try:
            with closing(
                on_dask(trials, scheduler, say) if scheduler else locally(trials, jobs)
            ) as done:
                for count, outcome in enumerate(done, total - len(trials) + 1):
                    journal.add(outcome)
                    progress(count, total)
        except TrialFailed as error:
            again = f"trolleywire run {out / files[keys.index(error.trial.key)]} --seed {error.trial.seed}"
            raise RunError(f"a run failed: {error}. To see it alone: {again}") from error
    rows = [
        Row(cell, file, outcomes, estimate(outcomes))
        for cell, key, file in zip(cells, keys, files, strict=True)
        for outcomes in [[journal.outcomes[key, seed] for seed in seeds]]
    ]
    results = Results(scenario.name, scenario.note, seeds, rows)
    for name, records in (("table.csv", results.table()), ("runs.csv", results.runs())):
        with replacing(out / name) as stream:
            write_csv(stream, records)
    with replacing(out / "report.html") as stream:
        stream.write(report(results))
    return results


def _write_cell(cell: Cell, key: str, out: Path) -> str:
    words = re.sub(r"[^a-z0-9]+", "-", " ".join(cell.settings.values()).lower())[:60].strip("-")
    file = f"scenarios/{words or 'cell'}-{key[:8]}.yaml"
    write_yaml(out / file, json.loads(cell.scenario))
    return file
