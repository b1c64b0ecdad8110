"""What an errand that has been done means for one box."""

from __future__ import annotations

from collections.abc import Collection

from ...circuits.box import BoxCircuit
from ...circuits.mechanisms import Position, Tokens
from ...schemas.messages import Errand

_PUT_AT_REST = {
    "reset": ("relay", "counter"),
    "put_back": ("relay", "counter"),
    "restore": ("relay", "counter", "lever"),
    "carry": (),
}


def is_done_at(errand: Errand, box: str) -> bool:
    return errand.state == "done" and (not errand.boxes or box in errand.boxes)


def moves_for(
    errand: Errand, box: str, circuit: BoxCircuit, seized: Collection[str]
) -> dict[int, Position]:
    """Where it leaves the box's parts, by number. No lock resists it, but a seized part does."""
    moves: dict[int, Position] = {}
    for number, part in enumerate(circuit.moving if is_done_at(errand, box) else ()):
        if part.kind in _PUT_AT_REST[errand.job] and part.id not in seized:
            moves[number] = circuit.rest[number]
        elif part.kind == "magazine" and (name := f"{box}.{part.id}") in errand.tokens:
            moves[number] = Tokens(errand.tokens[name])
    return moves
