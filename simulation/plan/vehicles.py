"""Tells a scenario's trains from its trams, for the layout and for errors about them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from itertools import pairwise
from typing import Any

from ...circuits.library import build_system, bundled_netlist
from ...files.load import Document
from ...rules.base import Procedure, rule_book
from ...schemas.errors import InputError
from ...schemas.layout import Layout, VehicleKind
from ...schemas.scenario import Running, Scenario
from ...schemas.vehicles import kind_of, with_kinds

# Only where the planner's errors have the word. Elsewhere it may be part of a user's name.
_IN_A_CAUSE = re.compile(r"^(a |)tram(?= )")
_IN_A_REMEDY = re.compile(r"(At a junction a |^Shorten the )tram\b")


def procedure_under(signalling: str, netlists: Mapping[str, dict[str, Any]]) -> Procedure | None:
    """How drivers get their signals under a system. None if there is no such system."""
    try:
        inline = netlists.get(signalling)
        document = bundled_netlist(signalling) if inline is None else Document(signalling, inline)
        return rule_book(build_system(document).working).procedure
    except InputError:
        return None


def with_trains(layout: Layout, scenario: Scenario) -> Layout:
    """The layout, with each of its vehicles marked as a tram or a train."""
    railway = cache(partial(_is_railway, scenario))
    return with_kinds(layout, lambda working: rule_book(working).procedure, railway)


@contextmanager
def naming_trains(scenario: Scenario) -> Iterator[None]:
    """Rewords an error about a trip if a train works it. The planner calls every vehicle a tram."""
    try:
        yield
    except InputError as error:
        match error.where:
            case ("trams" | "services" as key, int(index), *_) if _IN_A_CAUSE.search(
                error.cause
            ) or _IN_A_REMEDY.search(error.remedy):
                kind = _kind_as_written(getattr(scenario, key)[index], scenario)
                error.cause = _IN_A_CAUSE.sub(rf"\1{kind}", error.cause)
                error.remedy = _IN_A_REMEDY.sub(rf"\1{kind}", error.remedy)
        raise


def _is_railway(scenario: Scenario) -> bool:
    return procedure_under(scenario.network.signalling, scenario.netlists) == "signal"


def _kind_as_written(running: Running, scenario: Scenario) -> VehicleKind:
    """From one trip's route alone, since a scenario with an error has no layout."""
    network, hops = scenario.network, {frozenset(hop) for hop in pairwise(running.route)}
    names, systems = set(running.route), set()
    for section in network.sections:
        ends = {section.origin, section.to}
        used = ends in hops or any(stop.id in names for stop in section.stops)
        if used and section.track == "single":
            spanning = (each for each in network.circuits if ends <= set(each.places.values()))
            own = section.signalling or network.signalling
            systems.add(next((each.signalling for each in spanning), own))
    met = {found for name in systems if (found := procedure_under(name, scenario.netlists))}
    return kind_of(running.traction or "electric", met, partial(_is_railway, scenario))
