"""`trolleywire campaign` runs a scenario over many seeds and settings."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ...schemas.errors import InputError
from ..options import Jobs, ScenarioName, assignments
from ..progress import progress_bar, say
from ..streams import outlast_standard_output


def campaign(
    scenario: ScenarioName,
    seeds: Annotated[int, typer.Option(min=1, max=10**6, help="How many runs to a cell.")] = 20,
    first_seed: Annotated[int, typer.Option(help="The others follow it.")] = 1,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B",
            help="signalling, headway, fault_rate, or a key like rules.restoration. Repeatable.",
        ),
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder for the results.")] = Path("campaign"),
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the table, as JSON.")] = False,
) -> None:
    """Run a scenario over many seeds and a grid of settings."""
    from json import dumps

    from ...simulation.loading.scenario import load
    from ...studies.campaign import run as study
    from ...studies.processes import cores

    if jobs and scheduler:
        raise InputError("--jobs is for local runs", "Leave out --jobs or --scheduler.")
    varied = {
        key: [each.strip() for each in values.split(",")]
        for key, values in assignments("--vary", vary or (), "signalling=ballarat,k2").items()
    }
    try:
        with progress_bar("runs", logged=True) as progress:
            results = study.campaign(
                load(scenario),
                varied,
                range(first_seed, first_seed + seeds),
                out,
                jobs=jobs or cores(),
                scheduler=scheduler,
                progress=progress,
                say=say,
            )
    except KeyboardInterrupt:
        say(f"Interrupted. Finished runs are kept in {out}: give the same command to resume.")
        raise typer.Exit(130) from None
    outlast_standard_output()
    print(dumps(results.as_json()) if json else results.as_text())
    say(f"Wrote table.csv, runs.csv and report.html in {out}")
