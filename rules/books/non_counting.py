"""Ballarat's instructions of 1937: one tram to a section, on a green that it set itself."""

from __future__ import annotations

from ..aspects import Lights
from ..base import Decision, RuleBook


class NonCounting(RuleBook):
    name = "non-counting"
    procedure = "contactor"
    never_green_beside_red = True  # a car that sets against the red is to get no green at all

    def at_signal(self, lights: Lights, *, mine: bool) -> Decision:
        if lights.red:
            return Decision.WAIT
        if lights.green:
            return Decision.GO if mine else Decision.FOLLOW
        return Decision.SET
