"""Whose turn it is at the points. This is safety, not regulation."""

from __future__ import annotations

from typing import NamedTuple

from ..line.features import CLEARANCE
from ..line.gates import DECIDING
from .journeys import Journey
from .register import Claim, Register
from .wishes import Wait, Wish

REPLACING_MS = 10_000
"""A train is not let up to a fixed signal until it has had time to go back behind the last."""


class Conflicts(NamedTuple):
    """What stands between a tram and the single tracks and points that it asks for."""

    wait: Wait | None = None
    until: int | None = None
    """When that ends, if time alone will end it."""
    opposed: bool = False
    """An opposing tram is inside, and it is for the signals to keep this one out."""
    rivals: tuple[Claim, ...] = ()
    """Opposing trams that have leave, but have not gone in."""


def behind(register: Register, wish: Wish) -> Wait | None:
    """A tram cannot be given the road before one that is ahead of it."""
    entry = register.entries.get(wish.journey.tram)
    if entry is None or not entry.claims:
        return None
    mine = entry.claims[-1]
    queue = register.queues[mine.track]
    for other in reversed(queue[: queue.index(mine)]):
        if other.heading == mine.heading and other.journey is not wish.journey:
            going_on = register.entries[other.journey.tram].asked > other.stride
            return None if going_on else Wait("order", other.journey.tram)
    return None


def conflicts(register: Register, wish: Wish, now: int, *, regulating: bool) -> Conflicts:
    journey, rivals = wish.journey, list[Claim]()
    opposed, unsignalled = False, None
    entry = register.entries.get(journey.tram)
    origin = entry.claims[-1].track if entry and entry.claims else None
    for number in journey.stage(wish.first):
        stride = journey.strides[number]
        for name in stride.points:
            for other in register.crossings[name]:
                movement = other.journey.strides[other.stride].way.junction
                if movement != stride.way.junction and other.journey is not journey:
                    return Conflicts(Wait("order", other.journey.tram))
        (track, heading), turns = stride.roads[0], number in journey.turns
        home = turns and number > 0 and journey.strides[number - 1].roads[0][0] == track
        for other in (
            () if home or (stride.chosen and number == wish.first) else register.queues[track]
        ):
            tram, turning = other.journey.tram, other.stride in other.journey.turns
            if other.journey is journey or (turning and _is_way_home(register, other)):
                continue
            if (
                turning
                and other.entered
                and number > wish.first
                and _in_plain_view(journey, number)
            ):
                continue  # he will wait for it there, as for a shunter at Grenville Street
            if (turning and (other.heading == heading or _has_turned(other))) or (
                turns and other.heading == heading
            ):
                return Conflicts(Wait("turning" if turning else "order", tram))
            if other.heading == heading:
                if not other.entered and (other.origin != origin or wish.at_fixed_signal):
                    return Conflicts(Wait("order", tram))
                if _has_yet_to_set(register, other.journey):
                    return Conflicts(Wait("order", tram))
            elif not stride.single:
                return Conflicts(Wait("room", tram))
            elif not other.entered:
                rivals.append(other)
            elif regulating and entry and entry.backed_off == track:  # he has met it already
                return Conflicts(Wait("order", tram))
            elif stride.signalled or not _in_a_circuit(journey, number):
                opposed = True
            elif regulating:
                unsignalled = Wait("unsignalled", tram)
        origin = track
    if unsignalled:
        return Conflicts(unsignalled)
    last, tram = register.entered.get(wish.stride.roads[0], (-REPLACING_MS, ""))
    if wish.at_fixed_signal and now < last + REPLACING_MS and tram != journey.tram:
        return Conflicts(Wait("order", tram), last + REPLACING_MS)
    return Conflicts(opposed=opposed, rivals=tuple(rivals))


def _in_plain_view(journey: Journey, number: int) -> bool:
    """Whether a track has no signal, and a driver who comes up to it can see all of it."""
    before, stride = journey.strides[number - 1 : number + 1]
    sight = min(before.way.sight, stride.way.sight)
    return not stride.signalled and sight > stride.way.step.length + 2 * DECIDING + CLEARANCE


def _is_way_home(register: Register, claim: Claim) -> bool:
    """Whether this is the second claim of a tram that has yet to turn on the track."""
    claims = register.entries[claim.journey.tram].claims
    return any(each.track == claim.track for each in claims[: claims.index(claim)])


def _has_yet_to_set(register: Register, journey: Journey) -> bool:
    """Whether a follower could take the signal in the moment before this tram sets it again."""
    claims = register.entries[journey.tram].claims
    return any(journey.strides[each.stride].set_on_the_way and not each.entered for each in claims)


def _has_turned(claim: Claim) -> bool:
    strides = claim.journey.strides
    return claim.stride > 0 and strides[claim.stride - 1].course is not strides[claim.stride].course


def _in_a_circuit(journey: Journey, number: int) -> bool:
    """Track with no signalling at all is left to the drivers, so that what follows can be studied."""
    return journey.strides[number].circuit is not None
