"""`trolleywire run` runs a scenario, and prints what happened."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ...schemas.defaults import DEFAULT_RUN, PATIENCE_S
from ...schemas.errors import InputError
from ..event_loop import until_stopped
from ..options import RunName, ScenarioName, Signalling, Speed
from ..streams import outlast_standard_output


def run(
    scenario: ScenarioName,
    seed: Annotated[int | None, typer.Option(help="Replace the scenario's seed.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the summary, as JSON.")] = False,
    log: Annotated[Path | None, typer.Option(help="Write every message, as JSON Lines.")] = None,
    signalling: Signalling = None,
    story: Annotated[
        bool | None, typer.Option(help="Tell the story. Without this, only short runs do.")
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write a report, as one HTML file.")] = None,
    broker: Annotated[
        str | None,
        typer.Option(help="`embedded`, or mqtt://host:port. Without this, the run is in memory."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Spread the agents over this many processes.")
    ] = None,
    remote: Annotated[
        list[str] | None,
        typer.Option(
            metavar="AGENTS",
            help="Keep agents for one `trolleywire worker`: signalling, trams, power, "
            "or a pattern like box/s1.*. May be repeated.",
        ),
    ] = None,
    patience: Annotated[
        float, typer.Option(help="Seconds to wait for a lost broker or worker.")
    ] = PATIENCE_S,
    speed: Speed = None,
    name: RunName = DEFAULT_RUN,
) -> None:
    """Run a scenario."""
    from ...simulation.loading.scenario import load_plan
    from ...simulation.runtime.run import play
    from ..run_output import print_summary, reporting, watching

    files = [os.path.realpath(path) for path in (log, report) if path]
    if len(set(files)) < len(files) or (
        os.path.realpath(scenario) in files and Path(scenario).is_file()
    ):
        raise InputError("the scenario, --log and --report must be different files", "Rename one.")
    plan = load_plan(scenario, signalling=signalling)
    if files:
        outlast_standard_output()
    with ExitStack() as stack:
        watchers = [
            *stack.enter_context(reporting(plan.layout, report)),
            *stack.enter_context(watching(plan.layout, quiet=json, story=story)),
        ]
        playing = play(
            plan,
            seed=seed,
            log=log,
            watchers=watchers,
            broker=broker,
            workers=workers,
            speed=speed,
            name=name,
            remote=remote or (),
            patience=patience,
        )
        summary = until_stopped(playing)
    outlast_standard_output()  # for the exit status
    print_summary(summary, plan.layout, as_json=json, story=story)
    if not all(verdict["ok"] for verdict in summary["expectations"]):
        raise typer.Exit(1)
