"""Approaching a railway's fixed signal, with the section's token if it has one."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER
from ...rules.aspects import STEADY_MS
from ...rules.base import Decision
from ...schemas.layout import Circuit, Entry
from ...schemas.messages import Status
from ..line.features import CLEARANCE, Gate
from ..line.motion import NEAR
from .controls import RUNNING, Controls
from .procedure import Clearance, Procedure, SetBack
from .sight import Sight
from .tokens import Tokens
from .voice import Voice

ASK_AGAIN_MS = 60_000
"""How long a driver stands at a signal before he whistles for it again, and reads his token."""


class SignalProcedure(Procedure):
    """Owns what one signal has taught him about the next, and his progress at this one."""

    _gate: Gate
    _entry: Entry

    def __init__(self, controls: Controls, sight: Sight, voice: Voice, tokens: Tokens) -> None:
        super().__init__(controls, sight, voice)
        self._tokens = tokens
        self._expects_clear = False
        """The last signal showed that the next is off."""
        self._tripped_at: Gate | None = None
        """The last signal that he ran past. He takes care not to do so twice."""
        self._ask_at = 0
        self._had_leave = False
        """The office has let him ask the signalman, so an authority that he gets is good."""

    async def approach(self, gate: Gate, onward: float) -> Clearance | SetBack:
        entry, circuit = gate.entry, gate.circuit
        assert entry is not None and circuit is not None
        self._gate, self._entry, self._ask_at, self._had_leave = gate, entry, 0, False
        self._expects_clear = self._expects_clear and entry.intermediate
        self._signals.watch(entry.boxes)
        self._sight.watch_for_pilots(() if entry.intermediate else gate.sections[0][:1])
        try:
            if not await self._obey(circuit, onward):
                return await self._after_overrun()
            if self._voice.is_piloted(gate.sections[0][0]):
                return self._under_orders()
        finally:
            self._voice.stop_waiting()
            self._signals.watch(())
            self._sight.watch_for_pilots(())
        if entry.signalman:
            self._tokens.pass_signal(entry.signalman)
        if not entry.intermediate and circuit.signalmen:
            self._tokens.enter(circuit, gate.way.places[0])
        return Clearance()

    async def _after_overrun(self) -> Clearance | SetBack:
        """Among automatic signals, setting back "is prohibited ... except in special circumstances"."""
        gate, voice, controls = self._gate, self._voice, self._controls
        if self._car.course.is_among_automatics(gate):
            voice.stop_waiting()
            controls.aim(self._car.x)
            voice.report((gate.sections[0][0],), "overrun")
            while not (voice.may_set_back or voice.pilot_word):
                await controls.wait()
            if voice.pilot_word:
                self._tokens.surrender()
                return Clearance(Status(doing="on_order", box=gate.boxes[0]), cautious=True)
        return SetBack(gate.wait, Status(doing="setting_back"))

    def _keep_to_medium_speed(self, lamps: set[str], circuit: Circuit) -> None:
        """It holds as far as the next signal, or the far end of the next loop."""
        gate, course = self._gate, self._car.course
        if lamps.isdisjoint(circuit.medium) and lamps.isdisjoint(circuit.reduce):
            return
        signals = (each for each in course.limits if each > gate.limit)
        loops = (way.end for way in course.berths if way.end > gate.limit)
        end = min(next(signals, course.stops[-1]), next(loops, course.stops[-1]))
        start = end if lamps.isdisjoint(circuit.medium) else gate.limit
        self._controls.restrict(start, max(end, start + CLEARANCE), circuit.medium_speed)

    def _under_orders(self) -> Clearance:
        """A pilotman is authority enough. On a written order he goes at caution to a signal that is off."""
        gate = self._gate
        self._tokens.surrender()
        if self._voice.pilot_word == "follow_pilot":
            return Clearance(Status(doing="piloted", section=gate.sections[0][0]))
        stop = next((box for box in gate.boxes if self._off_since(box) is None), None)
        if stop is None:
            return Clearance(RUNNING, cautious=False)
        return Clearance(Status(doing="on_order", box=stop), cautious=True)

    async def _obey(self, circuit: Circuit, onward: float) -> bool:
        """Returns, once he is past the signal, whether he had leave to pass it."""
        car, controls, gate = self._car, self._controls, self._gate
        sighting = gate.limit - max(gate.way.track.sight, gate.limit - gate.wait)
        # He is past once his leading axle is on the far side, where it works the track circuit.
        passing = max(min(onward, gate.limit + 1.5), gate.limit + 0.1)
        onward = max(onward, passing)
        lamps, going = set[str](), False
        while car.x < passing - NEAR:
            wake = NEVER
            if car.x < sighting - NEAR:
                going, reason = self._expects_clear, None
            elif going and controls.stopping_point(hard=True) > gate.limit:
                reason = None  # too late to stop, whatever it shows now
            else:
                lamps = {lamp for box in gate.boxes for lamp in self._signals.lights(box).lamps}
                going, reason, wake = self._consider(passing)
                self._keep_to_medium_speed(lamps, circuit)
            self._head_for(onward, going=going)
            controls.show(reason if going or car.standing else None)
            await controls.wait(wake, reaching=sighting if car.x < sighting - NEAR else passing)
        self._expects_clear = going and not lamps.isdisjoint(circuit.clear)
        # For a train under orders, the train stop is keyed down.
        tripped = not (
            lamps.isdisjoint(circuit.trips) or self._voice.is_piloted(gate.sections[0][0])
        )
        if tripped or not going:
            await self._stop_beyond(tripped=tripped)
        return going and not tripped

    def _consider(self, passing: float) -> tuple[bool, Status | None, int]:
        """With the signal in sight: whether he may go, what he is doing, and when to look again."""
        car, gate, voice = self._car, self._gate, self._voice
        section = gate.sections[0][0]
        if voice.is_piloted(section):
            manner, cautious, _ = self._under_orders()
            if manner and manner != self._controls.manner:
                self._controls.run_as(manner, cautious=cautious)
            return True, None, NEVER
        reason, wake = self._reason_to_stop()
        if checkpoint := car.course.checkpoint_at.get(gate):
            if voice.requests.next is not checkpoint:  # he has yet to be given the road up to it
                return False, None, NEVER
            if (piloted := self._sight.pilots[section]) not in (None, car.id):
                self._tokens.surrender()
                voice.requests.waiting(checkpoint.way.index)
                self._had_leave, self._ask_at = False, 0
                return (
                    False,
                    Status(doing="waiting_oncoming", section=section, other=piloted),
                    NEVER,
                )
            if voice.requests.ready(checkpoint.way.index):
                self._had_leave = True
            elif not (self._had_leave and (reason is None or self._tokens.has_authority())):
                self._tokens.withdraw()
                voice.stop_waiting()
                self._ask_at, objection = 0, voice.requests.objection
                return False, objection, NEVER if objection else voice.requests.answer_due
        if reason is None:
            return True, None, NEVER
        wake = min(wake, self._ask(passing))
        if reason.box and "pass_red" in car.faults and self._tripped_at is not gate:
            return True, Status(doing="passing_red", box=reason.box), wake
        if car.standing and car.x > gate.wait - CLEARANCE and not car.disabled():
            wake = min(wake, voice.keep_waiting((section,)))
        return False, reason, wake

    def _ask(self, passing: float) -> int:
        """Whistle for the signal if he is the first at it. Returns when to think of that again."""
        now, signalman = self._car.now, self._entry.signalman
        if any(each.sign > 0 and each.high <= passing for each in self._sight.trams_ahead()):
            return now + STEADY_MS
        if signalman and now >= self._ask_at:
            self._tokens.ask(signalman, again=bool(self._ask_at))
            self._ask_at = now + ASK_AGAIN_MS
        return self._ask_at if signalman else NEVER

    async def _stop_beyond(self, *, tripped: bool) -> None:
        controls, self._tripped_at = self._controls, self._gate
        if tripped:
            controls.aim(controls.stopping_point(hard=True))
        box = self._gate.boxes[0] if self._gate.boxes else None
        controls.show(Status(doing="tripped" if tripped else "overran", box=box))
        while not self._car.standing or self._car.disabled():
            await controls.wait()

    def _head_for(self, onward: float, *, going: bool) -> None:
        car, controls, gate = self._car, self._controls, self._gate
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

    def _reason_to_stop(self) -> tuple[Status | None, int]:
        """Why he may not pass, and when to look again. A signal must have been off for a moment."""
        if self._entry.token and not self._tokens.has_authority():
            return Status(doing="waiting_authority", section=self._gate.sections[0][0]), NEVER
        for box in self._gate.boxes:
            off = self._off_since(box)
            steady = NEVER if off is None else off + STEADY_MS
            if self._car.now < steady:
                return Status(doing="waiting_red", box=box), steady
        return None, NEVER

    def _off_since(self, box: str) -> int | None:
        """Since when a signal has shown one proceed aspect or another, if it does now."""
        book, since = self._gate.book, None
        assert book is not None
        for time, lights in self._signals.changes[box]:
            if book.at_signal(lights, mine=False) is not Decision.GO:
                since = None
            elif since is None:
                since = time
        return since
