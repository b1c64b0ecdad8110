"""The line on which a signalling system is verified, and the faults that it can have."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from ...circuits.library import build_system, bundled_netlist
from ...files.load import Document, validate
from ...schemas.errors import InputError, unknown
from ...schemas.events import Action, Verb
from ...schemas.scenario import MAIN, UNSIGNALLED, Scenario
from ...schemas.targets import Target
from ...schemas.units import VOLTAGE
from ...simulation.loading.scenario import system_for_option
from ...simulation.plan.build import make_plan
from .line import CIRCUIT, HALT, Line
from .routes import routes_of

SHORTEST = 300.0
SAG = 0.5
"""The share of the voltage that is left in the `low_voltage` case."""
BRIEF = ("power_dip",)
"""Faults that may end at any moment. Others last at least until all is quiet."""

_VERBS: tuple[Verb, ...] = (
    "break",
    "ground",
    "cross",
    "leak",
    "burn",
    "blow",
    "stick",
    "weld",
    "miss",
)


class Fault(NamedTuple):
    """One thing that can go wrong with the section."""

    name: str
    """As the table gives it: `break line1`."""
    event: tuple[tuple[str, str], ...]
    """The keys of the scenario event that causes it."""
    target: Target

    @property
    def verb(self) -> str:
        return self.event[0][1]

    @property
    def action(self) -> Action:
        return validate(Action, dict(self.event))


class SectionUnderTest:
    """A system, bundled or a user's, installed on the least line that it can work.

    It owns the layout, the routes over it and the list of possible faults, and writes scenarios
    on the same line. `netlist` is data to use instead of what `system` names.
    """

    def __init__(
        self,
        system: str,
        length: float,
        values: Mapping[str, str],
        netlist: dict[str, Any] | None = None,
    ) -> None:
        if length < SHORTEST:
            cause = f"{length:g} m is too short for three vehicles to play a counterexample in"
            raise InputError(cause, f"Give a --length of {SHORTEST:g} m or more.")
        system, data = (system, netlist) if netlist else system_for_option(system)
        if system == UNSIGNALLED:
            raise InputError("an unsignalled section has no circuit", "Name a signalling system.")
        document = Document(system, data) if data else bundled_netlist(system)
        self.system = build_system(document)
        if values.keys() & self.system.values.keys():
            self.system = build_system(document, values)
        self.netlist: dict[str, Any] = document.data
        self._name, self._data = Path(system).name, data
        self.length, self.values = length, dict(values)
        self.line = Line(self.system, length)
        journeys = self.line.journeys()
        if not journeys:
            raise InputError(
                f"{self.system.name} has no way from one end to another with signals all along",
                "To be verified, it needs `entries` for each guarded section of some journey.",
            )
        trams = [{"id": f"t{number}", "route": each} for number, each in enumerate(journeys)]
        self.plan = make_plan(
            validate(Scenario, self.scenario({"duration": "1 s", "trams": trams}))
        )
        self.layout = self.plan.layout
        self.circuit = self.layout.circuits[CIRCUIT]
        self.routes = routes_of(self.plan)
        self.ends = list(dict.fromkeys(route.places[0] for route in self.routes))
        """The places that vehicles come from."""
        faults = (*self._supply_faults(), *self._apparatus_faults())
        self.every_fault = {fault.name: fault for fault in faults}

    def changed(
        self, values: Mapping[str, str] | None = None, **keys: dict[str, Any]
    ) -> SectionUnderTest:
        """The same with some other values, or with some of the netlist's keys replaced."""
        netlist = self.netlist | keys if keys else self._data
        return SectionUnderTest(self._name, self.length, {**self.values, **(values or {})}, netlist)

    def scenario(self, keys: Mapping[str, Any], **network: str) -> dict[str, Any]:
        """A self-contained scenario on this line, as a file would hold it."""
        head = {key: keys[key] for key in ("name", "description", "duration") if key in keys}
        halt = any(HALT in tram["route"] for tram in keys.get("trams", ()))
        line = {**network, **self.line.network(self._name, halt=halt and self.line.simple)}
        if self.values:
            line["values"] = self.values
        own = {"netlists": {self._name: self._data}} if self._data else {}
        return {"format": 1, **head, "network": line, **keys, **own}

    def faults(self, only: Sequence[str] = ()) -> list[Fault]:
        """Every single fault, or those named in `only` in full or by their verb."""
        faults = list(self.every_fault.values())
        known = dict.fromkeys(
            ["none", *(name for each in faults for name in (each.verb, each.name))]
        )
        for name in only:
            if name not in known:
                raise unknown("fault", name, known)
        return [each for each in faults if not only or each.name in only or each.verb in only]

    def _supply_faults(self) -> Iterator[Fault]:
        feed = Target("substation", MAIN)
        for verb in ("power_off", "power_dip"):
            yield Fault(verb, (("do", verb),), feed)
        volts = VOLTAGE.write(SAG * self.layout.substations[MAIN])
        yield Fault("low_voltage", (("do", "low_voltage"), ("volts", volts)), feed)

    def _apparatus_faults(self) -> Iterator[Fault]:
        targets = self.plan.targets
        for verb in _VERBS:
            if verb == "cross":
                for cable in self.layout.cables.values():
                    for one, other in combinations((wire.id for wire in cable.wires), 2):
                        event = (("do", verb), ("target", one), ("with", other))
                        yield Fault(
                            f"cross {short(one)} {short(other)}", event, Target("wire", one)
                        )
                continue
            for name, (target, *_) in targets.names(verb).items():
                yield Fault(f"{verb} {short(name)}", (("do", verb), ("target", name)), target)


def short(name: str) -> str:
    """A box, wire or part without the name of the circuit."""
    return name.removeprefix(f"{CIRCUIT}.")
