"""Chooses the signalling system for each part of a network, and installs it."""

from __future__ import annotations

from collections.abc import Mapping

from ...circuits.checks import need
from ...circuits.library import build_system, bundled_netlist, bundled_systems
from ...files.load import Document
from ...rules.base import rule_book
from ...schemas.errors import InputError, Where
from ...schemas.layout import Box, Cable, Circuit, Contactor, Entry, Guard, Place, Signalman, Strip
from ...schemas.methods import Method
from ...schemas.netlist import Design, System
from ...schemas.scenario import UNSIGNALLED, Scenario, Section
from .closers import Closer, link_closers
from .installation import Installation
from .tracks import Tracks


class Wiring:
    """Makes an `Installation` for each circuit of a scenario, and owns what they produce.

    Its public attributes become the layout's fields of the same names.
    """

    def __init__(
        self, scenario: Scenario, tracks: Tracks, longest: Mapping[tuple[str, int], float]
    ) -> None:
        """`longest` is the longest vehicle that runs over each section with each heading."""
        self._longest = longest
        self.designs: dict[str, Design] = {}
        self.circuits: dict[str, Circuit] = {}
        self.boxes: dict[str, Box] = {}
        self.cables: dict[str, Cable] = {}
        self.contactors: dict[str, Contactor] = {}
        self.signalmen: dict[str, Signalman] = {}
        self.methods: dict[str, Method] = {}
        self.strips: list[Strip] = []
        self.entries: list[Entry] = []
        self.guards: list[Guard] = []
        self._closers: list[Closer] = []
        self._scenario = scenario
        self._tracks = tracks
        self._systems: dict[tuple[str, frozenset[tuple[str, str]]], tuple[str, System]] = {}
        self._install_all()

    def on_a_railway(self, place: Place) -> bool:
        """Whether fixed signals govern a section that ends here, or else the line as a whole."""
        names = (self._tracks.sections[section].circuit for section in place.sides)
        workings = [self.circuits[name].working for name in names if name]
        usual = self._scenario.network.signalling
        if not workings and (usual in self._scenario.netlists or usual in bundled_systems()):
            workings = [self._system(usual, {}, ("network",), ("network",))[1].working]
        return any(rule_book(each).procedure == "signal" for each in workings)

    def _install_all(self) -> None:
        network = self._scenario.network
        for index, circuit in enumerate(network.circuits):
            where: Where = ("network", "circuits", index)
            if circuit.id in self.circuits or circuit.id in self._tracks.sections:
                raise InputError(f"the name {circuit.id} is taken", "Choose another.", where=where)
            label, system = self._system(circuit.signalling, circuit.values, where, where)
            for role in circuit.places:
                need(f"role in {system.name} called", role, system.places, (*where, "places"))
            if missing := [role for role in system.places if role not in circuit.places]:
                cause = f"circuit {circuit.id} has no place for {', '.join(missing)}"
                raise InputError(cause, "Add them to `places`.", where=(*where, "places"))
            self._install(circuit.id, label, system, circuit.places, where)
        for index, section in enumerate(network.sections):
            where = ("network", "sections", index)
            spanned = self._tracks.sections[section.id].circuit
            if spanned and section.signalling not in (None, UNSIGNALLED):
                cause = f"section {section.id} is part of circuit {spanned}"
                raise InputError(cause, "Remove its `signalling`.", where=where)
            named_at = where if section.signalling else ("network",)
            if spanned or not (chosen := self._system_for(section, where, named_at)):
                continue
            label, system = chosen
            if len(system.places) != 2:
                raise InputError(
                    f"{system.name} spans {len(system.places)} places, and a section has two",
                    "Install it under `network.circuits`.",
                    where=(*named_at, "signalling"),
                )
            places = dict(zip(system.places, (section.origin, section.to), strict=True))
            self._install(section.id, label, system, places, where)
        known = {name for _, system in self._systems.values() for name in system.values}
        for name in network.values:
            need("netlist value", name, sorted(known), ("network", "values", name))
        link_closers(self._closers, self.contactors, self.circuits, self.entries, self._tracks)

    def _system_for(
        self, section: Section, where: Where, named_at: Where
    ) -> tuple[str, System] | None:
        """Double line has no signals unless it names some, or the usual system is made for it."""
        name = section.signalling or self._scenario.network.signalling
        unasked = section.track == "double" and not section.signalling
        if name == UNSIGNALLED or (unasked and not self._is_for_double_line(name)):
            return None
        _, system = self._system(name, section.values, where, named_at)
        if section.track == "double" and system.on_double:
            name = system.on_double
            _, system = self._system(name, section.values, where, named_at)
        if system.track != section.track:
            suited = [each for each in bundled_systems() if self._is_for_double_line(each)]
            raise InputError(
                f"section {section.id} is {section.track} track, "
                f"and {system.name} is for {system.track}",
                f"Remove its `signalling`, or give one of {', '.join(suited)}."
                if section.track == "double"
                else "Give the section `track: double`, or a `signalling` for single line.",
                where=(*named_at, "signalling"),
            )
        measured = {key: each for key, each in _measures(section).items() if key in system.values}
        return self._system(name, {**measured, **section.values}, where, named_at)

    def _is_for_double_line(self, name: str) -> bool:
        data = self._scenario.netlists.get(name)
        if data is None and name in bundled_systems():
            data = bundled_netlist(name).data
        if data is None:
            return False
        if "track" in data or "include" not in data:
            return bool(data.get("track") == "double")
        return bool(bundled_netlist(data["include"]).data.get("track") == "double")

    def _system(
        self, name: str, own: Mapping[str, str], where: Where, named_at: Where
    ) -> tuple[str, System]:
        """A system with these values, and a label that tells it from its other variants."""
        key = name, frozenset(own.items())
        if key in self._systems:
            return self._systems[key]
        try:
            inline = self._scenario.netlists.get(name)
            document = bundled_netlist(name) if inline is None else Document(name, inline)
        except InputError as error:
            error.where = (*named_at, "signalling")
            raise
        values = {**self._scenario.network.values, **own}
        system = build_system(document)
        for value in own:
            need(f"value in {system.name} called", value, system.values, (*where, "values", value))
        if values.keys() & system.values.keys():
            try:
                system = build_system(document, values)
            except InputError as error:
                given = (*where, "values") if own else ("network", "values")
                raise InputError(error.cause, error.remedy, where=given) from error
        variants = sum(each.name == system.name for _, each in self._systems.values())
        self._systems[key] = f"{system.name}~{variants + 1}" if variants else system.name, system
        return self._systems[key]

    def _install(
        self, name: str, label: str, system: System, places: Mapping[str, str], where: Where
    ) -> None:
        new = Installation(name, label, system, places, self._tracks, where)
        for box in new.boxes():
            if self.boxes.setdefault(box.id, box) is not box:
                cause = f"two boxes would both be called {box.id}"
                raise InputError(cause, "Rename a section or a place.", where=where)
        self.circuits[name] = new.circuit()
        self.designs |= {
            f"{label}.{site.design}": system.designs[site.design] for site in system.boxes
        }
        self.methods |= {
            f"{label}.{site.method}": system.methods[site.method] for site in system.signalmen
        }
        self.cables |= {cable.id: cable for cable in new.cables}
        self.contactors |= {contactor.id: contactor for contactor in new.contactors()}
        self.signalmen |= {post.id: post for post in new.signalmen()}
        self.strips += [*new.strips(self._longest), *new.track_circuits()]
        self.entries += new.entries()
        self.guards += new.guards()
        self._closers += new.closers()


def _measures(section: Section) -> dict[str, str]:
    """The values that a netlist can take from its section."""
    first = min((stop.at for stop in section.stops), default=section.length / 2)
    return {
        "section_metres": f"{section.length:.3f}",
        "first_stop_share": f"{max(first / section.length, 1e-6):.9f}",
    }
