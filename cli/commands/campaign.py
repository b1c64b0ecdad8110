"""`trolleywire campaign` runs scenarios over many seeds and settings."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ...schemas.errors import InputError
from .. import completion
from ..options import Jobs, assignments
from ..progress import progress_bar, say
from ..streams import outlast_standard_output


def campaign(
    scenario: Annotated[
        list[str],
        # Hidden for the same reason as the words of `send`.
        typer.Argument(metavar="SCENARIO", hidden=True, autocompletion=completion.scenario),
    ],
    seeds: Annotated[int, typer.Option(min=1, max=10**6, help="How many runs to a cell.")] = 20,
    first_seed: Annotated[int, typer.Option(help="The others follow it.")] = 1,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B",
            help="signalling, headway, fault_rate, or a key like rules.restoration. Repeatable.",
        ),
    ] = None,
    on_time: Annotated[
        str, typer.Option(metavar="SPAN", help="How late a punctual trip may arrive.")
    ] = "5 min",
    out: Annotated[Path, typer.Option(help="The folder for the results.")] = Path("campaign"),
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the table, as JSON.")] = False,
) -> None:
    """Run or compare scenarios over many seeds and a grid of settings.

    A SCENARIO is a bundled name, or a YAML file. Give several to compare them.
    """
    from json import dumps

    from ...simulation.loading.scenario import load
    from ...studies.campaign import run as study
    from ...studies.campaign.punctuality import read_margin
    from ...studies.processes import cores

    if jobs and scheduler:
        raise InputError("--jobs is for local runs", "Leave out --jobs or --scheduler.")
    if len(set(scenario)) < len(scenario):
        raise InputError("a scenario is given twice", "Give each once.")
    margin = read_margin(on_time)
    varied = {
        key: [each.strip() for each in values.split(",")]
        for key, values in assignments("--vary", vary or (), "signalling=ballarat,k2").items()
    }
    loaded = {name: load(name) for name in scenario}
    try:
        with progress_bar("runs", logged=True) as progress:
            results = study.campaign(
                loaded if len(loaded) > 1 else loaded[scenario[0]],
                varied,
                range(first_seed, first_seed + seeds),
                out,
                margin=margin,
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
