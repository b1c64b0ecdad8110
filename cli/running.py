"""Commands that list and run scenarios."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

commands = typer.Typer()

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A bundled name, or a YAML file.")
]


@commands.command("list")
def list_scenarios() -> None:
    """The bundled scenarios."""
    from ..schemas.reading import read
    from ..simulation.loading import bundled_scenarios

    bundled = bundled_scenarios()
    width = max(map(len, bundled))
    for name, path in bundled.items():
        print(f"{name:{width}}  {read(path).data['name']}")


@commands.command()
def run(
    scenario: ScenarioName,
    seed: Annotated[int | None, typer.Option(help="Replace the scenario's seed.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the summary, as JSON.")] = False,
    log: Annotated[Path | None, typer.Option(help="Write every message, as JSON Lines.")] = None,
    signalling: Annotated[
        str | None, typer.Option(help="Replace the network's usual system, as with k2.")
    ] = None,
    story: Annotated[
        bool | None, typer.Option(help="Tell the story. Without this, only short runs do.")
    ] = None,
) -> None:
    """Run a scenario."""
    import asyncio

    from ..simulation.loading import load_plan
    from ..simulation.running import play
    from .output import print_summary, watching

    plan = load_plan(scenario, signalling=signalling)
    with watching(plan.layout, quiet=json, story=story) as watchers:
        summary = asyncio.run(play(plan, seed=seed, log=log, watchers=watchers))
    print_summary(summary, plan.layout, as_json=json, story=story)
    if not all(verdict["ok"] for verdict in summary["expectations"]):
        raise typer.Exit(1)
