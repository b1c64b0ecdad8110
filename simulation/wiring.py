"""Installs signalling systems on a network: boxes, cables, contactors and the places to wait."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

from ..circuits.checks import need
from ..circuits.library import build_system, bundled_netlist
from ..schemas import netlist
from ..schemas.errors import InputError, Where
from ..schemas.layout import Box, Cable, Circuit, Contactor, Entry, Guard, Strip, Wire
from ..schemas.netlist import Design, System
from ..schemas.reading import Document
from ..schemas.scenario import LOOP_LENGTH, MAIN, UNSIGNALLED, Scenario
from .tracks import Tracks

SHORTEST_CABLE = 10.0
"""Metres of wire between boxes that stand at one place."""


class Wiring:
    """Every circuit of a scenario."""

    def __init__(self, scenario: Scenario, tracks: Tracks) -> None:
        self.designs: dict[str, Design] = {}
        self.circuits: dict[str, Circuit] = {}
        self.boxes: dict[str, Box] = {}
        self.cables: dict[str, Cable] = {}
        self.contactors: dict[str, Contactor] = {}
        self.strips: list[Strip] = []
        self.entries: list[Entry] = []
        self.guards: list[Guard] = []
        self._scenario = scenario
        self._tracks = tracks
        self._systems: dict[tuple[str, frozenset[tuple[str, str]]], tuple[str, System]] = {}
        self._install_all()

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
            if spanned or section.track == "double":
                if section.signalling not in (None, UNSIGNALLED):
                    what = f"part of circuit {spanned}" if spanned else "double track"
                    cause = f"section {section.id} is {what}"
                    raise InputError(cause, "Remove its `signalling`.", where=where)
                continue
            name = section.signalling or network.signalling
            if name == UNSIGNALLED:
                continue
            named_at = where if section.signalling else ("network",)
            label, system = self._system(name, section.values, where, named_at)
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
        tracks = self._tracks
        for place in places.values():
            need("place", place, tracks.places, (*where, "places"))
        boxes = {site.id: f"{name}.{places.get(site.id, site.id)}" for site in system.boxes}

        def run(origin: str, to: str) -> tuple[str, int]:
            return tracks.between(places[origin], places[to], where)

        ways = [site.going for key in ("contactors", "entries") for site in getattr(system, key)]
        ways += [site.going for site in system.guards]
        used = [run(*pair)[0] for going in ways for pair in pairwise(going)]
        sections = tuple(dict.fromkeys([name] if name in tracks.sections else used))
        for section in sections:
            if other := tracks.sections[section].circuit:
                cause = f"section {section} is in both circuits {other} and {name}"
                raise InputError(cause, "Leave it in one.", where=where)
            tracks.sections[section] = tracks.sections[section].model_copy(update={"circuit": name})
        cables = self._lay_cables(name, system, places, boxes, sections)
        # One feed serves all the boxes of a circuit, as the K-2 bulletin directs.
        feed = tracks.sections[sections[0]].feed if sections else MAIN
        for site in system.boxes:
            box = boxes[site.id]
            if box in self.boxes:
                cause = f"two boxes would both be called {box}"
                raise InputError(cause, "Rename a section or a place.", where=where)
            design = f"{label}.{site.design}"
            self.designs[design] = system.designs[site.design]
            self.boxes[box] = Box(
                id=box,
                name=site.name or tracks.places[places[site.at]].name,
                circuit=name,
                design=design,
                place=places[site.at],
                feed=feed,
                cables=tuple(each.id for each in cables if box in (each.origin, each.to)),
            )
            for part in self.designs[design].parts:
                if isinstance(part, netlist.Contactor):
                    self.contactors[f"{box}.{part.id}"] = Contactor(
                        id=f"{box}.{part.id}", box=box, part=part.id, reliable_to=system.strip_speed
                    )
        for strip in system.contactors:
            behind = strip.coming_from and run(strip.coming_from, strip.going[0])[0]
            self._hang(strip, system, boxes[strip.box], run(*strip.going), behind)
        for entry in system.entries:
            selector, follows = entry.selector, entry.follows_green
            self.entries.append(
                Entry(
                    circuit=name,
                    going=tuple(run(*pair) for pair in pairwise(entry.going)),
                    coming_from=entry.coming_from and run(entry.coming_from, entry.going[0])[0],
                    boxes=tuple(boxes[box] for box in entry.boxes),
                    contactor=entry.contactor
                    and f"{boxes[entry.contactor[0]]}.{entry.contactor[1]}",
                    limit=entry.limit,
                    selector=selector and (boxes[selector[0]], selector[1], selector[2]),
                    follows_green=None
                    if follows is None
                    else tuple(f"{boxes[box]}.{part}" for box, part in follows),
                    retires=entry.retires,
                )
            )
        for guard in system.guards:
            section, heading = run(*guard.going)
            protecting = tuple(boxes[box] for box in guard.boxes)
            self.guards.append(Guard(section=section, heading=heading, boxes=protecting))
        self.circuits[name] = Circuit(
            id=name,
            system=system.name,
            title=system.title or system.name,
            working=system.working,
            stop=system.stop,
            proceed=system.proceed,
            sections=sections,
            boxes=tuple(boxes.values()),
            cables=tuple(each.id for each in cables),
        )

    def _lay_cables(
        self,
        name: str,
        system: System,
        places: Mapping[str, str],
        boxes: Mapping[str, str],
        sections: tuple[str, ...],
    ) -> list[Cable]:
        stands = {site.id: places[site.at] for site in system.boxes}
        cables = []
        for number, run in enumerate(system.cables, 1):
            metres = self._tracks.distance(stands[run.origin], stands[run.to], set(sections))
            ohms = max(metres, SHORTEST_CABLE) * system.wire_resistance
            cables.append(
                Cable(
                    id=name if len(system.cables) == 1 else f"{name}.cable{number}",
                    origin=boxes[run.origin],
                    to=boxes[run.to],
                    wires=tuple(
                        Wire(id=f"{name}.{wire}", nodes=nodes, ohms=ohms)
                        for wire, nodes in run.wires.items()
                    ),
                    delay=system.wire_delay,
                )
            )
        self.cables |= {cable.id: cable for cable in cables}
        return cables

    def _hang(
        self,
        site: netlist.StripSite,
        system: System,
        box: str,
        going: tuple[str, int],
        behind: str | None,
    ) -> None:
        name, heading = going
        section = self._tracks.sections[name]
        near, far = (
            self._tracks.places[place].length / LOOP_LENGTH or 1
            for place in (section.origin, section.to)[::heading]
        )
        if site.before is not None:
            offset = -site.before * near
        elif site.after is not None:
            offset = section.length + site.after * far
        else:
            offset = (site.along or 0) + (section.length if (site.along or 0) < 0 else 0)
        self.strips.append(
            Strip(
                contactor=f"{box}.{site.part}",
                reversing=site.reversing and f"{box}.{site.reversing}",
                section=name,
                heading=heading,
                coming_from=behind,
                offset=offset,
                length=system.strip_length,
                speed=system.strip_speed,
            )
        )
