"""`trolleywire capacity` finds how close a line's services can run."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ...schemas.errors import InputError
from ..options import Jobs, ScenarioName, Signalling
from ..progress import progress_bar, say
from ..streams import outlast_standard_output


def capacity(
    scenario: ScenarioName,
    signalling: Signalling = None,
    loop_in: Annotated[
        list[str] | None,
        typer.Option(metavar="SECTION", help="Try a new loop here too. Repeatable."),
    ] = None,
    thorough: Annotated[
        bool, typer.Option("--thorough", help="Follow platoons however late they run. It is slow.")
    ] = False,
    report: Annotated[Path | None, typer.Option(help="Write a report, as one HTML file.")] = None,
    jobs: Jobs = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the answer, as JSON.")] = False,
) -> None:
    """Find the shortest headway, what limits it, and where to add a loop."""
    from json import dumps

    from ...files.atomic_write import replacing
    from ...simulation.loading.scenario import load_plan
    from ...studies.capacity import report as page
    from ...studies.capacity import run as study
    from ...studies.capacity.wording import as_text
    from ...studies.processes import cores

    if (
        report
        and Path(scenario).is_file()
        and os.path.realpath(scenario) == os.path.realpath(report)
    ):
        raise InputError("the scenario and --report must be different files", "Rename one.")
    loaded = load_plan(scenario, signalling=signalling).scenario
    with ExitStack() as stack:
        # It is opened first, so that a bad path is found before the work and not after it.
        stream = stack.enter_context(replacing(report)) if report else None
        with progress_bar("runs", logged=True) as progress:
            answer = study.capacity(
                loaded,
                loops_in=loop_in or (),
                thorough=thorough,
                jobs=jobs or cores(),
                progress=progress,
            )
        if stream:
            stream.write(page.report(answer))
    outlast_standard_output()
    print(dumps(answer.as_json()) if json else as_text(answer))
    if report:
        say(f"Wrote {report}")
