"""Commands that make and check scenarios."""

from __future__ import annotations

import shlex
import sys
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..files.atomic_write import is_standard_stream, replacing
from ..schemas.errors import InputError
from .running import ScenarioName

if TYPE_CHECKING:
    from ..simulation.loading.scenario import Located

MOST_WARNINGS = 20

commands = typer.Typer()
importers = typer.Typer(help="Make a scenario from another format.", no_args_is_help=True)
commands.add_typer(importers, name="import")


@commands.command()
def check(scenario: ScenarioName) -> None:
    """Validate a scenario without running it, and warn of clashes in its timetable."""
    from ..simulation.loading.scenario import load_located

    located = load_located(scenario)
    print(f"{scenario} is valid: {_sizes(located)}", flush=True)
    _warn(located)


@commands.command()
def new(
    file: Annotated[Path, typer.Argument(help="The scenario to write.")] = Path("my-line.yaml"),
    sheet: Annotated[
        bool, typer.Option("--sheet", help="Keep its trips in a CSV file beside it.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
) -> None:
    """Write a small commented scenario to start from."""
    from ..simulation.loading.template import SHEET, starter

    if file.suffix.lower() in (".csv", ".xlsx") or (sheet and not file.name):
        raise InputError(f"{file} is no name for a scenario", "Give one that ends in .yaml.")
    files = {file: starter()}
    if sheet:
        table = file.with_suffix(".csv")
        files = {file: starter(table.name), table: SHEET}
    with ExitStack() as stack:
        for path, text in files.items():
            stream = stack.enter_context(replacing(path))
            if _is_ordinary(path) and not force:
                remedy = "Choose another name, or replace it with --force."
                raise InputError("this file exists", remedy, file=str(path))
            stream.write(text)
    _tell(f"Wrote {' and '.join(map(str, files))}", file)


@importers.command()
def gtfs(
    feed: Annotated[Path, typer.Argument(help="A GTFS zip, or a folder of its tables.")],
    route: Annotated[str, typer.Option(help="The route's id or name.")],
    date: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The day of service.")],
    loops: Annotated[
        str,
        typer.Option(
            metavar="STOP,STOP,...",
            help="The ends of the single line and its crossing places, in order, by id or name.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The scenario to write.")],
    signalling: Annotated[
        str, typer.Option(help="A bundled system, or a netlist file.")
    ] = "ballarat",
    encoding: Annotated[
        str | None, typer.Option(help="The code page of tables that are not UTF-8.")
    ] = None,
) -> None:
    """Make a scenario for the single line of one route of a GTFS feed."""
    from ..files.load import parse
    from ..schemas.limits import FILE_BYTES
    from ..simulation.gtfs.importer import import_gtfs, path_from
    from ..simulation.loading.scenario import load_document, system_for_option

    system, netlist = system_for_option(signalling)
    with replacing(out) as stream:
        if out.resolve() == feed.resolve():
            raise InputError("--out names the feed itself", "Choose another file.", file=str(out))
        imported = import_gtfs(
            feed,
            route=route,
            day=date,
            loops=loops,
            signalling=path_from(out.parent, system) if netlist else system,
            encoding=encoding,
        )
        try:
            FILE_BYTES.check(len(imported.text.encode()))
            located = load_document(parse(imported.text, str(out)), out)
        except InputError as error:
            cause = f"the scenario made from this feed would not run: {error.cause}"
            raise InputError(cause, error.remedy, file=str(feed)) from None
        stream.write(imported.text)
    _tell(f"Wrote {out} with {_sizes(located)}", out)
    for note in imported.notes:
        print(f"warning: {note}", file=sys.stderr)
    _warn(located)


def _tell(done: str, file: Path) -> None:
    """Say what was written, unless that would trail into it on standard output."""
    if _is_ordinary(file):
        print(f"{done}. Next: trolleywire run {shlex.quote(str(file))}", flush=True)


def _is_ordinary(path: Path) -> bool:
    return path.is_file() and not is_standard_stream(path)


def _sizes(located: Located) -> str:
    layout = located.plan.layout
    counts = {"section": len(layout.sections), "tram": len(layout.trams), "trip": len(layout.trips)}
    return ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())


def _warn(located: Located) -> None:
    from ..simulation.loading.warnings import warnings

    found = warnings(located)
    for warning in islice(found, MOST_WARNINGS):
        print(f"warning: {warning}", file=sys.stderr)
    if more := sum(1 for _ in found):
        print(f"warning: and {more:,} more", file=sys.stderr)
