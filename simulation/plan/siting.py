"""Where contactors hang, so that the longest vehicle can use them. Its wheel is at its middle.

A netlist gives each distance for an 80 m loop. It grows with the loop up to the `furthest`, and
further if a vehicle needs that. A `loop` of length 0 is a junction.
"""

from __future__ import annotations

from math import inf

from ...agents.line.features import CLEARANCE
from ...schemas.scenario import LOOP_LENGTH

TAIL_CLEAR = 0.5
"""How far its rear is past the points when a vehicle restores its signal."""
STOPPING = 4.0
"""What a vehicle needs to stop in, from 6 mph, when it gets no signal."""


def before_points(
    distance: float, loop: float, vehicle: float, strip: float, furthest: float = inf
) -> float:
    """A setting contactor, which must leave room to stop short of the points."""
    spare = loop - vehicle - 2 * (strip + CLEARANCE) if loop else STOPPING / 0.4
    stopping = min(max(0.4 * spare, CLEARANCE), STOPPING)
    return max(_scaled(distance, loop, furthest), vehicle / 2 + strip + CLEARANCE + stopping)


def after_points(
    distance: float, loop: float, vehicle: float, strip: float, furthest: float = inf
) -> float:
    """A restoring contactor, which a vehicle must not reach until it is clear of the points."""
    clear = vehicle / 2 + TAIL_CLEAR
    if loop:  # it must still be able to get past it
        clear = min(clear, loop - CLEARANCE - vehicle / 2 - strip - 0.05)
    return max(_scaled(distance, loop, furthest), clear)


def _scaled(distance: float, loop: float, furthest: float) -> float:
    return min(distance * (loop / LOOP_LENGTH or 1), max(distance, furthest))
