"""Works out a network's places, sections and tracks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container
from heapq import heappop, heappush
from itertools import pairwise
from math import fsum

from ...circuits.checks import distinct, need
from ...schemas import scenario as written
from ...schemas.errors import InputError, Where, suggest
from ...schemas.layout import Place, Section, Track, track_name
from ...schemas.limits import SECTIONS
from ...schemas.scenario import MAIN, Network


class Tracks:
    """Builds and owns a network's places, sections, tracks and substations.

    It refuses a network that does not join up properly, and finds ways and distances over it.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        SECTIONS.check(len(network.sections), ("network", "sections", SECTIONS.most))
        distinct(
            "substation", (each.id for each in network.substations), ("network", "substations")
        )
        distinct("section", (each.id for each in network.sections), ("network", "sections"))
        distinct("place", (each.id for each in network.places), ("network", "places"))
        self.substations = {MAIN: network.volts} | {
            each.id: each.volts or network.volts for each in network.substations
        }
        self.sections: dict[str, Section] = {}
        self.tracks: dict[str, Track] = {}
        self.places: dict[str, Place] = {}
        self.joined: dict[str, list[written.Section]] = defaultdict(list)
        """The sections that end at each place."""
        self._joining: dict[frozenset[str], written.Section] = {}
        for index, section in enumerate(network.sections):
            self._add_section(section, ("network", "sections", index))
        described = {}
        for index, place in enumerate(network.places):
            where = ("network", "places", index)
            need("place on any section called", place.id, self.joined, where)
            need("substation", place.feed or MAIN, self.substations, where)
            described[place.id] = place
        for name in self.joined:
            self._add_place(described.get(name) or written.Place(id=name))
        self.stops: dict[str, tuple[written.Section, written.Stop]] = {}
        for index, section in enumerate(network.sections):
            for number, stop in enumerate(section.stops):
                if stop.id in self.places or stop.id in self.stops:
                    raise InputError(
                        f"there is more than one place or stop '{stop.id}'",
                        "Rename one.",
                        where=("network", "sections", index, "stops", number),
                    )
                self.stops[stop.id] = section, stop

    def between(self, origin: str, to: str, where: Where) -> tuple[str, int]:
        """The section from one place to the next, and the heading that runs that way."""
        for name in (origin, to):
            need("place", name, self.places, where)
        found = self._joining.get(frozenset((origin, to)))
        if not found:
            near = [
                each.to if each.origin == origin else each.origin for each in self.joined[origin]
            ]
            raise InputError(
                f"no section joins {origin} to {to}",
                f"List every place on the way. Next to {origin}: {', '.join(near)}.",
                where=where,
            )
        return found.id, 1 if found.origin == origin else -1

    def way(self, origin: str, to: str, sections: Container[str] | None = None) -> list[str]:
        """The places on the shortest way between two, including both; none if there is no way."""
        queue = [(0.0, origin, origin)]
        before: dict[str, str] = {}
        while queue and to not in before:
            metres, place, behind = heappop(queue)
            if place not in before:
                before[place] = behind
                for each in self.joined[place]:
                    if sections is None or each.id in sections:
                        far = each.to if each.origin == place else each.origin
                        heappush(queue, (metres + each.length, far, place))
        places = [to] if to in before else []
        while places and places[-1] != origin:
            places.append(before[places[-1]])
        return places[::-1]

    def distance(self, origin: str, to: str, sections: set[str]) -> float:
        """The length of the shortest way between two places over the given sections."""
        direct = self._joining.get(frozenset((origin, to)))
        if direct and sections == {direct.id}:
            return direct.length
        hops = pairwise(self.way(origin, to, sections))
        return fsum(self._joining[frozenset(hop)].length for hop in hops)

    def _add_section(self, section: written.Section, where: Where) -> None:
        feed = section.feed or MAIN
        if feed not in self.substations:
            remedy = f"List it under `substations`. {suggest(feed, self.substations)}"
            raise InputError(f"there is no substation '{feed}'", remedy, where=(*where, "feed"))
        if section.origin == section.to:
            raise InputError(
                f"section {section.id} begins and ends at {section.to}",
                "Join two different places.",
                where=where,
            )
        twin = self._joining.setdefault(frozenset((section.origin, section.to)), section)
        if twin is not section:
            raise InputError(
                f"sections {twin.id} and {section.id} join the same two places",
                "Use `track: double`, or put a loop or junction on one of them.",
                where=where,
            )
        for index, stop in enumerate(section.stops):
            if stop.at >= section.length:
                raise InputError(
                    f"stop {stop.id} lies beyond the end of section {section.id}",
                    "Measure `at` from the section's `from` end.",
                    where=(*where, "stops", index),
                )
        double = section.track == "double"
        self.joined[section.origin].append(section)
        self.joined[section.to].append(section)
        self.sections[section.id] = Section(
            id=section.id,
            name=section.name or section.id,
            origin=section.origin,
            to=section.to,
            length=section.length,
            double=double,
            feed=feed,
            circuit=None,
            stops=tuple(sorted(section.stops, key=lambda stop: stop.at)),
        )
        for heading in (1, -1) if double else (0,):
            self._add_track(
                Track(
                    id=track_name(section.id, heading),
                    kind="double" if double else "single",
                    of=section.id,
                    direction=heading,
                    length=section.length,
                    feed=feed,
                    sight=section.sight or self.network.sight,
                    speed=section.speed,
                )
            )

    def _add_place(self, place: written.Place) -> None:
        joined = self.joined[place.id]
        sides = {each.id: int(each.origin == place.id) for each in joined}
        if len(joined) == 2:  # a plain loop joins its two sections whichever way they were written
            sides[joined[1].id] = 1 - sides[joined[0].id]
        length = 0.0 if place.kind == "junction" else place.length or self.network.loop_length
        feed = place.feed or joined[0].feed or MAIN
        self.places[place.id] = Place(
            id=place.id,
            name=place.name or place.id,
            kind=place.kind,
            length=length,
            roads=place.roads,
            siding=place.siding or place.kind == "depot",
            feed=feed,
            sides=sides,
            position=place.position,
        )
        for number in range(1, place.roads + 1) if length else ():
            self._add_track(
                Track(
                    id=road_name(place.id, number),
                    kind="loop",
                    of=place.id,
                    direction=-1 if number == 2 else 1,
                    length=length,
                    feed=feed,
                    sight=self.network.sight,
                    speed=None,
                )
            )

    def _add_track(self, track: Track) -> None:
        if self.tracks.setdefault(track.id, track) is not track:
            raise InputError(
                f"two tracks would both be called {track.id}",
                f"Rename {track.of}.",
                where=("network", "sections"),
            )


def road_name(loop: str, number: int) -> str:
    """Road 1 is for trams from the loop's end 0, and road 2 for those from its end 1."""
    return f"{loop}.road{number}"
