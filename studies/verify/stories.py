"""A trace in words."""

from __future__ import annotations

from .apparatus import Apparatus
from .nodes import Move
from .section import short
from .timing import RealTimes
from .trace import Step, Trace, held


def story(apparatus: Apparatus, trace: Trace, *, relays: bool) -> tuple[str, ...]:
    lines = []
    for (step, _), holding in zip(trace, held(trace), strict=True):
        if not isinstance(step, Step):
            lines += [_moved(apparatus, step)] * relays
        elif step.text and (relays or step.verb != "off"):
            lines.append(step.text + " during the contact" * bool(step.fault and holding))
    return tuple(lines)


def race(apparatus: Apparatus, timing: RealTimes, trace: Trace) -> str:
    """The overtaking by which a trace leaves what real timings allow."""
    if (found := timing.overtaking(trace)) is None:
        return "the relays move in an order that their timings do not allow"
    early, node = found
    timed = {move: f"{_moved(apparatus, move)} ({takes} ms)" for move, takes in node.pulls.items()}
    return f"{timed.pop(early)} before {', and before '.join(timed.values())}"


def _moved(apparatus: Apparatus, move: Move) -> str:
    return f"{short(apparatus.part(move))} {apparatus.told(move)}"
