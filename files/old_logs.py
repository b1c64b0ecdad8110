"""Supplies what the logs of release 0.1.0 do not say: which of their vehicles are trains."""

from __future__ import annotations

from ..schemas.base import fold_key
from ..schemas.layout import Layout
from ..schemas.scenario import UNSIGNALLED, Scenario
from ..schemas.vehicles import with_kinds

# That release had one rule book for railways, and its other bundled systems were these.
_RAILWAY_BOOK = fold_key("fixed-signals")
_TRAMWAY_SYSTEMS = (
    "ballarat", "ballarat-depot", "ballarat-grenville", "ballarat-short-working",
    "k", "k2", "k2-two-way",
)  # fmt: skip


def brought_up_to_date(layout: Layout, scenario: Scenario) -> Layout:
    """The layout as it is, unless its vehicles have no `kind`."""
    if all("kind" in tram.model_fields_set for tram in layout.trams.values()):
        return layout
    railway = _is_railway(scenario)
    return with_kinds(layout, _procedure, lambda: railway)


def _procedure(working: str) -> str:
    return "signal" if fold_key(working) == _RAILWAY_BOOK else "contactor"


def _is_railway(scenario: Scenario) -> bool:
    name = scenario.network.signalling
    if name in scenario.netlists:
        netlist = {fold_key(key): str(value) for key, value in scenario.netlists[name].items()}
        if "working" in netlist:
            return _procedure(netlist["working"]) == "signal"
        name = netlist.get("include", UNSIGNALLED)
    return name not in (UNSIGNALLED, *_TRAMWAY_SYSTEMS)
