"""`trolleywire new` writes a scenario or a netlist to start from."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from ...files.atomic_write import replacing
from ...schemas.errors import InputError, suggest, unknown
from .. import completion
from ..scenario_output import is_ordinary_file, print_written


def new(
    file: Annotated[
        Path | None,
        typer.Argument(
            help="The file to write. Without it, my-line.yaml or the name of the original."
        ),
    ] = None,
    sheet: Annotated[
        bool, typer.Option("--sheet", help="Keep its trips in a CSV file beside it.")
    ] = False,
    scenario: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="SCENARIO",
            help="Copy this bundled scenario.",
            autocompletion=completion.bundled_scenario,
        ),
    ] = None,
    system: Annotated[
        str | None,
        typer.Option(
            "--system",
            metavar="SYSTEM",
            help="Copy the netlist of this bundled system.",
            autocompletion=completion.bundled_system,
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
) -> None:
    """Write a small scenario to start from, or copy out a bundled scenario or system."""
    from ...simulation.loading.template import SHEET, starter

    if sheet + (scenario is not None) + (system is not None) > 1:
        raise InputError("--sheet, --from and --system each make a different file", "Give one.")
    original = _original(scenario, system)
    file = file or Path(original.name if original else "my-line.yaml")
    if file.suffix.lower() in (".csv", ".xlsx") or (sheet and not file.name):
        noun = "netlist" if system else "scenario"
        raise InputError(f"{file} is no name for a {noun}", "Give one that ends in .yaml.")
    files = {file: original.read_text(encoding="utf-8") if original else starter()}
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
    print_written(f"Wrote {' and '.join(map(str, files))}", file, "check" if system else "run")


def _original(scenario: str | None, system: str | None) -> Path | None:
    """The bundled file that is to be copied, if any."""
    from ...circuits.library import bundled_netlist, bundled_systems
    from ...schemas.base import fold
    from ...simulation.loading.scenario import bundled_scenarios

    if system is not None:
        if fold(system) not in bundled_systems():
            raise unknown("bundled system", system, bundled_systems())
        return Path(bundled_netlist(fold(system)).file)
    if scenario is None:
        return None
    bundled = bundled_scenarios()
    if (name := fold(scenario)) in bundled:
        return bundled[name]
    if name in bundled_systems():
        cause = f"'{name}' is a signalling system, not a scenario"
        raise InputError(cause, f"Copy it with `--system {name}`.")
    remedy = suggest(scenario, bundled, rest="`trolleywire list` names them all")
    raise InputError(f"there is no bundled scenario '{scenario}'", remedy)
