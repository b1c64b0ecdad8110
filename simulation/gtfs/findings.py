"""Says in words what an import has worked out, for the terminal and for the scenario's comments."""

from __future__ import annotations

from collections.abc import Iterator

from .inference import Fitted
from .line import Place
from .stock import Stock
from .wording import count, printable


def reason(place: Place) -> str:
    """Why the line has this place."""
    reasons = [place.why] if place.why else []
    reasons += [count(place.crossings, "crossing")] * bool(place.crossings)
    reasons += [count(place.overtakes, "overtake")] * bool(place.overtakes)
    return ", ".join(reasons) or "divides the line, so that one can follow another"


def findings(fitted: Fitted, stock: Stock, vehicle: str) -> Iterator[str]:
    """The line from end to end, and what was assumed."""
    line, _, track = fitted
    yield "Worked out from the timetable:"
    listed = None
    for section in line.sections:
        ends = section.stations[0], section.stations[-1]
        if ends[1] == listed:
            ends = ends[::-1]
        if listed and ends[0] != listed:
            yield ""
        for end, station in enumerate(ends):
            if end:
                kind = "double" if section.double else "single"
                yield f"    | {kind} track, {track.along(section.stations)[-1] / 1000:.1f} km"
            if station != listed:
                place = line.places[station]
                kind = "block post" if place.roads == 1 else f"loop, {place.roads} roads"
                siding = " and a siding" * place.siding
                yield f"  {printable(station.name)}: {kind}{siding} ({reason(place)})"
        listed = ends[1]
    yield (
        f"Assumed: {stock.traction} {vehicle}s of {stock.length:g} m at up to {stock.speed:.4g} km/h, "
        f"loops of {stock.loop_length:g} m, sight of {stock.sight:g} m, and {stock.signalling} signalling."
    )
