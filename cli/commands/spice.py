"""`trolleywire spice` exports a circuit for ngspice."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..options import ScenarioName, Signalling


def spice(
    scenario: ScenarioName,
    at: Annotated[str, typer.Option(help="A time of day, or a span since the start.")] = "1 s",
    section: Annotated[
        str | None, typer.Option(help="A section or a circuit, if there are several.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Replace the scenario's seed.")] = None,
    signalling: Signalling = None,
    out: Annotated[Path | None, typer.Option(help="Write here, not to standard output.")] = None,
) -> None:
    """Export a section's whole circuit at one moment, for ngspice."""
    from contextlib import nullcontext

    from ...files.atomic_write import replacing
    from ...simulation.loading.scenario import load_plan
    from ...studies.spice.deck import deck
    from ...studies.spice.snapshot import find_circuit, moment, snapshots

    plan = load_plan(scenario, signalling=signalling)
    circuit, t = find_circuit(plan.layout, section), moment(plan.scenario, at)
    with replacing(out) if out else nullcontext(sys.stdout) as stream:
        stream.write(deck(snapshots(plan, circuit, [t], seed=seed)[0]).text)
