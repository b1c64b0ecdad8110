"""Getting a signal at a loop, as the 1937 instructions and the K-2 bulletin direct."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

from ...broker.kernel.agent import NEVER
from ...schemas.messages import Lever, Status, Word
from ...schemas.units import ms
from ..line.course import CLEARANCE, Gate
from ..line.motion import NEAR
from .car import Lamps
from .controls import RUNNING, GiveWay
from .lookout import Neighbour

if TYPE_CHECKING:
    from .driver import Motorman

STEADY_MS = 1000
"""A light that has not changed for this long is steady."""
FLICKER_MS = 100
"""One that lasts less than this is not taken for an aspect."""
PATIENCE_MS = 5000
"""How long after the contactor he waits for a steady light."""
PUZZLED_MS = 2000
"""The longest that he takes to reverse when he does not get his signal."""
DECIDING = 4.0
"""Metres before the waiting place at which he must brake if he is to stop there."""
FLICKERS_BORNE = 4
"""Tries that end in a flicker before he treats the signal as out of order."""


class Outcome(Enum):
    GREEN = auto()
    OCCUPIED = auto()
    FLICKER = auto()
    NO_LIGHT = auto()


class Approach:
    """One motorman's approach to one gate."""

    def __init__(self, motorman: Motorman, gate: Gate) -> None:
        self._motorman = motorman
        self._driving = motorman.driving
        self._car = motorman.car
        self._gate = gate
        self._boxes = gate.entry.boxes if gate.entry else ()
        self._stop = gate.circuit.stop if gate.circuit else ()
        self._proceed = gate.circuit.proceed if gate.circuit else ()
        self._counting = gate.circuit is not None and gate.circuit.working == "counting"
        self._look_again = NEVER
        self._judged: tuple[int, int, str | None] | None = None

    async def run(self) -> None:
        """Return once the tram may pass the gate."""
        car, sections = self._car, [section for section, _ in self._gate.sections]
        if self._gate.refuge:
            self._motorman.greens.intersection_update(self._boxes)
        for box in self._boxes:
            car.watch_box(box)
        for section in sections:
            car.follow(f"section/{section}/pilot")
        try:
            await self._get_signal()
        finally:
            for box in self._boxes:
                car.ignore_box(box)
            for section in sections:
                car.unsubscribe(f"section/{section}/pilot")
            car.pilots.clear()

    async def _get_signal(self) -> None:
        gate, motorman, driving = self._gate, self._motorman, self._driving
        blanks = flickers = 0
        while True:
            await self._await_turn()
            if await self._go_without_setting():
                return
            outcome = await self._run_under(gate.limit)
            if outcome is Outcome.GREEN:
                return
            if outcome is Outcome.OCCUPIED and "pass_red" in self._car.faults:
                motorman.manner = Status(doing="passing_red", box=self._boxes[0])
                return
            # "If in passing over the contactor a RED signal appears ... return to the contactor."
            # With no light, "the car must be reversed so that the trolley wheel runs back into" it.
            occupied = outcome is Outcome.OCCUPIED
            if occupied:
                self._retire()
            driving.status = Status(
                doing="setting_back" if occupied else "no_light", box=self._boxes[0]
            )
            # Nobody is ever quite as quick as another, which is what parts two trams that tie.
            await driving.pause_until(self._car.now + self._car.random.randrange(PUZZLED_MS))
            tries = [outcome, await self._run_under(gate.wait)]
            if gate.touch and gate.touch.strip.reversing != gate.touch.strip.contactor:
                tries.pop()  # running back under a pendulum is no try
            blanks = 0 if Outcome.OCCUPIED in tries else blanks + tries.count(Outcome.NO_LIGHT)
            flickers += Outcome.FLICKER in tries
            if (blanks < 2 and flickers < FLICKERS_BORNE) or self.all_mine():
                continue
            if self._counting and self.all_green():
                await self._await_change()
                blanks = flickers = 0
            else:
                await self._await_pilot()
                return

    async def _await_turn(self) -> None:
        """Come up to the waiting place, and stand there for as long as there is reason to."""
        car, driving, gate = self._car, self._driving, self._gate
        overshot = gate.touch and driving.stopping_point() > gate.touch.low and not self.all_mine()
        if overshot or car.x <= gate.wait:
            driving.aim(gate.wait)
        waited = False
        while True:
            self._look_again = NEVER
            if driving.backing and driving.arrived():
                driving.aim(car.x)
            elif driving.backing or car.x < gate.wait - DECIDING - NEAR:
                self._advise()
                driving.steer()
                if not driving.backing:
                    self._look_again = car.reaches(gate.wait - DECIDING)
                await driving.pause(self._look_again)
            elif reason := self._reason_to_wait():
                if reason.doing in ("waiting_red", "waiting_green"):
                    self._retire()
                waited = waited or car.standing
                driving.status = reason
                await driving.pause(self._look_again)
            elif waited:
                waited = False
                await self._motorman.react()
            else:
                driving.status = self._motorman.manner
                return

    def _reason_to_wait(self) -> Status | None:
        car, gate, motorman = self._car, self._gate, self._motorman
        if car.disabled():
            return RUNNING  # the car shows why
        self.claim()
        ahead = self._driving.in_sight()
        for box in self._boxes:
            since, lamps = car.aspects[box][-1]
            if self._shows(lamps, self._stop):
                if "pass_red" not in car.faults:
                    return Status(doing="waiting_red", box=box)
            elif self._is_green(lamps) and not (
                self._counting or box in motorman.greens or self._may_follow(ahead)
            ):
                return Status(doing="waiting_green", box=box)
            elif not self._is_green(lamps) and since and car.now < since + STEADY_MS:
                self._look_again = since + STEADY_MS
                return self._driving.status
        sections = [section for section, _ in gate.sections]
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
            if (piloted := car.pilots.get(section)) not in (None, car.id) and gate.refuge:
                return Status(doing="waiting_oncoming", section=section, other=piloted)
        if expected := motorman.outages.expected(gate):
            self._look_again = expected[1]
            return Status(doing="consulting", section=sections[0], other=expected[0])
        return None

    async def _go_without_setting(self) -> bool:
        """Go on, if there is no signal to set or no need to set it."""
        car, gate, motorman = self._car, self._gate, self._motorman
        entry = gate.entry
        motorman.enter(gate)
        if entry and entry.selector:
            box, lever, position = entry.selector
            car.publish(Lever.topic_for(box), Lever(lever=lever, position=position))
        if entry is None or gate.touch is None:
            return True
        if self.all_mine():
            if self._counting:  # he has been counted in once already
                car.avoiding = (gate.touch.strip.contactor,)
            return True
        if self._counting or not self.all_green():
            return False
        if entry.follows_green is not None:
            # "He must change the trolley pole ... so as not to interfere with the signals."
            if "forget" not in car.faults:
                car.avoiding = entry.follows_green
                motorman.manner = Status(doing="pole_changed", box=self._boxes[0])
            return True
        return await self._follow_leader()

    async def _follow_leader(self) -> bool:
        """Go on the leader's green, provided that he is still near enough at the points."""
        car, driving, gate = self._car, self._driving, self._gate
        usual = self._motorman.manner
        if usual is RUNNING:
            self._motorman.manner = Status(doing="duplicate", other=self._motorman.trip.leader)
        driving.status = self._motorman.manner
        driving.aim(gate.limit)
        while car.x < gate.limit - 2 * DECIDING:
            driving.steer()
            await driving.pause(car.reaches(gate.limit - 2 * DECIDING + NEAR))
        if self.all_green() and self._leader_near(driving.in_sight()):
            return True
        self._motorman.manner = usual
        raise GiveWay(gate.wait, Status(doing="setting_back", box=self._boxes[0]))

    async def _run_under(self, to: float) -> Outcome:
        """Take the wheel under the setting contactor, able to stop at `to`, and read the signal."""
        car, driving, touch = self._car, self._driving, self._gate.touch
        assert touch is not None
        earlier = car.touched.get(touch)
        driving.aim(to)
        while car.touched.get(touch) is earlier or car.touched[touch][1] == NEVER:
            if driving.arrived():
                return Outcome.OCCUPIED
            await driving.pause()
        on, off, _ = car.touched[touch]
        while True:
            changed = max(car.aspects[box][-1][0] for box in self._boxes)
            steady = min(max(changed, on) + STEADY_MS, off + PATIENCE_MS)
            if (
                car.now >= steady
                and not car.disabled()
                and (not driving.backing or driving.arrived())
            ):
                break
            await driving.pause(steady if steady > car.now else NEVER)
        self.claim()
        if self.all_mine():
            return Outcome.GREEN
        lit = [car.aspects[box][-1][1] for box in self._boxes if box not in self._motorman.greens]
        if any(self._shows(each, self._stop) for each in lit):
            return Outcome.OCCUPIED
        if not self._counting and any(map(self._is_green, lit)):
            return Outcome.OCCUPIED
        return Outcome.FLICKER if changed >= on else Outcome.NO_LIGHT

    async def _await_change(self) -> None:
        """The disc will not change for him, so the wheel may be full: wait for a car to count out."""
        seen = self._car.aspects[self._boxes[0]]
        last = seen[-1]
        self._driving.status = Status(doing="waiting_green", box=self._boxes[0])
        while seen[-1] is last:
            await self._driving.pause()

    async def _await_pilot(self) -> None:
        """Send word to the traffic office, and go behind a pilot "providing no RED light shows"."""
        driving, motorman = self._driving, self._motorman
        sections = tuple(section for section, _ in self._gate.sections)
        motorman.report(sections)
        while True:
            red = self.red()
            if motorman.pilot_came and not red:
                break
            doing = Status(doing="waiting_red", box=red) if red else None
            driving.status = doing or Status(doing="waiting_pilot", section=sections[0])
            await driving.pause()
        driving.cautious = True
        motorman.manner = Status(doing="piloted", section=sections[0])

    def _retire(self) -> None:
        """Where waiting would block the line for the tram that has the signal, go back to the loop."""
        entry = self._gate.entry
        if entry and entry.retires and (refuge := self._driving.refuge()):
            raise GiveWay(refuge.wait, Status(doing="setting_back", box=self._boxes[0]))

    def claim(self) -> None:
        """Work out which greens are his own: those that came on as his wheel made contact."""
        car, greens, touch = self._car, self._motorman.greens, self._gate.touch
        latest = car.touched.get(touch) if touch else None
        for box in self._boxes:
            seen = car.aspects[box]
            since, lamps = seen[-1]
            if not self._is_green(lamps):
                if car.now - since >= STEADY_MS and car.voltage:
                    greens.discard(box)
                    if self._gate.entry and self._gate.entry.retires:
                        greens.clear()  # so the green that he set at the loop has gone too
            elif touch and latest and latest is not self._judged:
                on, off, worked = latest
                if worked != touch.strip.contactor:
                    if worked:  # he has counted himself out again
                        greens.discard(box)
                elif any(on < t <= off + FLICKER_MS for t, _ in seen) and lamps != self._before(
                    box, on
                ):
                    greens.add(box)
        if latest and self.all_mine():
            self._judged = latest

    def _before(self, box: str, time: int) -> Lamps:
        """What a box showed before a time, less flickers and a counting signal's flash of red."""
        ended = self._car.now
        for since, lamps in reversed(self._car.aspects[box]):
            real = ended - since >= FLICKER_MS or not since
            if since <= time and real and not (self._counting and self._shows(lamps, self._stop)):
                return lamps
            ended = since
        return ()

    def _advise(self) -> None:
        """A duplicate's motorman tells the one ahead, as soon as he is near enough to."""
        motorman = self._motorman
        leader = motorman.trip.leader
        if leader and not motorman.advised and self._leader(self._driving.in_sight()):
            motorman.advised = True
            self._car.publish(Word.topic_for(leader), Word(speaker=self._car.id, says="duplicate"))

    def _leader(self, ahead: list[Neighbour]) -> Neighbour | None:
        """The tram that he duplicates, if it is next ahead and "within 100 yards"."""
        car = self._car
        near = ahead and ahead[0].low - car.x <= car.layout.rules.duplicate_distance
        return (
            ahead[0]
            if near and ahead[0].name == self._motorman.trip.leader and ahead[0].sign > 0
            else None
        )

    def _leader_near(self, ahead: list[Neighbour]) -> bool:
        """Whether the leader knows of him, is near, and has gone under the setting contactor."""
        self._advise()
        leader, touch = self._leader(ahead), self._gate.touch
        if leader is None or touch is None or self._counting or not self._motorman.understood:
            return False
        if self._car.now < leader.trajectory.end:
            self._look_again = self._car.now + ms(0.5)
        return leader.high > touch.high and self.all_green()

    def _may_follow(self, ahead: list[Neighbour]) -> bool:
        entry = self._gate.entry
        if entry and (entry.follows_green is not None):
            return True
        return self._leader_near(ahead)

    def red(self) -> str | None:
        """A box that shows stop, if any does."""
        aspects = self._car.aspects
        return next(
            (box for box in self._boxes if self._shows(aspects[box][-1][1], self._stop)), None
        )

    def all_mine(self) -> bool:
        return self._motorman.greens.issuperset(self._boxes) and self.all_green()

    def all_green(self) -> bool:
        return all(self._is_green(self._car.aspects[box][-1][1]) for box in self._boxes)

    def _is_green(self, lamps: Lamps) -> bool:
        return self._shows(lamps, self._proceed) and not self._shows(lamps, self._stop)

    @staticmethod
    def _shows(lamps: Lamps, wanted: Lamps) -> bool:
        return bool(lamps) and not set(lamps).isdisjoint(wanted)
