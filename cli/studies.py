"""Commands that check, compare and export circuits."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from ..schemas.errors import InputError
from .running import ScenarioName

commands = typer.Typer()

Jobs = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Local processes. Without it, one to a core.")
]


@commands.command()
def verify(
    system: Annotated[
        str, typer.Argument(metavar="SYSTEM", help="A bundled system, or a netlist file.")
    ],
    out: Annotated[Path, typer.Option(help="Where counterexamples go.")] = Path("counterexamples"),
    trams: Annotated[int, typer.Option(min=2, max=40, help="How many may come, in all.")] = 3,
    faults: Annotated[int, typer.Option(min=0, max=2, help="How many faults together.")] = 1,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="FAULT", help="Try only this fault or kind of fault. Repeatable."),
    ] = None,
    value: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Replace one of the netlist's values. Repeatable."),
    ] = None,
    length: Annotated[str, typer.Option(help="Of the section.")] = "600 m",
    every_order: Annotated[
        bool, typer.Option("--every-order", help="Of relays under faults, even on a railway.")
    ] = False,
    max_states: Annotated[int, typer.Option(min=1, help="Cut a search short here.")] = 1_000_000,
    jobs: Jobs = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the result, as JSON.")] = False,
) -> None:
    """Explore every state of one section, with each fault."""
    import gc
    from json import dumps

    from ..schemas.units import LENGTH
    from ..studies.processes import cores
    from ..studies.verify import run as study
    from ..studies.verify.report import failure_modes
    from ..studies.verify.verdicts import Bounds

    try:
        metres = LENGTH.parse(length)
    except ValueError as error:
        raise InputError(f"--length: {error}.") from None
    gc.disable()
    with _progress("cases") as progress:
        result = study.verify(
            system,
            out,
            Bounds(trams, faults, max_states, metres, every_order),
            values=_assignments("--value", value or (), "lock_picks_in='40 ms'"),
            only=only or (),
            jobs=jobs or cores(),
            progress=progress,
        )
    gc.freeze()  # or Python would spend seconds on freeing the states as it exits
    print(dumps(result.as_json()) if json else failure_modes(result))


@commands.command()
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

    from ..simulation.loading.scenario import load
    from ..studies.campaign import run as study
    from ..studies.processes import cores

    if jobs and scheduler:
        raise InputError("--jobs is for local runs", "Leave out --jobs or --scheduler.")
    varied = {
        key: [each.strip() for each in values.split(",")]
        for key, values in _assignments("--vary", vary or (), "signalling=ballarat,k2").items()
    }
    try:
        with _progress("runs", logged=True) as progress:
            results = study.campaign(
                load(scenario),
                varied,
                range(first_seed, first_seed + seeds),
                out,
                jobs=jobs or cores(),
                scheduler=scheduler,
                progress=progress,
                say=_say,
            )
    except KeyboardInterrupt:
        _say(f"Interrupted. Finished runs are kept in {out}: give the same command to resume.")
        raise typer.Exit(130) from None
    print(dumps(results.as_json()) if json else results.as_text())
    _say(f"Wrote table.csv, runs.csv and report.html in {out}")


@commands.command()
def spice(
    scenario: ScenarioName,
    at: Annotated[str, typer.Option(help="A time of day, or a span since the start.")] = "1 s",
    section: Annotated[
        str | None, typer.Option(help="A section or a circuit, if there are several.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Replace the scenario's seed.")] = None,
    signalling: Annotated[
        str | None, typer.Option(help="Replace the network's usual system, as with k2.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write here, not to standard output.")] = None,
) -> None:
    """Export a section's whole circuit at one moment, for ngspice."""
    from contextlib import nullcontext

    from ..files.atomic_write import replacing
    from ..simulation.loading.scenario import load_plan
    from ..studies.spice.deck import deck
    from ..studies.spice.snapshot import find_circuit, moment, snapshots

    plan = load_plan(scenario, signalling=signalling)
    circuit, t = find_circuit(plan.layout, section), moment(plan.scenario, at)
    with replacing(out) if out else nullcontext(sys.stdout) as stream:
        stream.write(deck(snapshots(plan, circuit, [t], seed=seed)[0]).text)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _assignments(option: str, texts: Sequence[str], example: str) -> dict[str, str]:
    found = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(
                f"{option} '{text}' gives no name and value", f"Write it like {example}."
            )
        if name in found:
            raise InputError(f"{option} {name} is given twice", "Keep one.")
        found[name] = value
    return found


@contextmanager
def _progress(noun: str, *, logged: bool = False) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. Elsewhere, if `logged`, a line for each tenth of the work."""
    if not sys.stderr.isatty():
        told = -1

        def tell(done: int, total: int) -> None:
            nonlocal told
            if logged and done * 10 // total > told:
                told = done * 10 // total
                _say(f"{done} of {total} {noun}")

        yield tell
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # It is drawn only when told to: a thread that draws would be unsafe as workers are forked.
    parts = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*parts, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(noun, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
