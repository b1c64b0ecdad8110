"""Runs a campaign: one scenario or several, over many seeds and a grid of settings."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from io import StringIO
from pathlib import Path

from ...files.atomic_write import replacing
from ...files.encoding import for_excel
from ...schemas.errors import InputError, RunError
from ...schemas.scenario import Scenario
from ...simulation.runtime.fingerprint import version
from ..output import make_folder, write_yaml
from .dispatch import TrialFailed, locally, on_dask
from .earlier import REPORT, RUNS, TABLE, set_aside
from .grid import Cell, grid
from .journal import Journal, exclusive_journal
from .punctuality import USUAL_MARGIN
from .report import report
from .results import Results, Row, estimate, write_csv
from .trial import Trial, key_of

MOST_RUNS = 1_000_000


def campaign(
    scenarios: Scenario | Mapping[str, Scenario],
    varied: Mapping[str, Sequence[str]],
    seeds: range,
    out: Path,
    *,
    margin: int = USUAL_MARGIN,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    say: Callable[[str], None] = lambda text: None,
) -> Results:
    """Do the runs that `out` does not hold yet, and write the tables and the report there.

    Scenarios to compare are given by name. A trip is punctual within `margin` minutes.
    Every cell gets the same seeds, and the result does not depend on where the runs were done.
    No run or result that `out` holds is lost, and no other campaign can use it meanwhile.
    """
    cells = grid(scenarios, varied)
    if not 0 < (total := len(cells) * len(seeds)) <= MOST_RUNS:
        raise InputError(f"that makes {total:,} runs", f"Ask for 1 to {MOST_RUNS:,}.")
    make_folder(out / "scenarios")
    with exclusive_journal(out / "journal.jsonl") as journal:
        keys = [key_of(cell.scenario) for cell in cells]
        files = [_write_cell(cell, key, out) for cell, key in zip(cells, keys, strict=True)]
        texts = {key: cell.scenario for key, cell in zip(keys, cells, strict=True)}
        trials = [
            Trial(key, text, seed)
            for key, text in texts.items()
            for seed in seeds
            if not journal.has(key, seed)
        ]
        kept = sum(journal.has(key, seed) for key in keys for seed in seeds)
        for notice in _notices(journal, out, kept, total):
            say(notice)
        if folder := set_aside(out, set(files), seeds):
            say(f"The earlier tables and report have other runs in them. They are now in {folder}.")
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
                file = out / files[keys.index(error.trial.key)]
                again = f"trolleywire run {file} --seed {error.trial.seed}"
                raise RunError(f"a run failed: {error}. To see it alone: {again}") from error
        rows = [
            Row(cell, file, outcomes, estimate(outcomes, margin))
            for cell, key, file in zip(cells, keys, files, strict=True)
            for outcomes in [[journal.outcomes[key, seed] for seed in seeds]]
        ]
        results = Results(*_heading(scenarios), seeds, rows, margin)
        _write_results(results, out)
    return results


def _heading(scenarios: Scenario | Mapping[str, Scenario]) -> tuple[str, str]:
    """The name and the note of a campaign. It keeps every scenario's caveat."""
    every = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios.values())
    notes = dict.fromkeys(each.note for each in every if each.note)
    return " versus ".join(dict.fromkeys(each.name for each in every)), " ".join(notes)


def _notices(journal: Journal, out: Path, kept: int, total: int) -> Iterator[str]:
    """What the user should know of the runs that the folder holds already."""
    if kept:
        yield f"Resuming: {kept:,} of {total:,} runs are in {out} already."
    elif journal.outcomes:
        yield f"The runs in {out} are of other settings, seeds or code. They are kept, but not used."
    if kept < total and journal.other_versions:
        versions = " and ".join(sorted(journal.other_versions))
        yield f"It has runs by Trolleywire {versions}. This is {version()}, whose results may differ."
    if kept < total and journal.damaged:
        first, *others = journal.damaged
        more = f" (as were {len(others):,} more)" * bool(others)
        yield (
            f"warning: {out / 'journal.jsonl'}:{first}: this line was edited or cut short{more}, "
            "and is not used. Any run that is needed is done again."
        )


def _write_results(results: Results, out: Path) -> None:
    # The list of runs goes first: it is how a later campaign knows what the other two hold.
    for name, records in ((RUNS, results.runs()), (TABLE, results.table())):
        write_csv(table := StringIO(), records)
        with replacing(out / name) as stream:
            stream.write(for_excel(table.getvalue()))
    with replacing(out / REPORT) as stream:
        stream.write(report(results))


def _write_cell(cell: Cell, key: str, out: Path) -> str:
    words = re.sub(r"[^a-z0-9]+", "-", " ".join(cell.settings.values()).lower())[:60].strip("-")
    file = f"scenarios/{words or 'cell'}-{key[:8]}.yaml"
    write_yaml(out / file, json.loads(cell.scenario))
    return file
