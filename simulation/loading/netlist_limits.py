"""Checks a user's own netlists, and holds them to the limits."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ...circuits.library import build_system
from ...files.load import Document
from ...files.normalise import normalise
from ...schemas.limits import BOXES, INSTALLED, NETLIST_VALUES, PARTS, WIRES
from ...schemas.netlist import System
from ...schemas.scenario import Scenario


def checked_netlist(netlist: Document) -> dict[str, object]:
    """A netlist with its keys in their proper case, as a scenario's `netlists` holds it."""
    with netlist.located():
        NETLIST_VALUES.check(_values(netlist.data))
        netlist.data = normalise(System, netlist.data)
        system = build_system(netlist)
        BOXES.check(len(system.boxes), ("boxes",))
        for name, design in system.designs.items():
            PARTS.check(len(design.parts), ("designs", name))
        for index, cable in enumerate(system.cables):
            WIRES.check(len(cable.wires), ("cables", index))
    return dict(netlist.data)


def check_installed(scenario: Scenario) -> None:
    """Refuse a netlist and a line that are each within their limits, but too large together."""
    network, pieces = scenario.network, 0
    uses = Counter(each.signalling or network.signalling for each in network.sections)
    uses.update(each.signalling for each in network.circuits)
    for name in uses.keys() & scenario.netlists.keys():
        system = build_system(Document(name, scenario.netlists[name]))
        pieces += uses[name] * (
            sum(len(system.designs[box.design].parts) for box in system.boxes)
            + sum(len(cable.wires) for cable in system.cables)
            + sum(map(len, (system.contactors, system.entries, system.guards)))
        )
    INSTALLED.check(pieces, ("network",))


def _values(data: Any) -> int:
    if isinstance(data, dict | list):
        return 1 + sum(map(_values, data.values() if isinstance(data, dict) else data))
    return 1
