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
    from ...files.encoding import for_excel
    from ...files.log import UNDO, TornLine, read_log_lines
    from ...panel.report.page import Report
    from ...schemas.describe import clock

    header, logged = read_log_lines(log)
    if out is None and csv is None:
        out = log.with_suffix(".html")
    paths = [path.resolve() for path in (log, out, csv) if path]
    if len(set(paths)) < len(paths):
        raise InputError("the log, --out and --csv must be different files", "Choose another name.")
    with ExitStack() as stack:
        page, table = (
            stack.enter_context(replacing(path)) if path else None for path in (out, csv)
        )
        line, torn = None, False
        try:
            made = Report(header.layout)
            try:
                for each in logged:
                    line = each.line
                    made([each.envelope])
            except TornLine:
                torn = True
            line = None
            cut_at = made.end_log(header, torn=torn)
            if page:
                page.write(made.html())
            if table:
                table.write(for_excel(made.csv()))
        except InputError as error:
            error.file = error.file or str(log)
            raise
        except KeyError as error:
            cause = f"its messages name {error}, which its first line does not describe"
            raise InputError(cause, UNDO, file=str(log), line=line) from error
        except (LookupError, ValueError, ArithmeticError, TypeError) as error:
            cause = f"its lines do not fit together as those of one run: {error}"
            raise InputError(cause, UNDO, file=str(log), line=line) from error
    if cut_at is not None:
        when = clock(header.layout.start, cut_at)
        typer.echo(f"warning: {log} was cut short at {when}, so the report ends there.", err=True)
    typer.echo(f"Wrote {' and '.join(str(path) for path in (out, csv) if path)}", err=True)
