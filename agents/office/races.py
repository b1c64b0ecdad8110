"""Two trams want one section from its two ends. If either may safely win, the signals decide."""

from __future__ import annotations

from .journeys import Journey
from .register import Claim, Register
from .regulation import Regulation
from .roads import obstacle
from .wishes import Wait, Wish


def let_race(
    register: Register, regulation: Regulation, wish: Wish, rivals: tuple[Claim, ...]
) -> Wait | None:
    """Give a tram leave although opposing ones have it too, or else say why it must wait."""
    journey, rival = wish.journey, rivals[0].journey
    strides = [journey.strides[each] for each in journey.stage(wish.first)]
    strides += [each.journey.strides[each.stride] for each in rivals]
    if any(each.single and each.circuit and not each.signalled for each in strides):
        return Wait("unsignalled", rival.tram)
    alone = all(each.journey is rival for each in rivals)
    if alone and wish.once(regulation.version, "race", _try, register, regulation, wish, rival):
        return None
    return Wait("jam", rival.tram)


def _try(register: Register, regulation: Regulation, wish: Wish, rival: Journey) -> bool:
    """Give the leave, with a road for each at its far end. Take it all back if the order matters."""
    journey, other = wish.journey, register.entries[rival.tram]
    had = other.granted
    register.grant(journey, wish.first, 0)
    roads = _set_aside(register, journey) and _set_aside(register, rival)
    if roads and (after := regulation.either_way(journey, rival)):
        regulation.adopt(*after)
        return True
    register.take_back(other, had)
    register.take_back(register.entries[journey.tram], wish.first - 1)
    register.take_upsets()  # all is as it was
    return False


def _set_aside(register: Register, journey: Journey) -> bool:
    """See that a tram has a road at the far end of its section. Returns whether it has."""
    last = register.entries[journey.tram].granted
    if last >= journey.last or not journey.strides[last].single:
        return True
    stride = journey.strides[last + 1]
    free = [
        (bool(register.queues[track]), road)
        for road, (track, _) in enumerate(stride.roads)
        if not (stride.single or obstacle(register, journey, last + 1, road))
    ]
    if not free or any(register.crossings[name] for name in stride.points):
        return False
    register.grant(journey, last + 1, min(free)[1], asked=False)
    return True
