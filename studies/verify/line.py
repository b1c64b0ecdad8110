"""Works out, from a netlist alone, a line to install it on and the journeys that can be made there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ...rules.base import rule_book
from ...schemas.netlist import EntrySite, GuardSite, StripSite, System, TrackSite
from ...schemas.scenario import UNSIGNALLED
from ...schemas.units import LENGTH

CIRCUIT = "s1"
"""Between two places it is also the name of the section."""
ENDS = ("a", "b")
HALT = "halt"
"""The stop, half way, at which a short working turns."""
YARD = 60.0
"""The least length of a track that is worked on sight."""
APPROACH = 120.0
"""The length of a double track on which trams wait outside the circuit."""

Hop = tuple[str, str]
Journey = tuple[str, ...]


class Line:
    """The places and sections that a system needs.

    Between two places there is one section, from `a` to `b`. Otherwise places have the names of
    their roles, and sections join those that the netlist's sites go between.
    """

    def __init__(self, system: System, length: float) -> None:
        self._system, self._length = system, length
        self.simple = len(system.places) == 2
        self.railway = rule_book(system.working).procedure == "signal"
        self.names = dict(zip(system.places, ENDS if self.simple else system.places, strict=True))
        signs: tuple[StripSite | EntrySite, ...] = *system.contactors, *system.entries
        sites: list[StripSite | EntrySite | TrackSite | GuardSite] = [
            *signs,
            *system.tracks,
            *system.guards,
        ]
        hops = [hop for site in sites for hop in pairwise(site.going)]
        hops += [(site.coming_from, site.going[0]) for site in signs if site.coming_from]
        if self.simple:
            hops = [(system.places[0], system.places[1])]
        self._hops = list({frozenset(hop): hop for hop in reversed(hops)}.values())[::-1]
        self._next: dict[str, list[str]] = defaultdict(list)
        for one, other in self._hops:
            self._next[one].append(other)
            self._next[other].append(one)
        self._equipped = {frozenset(site.going[:2]) for site in sites}
        guarded = {frozenset(site.going) for site in system.guards}
        if self.railway or not guarded:
            guarded |= {frozenset(hop) for site in system.entries for hop in pairwise(site.going)}
        self._protected = {frozenset(hop) for hop in self._hops} if self.simple else guarded
        self.protected = {
            self._section(hop) for hop in self._hops if frozenset(hop) in self._protected
        }
        """The sections that signals or tokens are to keep safe. Others are worked on sight."""
        self._ends = [place for place in system.places if len(self._next[place]) == 1]
        self._ends = self._ends or list(system.places)

    def network(self, signalling: str, *, halt: bool) -> dict[str, Any]:
        """A scenario's `network`. With `halt` it has the stop for short workings."""
        sections = [self._describe(hop, halt=halt) for hop in self._hops]
        if self.simple:
            return {"signalling": signalling, "sections": sections}
        junctions = [place for place in self._next if self._is_junction(place)]
        return {
            "signalling": UNSIGNALLED,
            "sections": sections,
            "places": [{"id": place, "kind": "junction"} for place in junctions],
            "circuits": [{"id": CIRCUIT, "signalling": signalling, "places": self.names}],
        }

    def journeys(self) -> list[Journey]:
        """From each end to each other end if there are signals for it, and then those that turn."""
        through = [way for end in self._ends for way in self._onward((end,))]
        found = [
            way
            for way in through
            if self.simple or self._signalled(way) or (self.railway and self._signalled(way[::-1]))
        ]
        if not self.railway:
            found += [
                (*entry.going, *entry.going[-2::-1])
                for entry in self._system.entries
                if self._is_a_shunt(entry.going) and not entry.contactor
            ]
        journeys = [tuple(self.names[place] for place in way) for way in dict.fromkeys(found)]
        return journeys + [(end, HALT, end) for end in ENDS if self.simple and not self.railway]

    def _onward(self, way: Journey) -> Iterator[Journey]:
        for place in self._next[way[-1]]:
            if place not in way:
                yield from [(*way, place)] if place in self._ends else self._onward((*way, place))

    def _signalled(self, way: Journey) -> bool:
        covered = {
            hop
            for entry in self._system.entries
            for start in range(len(way))
            if way[start : start + len(entry.going)] == entry.going
            and entry.coming_from in (None, way[start - 1] if start else None)
            for hop in pairwise(entry.going)
        }
        return all(hop in covered for hop in pairwise(way) if frozenset(hop) in self._protected)

    def _is_a_shunt(self, way: Journey) -> bool:
        """Whether it leads from an end, on sight all the way, to points where a tram can turn."""
        on_sight = all(frozenset(hop) not in self._protected for hop in pairwise(way))
        return on_sight and way[0] in self._ends and self._is_junction(way[-1])

    def _is_junction(self, place: str) -> bool:
        """A place within the line is a loop only if it has two sides, and the netlist uses it as one."""
        system = self._system
        restores = any(site.after and site.going[1] == place for site in system.contactors)
        both_ways = {site.going[1] for site in system.entries if site.going[0] == place}
        station = self.railway and len(both_ways) > 1
        return place not in self._ends and not (
            len(self._next[place]) == 2 and (restores or station)
        )

    def _section(self, hop: Hop) -> str:
        return CIRCUIT if self.simple else "-".join(hop)

    def _describe(self, hop: Hop, *, halt: bool) -> dict[str, Any]:
        system, double, length = self._system, self._system.track == "double", self._length
        if frozenset(hop) not in self._protected and frozenset(hop) not in self._equipped:
            double, length = True, APPROACH
        elif frozenset(hop) not in self._protected:
            offsets = [site.along or 0 for site in system.contactors if {*site.going} == {*hop}]
            offsets += [site.limit for site in system.entries if {*site.going[:2]} == {*hop}]
            length = max([YARD, *(2 * abs(each) for each in offsets)])
        section: dict[str, Any] = {
            "id": self._section(hop),
            "from": self.names[hop[0]],
            "to": self.names[hop[1]],
            "length": LENGTH.write(length),
        }
        stops = {HALT: 0.5} if halt else {}
        sidings = {post.box: post.id for post in system.signalmen if post.id in system.sidings}
        for box in system.boxes:
            if box.id in sidings and {box.at, box.towards} == {*hop}:
                share = box.share if box.at == hop[0] else 1 - box.share
                stops[f"{sidings[box.id]}-siding"] = share
        listed = [{"id": name, "at": LENGTH.write(at * length)} for name, at in stops.items()]
        return (
            section
            | ({"track": "double"} if double else {})
            | ({"stops": listed} if listed else {})
        )
