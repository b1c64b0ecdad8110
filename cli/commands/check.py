"""`trolleywire check` validates a scenario or a netlist without running it."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from .. import completion
from ..made_line import print_made_line
from ..scenario_output import counted, print_warnings, sizes


def check(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A scenario, a timetable with distances, or a netlist: a file, or a bundled name.",
            autocompletion=completion.scenario_or_system,
        ),
    ],
) -> None:
    """Validate a scenario or a netlist, and warn of likely slips and clashes."""
    from ...circuits.library import bundled_netlist, bundled_systems
    from ...files.kinds import NETLIST, kind_of_document
    from ...simulation.loading.netlist_trial import tried_system
    from ...simulation.loading.scenario import (
        bundled_scenarios,
        find_scenario,
        load_document,
        read_scenario,
    )
    from ...simulation.loading.warnings import netlist_warnings

    if scenario in {*bundled_systems()} - {*bundled_scenarios()} and not Path(scenario).is_file():
        document = bundled_netlist(scenario)
    else:
        document = read_scenario(find_scenario(scenario), NETLIST)
    if kind_of_document(document.data) == NETLIST:
        system = tried_system(document)
        parts = [part for box in system.boxes for part in system.designs[box.design].parts]
        wires = [wire for cable in system.cables for wire in cable.wires]
        size = counted({"place": len(system.places), "part": len(parts), "line wire": len(wires)})
        print(f"{scenario} is valid: a netlist with {size}", flush=True)
        for warning in netlist_warnings(document):
            print(f"warning: {warning}", file=sys.stderr)
        return
    located = load_document(document, Path(document.file))
    print(f"{scenario} is valid: {sizes(located)}", flush=True)
    print_made_line(located)
    print_warnings(located)
