"""Holds a run's track circuits for as long as the model's blocks are not known to be clear."""

from __future__ import annotations

import logging
from dataclasses import dataclass

from ...schemas.units import DAY
from .inputs import Input, Inputs
from .run_link import REPEAT_S, TICK_S, RunLink
from .wiring import Wiring

HOLD_S = 366 * DAY
"""A hold is a touch that outlasts any run, and a repair ends it."""
SETTLE_S = 2.0
"""Simulated time for a hold to work its way through the relays."""

logger = logging.getLogger("trolleywire")


@dataclass
class _Hold:
    sensors: list[Input]
    asked: bool | None = None
    """What the run was last asked for."""
    confirmed: bool = False
    out_of_turn: bool = False
    """Whether it was held for any reason but a train seen to run on to it."""
    waited_s: float = 0


class TrackCircuits:
    """Owns the holds in one run, and the judgement whether its signals allow for all of them."""

    def __init__(self, wiring: Wiring, inputs: Inputs, run: RunLink) -> None:
        self._inputs = inputs
        self._run = run
        self._automatic = wiring.automatic
        self._holds = {
            target: _Hold([inputs.sensors[name] for name in names])
            for target, names in wiring.track_circuits.items()
        }
        self._behind = bool(self._holds)
        self._unknown: set[str] = set()

    @property
    def in_step(self) -> bool:
        """False while the run's lamps may be showing proceed into an occupied block."""
        clock = self._run.clock
        moving = clock is not None and clock.state == "running" and not clock.paused
        return not self._holds or (moving and not self._behind)

    def update(self) -> None:
        settled = [self._keep(target, hold) for target, hold in self._holds.items()]
        self._behind &= not all(settled)

    def _keep(self, target: str, hold: _Hold) -> bool:
        """Ask for whatever one track circuit needs. Returns whether the signals allow for it."""
        reports = [self._inputs.trusted(each) for each in hold.sensors]
        occupied = any(report is not False for report in reports)
        clock, since = self._run.clock, self._run.touched_since(target, HOLD_S)
        settled = since is not None and clock is not None and clock.t >= since + SETTLE_S
        if hold.asked is None:
            hold.asked = since is not None
            hold.out_of_turn = occupied or hold.asked
        undone = occupied and hold.confirmed and since is None  # as by someone's `repair`
        overdue = hold.waited_s > REPEAT_S
        self._behind |= undone or overdue
        if None in reports or undone:
            hold.out_of_turn = True
        elif hold.out_of_turn and (settled or not occupied):
            hold.out_of_turn = False
            self._forget_direction(target)
        if occupied != hold.asked or undone or (overdue and not self._run.awaits(target)):
            self._ask(target, hold, occupied=occupied)
        elif occupied and since is not None:
            hold.confirmed, hold.waited_s = True, 0
        return settled or not occupied

    def _forget_direction(self, target: str) -> None:
        """Automatic signals take a hold for a passing train, and can latch for both directions."""
        circuit = self._automatic.get(target)
        if circuit and not self._run.awaits(circuit):
            self._run.insist({"do": "reset", "target": circuit})

    def tick(self) -> None:
        clock = self._run.clock
        if clock and (clock.paused or clock.state != "running"):
            self._behind = bool(self._holds)
            return
        for hold in self._holds.values():
            if hold.asked and not hold.confirmed:
                hold.waited_s += TICK_S
        sensors = (each for hold in self._holds.values() for each in hold.sensors)
        unknown = {each.name for each in sensors if self._inputs.trusted(each) is None}
        if unknown - self._unknown:
            names = ", ".join(sorted(unknown))
            logger.warning("these count as occupied until they report: %s", names)
        self._unknown = unknown

    def hold_all(self) -> None:
        """The bridge is ending, so the run will hear of no more trains."""
        for target, hold in self._holds.items():
            if not hold.asked:
                self._ask(target, hold, occupied=True)

    def _ask(self, target: str, hold: _Hold, *, occupied: bool) -> None:
        hold.asked, hold.confirmed, hold.waited_s = occupied, False, 0
        if occupied:
            self._run.insist({"do": "touch", "target": target, "for": f"{HOLD_S} s"})
        else:
            self._run.insist({"do": "repair", "target": target})
