"""Getting a signal at a loop with the trolley wheel, or looking before going where there is none."""

from __future__ import annotations

from enum import Enum, auto

from ...broker.kernel.agent import NEVER
from ...rules.aspects import STEADY_MS
from ...rules.base import Decision
from ...schemas.messages import Status
from ...schemas.units import ms
from ..line.features import CLEARANCE, Gate
from ..line.gates import DECIDING
from ..line.motion import NEAR
from .controls import RUNNING
from .lookout import Neighbour
from .procedure import Clearance, Procedure, SetBack

PATIENCE_MS = 5000
"""How long after the contactor he waits for a steady light."""
PUZZLED_MS = 2000
"""The longest that he takes to reverse when he does not get his signal."""
MOTORIST_MS = 60_000
"""How long he looks out for a passing motorist after an outage, before he goes without one."""
FLICKERS_BORNE = 4
"""Tries that end in a flicker before he treats the signal as out of order."""


class Outcome(Enum):
    """What comes of running under the setting contactor."""

    GREEN = auto()
    OCCUPIED = auto()
    FLICKER = auto()
    NO_LIGHT = auto()


class ContactorProcedure(Procedure):
    """The steps of the 1937 instructions. What each aspect allows is the rule book's to say."""

    _gate: Gate
    _look_again = NEVER
    _hailed = False
    """He has looked out for a motorist at this gate."""

    async def approach(self, gate: Gate, onward: float) -> Clearance | SetBack:
        self._gate, self._hailed = gate, False
        if gate.refuge:
            self._signals.forget_greens(but=gate.boxes)
        self._signals.watch(gate.boxes)
        self._sight.watch_for_pilots(self._sections())
        try:
            return await self._get_signal()
        finally:
            self._voice.stop_waiting()
            self._signals.watch(())
            self._sight.watch_for_pilots(())

    async def _get_signal(self) -> Clearance | SetBack:
        gate, controls, signals = self._gate, self._controls, self._signals
        blanks = flickers = 0
        while True:
            if retreat := await self._await_turn():
                return retreat
            if await self._hail_motorist():
                continue
            if decided := await self._go_without_setting():
                return decided
            outcome = await self._run_under(gate.limit)
            occupied, box = outcome is Outcome.OCCUPIED, gate.boxes[0]
            if outcome is Outcome.GREEN:
                return Clearance()
            if occupied and "pass_red" in self._car.faults:
                return Clearance(Status(doing="passing_red", box=box))
            # "If in passing over the contactor a RED signal appears ... return to the contactor."
            # With no light, "the car must be reversed so that the trolley wheel runs back into" it.
            if occupied and (retreat := self._retreat()):
                return retreat
            controls.show(Status(doing="setting_back" if occupied else "no_light", box=box))
            # Nobody is ever quite as quick as another, which is what parts two trams that tie.
            await controls.wait_until(self._car.now + controls.hesitation(PUZZLED_MS))
            tries = [outcome, await self._run_under(gate.wait)]
            if gate.touch and gate.touch.strip.reversing != gate.touch.strip.contactor:
                tries.pop()  # running back under a pendulum is no try
            blanks = 0 if Outcome.OCCUPIED in tries else blanks + tries.count(Outcome.NO_LIGHT)
            flickers += Outcome.FLICKER in tries
            if (blanks < 2 and flickers < FLICKERS_BORNE) or signals.all_mine(gate):
                continue
            if not (signals.all_green(gate) and self._at_anothers_green() is Decision.SET):
                return await self._await_pilot()
            await self._await_change()
            blanks = flickers = 0

    async def _await_turn(self) -> SetBack | None:
        """Come up to the waiting place, and stand there for as long as there is reason to."""
        car, controls, gate = self._car, self._controls, self._gate
        overshot = gate.touch and controls.stopping_point() > gate.touch.low
        if (overshot and not self._signals.all_mine(gate)) or car.x <= gate.wait:
            controls.aim(gate.wait)
        waited, requests = False, self._voice.requests
        while True:
            self._look_again = NEVER
            if controls.backing and controls.arrived():
                controls.aim(car.x)
            elif controls.backing or car.x < gate.wait - DECIDING - NEAR:
                self._advise()
                await controls.wait(reaching=None if controls.backing else gate.wait - DECIDING)
            elif reason := self._reason_to_wait():
                at_a_light = reason.doing in ("waiting_red", "waiting_green")
                if at_a_light and (retreat := self._retreat()):
                    return retreat
                self._give_up_leave()
                if at_a_light and car.standing:
                    self._look_again = min(
                        self._look_again, self._voice.keep_waiting(self._sections())
                    )
                waited = waited or car.standing
                controls.show(reason)
                await controls.wait(self._look_again)
            elif waited and not requests.objection:
                waited = False
                await controls.wait_until(car.now + controls.moment(self._voice.trip.reaction))
            else:
                self._voice.stop_waiting()
                if self._has_leave():
                    controls.show()
                    return None
                if requests.objection:
                    waited = waited or car.standing
                    controls.show(requests.objection)
                await controls.wait(NEVER if requests.objection else requests.answer_due)

    async def _hail_motorist(self) -> bool:
        """After an outage, "if possible make use of a passing motorist". Returns whether he waited."""
        car, gate, voice, controls = self._car, self._gate, self._voice, self._controls
        if not (car.layout.rules.motorist_every and gate.touch and gate.book and gate.refuge):
            return False
        if self._hailed or gate.book.keeps_green_through_outage or self._holds_a_green():
            return False
        if not self._sight.outages.calls_for_caution(gate):
            return False
        self._hailed, sections, until = True, self._sections(), car.now + MOTORIST_MS
        self._give_up_leave()
        controls.take_care()
        controls.show(Status(doing="waiting_pilot", section=sections[0]))
        voice.report(sections, "unsure")
        while not voice.pilot_word:
            found = self._sight.pilots[sections[0]] == car.id
            if not found and car.now >= until:
                voice.dismiss_pilot()
                return True
            await controls.wait(NEVER if found else until)
        controls.run_as(Status(doing="piloted", section=sections[0]), cautious=True)
        return True

    def _has_leave(self) -> bool:
        """Tell the office that he is ready. Once he has set a signal, he goes whatever it says."""
        point = self._car.course.checkpoint_at.get(self._gate)
        return not point or self._voice.requests.ready(point.way.index) or self._holds_a_green()

    def _give_up_leave(self) -> None:
        point = self._car.course.checkpoint_at.get(self._gate)
        if point and not self._holds_a_green():
            self._voice.requests.waiting(point.way.index)

    def _holds_a_green(self) -> bool:
        return any(map(self._signals.is_mine, self._gate.boxes))

    def _sections(self) -> tuple[str, ...]:
        return tuple(section for section, _ in self._gate.sections)

    def _reason_to_wait(self) -> Status | None:
        car, gate, sight = self._car, self._gate, self._sight
        if car.disabled():
            return RUNNING  # the car shows why
        self._signals.claim(gate)
        ahead = sight.trams_ahead()
        for box in gate.boxes:
            since, lights = self._signals.changes[box][-1]
            decision = self._decide(box)
            if decision is Decision.WAIT and lights.red:
                if "pass_red" not in car.faults:
                    return Status(doing="waiting_red", box=box)
            elif decision is Decision.WAIT or (
                decision is Decision.FOLLOW and not self._may_follow(ahead)
            ):
                return Status(doing="waiting_green", box=box)
            elif not lights.green and since and car.now < since + STEADY_MS:
                self._look_again = since + STEADY_MS
                return self._controls.status
        sections = self._sections()
        for other in ahead:
            if other.sign < 0 and not set(sections).isdisjoint(other.tracks):
                return Status(doing="waiting_oncoming", other=other.name)
            # The tram ahead may yet have to set back for its own signal.
            unsure = other.high <= gate.limit + CLEARANCE + NEAR and not self._leader_near(ahead)
            if unsure or not gate.on_sight.isdisjoint(other.tracks):
                if car.now < other.trajectory.end:
                    self._look_again = car.now + STEADY_MS
                return Status(doing="waiting_behind", other=other.name)
        for section in sections:
            if (piloted := sight.pilots[section]) not in (None, car.id) and gate.refuge:
                return Status(doing="waiting_oncoming", section=section, other=piloted)
        if expected := sight.outages.expected(gate):
            self._look_again = expected[1]
            return Status(doing="consulting", section=sections[0], other=expected[0])
        return None

    async def _go_without_setting(self) -> Clearance | SetBack | None:
        """Go on, if there is no signal to set or no need to set it."""
        gate, entry = self._gate, self._gate.entry
        if self._sight.outages.calls_for_caution(gate) and not self._voice.pilot_word:
            self._controls.take_care()
        if entry and entry.selector:
            self._controls.select(*entry.selector)
        if entry is None or gate.touch is None:
            return Clearance()
        decisions = {self._decide(box) for box in gate.boxes}
        if decisions == {Decision.GO}:
            return Clearance()
        if decisions == {Decision.GO_WITHOUT_CONTACT}:
            return Clearance(avoiding=(gate.touch.strip.contactor,))
        if not decisions <= {Decision.GO, Decision.FOLLOW}:
            return None
        if entry.follows_green is None:
            return await self._follow_leader()
        if "forget" in self._car.faults:
            return Clearance()
        # "He must change the trolley pole ... so as not to interfere with the signals."
        manner = Status(doing="pole_changed", box=gate.boxes[0])
        return Clearance(manner, avoiding=entry.follows_green)

    async def _follow_leader(self) -> Clearance | SetBack:
        """Go on the leader's green, provided that he is still near enough at the points."""
        controls, gate = self._controls, self._gate
        manner = None
        if controls.manner is RUNNING:
            manner = Status(doing="duplicate", other=self._voice.trip.leader)
        controls.show(manner)
        controls.aim(gate.limit, may_return_to=gate.wait)
        while self._car.x < gate.limit - 2 * DECIDING:
            await controls.wait(reaching=gate.limit - 2 * DECIDING + NEAR)
        if self._signals.all_green(gate) and self._leader_near(self._sight.trams_ahead()):
            avoiding = gate.entry.duplicate_avoids if gate.entry else ()
            return Clearance(
                manner if controls.manner is RUNNING else None, avoiding=avoiding or None
            )
        return SetBack(gate.wait, Status(doing="setting_back", box=gate.boxes[0]))

    async def _run_under(self, to: float) -> Outcome:
        """Take the wheel under the setting contactor, able to stop at `to`, and read the signal."""
        car, controls, signals, gate = self._car, self._controls, self._signals, self._gate
        touch = gate.touch
        assert touch is not None
        earlier = car.touched.get(touch)
        controls.aim(to, may_return_to=gate.wait if to > gate.wait else None)
        while car.touched.get(touch) is earlier or car.touched[touch].off == NEVER:
            if controls.arrived():
                return Outcome.OCCUPIED
            await controls.wait()
        on, off, _ = car.touched[touch]
        while True:
            changed = max(signals.changes[box][-1][0] for box in gate.boxes)
            steady = min(max(changed, on) + STEADY_MS, off + PATIENCE_MS)
            ready = not car.disabled() and (not controls.backing or controls.arrived())
            if car.now >= steady and ready:
                break
            await controls.wait(steady if steady > car.now else NEVER)
        signals.claim(gate)
        if signals.all_mine(gate):
            return Outcome.GREEN
        others = (box for box in gate.boxes if not signals.is_mine(box))
        if any(self._decide(box) is not Decision.SET for box in others):
            return Outcome.OCCUPIED
        return Outcome.FLICKER if changed >= on else Outcome.NO_LIGHT

    async def _await_change(self) -> None:
        """The disc will not change for him, so the wheel may be full: wait for a car to count out."""
        box = self._gate.boxes[0]
        seen = self._signals.changes[box]
        last = seen[-1]
        self._controls.show(Status(doing="waiting_green", box=box))
        while seen[-1] is last:
            await self._controls.wait(self._voice.keep_waiting(self._sections()))
        self._voice.stop_waiting()

    async def _await_pilot(self) -> Clearance:
        """Send word to the traffic office, and go behind a pilot "providing no RED light shows"."""
        sections = self._sections()
        self._voice.report(sections, "failed")
        while (red := self._signals.red(self._gate)) or not self._voice.pilot_word:
            doing = Status(doing="waiting_red", box=red) if red else None
            self._controls.show(doing or Status(doing="waiting_pilot", section=sections[0]))
            await self._controls.wait()
        return Clearance(Status(doing="piloted", section=sections[0]), cautious=True)

    def _retreat(self) -> SetBack | None:
        """Where waiting would block the line for the tram that has the signal, go back to the loop."""
        car, entry = self._car, self._gate.entry
        if entry and entry.retires and (refuge := car.course.refuge_behind(car.x)):
            return SetBack(refuge.wait, Status(doing="setting_back", box=entry.boxes[0]))
        return None

    def _decide(self, box: str) -> Decision:
        book, signals = self._gate.book, self._signals
        assert book is not None
        return book.at_signal(signals.lights(box), mine=signals.is_mine(box))

    def _at_anothers_green(self) -> Decision | None:
        book = self._gate.book
        return book.at_anothers_green() if book else None

    def _advise(self) -> None:
        """A duplicate's motorman tells the one ahead, as soon as he is near enough to."""
        voice = self._voice
        if voice.trip.leader and not voice.advised and self._leader(self._sight.trams_ahead()):
            voice.advise(voice.trip.leader)

    def _leader(self, ahead: list[Neighbour]) -> Neighbour | None:
        """The tram that he duplicates, if it is next ahead and "within 100 yards"."""
        car = self._car
        if not ahead or ahead[0].name != self._voice.trip.leader or ahead[0].sign < 0:
            return None
        return ahead[0] if ahead[0].low - car.x <= car.layout.rules.duplicate_distance else None

    def _leader_near(self, ahead: list[Neighbour]) -> bool:
        """Whether the leader knows of him, is near, and has gone under the setting contactor."""
        self._advise()
        leader, touch = self._leader(ahead), self._gate.touch
        if leader is None or touch is None or not self._voice.understood:
            return False
        if self._at_anothers_green() is not Decision.FOLLOW:
            return False
        if self._car.now < leader.trajectory.end:
            self._look_again = self._car.now + ms(0.5)
        return leader.high > touch.high and self._signals.all_green(self._gate)

    def _may_follow(self, ahead: list[Neighbour]) -> bool:
        entry = self._gate.entry
        return bool(entry and entry.follows_green is not None) or self._leader_near(ahead)
