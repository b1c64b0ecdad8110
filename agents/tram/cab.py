"""The cab: a person drives, and sees only what the motorman would."""

from __future__ import annotations

from typing import Literal

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.events import Action
from ...schemas.messages import Breach, Status, View
from ...schemas.netlist import Lever as LeverPart
from ..line.features import Gate
from ..line.motion import AT_REST, NEAR, Stretch, plan
from .controls import Controls
from .inspector import Inspector
from .sight import Sight
from .voice import Voice

FULL_SPEED = 11.0
"""What a car reaches on full power, in metres per second, unless its trip is booked faster."""
REACH = 15.0
"""How near its waiting place a selector can be worked from."""
GONG_MS = 15_000
"""How long one use of the gong counts as sounding it."""
REFRESH_MS = 1000

_DRIVEN = Status(doing="driven")


class Cab:
    """A second driver, who does as a person says. It owns the handles, the gong and the view.

    Nothing here keeps the tram safe, except that it stops at either end of its path.
    """

    def __init__(self, bus: Agent, controls: Controls, sight: Sight, voice: Voice) -> None:
        self._bus = bus
        self._controls = controls
        self._sight = sight
        self._voice = voice
        self._car = sight.car
        self.orders: list[Action] = []
        """What the person has done that has not yet been carried out."""
        self._advised: str | None = None
        """The tram that has been told that this one is following."""
        self._taken = False
        self._handle: Literal["power", "coast", "brake"] = "brake"
        self._reversed = False
        self._gong_until = 0
        self._view: View | None = None

    def receive(self, order: Action) -> None:
        self.orders.append(order)

    def wanted(self) -> bool:
        """Whether a person has the tram. Orders sent while nobody has are dropped."""
        while self.orders and not self._taken:
            self._taken = self.orders.pop(0).control == "take"
        if self._taken and not all(
            gate.book.drivable for gate in self._car.course.gates if gate.book
        ):
            self._taken = False
            self._show(View(driven=False))
        return self._taken

    async def drive(self) -> None:
        """Return when the person hands back, or stands at the end of the path.

        Where the tram turns back the person keeps it. At the end of its trip the motorman has it.
        """
        car, controls, voice = self._car, self._controls, self._voice
        inspector = Inspector(self._sight)
        self._advised = voice.trip.leader if voice.understood else None
        controls.hand_over(by_hand=True)
        controls.show(_DRIVEN)
        self._take_controls()
        planned, was_at = None, car.x
        while True:
            while self.orders and self._taken:
                self._work(self.orders.pop(0))
            there = car.standing and car.x >= car.course.insides[-1] - NEAR
            if not self._taken or there:
                break
            wish = self._handle, self._reversed, car.disabled(), car.voltage
            if wish != planned:
                planned = wish
                self._plan()
            gates = self._gates_in_sight()
            for breach in self._observe(inspector, gates, was_at):
                self._bus.publish(Breach.topic_for(car.id), breach)
            self._show(self._look(gates))
            was_at = car.x
            busy = not car.standing or self._sight.has_company() or car.now < self._gong_until
            await controls.wait(min(car.now + REFRESH_MS if busy else NEVER, self._next_gate()))
        self._sight.signals.watch(())
        controls.hand_over(by_hand=False)
        if car.course.path.id == voice.trip.legs[-1].path:
            self._taken = False
        if not self._taken:
            self._show(View(driven=False))

    def _observe(self, inspector: Inspector, gates: list[Gate], was_at: float) -> list[Breach]:
        """Read the signals as a motorman would, and hear what the inspector has to say."""
        car, controls, sight = self._car, self._controls, self._sight
        breaches = inspector.judge_contacts(gates, power=self._handle == "power")
        for gate in gates:
            sight.signals.claim(gate)
            if was_at <= gate.limit + 2 * NEAR < car.x:
                if sight.outages.calls_for_caution(gate):
                    controls.take_care()
                piloted = controls.manner.doing == "piloted"
                breaches += inspector.judge_entry(gate, self._advised, piloted=piloted)
        gong = car.now < self._gong_until
        return breaches + inspector.judge_running(cautious=controls.cautious, gong=gong)

    def _next_gate(self) -> int:
        """When the tram next passes a place where it needs a signal."""
        car = self._car
        ahead = [limit for limit in car.course.limits if limit + 2 * NEAR > car.x]
        return car.reaches(ahead[0] + 4 * NEAR) if ahead else NEVER

    def _take_controls(self) -> None:
        speed = self._car.speed
        self._handle, self._reversed = "coast" if speed else "brake", speed < 0

    def _work(self, action: Action) -> None:
        car = self._car
        match action.control:
            case "release":
                self._taken = False
            case "power" | "coast" | "brake":
                self._handle = action.control
            case "reverse" if car.standing:
                self._reversed, self._handle = not self._reversed, "brake"
            case "gong":
                self._gong_until = car.now + GONG_MS
            case "pole":
                every = tuple(touch.strip.contactor for touch in car.course.touches)
                self._controls.change_pole(() if car.avoiding else every)
            case "advise":
                for other in self._sight.trams_ahead()[:1]:
                    if other.sign > 0 and other.low - car.x <= car.layout.rules.duplicate_distance:
                        self._voice.advise(other.name)
                        self._advised = other.name
            case "selector":
                box, lever, positions = self._selector()
                if action.position and action.position in positions:
                    self._controls.select(box, lever, action.position)

    def _plan(self) -> None:
        car = self._car
        build, speed, sign = car.build, round(abs(car.speed), 4), -1 if self._reversed else 1
        end = build.length if self._reversed else car.course.stops[-1]
        room = round(sign * (end - car.x), 4)
        stretches: tuple[Stretch, ...] = ()
        if self._handle == "power" and not car.disabled():
            top = max(FULL_SPEED, self._voice.trip.speed) * min(1.0, car.voltage)
            stretches = ((room, top, False),)
        elif speed and self._handle == "brake":
            stretches = ((min(room, speed * speed / (2 * build.braking)), speed, True),)
        elif speed:
            stretches = ((room, speed, True),)
        stretches = tuple(each for each in stretches if each[0] > NEAR)
        moves = stretches or speed
        self._controls.move_by_hand(
            plan(speed, stretches, build.acceleration, build.braking, sign) if moves else AT_REST
        )

    def _gates_in_sight(self) -> list[Gate]:
        """Signals face the tram, so they go out of sight once it has passed the points."""
        car = self._car
        sight = car.way.track.sight
        gates = [
            gate for gate in car.course.gates if -car.build.length <= gate.limit - car.x <= sight
        ]
        self._sight.signals.watch(sorted({box for gate in gates for box in gate.boxes}))
        return gates

    def _selector(self) -> tuple[str, str, tuple[str, ...]]:
        car = self._car
        for gate in car.course.gates:
            if gate.entry and gate.entry.selector and abs(gate.wait - car.x) <= REACH:
                box, lever, _ = gate.entry.selector
                for part in car.layout.designs[car.layout.boxes[box].design].parts:
                    if isinstance(part, LeverPart) and part.id == lever:
                        return box, lever, part.positions
        return "", "", ()

    def _look(self, gates: list[Gate]) -> View:
        car, course = self._car, self._car.course
        marks = [("contactor", each.strip.contactor, each.low) for each in course.touches]
        for gate in gates:
            marks += [("signal", box, gate.limit) for box in gate.boxes]
            marks.append(("points", gate.sections[0][0], gate.limit))
            if gate.entry and gate.entry.selector:
                marks.append(("selector", gate.entry.selector[0], gate.wait))
        for halt, x in zip(course.path.halts[1:], course.stops[1:], strict=True):
            marks.append(("end" if halt is course.path.halts[-1] else "stop", halt.place, x))
        near = [mark for mark in marks if -2 * REACH <= mark[2] - car.x <= car.way.track.sight]
        return View(
            driven=True,
            handle=self._handle,
            reversed=self._reversed,
            power=car.disabled() is None,
            gong=car.now < self._gong_until,
            pole_changed=bool(car.avoiding),
            signals={box: seen[-1][1].lamps for box, seen in self._sight.signals.changes.items()},
            marks=tuple(sorted(near, key=lambda mark: mark[2])),
            trams=tuple(
                (other.name, round(other.low, 1), other.sign < 0)
                for other in self._sight.trams_ahead()
            ),
            selector=self._selector()[2],
        )

    def _show(self, view: View) -> None:
        if view != self._view:
            self._view = view
            self._bus.publish(View.topic_for(self._car.id), view)
