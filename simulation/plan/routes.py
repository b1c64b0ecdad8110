"""Turns a route, as a list of places, into paths that a tram can travel without turning back."""

from __future__ import annotations

import zlib
from itertools import pairwise
from typing import NamedTuple

from ...circuits.checks import need
from ...schemas.errors import InputError, Where
from ...schemas.layout import Halt, Path, Step, track_name
from ...schemas.limits import ROUTE_HALTS
from .tracks import Tracks, road_name


class Hop(NamedTuple):
    """A run over one section. Either end may be a stop within it instead of its end."""

    section: str
    heading: int
    origin: str
    to: str


class Routes:
    """The paths of a scenario, each made once however many trips use it."""

    def __init__(self, tracks: Tracks) -> None:
        self.paths: dict[str, Path] = {}
        self._tracks = tracks
        self._by_route: dict[tuple[str, ...], list[Path]] = {}
        self._by_hops: dict[tuple[Hop, ...], Path] = {}
        self._halts = 0

    def find(self, route: tuple[str, ...], where: Where) -> list[Path]:
        """One path for each stretch between turnings."""
        if route not in self._by_route:
            legs: list[list[Hop]] = []
            ROUTE_HALTS.check(self._halts + len(route), where)
            for hop in self._hops(route, where):
                self._halts += 1 + len(self._tracks.sections[hop.section].stops)
                ROUTE_HALTS.check(self._halts, where)
                if not legs or self._turns(legs[-1][-1], hop):
                    legs.append([])
                legs[-1].append(hop)
            self._by_route[route] = [self._path(tuple(leg)) for leg in legs]
        return self._by_route[route]

    def _hops(self, route: tuple[str, ...], where: Where) -> list[Hop]:
        places, stops = self._tracks.places, self._tracks.stops
        for name in route:
            if name not in places and name not in stops:
                need("place or stop", name, [*places, *stops], where)
        for index, name in enumerate(route):
            if name in stops and not (
                0 < index < len(route) - 1 and route[index - 1] == route[index + 1]
            ):
                raise InputError(
                    f"a route may name the stop {name} only to turn back there",
                    f"Write it like [a, {name}, a]; to call there, list it under `calls`.",
                    where=where,
                )
        hops = []
        for origin, to in pairwise(route):
            if origin not in stops and to not in stops:
                hops.append(Hop(*self._tracks.between(origin, to, where), origin, to))
                continue
            stop, place = (origin, to) if origin in stops else (to, origin)
            section = stops[stop][0]
            if place not in (section.origin, section.to) or section.track == "double":
                raise InputError(
                    f"a tram from {place} cannot turn back at {stop}",
                    "It can turn at a stop on a single track that begins there.",
                    where=where,
                )
            outward = 1 if place == section.origin else -1
            hops.append(Hop(section.id, outward if to == stop else -outward, origin, to))
        return hops

    def _turns(self, arriving: Hop, leaving: Hop) -> bool:
        place = self._tracks.places.get(arriving.to)
        if place is None or arriving.section == leaving.section:
            return True
        return bool(place.length) and place.sides[arriving.section] == place.sides[leaving.section]

    def _path(self, hops: tuple[Hop, ...]) -> Path:
        if hops in self._by_hops:
            return self._by_hops[hops]
        steps: list[Step] = []
        halts: list[Halt] = []
        x = 0.0

        def lay(track: str, length: float, heading: int) -> None:
            nonlocal x
            steps.append(Step(track=track, start=x, length=length, heading=heading))
            x = round(x + length, 6)

        def reach(name: str, section: str, *, leaving: bool) -> None:
            place = self._tracks.places[name]
            halts.append(Halt(place=name, start=x, length=place.length))
            if place.length:
                back = place.sides[section] != leaving
                own = back and place.roads > 1
                lay(road_name(name, 2 if own else 1), place.length, -1 if back and not own else 1)

        if hops[0].origin in self._tracks.places:
            reach(hops[0].origin, hops[0].section, leaving=True)
        for hop in hops:
            section = self._tracks.sections[hop.section]
            stops = section.stops[:: hop.heading]
            names = [stop.id for stop in stops]
            first = names.index(hop.origin) if hop.origin in names else 0
            last = names.index(hop.to) + 1 if hop.to in names else len(names)
            for stop in stops[first:last]:
                along = stop.at if hop.heading > 0 else section.length - stop.at
                halts.append(Halt(place=stop.id, start=round(x + along, 6), length=0))
            if section.double:
                lay(track_name(section.id, hop.heading), section.length, 1)
            else:
                lay(section.id, section.length, hop.heading)
            if hop.to in self._tracks.places:
                reach(hop.to, hop.section, leaving=False)
        path = Path(id=self._name(hops), steps=tuple(steps), halts=tuple(halts))
        self.paths[path.id] = self._by_hops[hops] = path
        return path

    def _name(self, hops: tuple[Hop, ...]) -> str:
        """A name that depends on this path alone, whatever other trams the scenario has."""
        checksum = zlib.crc32(repr([tuple(hop) for hop in hops]).encode())
        return f"{hops[0].origin}>{hops[-1].to}:{checksum:08x}"
