"""`trolleywire import gtfs` makes a scenario from a GTFS feed, or lists the feed's routes."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from ...files.atomic_write import is_standard_stream, replacing
from ...schemas.errors import InputError
from .. import completion
from ..scenario_output import print_warnings, print_written, sizes


def gtfs(
    feed: Annotated[Path, typer.Argument(help="A GTFS zip, or a folder of its tables.")],
    route: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROUTE",
            help="A route's id or name. May be repeated. Without it, list the routes and dates.",
        ),
    ] = None,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The day of service.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The scenario to write.")] = None,
    loops: Annotated[
        str | None,
        typer.Option(
            metavar="STOP,STOP,...",
            help="The ends of the line and its crossing places, in order, by id, name or distance. "
            "A=B is double track. Without this, they are worked out from the timetable.",
        ),
    ] = None,
    signalling: Annotated[
        str | None,
        typer.Option(
            metavar="SYSTEM",
            help="A bundled system, or a netlist file. Without this, one that suits the route, "
            "or ballarat with --loops.",
            autocompletion=completion.system,
        ),
    ] = None,
    length: Annotated[str | None, typer.Option(help="Of every vehicle, like 60m.")] = None,
    traction: Annotated[str | None, typer.Option(help="electric, diesel or steam.")] = None,
    speed: Annotated[str | None, typer.Option(help="The top speed, like 80km/h.")] = None,
    sight: Annotated[str | None, typer.Option(help="How far a driver sees, like 400m.")] = None,
    loop_length: Annotated[str | None, typer.Option(help="Of every loop, like 200m.")] = None,
    encoding: Annotated[
        str | None, typer.Option(help="The code page of tables that are not UTF-8.")
    ] = None,
) -> None:
    """Make a scenario from some routes of a GTFS feed, or list its routes."""
    if not route:
        _list_routes(feed, encoding)
        if out:
            raise InputError("nothing was written, since no route was chosen", "Add --route.")
        return
    if date is None:
        raise InputError("--date is missing", _dates_of(feed, route, encoding))
    if out is None:
        raise InputError("--out is missing", "Name the scenario to write, like --out line.yaml.")

    from ...files.load import parse
    from ...schemas.limits import FILE_BYTES
    from ...simulation.gtfs.importer import import_gtfs, path_from
    from ...simulation.gtfs.wording import printable
    from ...simulation.loading.scenario import load_document, system_for_option
    from ...simulation.plan.vehicles import procedure_under

    typed = {
        "length": length,
        "traction": traction,
        "speed": speed,
        "sight": sight,
        "loop_length": loop_length,
    }
    options, railway = {key: text for key, text in typed.items() if text is not None}, None
    if signalling is not None:
        system, netlist = system_for_option(signalling)
        options["signalling"] = path_from(out.parent, system) if netlist else system
        railway = procedure_under(system, {system: netlist} if netlist else {}) == "signal"
    with replacing(out) as stream:
        if out.resolve() == feed.resolve():
            raise InputError("--out names the feed itself", "Choose another file.", file=str(out))
        imported = import_gtfs(
            feed,
            route=route,
            day=date,
            loops=loops,
            options=options,
            railway=railway,
            encoding=encoding,
        )
        try:
            FILE_BYTES.check(len(imported.text.encode()))
            located = load_document(parse(imported.text, str(out)), out)
        except InputError as error:
            cause = f"the scenario made from this feed would not run: {error.cause}"
            raise InputError(cause, error.remedy, file=str(feed)) from None
        stream.write(imported.text)
    for line in imported.findings:
        print(line, file=sys.stderr if is_standard_stream(out) else sys.stdout)
    print_written(f"Wrote {out} with {sizes(located)}", out)
    for note in imported.notes:
        print(f"warning: {printable(note)}", file=sys.stderr)
    print_warnings(located)


def _list_routes(path: Path, encoding: str | None) -> None:
    from ...simulation.gtfs.feed import open_feed
    from ...simulation.gtfs.routes import list_routes

    with open_feed(path, encoding) as feed:
        routes = list_routes(feed)
    rows = [("Route", "Type", "Trips", "Dates", "Name")]
    rows += [(each.id, each.mode, f"{each.trips:,}", str(each.days), each.name) for each in routes]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print("\nNext: add --route ROUTE --date YYYY-MM-DD --out FILE.yaml", flush=True)


def _dates_of(path: Path, wanted: list[str], encoding: str | None) -> str:
    from ...simulation.gtfs.feed import open_feed
    from ...simulation.gtfs.routes import find_routes, list_routes
    from ...simulation.gtfs.services import Days

    with open_feed(path, encoding) as feed:
        ids, days = {name for each in find_routes(feed, wanted) for name in each.ids}, Days()
        for each in list_routes(feed):
            if each.id in ids:
                days.add(each.days)
    return f"Give a day of service, as YYYY-MM-DD. These trips run: {days}."
