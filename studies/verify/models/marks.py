"""A train's route as the search sees it: the places at which it meets a signal or works a track."""

from __future__ import annotations

from typing import NamedTuple

from ....schemas.errors import InputError
from ....schemas.layout import Entry, Layout
from ..routes import Going, Route
from ..section import SectionUnderTest

TRAIN_LENGTH = 10.0


class Mark(NamedTuple):
    """A place of the train's front at which something happens."""

    x: float
    entry: Entry | None
    closed: frozenset[str]
    """The contactors that it works from here on."""
    within: frozenset[Going]
    """The sections that it is on from here on, or has authority for."""
    blocks: frozenset[Going]
    """The same, but that each block of a double line has a name of its own, and no heading."""
    arrives: str | None
    """The place at which it comes out of a section here."""
    siding: str | None
    """The man whose siding is here."""


def lay_out(bench: SectionUnderTest) -> list[list[Mark]]:
    """The marks of each route. One that begins with no entry is entered on sight."""
    found = [_marks(route, bench.layout) for route in bench.routes]
    signalled = {going[0] for marks in found if marks[0].entry for going in marks[0].within}
    for route, marks in zip(bench.routes, found, strict=True):
        late = any(mark.entry for mark in marks) and bench.line.simple
        if not marks[0].entry and (
            late or signalled.isdisjoint(each.going[0] for each in route.stretches)
        ):
            roles = {name: role for role, name in bench.line.names.items()}
            raise InputError(
                f"a train from {roles[route.places[0]]} needs no authority to enter",
                "To be verified, an end needs one of `entries` before any track or contactor.",
            )
    return found


def _marks(route: Route, layout: Layout) -> list[Mark]:
    gates = {gate.x: gate for gate in route.gates if gate.entry}
    ends = {going: high for going, _, high in route.stretches}
    arrivals = {}
    for gate in gates.values():
        name, heading = gate.covers[-1]
        section, out = layout.sections[name], round(ends[name, heading] + TRAIN_LENGTH, 2)
        arrivals[out] = section.to if heading > 0 else section.origin
    sidings = {
        round(route.stops[post.siding], 2): post.id
        for post in layout.signalmen.values()
        if post.siding and post.siding in route.stops
    }
    places = {*gates, *arrivals, *sidings, *(x for span in route.spans for x in span[:2])}
    places.add(round(route.stretches[-1].high + TRAIN_LENGTH, 2))
    if not any(x <= route.stretches[0].low for x in gates):
        places.add(route.stretches[0].low)
    marks = []
    for x in sorted(places):
        given = [going for gate in gates.values() if gate.x <= x for going in gate.covers]
        within = frozenset(
            going
            for going, low, high in route.stretches
            if x < high and (going in given or low <= x)
        )
        blocks = frozenset(
            (f"{going} {given.count(going)}", 0) if layout.sections[going[0]].double else going
            for going in within
        )
        closed = frozenset(
            span.strip.contactor for span in route.spans if span.low <= x < span.high
        )
        entry = gates[x].entry if x in gates else None
        marks.append(Mark(x, entry, closed, within, blocks, arrivals.get(x), sidings.get(x)))
    return marks
