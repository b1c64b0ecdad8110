"""`trolleywire import gtfs` makes a scenario from a GTFS feed."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from ...files.atomic_write import replacing
from ...schemas.errors import InputError
from .. import completion
from ..scenario_output import print_warnings, print_written, sizes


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
        str,
        typer.Option(
            metavar="SYSTEM",
            help="A bundled system, or a netlist file.",
            autocompletion=completion.system,
        ),
    ] = "ballarat",
    encoding: Annotated[
        str | None, typer.Option(help="The code page of tables that are not UTF-8.")
    ] = None,
) -> None:
    """Make a scenario for the single line of one route of a GTFS feed."""
    from ...files.load import parse
    from ...schemas.limits import FILE_BYTES
    from ...simulation.gtfs.importer import import_gtfs, path_from
    from ...simulation.loading.scenario import load_document, system_for_option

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
    print_written(f"Wrote {out} with {sizes(located)}", out)
    for note in imported.notes:
        print(f"warning: {note}", file=sys.stderr)
    print_warnings(located)
