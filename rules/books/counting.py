"""The K-2 bulletin: any number of cars may follow, each when the disc changes for it."""

from __future__ import annotations

from ..aspects import Lights
from ..base import Decision, RuleBook


class Counting(RuleBook):
    name = "counting"
    procedure = "contactor"
    keeps_green_through_outage = True  # the wheel keeps its count without power

    def at_signal(self, lights: Lights, *, mine: bool) -> Decision:
        if lights.red:
            return Decision.WAIT
        # A second contact would count him in twice.
        return Decision.GO_WITHOUT_CONTACT if lights.green and mine else Decision.SET

    def remembers(self, lights: Lights) -> bool:
        """The box flashes red as each car counts out, and then shows the same disc as before."""
        return not lights.red
