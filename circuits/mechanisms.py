"""The moving parts of a box: their positions, and how a current or a hand moves them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..schemas.netlist import Contactor, Counter, Fuse, Lever, Magazine, Part, Relay
from ..schemas.units import ms


class Count(NamedTuple):
    """Where a counter stands."""

    cars: int = 0
    left: bool = False
    spent: bool = False
    """The present stroke of the counting-out relay has counted already."""


class Tokens(NamedTuple):
    """Where a magazine stands."""

    held: int


Position = str | Count | Tokens
Moving = Relay | Fuse | Contactor | Lever | Magazine | Counter


def positions(part: Part) -> tuple[str, ...]:
    """What a contact of this part may name in `when`. The first is where it rests."""
    match part:
        case Relay():
            return ("down", "normal", "reverse") if part.polarised else ("down", "up")
        case Fuse():
            return ("whole", "blown")
        case Contactor():
            return ("open", "closed")
        case Lever():
            return part.positions
        case Magazine():
            return ("empty", "holding", "even", "odd")
        case Counter():
            return ("zero", "counting", "right", "left")
    return ()


def rest(part: Moving) -> Position:
    if isinstance(part, Magazine):
        return Tokens(part.holds)
    return Count() if isinstance(part, Counter) else positions(part)[0]


def stands(position: Position) -> tuple[str, ...]:
    """The names that a contact's `when` can use for this position."""
    if isinstance(position, Count):
        return ("counting" if position.cars else "zero", "left" if position.left else "right")
    if isinstance(position, Tokens):
        return ("holding" if position.held else "empty", "odd" if position.held % 2 else "even")
    return (position,)


def describe(position: Position) -> str:
    """A position as messages give it: any count, then what `stands` says."""
    return (
        position if isinstance(position, str) else " ".join((str(position[0]), *stands(position)))
    )


def by_hand(part: Moving, wanted: str, box: Mapping[str, Position]) -> Position | None:
    """The position after a hand moves a lever, or takes or puts a token. None if it is locked."""
    position = box[part.id]
    if isinstance(part, Lever):
        needs, position = part.needs.get(wanted, {}), wanted
    elif isinstance(part, Magazine) and isinstance(position, Tokens):
        if wanted == "take" and not position.held:
            return None
        needs = part.needs if wanted == "take" else {}
        position = Tokens(position.held + (-1 if wanted == "take" else 1))
    else:
        return None
    free = all(not set(stands(box[name])).isdisjoint(allowed) for name, allowed in needs.items())
    return position if free else None


def urge(part: Moving, position: Position, amps: float) -> tuple[str, int] | None:
    """Where this current would move a part, and in how many milliseconds if it is held."""
    if isinstance(part, Fuse):
        blowing = position == "whole" and abs(amps) > part.blows_at
        return ("blown", ms(part.blows_in)) if blowing else None
    if not isinstance(part, Relay):
        return None
    side = ("normal" if amps > 0 else "reverse") if part.polarised else "up"
    if position == "down" or part.stays:
        picking = abs(amps) >= part.picks_at and side != position
        return (side, ms(part.picks_in)) if picking else None
    dropping = abs(amps) < part.drops_at or side != position
    return ("down", ms(part.drops_in)) if dropping else None


def turn(
    counter: Counter, count: Count, before: Mapping[str, Position], after: Mapping[str, Position]
) -> Count:
    """Where a counter stands once its relays have moved from `before` to `after`."""

    def up(relay: str | None) -> bool:
        return relay is not None and after[relay] != "down"

    cars, left, spent = count
    stroke = up(counter.counts_in) and before[counter.counts_in] == "down"
    if stroke and not up(counter.in_lock) and cars < counter.most:
        cars, left = cars + 1, cars > 0 and not left
    if not up(counter.counts_out):
        spent = False
    elif cars and not spent and not up(counter.out_lock):
        cars, spent = cars - 1, True
    return Count(cars, left and cars > 0, spent)
