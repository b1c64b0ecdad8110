"""Warns where a place has too few roads for what is booked there, or more than it can use."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from operator import le

from ...agents.tram.spacing import GAP
from ...schemas.errors import InputError
from ...schemas.layout import Place
from .bookings import Bookings, Spell, Stage, more_times, spells


def unused_roads(bookings: Bookings) -> Iterator[InputError]:
    for index, written in enumerate(bookings.plan.scenario.network.places):
        place = bookings.layout.places[written.id]
        if place.length and place.roads > 2 and not place.free_roads:
            yield InputError(
                f"{place.id} has {place.roads} roads, but a tramway's through loop uses only two, "
                "one each way",
                "Remove `roads`. More are used at a terminus, and under railway signalling.",
                where=("network", "places", index, "roads"),
            )


def crowded_loops(bookings: Bookings) -> Iterator[InputError]:
    """One warning for each loop whose roads are given out, at the first time that it is too full."""
    for name, stays in bookings.stays.items():
        place = bookings.layout.places[name]
        if place.free_roads and (found := next(_crowds(bookings, place, stays), None)):
            last, names = found
            who = bookings.vehicles.several(names[:6]) + ", with others," * (len(names) > 6)
            yield InputError(
                f"{who} are booked to be at {name} together at {bookings.clock(last.begins)}, "
                f"which is more than its {place.roads} road{'s' * (place.roads > 1)} "
                f"of {place.length:g} m can hold",
                "One must wait outside; give the loop more `roads`, or change the times.",
                where=bookings.where(last.trip),
            )


def impossible_crossings(bookings: Bookings) -> Iterator[InputError]:
    """One warning for each junction of single tracks, or loop of one road."""
    for name, stays in bookings.stays.items():
        place = bookings.layout.places[name]
        if place.length and place.roads > 1:
            continue
        if found := list(_crossings(bookings, place, stays)):
            first, second = found[0]
            what = "has one road" if place.length else "is a junction with no loop"
            yield InputError(
                f"opposing trips {first.trip.id} and {second.trip.id} are booked to cross at "
                f"{name}, which {what}, at {bookings.clock(second.begins)}"
                f"{more_times(len(found) - 1)}",
                "One must wait further back; time them to cross at a loop with two roads.",
                where=bookings.where(second.trip),
            )


def _crowds(
    bookings: Bookings, place: Place, stays: list[Stage]
) -> Iterator[tuple[Spell, list[str]]]:
    """Each arrival for which there is no room, with all the vehicles that are then there."""
    trams = bookings.layout.trams
    longest = max(trams[stay.trips[0].tram].length for stay in stays)
    if not _ever_more_than(place.roads * _to_a_road(place, longest), stays):
        return
    there: list[tuple[float, float, str]] = []
    taken = 0.0
    for spell in spells(stays):
        while there and there[0][0] <= spell.begins:
            taken -= heappop(there)[1]
        share = 1 / _to_a_road(place, trams[spell.trip.tram].length)
        heappush(there, (spell.ends, share, spell.trip.tram))
        taken += share
        if taken > place.roads + 1e-6:
            yield spell, sorted({name for _, _, name in there})


def _to_a_road(place: Place, length: float) -> int:
    """Short vehicles may stand one behind another."""
    return max(1, int(place.length // (length + GAP)))


def _ever_more_than(most: int, stays: list[Stage]) -> bool:
    """A count that ignores who they are, and so is much quicker."""
    arrivals = sorted([trip.depart + stay.begins for stay in stays for trip in stay.trips])
    leavings = sorted([trip.depart + stay.ends for stay in stays for trip in stay.trips])
    return any(map(le, arrivals[most:], leavings))


def _crossings(
    bookings: Bookings, place: Place, stays: list[Stage]
) -> Iterator[tuple[Spell, Spell]]:
    layout = bookings.layout

    def way(stay: Stage) -> tuple[int | str, ...]:
        """Its two sides of a loop, or its two single tracks at a junction; or else nothing."""
        if not stay.came_by or not stay.goes_by:
            return ()
        sections = stay.came_by, stay.goes_by
        if place.length:
            return tuple(place.sides[each] for each in sections)
        return () if any(layout.sections[each].double for each in sections) else sections

    ways = {id(stay): found for stay in stays if len(set(found := way(stay))) == 2}
    used = set(ways.values())
    opposed = (stay for stay in stays if ways.get(id(stay), ())[::-1] in used)
    last_out: dict[tuple[int | str, ...], tuple[float, Spell]] = {}
    for spell in spells(opposed):
        trip, own = spell.trip, ways[id(spell.stage)]
        half_passing = (place.length + layout.trams[trip.tram].length) / trip.speed / 2
        clear, other = last_out.get(own[::-1], (0.0, None))
        if other and clear > spell.begins - half_passing and other.trip.tram != trip.tram:
            yield other, spell
        if own not in last_out or spell.ends + half_passing > last_out[own][0]:
            last_out[own] = spell.ends + half_passing, spell
