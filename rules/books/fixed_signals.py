"""Railway working: a driver obeys the signals that he is shown, and takes a dark one as at stop."""

from __future__ import annotations

from ..aspects import Lights
from ..base import Decision, RuleBook


class FixedSignals(RuleBook):
    name = "fixed-signals"
    procedure = "signal"
    drivable = False  # the cab has no way to ask a signalman, or to carry a token

    def at_signal(self, lights: Lights, *, mine: bool) -> Decision:
        return Decision.GO if lights.green else Decision.WAIT
