"""Puts a new loop into a section, and finds by arithmetic where along it the loop does most."""

from __future__ import annotations

from collections.abc import Container, Iterator
from itertools import count, pairwise
from typing import NamedTuple

from ...schemas.errors import InputError
from ...schemas.layout import Layout
from ...schemas.scenario import Place, Section, Stop, Tram
from .arithmetic import Sums, sums
from .pattern import Pattern

SPARE = 20.0
"""A new loop, and the track left on each side of it, are this much longer than any vehicle."""
LEAST_SPARE = 8.0
HALVINGS = 6


class Site(NamedTuple):
    section: str
    at: float
    """The loop's middle, in metres from the section's `from` end."""
    length: float
    halt: str | None = None
    """The name of the stop that it takes the place of."""


class Proposal(NamedTuple):
    site: Site
    pattern: Pattern
    sums: Sums
    sides: tuple[float, float]
    """The loads of the stretches before and after the loop."""


class NoRoom(Exception):
    """A section cannot have a loop. The text says why, and follows the section's name."""


def propose(pattern: Pattern, layout: Layout, name: str) -> Proposal:
    """The site in a section that leaves the busier of its two sides least busy. Raises `NoRoom`."""
    section = layout.sections[name]
    if section.double:
        raise NoRoom("is double track already")
    if section.circuit not in (None, name):
        raise NoRoom(f"is part of circuit {section.circuit}, which is wired for its present places")
    longest = max(tram.length for tram in layout.trams.values())
    length = _loop_length(pattern, layout, longest)
    low = first = length / 2 + longest + SPARE
    high = last = section.length - low
    if high < low:
        raise NoRoom(f"is too short for a loop of {length:g} m")
    stops = [stop.at for stop in section.stops if low <= stop.at <= high]
    tried = []
    try:
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            tried.append(_proposal(pattern, Site(name, round(middle), length)))
            before, after = tried[-1].sides
            if abs(before - after) < 1:
                break
            low, high = (middle, high) if before < after else (low, middle)
        # At a stop the vehicles stand anyway, so a loop that takes it in adds no time.
        reach, middle = length / 2 - 1, min(tried, key=_busier_side).site.at
        for stop in sorted(stops, key=lambda stop: abs(stop - middle))[:2]:
            at = min(max(middle, stop - reach, first), stop + reach, last)
            tried.insert(0, _proposal(pattern, Site(name, round(at), length)))
    except InputError as error:
        if not tried:
            raise NoRoom(f"cannot be divided: {error.cause}") from None
    return min(tried, key=_busier_side)


def _busier_side(proposal: Proposal) -> int:
    return round(max(proposal.sides))


def with_loop(pattern: Pattern, site: Site) -> tuple[Pattern, tuple[str, str], Stop | None]:
    """The pattern with the loop in it, the section's two parts, and any stop that it replaces.

    The loop takes its length out of the section, so the line is no longer than it was.
    """
    network = pattern.line.network
    old = next(each for each in network.sections if each.id == site.section)
    taken = {
        *(each.id for each in network.sections),
        *(each.id for each in network.circuits),
        *(name for each in network.sections for name in (each.origin, each.to)),
        *(stop.id for each in network.sections for stop in each.stops),
    }
    loop, one, two = (_unused(word, taken) for word in ("new loop", "new before", "new after"))
    begins, ends = site.at - site.length / 2, site.at + site.length / 2
    before = tuple(stop for stop in old.stops if stop.at < begins)
    within = tuple(stop for stop in old.stops if begins <= stop.at <= ends)
    after = tuple(s.model_copy(update={"at": s.at - ends}) for s in old.stops if s.at > ends)
    parts = (
        old.model_copy(update={"id": one, "to": loop, "length": begins, "stops": before}),
        old.model_copy(
            update={"id": two, "origin": loop, "length": old.length - ends, "stops": after}
        ),
    )
    sections = [new for each in network.sections for new in (parts if each is old else [each])]
    places = (*network.places, Place(id=loop, length=site.length, feed=old.feed))
    network = network.model_copy(update={"sections": tuple(sections), "places": places})
    workings = tuple(
        each._replace(trip=_through(each.trip, parts, {stop.id for stop in within}))
        for each in pattern.workings
    )
    line = pattern.line.model_copy(update={"network": network})
    return Pattern(line, workings), (one, two), within[0] if within else None


def _proposal(pattern: Pattern, site: Site) -> Proposal:
    changed, parts, stop = with_loop(pattern, site)
    worked = sums(changed)
    before, after = (
        next((load for stretch, load in worked.loads.items() if part in stretch), 0.0)
        for part in parts
    )
    site = site._replace(halt=(stop.name or stop.id) if stop else None)
    return Proposal(site, changed, worked, (before, after))


def _loop_length(pattern: Pattern, layout: Layout, longest: float) -> float:
    """The line's usual length, or else that of its shortest loop that holds every vehicle."""
    lengths = sorted(place.length for place in layout.places.values())
    choices = (pattern.line.network.loop_length, *lengths)
    return next((each for each in choices if each >= longest + LEAST_SPARE), longest + SPARE)


def _through(trip: Tram, parts: tuple[Section, Section], replaced: Container[str]) -> Tram:
    """A trip that passes through the new loop, and calls there in place of the stops in it."""
    first, second = parts
    loop = first.to
    sides = dict.fromkeys((first.origin, *(stop.id for stop in first.stops)), -1)
    sides |= dict.fromkeys((second.to, *(stop.id for stop in second.stops)), 1)

    def route() -> Iterator[str]:
        yield trip.route[0]
        for origin, to in pairwise(trip.route):
            if sides.get(origin, 0) * sides.get(to, 0) < 0:
                yield loop
            yield loop if to in replaced else to

    calls = [c.model_copy(update={"at": loop}) if c.at in replaced else c for c in trip.calls]
    calls[1:] = [call for last, call in pairwise(calls) if not last.at == call.at == loop]
    return trip.model_copy(update={"route": tuple(route()), "calls": tuple(calls)})


def _unused(word: str, taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := f"{word} {number}") not in taken)
