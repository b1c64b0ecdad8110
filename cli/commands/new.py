"""`trolleywire new` writes a scenario or a netlist to start from."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...files.atomic_write import replacing
from ...schemas.errors import InputError, suggest, unknown
from .. import completion
from ..made_line import print_made_line
from ..scenario_output import is_ordinary_file, print_warnings, print_written

if TYPE_CHECKING:
    from ...simulation.loading.scenario import Located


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
            help="Copy this bundled scenario, or write out the line of this timetable with distances.",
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
    """Write a scenario to start from: a small one, a bundled one, or a timetable's."""
    from ...simulation.loading.template import SHEET, starter, written_out

    if sheet + (scenario is not None) + (system is not None) > 1:
        raise InputError("--sheet, --from and --system each make a different file", "Give one.")
    made = _from_timetable(Path(scenario)) if scenario else None
    original = Path(made.sources.document.file) if made else _original(scenario, system)
    file = file or Path(f"{original.stem}.yaml" if original else "my-line.yaml")
    if file.suffix.lower() in (".csv", ".xlsx") or (sheet and not file.name):
        noun = "netlist" if system else "scenario"
        raise InputError(f"{file} is no name for a {noun}", "Give one that ends in .yaml.")
    if made and original:
        if os.path.realpath(file) == os.path.realpath(original):
            raise InputError("this is the timetable itself", "Choose another name.", file=str(file))
        name, path_to_it = made.plan.scenario.name, _path_from(file, original)
        files = {file: written_out(made.sources.made or {}, name, path_to_it)}
    elif sheet:
        table = file.with_suffix(".csv")
        files = {file: starter(table.name), table: SHEET}
    else:
        files = {file: original.read_text(encoding="utf-8") if original else starter()}
    with ExitStack() as stack:
        for path, text in files.items():
            stream = stack.enter_context(replacing(path))
            if is_ordinary_file(path) and not force:
                remedy = "Choose another name, or replace it with --force."
                raise InputError("this file exists", remedy, file=str(path))
            stream.write(text)
    print_written(f"Wrote {' and '.join(map(str, files))}", file, "check" if system else "run")
    if made:
        if is_ordinary_file(file):
            print_made_line(made)
        print_warnings(made)


def _from_timetable(path: Path) -> Located | None:
    """The scenario that a sheet makes, if this is one."""
    from ...files.kinds import SHEET, kind_of_file
    from ...simulation.loading.scenario import load_located

    if kind_of_file(path) != SHEET and path.suffix.lower() not in (".csv", ".xlsx"):
        return None
    located = load_located(path)
    if located.sources.made is None:
        raise InputError("this is a scenario already", "Copy the file.", file=str(path))
    return located


def _path_from(file: Path, sheet: Path) -> str:
    """The path of a sheet from the folder of the scenario that is to name it."""
    folder = file.parent if is_ordinary_file(file) or not file.exists() else Path()
    try:
        return Path(os.path.relpath(sheet.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on Windows, it is on another drive
        return sheet.resolve().as_posix()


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
