"""`trolleywire new` writes a scenario to start from."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ...files.atomic_write import replacing
from ...schemas.errors import InputError
from ..scenario_output import is_ordinary_file, print_written


def new(
    file: Annotated[Path, typer.Argument(help="The scenario to write.")] = Path("my-line.yaml"),
    sheet: Annotated[
        bool, typer.Option("--sheet", help="Keep its trips in a CSV file beside it.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
) -> None:
    """Write a small commented scenario to start from."""
    from ...simulation.loading.template import SHEET, starter

    if file.suffix.lower() in (".csv", ".xlsx") or (sheet and not file.name):
        raise InputError(f"{file} is no name for a scenario", "Give one that ends in .yaml.")
    files = {file: starter()}
    if sheet:
        table = file.with_suffix(".csv")
        files = {file: starter(table.name), table: SHEET}
    with ExitStack() as stack:
        for path, text in files.items():
            stream = stack.enter_context(replacing(path))
            if is_ordinary_file(path) and not force:
                remedy = "Choose another name, or replace it with --force."
                raise InputError("this file exists", remedy, file=str(path))
            stream.write(text)
    print_written(f"Wrote {' and '.join(map(str, files))}", file)
