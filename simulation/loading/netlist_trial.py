"""Checks a netlist by itself, with no scenario of the user's to install it in."""

from __future__ import annotations

from ...circuits.library import build_system
from ...files.load import Document, validate
from ...schemas.errors import InputError
from ...schemas.netlist import System
from ...schemas.scenario import Scenario
from ..plan.build import make_plan
from .netlist_limits import checked_netlist

_LENGTHS = ("1 km", "10 km", "100 km")
"""Of the sections that a system is tried on. It need fit only one."""


def tried_system(netlist: Document) -> System:
    """A netlist's system. One for a single section is also installed on one, to find what it lacks."""
    data = checked_netlist(netlist)
    system = build_system(netlist)
    if len(system.places) != 2:
        return system
    errors = []
    for length in _LENGTHS:
        section = {"id": "s1", "from": "a", "to": "b", "length": length, "track": system.track}
        network = {"signalling": system.name, "sections": [section]}
        line = {"duration": "1 s", "network": network, "netlists": {system.name: data}}
        try:
            make_plan(validate(Scenario, line))
        except InputError as error:
            errors.append(error)
        else:
            return system
    raise InputError(errors[-1].cause, errors[-1].remedy, file=netlist.file)
