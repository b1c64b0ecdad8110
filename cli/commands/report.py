"""`trolleywire report` makes an HTML report or a CSV file from a log."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ...schemas.errors import InputError


def report(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A file written by `run --log`.")],
    out: Annotated[
        Path | None,
        typer.Option(help="The HTML file. Without this or --csv, LOG's name with .html."),
    ] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the trip times, as CSV.")] = None,
) -> None:
    """Make a report from a saved log."""
    from ...files.atomic_write import replacing
    from ...files.log import read_log
    from ...panel.report.page import Report

    header, envelopes = read_log(log)
    if out is None and csv is None:
        out = log.with_suffix(".html")
    paths = [path.resolve() for path in (log, out, csv) if path]
    if len(set(paths)) < len(paths):
        raise InputError("the log, --out and --csv must be different files", "Choose another name.")
    made = Report(header.layout)
    with ExitStack() as stack:
        outputs = [
            (stack.enter_context(replacing(path)), text)
            for path, text in ((out, made.html), (csv, made.csv))
            if path
        ]
        try:
            made(envelopes)
            for stream, text in outputs:
                stream.write(text())
        except KeyError as error:
            cause = f"its messages name {error}, which its first line does not describe"
            raise InputError(cause, "Give the log of one run.", file=str(log)) from error
    typer.echo(f"Wrote {' and '.join(str(path) for path in (out, csv) if path)}", err=True)
