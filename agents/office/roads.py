"""Which road of a loop a tram is given."""

from __future__ import annotations

from math import fsum

from .journeys import Journey
from .outlook import SPACING, Outlook
from .register import Claim, Register
from .wishes import Wait, Wish

LEAVING_S = 30.0
"""A tram that is booked to start within this time is not worth taking another road for."""


def best_roads(
    register: Register, outlook: Outlook, wish: Wish, wishes: dict[str, Wish], now: int
) -> list[int] | Wait:
    """The roads that a tram could be given, best first.

    It keeps to its own if that is empty, or if it need not wait for those that are on it.
    """
    journey, first = wish.journey, wish.first
    ranked, blockers = list[tuple[int, int]](), list[tuple[bool, int, str]]()
    for road, (track, heading) in enumerate(wish.stride.roads):
        queue = [each for each in register.queues[track] if each.journey is not journey]
        leaving = all(
            each.heading == heading and _is_leaving(register, each, wishes, now) for each in queue
        )
        other = obstacle(register, journey, first, road)
        if wish.joining and other and leaving and not road:
            return Wait("room", other.journey.tram)
        if other or not (wish.joining or outlook.fits(journey, first, road)):
            # One that faces it may be waiting for it, and is not the one to make room.
            for each in [other] if other else queue[-1:]:
                blockers.append((each.heading != heading, road, each.journey.tram))
        elif not road and (leaving or (first == journey.last and _has_room(queue, wish))):
            ranked.append((0, road))
        else:
            ranked.append((2 if queue else 1, road))
    if ranked:
        return [road for _, road in sorted(ranked)]
    return Wait("room", min(blockers)[2] if blockers else None)


def _has_room(queue: list[Claim], wish: Wish) -> bool:
    """Whether it fits behind those on a road. The outlook forgets one that lays over on double track."""
    front = wish.stride.stand - fsum(each.journey.length + SPACING for each in queue)
    return front >= wish.journey.length


def obstacle(register: Register, journey: Journey, first: int, road: int) -> Claim | None:
    """A tram that keeps another from being given a road just now, whatever room there is."""
    track, heading = journey.strides[first].roads[road]
    entry = register.entries.get(journey.tram)
    origin = entry.claims[-1].track if entry and entry.claims else None
    for other in reversed(register.queues[track]):
        if other.journey is journey:
            continue
        if other.heading != heading or not (other.entered or (first and other.origin == origin)):
            return other
        # A tram is put on only where all that are there will have gone by, ahead of it.
        if not first and register.entries[other.journey.tram].asked <= other.stride:
            return other
    return None


def _is_leaving(register: Register, claim: Claim, wishes: dict[str, Wish], now: int) -> bool:
    """Whether a tram on a road means to go on from it at once."""
    journey = claim.journey
    wish = wishes.get(journey.tram)
    if register.entries[journey.tram].asked > claim.stride or (wish and wish.first > claim.stride):
        return True
    return not claim.stride and journey.departs < now / 1000 + LEAVING_S
