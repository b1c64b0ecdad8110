"""Describes the errands of linemen, and of drivers who put a signal back, in plain words."""

from __future__ import annotations

from .layout import Layout
from .messages import Errand
from .netlist import Magazine
from .vehicles import listed


def describe_errand(circuit: str, errand: Errand, layout: Layout | None) -> str | None:
    """None for a stage of an errand that is not worth telling."""
    boxes = listed(errand.boxes or [circuit])
    match errand.job, errand.state:
        case "reset", "called":
            return f"a lineman is called to reset {boxes}"
        case "reset", "done":
            return f"the lineman resets {boxes}"
        case "put_back", "done":
            return f"the signal of {circuit} is put back by hand after a turn-back"
        case "restore", "done":
            return f"{boxes} {'are' if errand.boxes[1:] else 'is'} restored to normal working"
        case "carry", _ if _tokens_in_all(circuit, errand, layout) == 1:
            return _fetching_the_staff(circuit, errand)
        case "carry", _:
            return _carrying_tokens(circuit, errand)
    return None


def _fetching_the_staff(circuit: str, errand: Errand) -> str:
    if errand.state == "called":
        return f"the staff of {circuit} is at the wrong end, and is sent for"
    if errand.state == "dropped":
        return f"the staff of {circuit} need no longer be fetched"
    there = [_box(magazine) for magazine, count in errand.tokens.items() if count]
    return f"the staff of {circuit} is brought to {there[0] if there else 'the other end'}"


def _carrying_tokens(circuit: str, errand: Errand) -> str:
    if errand.state == "called":
        return f"a lineman is called to carry tokens between the magazines of {circuit}"
    if errand.state == "dropped":
        return f"the tokens of {circuit} need no longer be carried"
    counts = [f"{count} at {_box(magazine)}" for magazine, count in errand.tokens.items()]
    leaving = f", leaving {listed(counts)}" if counts else ""
    return f"the lineman carries tokens between the magazines of {circuit}{leaving}"


def _tokens_in_all(circuit: str, errand: Errand, layout: Layout | None) -> int:
    if layout is None or circuit not in layout.circuits:
        return sum(errand.tokens.values())
    designs = (layout.designs[layout.boxes[box].design] for box in layout.circuits[circuit].boxes)
    return sum(part.holds for each in designs for part in each.parts if isinstance(part, Magazine))


def _box(magazine: str) -> str:
    return magazine.rpartition(".")[0]
