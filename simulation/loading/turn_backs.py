"""Warns of turning back within a section, where the signalling or the vehicle does not suit it."""

from __future__ import annotations

from collections.abc import Iterator

from ...schemas.errors import InputError
from ...schemas.layout import Layout, Section, Trip
from .bookings import Bookings

_NO_TOKEN_TO_PUT_BACK = (
    "apb-approach-cleared", "apb-control-levers", "apb-normally-clear", "apb-normally-stop",
    "apb-searchlight", "apb-switch-out", "apb-unpaired",
    "three-position-block", "tyers-one-wire-block", "winters-block", "staff-and-ticket",
    "apb-medium-speed", "staff-and-ticket-siding", "winters-block-over-staff",
)  # fmt: skip
_SHORT_WORKING = "ballarat-short-working"


def turn_backs(bookings: Bookings) -> Iterator[InputError]:
    """One warning of each kind for each section and end, however many trips turn there."""
    layout, warned = bookings.layout, set[tuple[str, ...]]()
    for trip, section, entered_at, turns_at in _turns(layout):
        length, where = layout.trams[trip.tram].length, (*bookings.where(trip), "route")
        if length > section.length and (key := ("long", section.id, entered_at)) not in warned:
            warned.add(key)
            yield InputError(
                f"{bookings.vehicles.one(trip.tram)} is {length:g} m long, but turns back within "
                f"section {section.id}, which is only {section.length:g} m",
                "Shorten it, or turn it back at a loop.",
                where=where,
            )
        if turns_at in layout.places or (key := ("hand", section.id, entered_at)) in warned:
            continue
        warned.add(key)
        if section.circuit and (advice := _hand_work(layout, section, entered_at)):
            yield InputError(
                f"trip {trip.id} turns back at {turns_at}, within section {section.id}, where "
                f"{layout.circuits[section.circuit].system} must then be put right by hand",
                advice,
                where=where,
            )


def _turns(layout: Layout) -> Iterator[tuple[Trip, Section, str, str]]:
    """Each turning at a stop or a junction, with the place at which its section was entered."""
    for trip in layout.trips.values():
        for leg in trip.legs:
            if leg.joins == "turn":
                path = layout.paths[leg.path]
                section = layout.sections[layout.tracks[path.steps[0].track].of]
                back_to = section.to if path.steps[0].heading > 0 else section.origin
                yield trip, section, back_to, path.halts[0].place


def _hand_work(layout: Layout, section: Section, entered_at: str) -> str | None:
    """Advice, if the section's system is a bundled one that a turn-back leaves set."""
    circuit = layout.circuits[section.circuit or ""]
    slow = "That works, but takes time."
    if circuit.system in _NO_TOKEN_TO_PUT_BACK:
        return f"{slow} With `signalling: electric-staff` the token is simply put back."
    if circuit.system == "ballarat" and entered_at == section.origin:
        return f"{slow} With `signalling: {_SHORT_WORKING}` it restores its own signal."
    if circuit.system == _SHORT_WORKING and entered_at == layout.boxes[circuit.boxes[0]].place:
        return None
    return slow if circuit.system in ("ballarat", _SHORT_WORKING) else None
