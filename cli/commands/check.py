"""`trolleywire check` validates a scenario or a netlist without running it."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .. import completion
from ..scenario_output import counted, print_warnings, sizes


def check(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A scenario or a netlist: a YAML file, or a bundled name.",
            autocompletion=completion.scenario_or_system,
        ),
    ],
) -> None:
    """Validate a scenario or a netlist, and warn of what may not work as booked."""
    from ...circuits.library import bundled_netlist, bundled_systems
    from ...files.kinds import NETLIST, SCENARIO, kind_of_document
    from ...files.load import read
    from ...simulation.loading.netlist_trial import tried_system
    from ...simulation.loading.scenario import bundled_scenarios, find_scenario, load_document

    if scenario in {*bundled_systems()} - {*bundled_scenarios()} and not Path(scenario).is_file():
        document = bundled_netlist(scenario)
    else:
        document = read(find_scenario(scenario), SCENARIO, NETLIST)
    if kind_of_document(document.data) == NETLIST:
        system = tried_system(document)
        parts = [part for box in system.boxes for part in system.designs[box.design].parts]
        wires = [wire for cable in system.cables for wire in cable.wires]
        size = counted({"place": len(system.places), "part": len(parts), "line wire": len(wires)})
        print(f"{scenario} is valid: a netlist with {size}")
        return
    located = load_document(document, Path(document.file))
    print(f"{scenario} is valid: {sizes(located)}", flush=True)
    print_warnings(located)
