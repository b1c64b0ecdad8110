"""Approaching a railway's fixed signal, with the section's token if it has one."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER
from ...rules.aspects import STEADY_MS
from ...rules.base import Decision
from ...schemas.layout import Circuit, Entry
from ...schemas.messages import Status
from ..line.course import Gate
from ..line.motion import NEAR
from .controls import Controls
from .procedure import Clearance, Procedure, SetBack
from .sight import Sight
from .tokens import Tokens
from .voice import Voice

ASK_AGAIN_MS = 60_000
"""How long a driver stands at a signal before he whistles for it again, and reads his token."""


class SignalProcedure(Procedure):
    """Owns what one signal has taught him about the next."""

    def __init__(self, controls: Controls, sight: Sight, voice: Voice, tokens: Tokens) -> None:
        super().__init__(controls, sight, voice)
        self._tokens = tokens
        self._expects_clear = False
        """The last signal showed that the next is off."""
        self._tripped_at: Gate | None = None
        """The last signal that he ran past. He takes care not to do so twice."""

    async def approach(self, gate: Gate, onward: float) -> Clearance | SetBack:
        entry, circuit = gate.entry, gate.circuit
        assert entry is not None and circuit is not None
        self._signals.watch(entry.boxes)
        try:
            if not await self._obey(gate, entry, circuit, onward):
                return SetBack(gate.wait, Status(doing="setting_back"))
        finally:
            self._signals.watch(())
        if entry.signalman:
            self._voice.tell(entry.signalman, "passed")
        if not entry.intermediate and circuit.signalmen:
            self._tokens.enter(circuit)
        return Clearance()

    async def _obey(self, gate: Gate, entry: Entry, circuit: Circuit, onward: float) -> bool:
        """Returns, once he is past the signal, whether he had leave to pass it."""
        car, controls = self._car, self._controls
        sight = car.layout.tracks[gate.sections[0][0]].sight
        sighting = gate.limit - max(sight, gate.limit - gate.wait)
        # He is past once his leading axle is on the far side, where it works the track circuit.
        passing = min(onward, gate.limit + 1.5)
        ask_at, lamps, going = 0, set[str](), False
        while car.x < passing - NEAR:
            wake = NEVER
            if car.x < sighting - NEAR:
                going, reason = self._expects_clear, None
            elif going and controls.stopping_point(hard=True) > gate.limit:
                reason = None  # too late to stop, whatever it shows now
            else:
                ahead = self._sight.trams_ahead()
                first = not any(each.sign > 0 and each.high <= passing for each in ahead)
                lamps = {lamp for box in entry.boxes for lamp in self._signals.lights(box).lamps}
                reason, wake = self._reason_to_stop(gate, entry)
                if not first:
                    wake = min(wake, car.now + STEADY_MS)
                elif reason and entry.signalman and car.now >= ask_at:
                    self._tokens.ask(entry.signalman, again=bool(ask_at))
                    ask_at = car.now + ASK_AGAIN_MS
                if reason and ask_at > car.now:
                    wake = min(wake, ask_at)
                going = reason is None
                heedless = "pass_red" in car.faults and self._tripped_at is not gate
                if reason and reason.box and heedless:
                    going, reason = True, Status(doing="passing_red", box=reason.box)
            self._head_for(gate, onward, going=going)
            controls.show(reason if going or car.standing else None)
            await controls.wait(wake, reaching=sighting if car.x < sighting - NEAR else passing)
        self._expects_clear = going and not lamps.isdisjoint(circuit.clear)
        tripped = not lamps.isdisjoint(circuit.trips)
        if tripped or not going:
            await self._stop_beyond(gate, tripped=tripped)
        return going and not tripped

    async def _stop_beyond(self, gate: Gate, *, tripped: bool) -> None:
        controls, self._tripped_at = self._controls, gate
        if tripped:
            controls.aim(controls.stopping_point(hard=True))
        box = gate.boxes[0] if gate.boxes else None
        controls.show(Status(doing="tripped" if tripped else "overran", box=box))
        while not self._car.standing or self._car.disabled():
            await controls.wait()

    def _head_for(self, gate: Gate, onward: float, *, going: bool) -> None:
        car, controls = self._car, self._controls
        fault, overrun = car.faults.get("overrun"), controls.overrun
        if going:
            goal, overrun = onward, 0
        elif car.standing and car.x > gate.wait:
            goal = car.x
        else:
            goal = gate.limit if controls.stopping_point() > gate.wait + 0.1 else gate.wait
            if fault and fault.distance and car.speed > 1 and self._tripped_at is not gate:
                overrun = fault.distance
        if goal != controls.goal or overrun != controls.overrun:
            controls.aim(goal, overrun)

    def _reason_to_stop(self, gate: Gate, entry: Entry) -> tuple[Status | None, int]:
        """Why he may not pass, and when to look again. A signal must have been off for a moment."""
        if entry.token and not self._tokens.has_authority():
            return Status(doing="waiting_authority", section=gate.sections[0][0]), NEVER
        for box in entry.boxes:
            off = self._off_since(gate, box)
            steady = NEVER if off is None else off + STEADY_MS
            if self._car.now < steady:
                return Status(doing="waiting_red", box=box), steady
        return None, NEVER

    def _off_since(self, gate: Gate, box: str) -> int | None:
        """Since when a signal has shown one proceed aspect or another, if it does now."""
        assert gate.book is not None
        since = None
        for time, lights in self._signals.changes[box]:
            if gate.book.at_signal(lights, mine=False) is not Decision.GO:
                since = None
            elif since is None:
                since = time
        return since
