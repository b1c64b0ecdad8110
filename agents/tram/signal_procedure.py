"""Railway working: a driver obeys fixed signals, and carries the section's token if it has one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from ...broker.kernel.agent import NEVER
from ...schemas.layout import Circuit, Entry
from ...schemas.messages import Status, Train
from ..line.course import Gate
from ..line.motion import NEAR
from .car import Lamps
from .contactor_procedure import STEADY_MS
from .controls import GiveWay

if TYPE_CHECKING:
    from .driver import Motorman

ASK_AGAIN_MS = 60_000
"""How long a driver stands at a signal before he whistles for it again, and reads his token."""


class Driver:
    """What a motorman knows and does on a railway."""

    def __init__(self, motorman: Motorman) -> None:
        self._motorman = motorman
        self._car = motorman.car
        self._expects_clear = False
        """The last signal showed that the next is off."""
        self._given: str | None = None
        """A token that he has been handed for the section ahead."""
        self._wrong = False
        """He has the last section's token, and takes it for the next."""
        self._tripped_at: Gate | None = None
        """The last signal that he ran past. He takes care not to do so twice."""
        self._within: dict[str, str | None] = {}
        """Circuits whose signalmen wait to hear that he is out, each with the token that he has."""
        self._kept: list[tuple[str, str]] = []

    def receive(self, token: str) -> None:
        self._given = token

    def attend(self) -> None:
        """Give up the token, and be seen complete, on coming off a section."""
        car, layout = self._car, self._car.layout
        for name, token in list(self._within.items()):
            circuit = layout.circuits[name]
            if car.singles.keys().isdisjoint(circuit.sections):
                del self._within[name]
                posts = (layout.signalmen[each] for each in circuit.signalmen)
                post = next((each.id for each in posts if each.place == car.way.places[0]), None)
                if post and token and "wrong_token" in car.faults:
                    self._wrong = True
                    self._kept.append((post, token))
                elif post:
                    self._tell(post, "arrived", token)

    async def approach(self, gate: Gate, onward: float) -> None:
        """Return once past the signal. `onward` is the next place at which he may have to stop."""
        car, entry, circuit = self._car, gate.entry, gate.circuit
        assert entry is not None and circuit is not None
        for box in entry.boxes:
            car.watch_box(box)
        try:
            await self._obey(gate, entry, circuit, onward)
        finally:
            self._motorman.driving.overrun = 0
            for box in entry.boxes:
                car.ignore_box(box)
        if entry.signalman:
            self._tell(entry.signalman, "passed")
        if not entry.intermediate and circuit.signalmen:
            self._within[circuit.id], self._given, self._wrong = self._given, None, False

    async def _obey(self, gate: Gate, entry: Entry, circuit: Circuit, onward: float) -> None:
        car, motorman, driving = self._car, self._motorman, self._motorman.driving
        sighting = gate.limit - max(
            car.layout.tracks[gate.sections[0][0]].sight, gate.limit - gate.wait
        )
        # He is past once his leading axle is on the far side, where it works the track circuit.
        passing = min(onward, gate.limit + 1.5)
        ask_at, lamps, going = 0, set[str](), False
        while car.x < passing - NEAR:
            wake = NEVER
            if car.x < sighting - NEAR:
                going, reason = self._expects_clear, None
            elif going and driving.stopping_point(hard=True) > gate.limit:
                reason = None  # too late to stop, whatever it shows now
            else:
                first = not any(
                    each.sign > 0 and each.high <= passing for each in driving.in_sight()
                )
                lamps = {lamp for box in entry.boxes for lamp in car.aspects[box][-1][1]}
                reason, wake = self._reason_to_stop(gate, entry, circuit)
                if not first:
                    wake = min(wake, car.now + STEADY_MS)
                elif reason and entry.signalman and car.now >= ask_at:
                    self._ask(entry.signalman, again=bool(ask_at))
                    ask_at = car.now + ASK_AGAIN_MS
                if reason and ask_at > car.now:
                    wake = min(wake, ask_at)
                going = reason is None
                if (
                    reason
                    and reason.box
                    and "pass_red" in car.faults
                    and self._tripped_at is not gate
                ):
                    going, reason = True, Status(doing="passing_red", box=reason.box)
            self._head_for(gate, onward, going=going)
            driving.status = reason if reason and (going or car.standing) else motorman.manner
            driving.steer()
            ahead = sighting if car.x < sighting - NEAR else passing
            await driving.pause(min(wake, car.reaches(ahead)))
        self._expects_clear = going and not lamps.isdisjoint(circuit.clear)
        tripped = not lamps.isdisjoint(circuit.trips)
        if tripped or not going:
            self._tripped_at = gate
            if tripped:
                driving.overrun = 0
                driving.aim(driving.stopping_point(hard=True))
            driving.status = Status(
                doing="tripped" if tripped else "overran", box=(*entry.boxes, None)[0]
            )
            while not car.standing or car.disabled():
                await driving.pause()
            raise GiveWay(gate.wait, Status(doing="setting_back"))

    def _head_for(self, gate: Gate, onward: float, *, going: bool) -> None:
        car, driving = self._car, self._motorman.driving
        fault, overrun = car.faults.get("overrun"), driving.overrun
        if going:
            driving.overrun = 0
        elif fault and fault.distance and car.speed > 1 and self._tripped_at is not gate:
            driving.overrun = fault.distance
        goal = (
            onward
            if going
            else gate.limit
            if driving.stopping_point() > gate.wait + 0.1
            else gate.wait
        )
        if not going and car.standing and car.x > gate.wait:
            goal = car.x
        if goal != driving.goal or overrun != driving.overrun:
            driving.aim(goal)

    def _reason_to_stop(
        self, gate: Gate, entry: Entry, circuit: Circuit
    ) -> tuple[Status | None, int]:
        """A signal that is dark, or has only just cleared, is taken as at stop."""
        car, section = self._car, gate.sections[0][0]
        if entry.token and not (self._given or self._wrong):
            return Status(doing="waiting_authority", section=section), NEVER
        for box in entry.boxes:
            off = _off_since(car.aspects[box], circuit)
            if off is None or car.now < off + STEADY_MS:
                return Status(
                    doing="waiting_red", box=box
                ), NEVER if off is None else off + STEADY_MS
        return None, NEVER

    def _ask(self, signalman: str, *, again: bool) -> None:
        if self._wrong and not again:
            return
        self._wrong = False
        while self._kept:
            post, token = self._kept.pop()
            self._tell(post, "arrived", token)
        if not self._given:
            self._tell(signalman, "waiting")

    def _tell(
        self, post: str, state: Literal["waiting", "passed", "arrived"], token: str | None = None
    ) -> None:
        train = Train(tram=self._car.id, trip=self._motorman.trip.id, state=state, token=token)
        self._car.publish(Train.topic_for(post), train)


def _off_since(seen: Iterable[tuple[int, Lamps]], circuit: Circuit) -> int | None:
    """Since when a signal has shown one proceed aspect or another, if it does now."""
    since = None
    for time, lamps in seen:
        if set(lamps).isdisjoint(circuit.proceed) or not set(lamps).isdisjoint(circuit.stop):
            since = None
        elif since is None:
            since = time
    return since
