"""Links a circuit closer to the signals that work it, which belong to the circuits beyond."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...rules.base import rule_book
from ...schemas.layout import Circuit, Contactor, Entry
from .tracks import Tracks


class Closer(NamedTuple):
    """A contactor that is worked by the signals beyond a section's end."""

    contactor: str
    section: str
    place: str


def link_closers(
    closers: Sequence[Closer],
    contactors: dict[str, Contactor],
    circuits: Mapping[str, Circuit],
    entries: Sequence[Entry],
    tracks: Tracks,
) -> None:
    """Give each closer's contactor its signals. It has none at a terminus, or where lines divide."""
    signals: dict[tuple[str, int], list[Entry]] = defaultdict(list)
    for entry in entries if closers else ():
        if rule_book(circuits[entry.circuit].working).procedure == "signal":
            signals[entry.going[0]].append(entry)
    for closer in closers:
        boxes = _through_station(closer.section, closer.place, signals, tracks)
        contactor = contactors[closer.contactor]
        contactors[contactor.id] = contactor.model_copy(update={"repeats": boxes})


def _through_station(
    section: str, place: str, signals: Mapping[tuple[str, int], list[Entry]], tracks: Tracks
) -> tuple[str, ...]:
    """The signals that a train meets on leaving a section, up to the next departure signal."""
    boxes: list[str] = []
    while True:
        here = tracks.places[place]
        onward = [
            name
            for name, side in here.sides.items()
            if name != section and (side != here.sides[section] or not here.length)
        ]
        if len(onward) != 1:
            return ()
        ahead = tracks.sections[section := onward[0]]
        heading = 1 if ahead.origin == place else -1
        met = [
            box for each in signals[section, heading] if not each.intermediate for box in each.boxes
        ]
        # A station's yard has a signal at its outer end only.
        in_a_yard = not signals[section, -heading] and not here.length
        out_of_a_yard = bool(signals[section, -heading]) and not signals[section, heading]
        if not (met or out_of_a_yard) or not set(met).isdisjoint(boxes):
            return ()
        boxes += met
        if not (in_a_yard or out_of_a_yard):
            return tuple(boxes)
        place = ahead.to if heading > 0 else ahead.origin
