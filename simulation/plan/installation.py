"""Installs one signalling system: turns its netlist's roles into real names and distances."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf

from ...circuits.checks import need
from ...rules.base import rule_book
from ...schemas import netlist
from ...schemas.errors import InputError, Where
from ...schemas.layout import Box, Cable, Circuit, Contactor, Entry, Guard, Signalman, Strip, Wire
from ...schemas.netlist import BoxSite, System
from ...schemas.scenario import MAIN
from .closers import Closer
from .siting import after_points, before_points
from .tracks import Tracks

SHORTEST_CABLE = 10.0
"""Metres of wire between boxes that stand at one place."""
ANY_SPEED = 1000.0


class Installation:
    """One netlist applied to particular places on the line.

    Making one claims its sections and lays its cables. Its methods then give the circuit, boxes,
    contactors, signalmen, entries and guards that `Wiring` puts in the layout.
    """

    def __init__(
        self,
        name: str,
        label: str,
        system: System,
        places: Mapping[str, str],
        tracks: Tracks,
        where: Where,
    ) -> None:
        """`label` names the system with its values; `places` fill its roles. This claims its sections."""
        self._name = name
        self._label = label
        self._system = system
        self._places = places
        self._tracks = tracks
        self._where = where
        for place in places.values():
            need("place", place, tracks.places, (*where, "places"))
        self._sites = {site.id: site for site in system.boxes}
        self._sections = self._claim_sections()
        self.cables = list(self._lay_cables())

    def circuit(self) -> Circuit:
        system, book = self._system, rule_book(self._system.working)
        return Circuit(
            id=self._name,
            system=system.name,
            title=system.title or system.name,
            working=book.name,
            drivable=book.drivable,
            stop=system.stop,
            proceed=system.proceed,
            clear=system.clear,
            medium=system.medium,
            reduce=system.reduce,
            medium_speed=system.medium_speed,
            trips=system.trips,
            signalmen=tuple(self._named(site.id) for site in system.signalmen),
            sections=self._sections,
            boxes=tuple(map(self._named, self._sites)),
            cables=tuple(cable.id for cable in self.cables),
        )

    def boxes(self) -> Iterator[Box]:
        tracks = self._tracks
        # One feed serves all the boxes of a circuit, as the K-2 bulletin directs.
        feed = tracks.sections[self._sections[0]].feed if self._sections else MAIN
        for site in self._system.boxes:
            box, along, faces = self._named(site.id), None, None
            if site.towards:
                section, heading = self._run(site.at, site.towards)
                share = site.share if heading > 0 else 1 - site.share
                along = section, round(share * tracks.sections[section].length, 3)
                if site.faces:
                    faces = heading if site.faces == site.towards else -heading
            elif site.faces:
                faces = self._run(site.at, site.faces)[1]
            yield Box(
                id=box,
                name=site.name or tracks.places[self._places[site.at]].name,
                circuit=self._name,
                design=f"{self._label}.{site.design}",
                place=self._places[site.at],
                feed=feed,
                cables=tuple(each.id for each in self.cables if box in (each.origin, each.to)),
                along=along,
                faces=faces,
            )

    def contactors(self) -> Iterator[Contactor]:
        system = self._system
        shunts = {(site.box, site.part) for site in system.tracks}
        for site in system.boxes:
            for part in system.designs[site.design].parts:
                if isinstance(part, netlist.Contactor):
                    by_wheel = (site.id, part.id) not in shunts and not part.worked_by
                    yield Contactor(
                        id=self._part(site.id, part.id),
                        box=self._named(site.id),
                        part=part.id,
                        reliable_to=system.strip_speed if by_wheel else ANY_SPEED,
                        pulse=system.strip_pulse if by_wheel else None,
                    )

    def closers(self) -> Iterator[Closer]:
        for site in self._system.boxes:
            for part in self._system.designs[site.design].parts:
                worked = isinstance(part, netlist.Contactor) and part.worked_by
                if worked and site.faces and not site.towards:
                    section = self._run(site.at, site.faces)[0]
                    yield Closer(self._part(site.id, part.id), section, self._places[site.at])

    def signalmen(self) -> Iterator[Signalman]:
        for site in self._system.signalmen:
            box = self._sites[site.box]
            yield Signalman(
                id=self._named(site.id),
                circuit=self._name,
                box=self._named(site.box),
                place=None if box.towards else self._places[box.at],
                method=f"{self._label}.{site.method}",
                siding=self._stop_at(box) if site.id in self._system.sidings else None,
            )

    def _stop_at(self, box: BoxSite) -> str | None:
        """The stop that is nearest to a box within a section, if that has any."""
        if box.towards is None:
            return None
        name, heading = self._run(box.at, box.towards)
        section = self._tracks.sections[name]
        metres = (box.share if heading > 0 else 1 - box.share) * section.length
        nearest = min(section.stops, key=lambda stop: abs(stop.at - metres), default=None)
        return nearest.id if nearest else None

    def strips(self, longest: Mapping[tuple[str, int], float]) -> Iterator[Strip]:
        """`longest` is the longest vehicle that runs over each section with each heading."""
        setting = {entry.contactor for entry in self._system.entries}
        for site in self._system.contactors:
            name, heading = self._run(*site.going)
            section, strip = self._tracks.sections[name], self._system.strip_length
            near, far = (
                self._tracks.places[place].length
                for place in (section.origin, section.to)[::heading]
            )
            vehicle, offset = longest.get((name, heading), 0), site.along or 0
            furthest = self._system.strip_furthest or inf
            if site.before is not None:
                offset = -before_points(site.before, near, vehicle, strip, furthest)
            elif site.after is not None:
                offset = section.length + after_points(site.after, far, vehicle, strip, furthest)
            elif offset < 0:
                offset += section.length
            elif (site.box, site.part) not in setting:  # it frees the section behind
                offset = after_points(offset, 0, vehicle, strip)
            yield Strip(
                contactor=self._part(site.box, site.part),
                reversing=site.reversing and self._part(site.box, site.reversing),
                section=name,
                heading=heading,
                coming_from=site.coming_from and self._run(site.coming_from, site.going[0])[0],
                offset=offset,
                length=self._system.strip_length,
                speed=self._system.strip_speed,
                pendulum=self._system.strip_pulse is not None,
            )

    def track_circuits(self) -> Iterator[Strip]:
        for site in self._system.tracks:
            section, heading = self._run(*site.going)
            whole, contactor = (
                self._tracks.sections[section].length,
                self._part(site.box, site.part),
            )
            start = site.start * whole
            end = min(site.end * whole, start + (site.length or whole))
            ways = (heading, start), (-heading, whole - end)
            for going, offset in ways[:1] if self._tracks.sections[section].double else ways:
                yield Strip(
                    contactor=contactor,
                    reversing=contactor,
                    section=section,
                    heading=going,
                    coming_from=None,
                    offset=round(offset, 3),
                    length=round(end - start, 3),
                    speed=ANY_SPEED,
                    axles=True,
                )

    def entries(self) -> Iterator[Entry]:
        for site in self._system.entries:
            going = tuple(self._run(*pair) for pair in pairwise(site.going))
            selector, follows = site.selector, site.follows_green
            yield Entry(
                circuit=self._name,
                going=going,
                coming_from=site.coming_from and self._run(site.coming_from, site.going[0])[0],
                boxes=tuple(map(self._named, site.boxes)),
                contactor=site.contactor and self._part(*site.contactor),
                limit=round(site.limit + site.share * self._tracks.sections[going[0][0]].length, 3),
                selector=selector and (self._named(selector[0]), selector[1], selector[2]),
                follows_green=None
                if follows is None
                else tuple(self._part(*each) for each in follows),
                duplicate_avoids=tuple(self._part(*each) for each in site.duplicate_avoids),
                retires=site.retires,
                intermediate=site.share > 0,
                signalman=site.signalman and self._named(site.signalman),
                token=site.token,
            )

    def guards(self) -> Iterator[Guard]:
        for site in self._system.guards:
            section, heading = self._run(*site.going)
            yield Guard(section=section, heading=heading, boxes=tuple(map(self._named, site.boxes)))

    def _named(self, own: str) -> str:
        """The full name of a box or signalman. One called after a role takes its place's name."""
        return f"{self._name}.{self._places.get(own, own)}"

    def _part(self, box: str, part: str) -> str:
        return f"{self._named(box)}.{part}"

    def _run(self, origin: str, to: str) -> tuple[str, int]:
        return self._tracks.between(self._places[origin], self._places[to], self._where)

    def _claim_sections(self) -> tuple[str, ...]:
        system, sections = self._system, self._tracks.sections
        keys = ("contactors", "tracks", "entries", "guards")
        ways = (site.going for key in keys for site in getattr(system, key))
        used = [self._run(*pair)[0] for going in ways for pair in pairwise(going)]
        claimed = tuple(dict.fromkeys([self._name] if self._name in sections else used))
        for name in claimed:
            if other := sections[name].circuit:
                cause = f"section {name} is in circuit {other} already"
                raise InputError(cause, f"Leave it out of circuit {self._name}.", where=self._where)
            sections[name] = sections[name].model_copy(update={"circuit": self._name})
        return claimed

    def _lay_cables(self) -> Iterator[Cable]:
        name, system = self._name, self._system
        for number, run in enumerate(system.cables, 1):
            metres = self._apart(self._sites[run.origin], self._sites[run.to])
            ohms = round(max(metres, SHORTEST_CABLE) * system.wire_resistance, 9)
            yield Cable(
                id=name if len(system.cables) == 1 else f"{name}.cable{number}",
                origin=self._named(run.origin),
                to=self._named(run.to),
                wires=tuple(
                    Wire(id=f"{name}.{wire}", nodes=nodes, ohms=ohms)
                    for wire, nodes in run.wires.items()
                ),
                delay=system.wire_delay,
            )

    def _apart(self, one: BoxSite, other: BoxSite) -> float:
        """The distance between two boxes, along the track."""

        def between(first: str, second: str) -> float:
            places = self._places
            return self._tracks.distance(places[first], places[second], set(self._sections))

        def ways_out(site: BoxSite) -> dict[str, float]:
            whole = between(site.at, site.towards or site.at)
            return {site.towards or site.at: whole * (1 - site.share), site.at: whole * site.share}

        near, far = ways_out(one), ways_out(other)
        if len(near) == 2 and near.keys() == far.keys():
            return abs(near[one.at] - far[one.at])
        return min(near[a] + between(a, b) + far[b] for a in near for b in far)
