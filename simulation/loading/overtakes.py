"""Warns of a trip that is booked to pass another where it cannot."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ...schemas.errors import InputError
from ...schemas.layout import Place
from .bookings import Bookings, Spell, Stage, more_times, spells

MARGIN = 5.0
"""Seconds. A trip that gains less than this on another is only following it closely."""


def overtakes(bookings: Bookings) -> Iterator[InputError]:
    """One warning for each place, and for each way over a section."""
    for name, stays in bookings.stays.items():
        place = bookings.layout.places[name]
        if not place.free_roads or place.roads == 1:
            found = [pair for stages in _by_way(place, stays) for pair in _passed(stages)]
            if found:
                yield _warning(bookings, found, *_at(place))
    for (section, _), runs in bookings.runs.items():
        if found := list(_passed(runs)):
            remedy = "It will have to follow; time it to go first, or to leave later."
            yield _warning(bookings, found, f"within section {section}", remedy)


def _by_way(place: Place, stays: list[Stage]) -> Iterator[list[Stage]]:
    """The stays of vehicles that go on, in groups that come in on one track."""
    groups: dict[int | str, list[Stage]] = defaultdict(list)
    for stay in stays:
        if stay.came_by and stay.goes_by:
            side = place.sides[stay.came_by]
            if not place.length:
                groups[stay.came_by].append(stay)
            elif side != place.sides[stay.goes_by]:
                groups[side].append(stay)
    yield from groups.values()


def _passed(stages: list[Stage]) -> Iterator[tuple[Spell, Spell]]:
    """Each spell that begins after another and ends before it, after the last such to end."""
    lengths = [stage.ends - stage.begins for stage in stages]
    if max(lengths) - min(lengths) <= MARGIN:
        return
    slowest = ahead = None
    for spell in spells(stages):
        if slowest and slowest.begins < spell.begins:  # of two that leave together, either may lead
            ahead = slowest
        if ahead and spell.ends + MARGIN < ahead.ends and ahead.trip.tram != spell.trip.tram:
            yield ahead, spell
        if not slowest or spell.ends > slowest.ends:
            slowest = spell


def _at(place: Place) -> tuple[str, str]:
    retime = "It will have to follow; time it to go first"
    if not place.length:
        return f"at the junction {place.id}", f"{retime}."
    if place.roads == 1:
        return f"at {place.id}, which has one road", f"{retime}, or to pass elsewhere."
    where = f"at {place.id}, a tramway's through loop with one road each way"
    return where, f"{retime}, or to leave later."


def _warning(
    bookings: Bookings, found: list[tuple[Spell, Spell]], where: str, remedy: str
) -> InputError:
    slow, fast = min(found, key=lambda pair: pair[1].begins)
    return InputError(
        f"trip {fast.trip.id} is booked to overtake trip {slow.trip.id} {where}, "
        f"by {bookings.clock(fast.ends)}{more_times(len(found) - 1)}",
        remedy,
        where=bookings.where(fast.trip),
    )
