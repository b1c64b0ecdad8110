"""Limits the commands that stir a whole network, of which a few cost as much as thousands of others."""

from __future__ import annotations

from collections import Counter
from math import ceil
from time import monotonic

from ...schemas.errors import InputError
from ...schemas.events import Action
from ...schemas.layout import Layout

BOXES_PER_SECOND = 50
BOXES_AT_ONCE = 400
FEWEST_AT_ONCE = 3
"""However large the network, the power can be cut and restored and the signals reset."""

_SUPPLY = ("power_off", "power_dip", "low_voltage", "repair")


class WideCommands:
    """An allowance that is counted in the signal boxes that a command reaches.

    Commands for one wire, box or tram do not draw on it, and so are never crowded out.
    """

    def __init__(self, layout: Layout) -> None:
        self._boxes = len(layout.boxes)
        self._fed = Counter(box.feed for box in layout.boxes.values())
        self._most = max(BOXES_AT_ONCE, FEWEST_AT_ONCE * self._boxes)
        self._allowance: float = self._most
        self._counted = monotonic()

    def check(self, action: Action) -> None:
        """Raises `InputError` if the command must wait."""
        now = monotonic()
        earned = (now - self._counted) * BOXES_PER_SECOND
        self._allowance, self._counted = min(self._most, self._allowance + earned), now
        if (short := self._reach(action) - self._allowance) > 0:
            remedy = f"Try again in {ceil(short / BOXES_PER_SECOND)} s."
            raise InputError("too many commands for the whole network", remedy)

    def count(self, action: Action) -> None:
        """Charge for a command that has been accepted."""
        self._allowance -= self._reach(action)

    def _reach(self, action: Action) -> int:
        if action.target is None:
            return self._boxes if action.do in (*_SUPPLY, "reset") else 0
        return self._fed[action.target] if action.do in _SUPPLY else 0
