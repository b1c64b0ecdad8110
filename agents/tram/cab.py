"""The cab: a person drives, and sees only what the motorman would."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from ...broker.kernel.agent import NEVER
from ...schemas.events import Action
from ...schemas.messages import Lever, Status, View, Word
from ...schemas.netlist import Lever as LeverPart
from ..line.course import Gate
from ..line.motion import AT_REST, NEAR, Stretch, plan
from .inspector import Inspector

if TYPE_CHECKING:
    from .driver import Motorman

FULL_SPEED = 11.0
"""What a car reaches on full power, in metres per second, unless its trip is booked faster."""
REACH = 15.0
"""How near its waiting place a selector can be worked from."""
GONG_MS = 15_000
"""How long one use of the gong counts as sounding it."""
REFRESH_MS = 1000

_DRIVEN = Status(doing="driven")


class TakenOver(Exception):
    """Whatever the motorman is doing, a person wants the controls."""


def _on_a_railway(gate: Gate) -> bool:
    return gate.circuit is not None and gate.circuit.working == "fixed-signals"


class Cab:
    """Nothing here keeps the tram safe, except that it stops at either end of its path."""

    def __init__(self, motorman: Motorman) -> None:
        self._motorman = motorman
        self._car = motorman.car
        self._taken = False
        self._handle: Literal["power", "coast", "brake"] = "brake"
        self._reversed = False
        self._gong_until = 0
        self._view: View | None = None

    def wanted(self) -> bool:
        """Whether a person has the tram. Controls sent while nobody has are dropped."""
        controls = self._car.controls
        while controls and not self._taken:
            self._taken = controls.pop(0).control == "take"
        if self._taken and any(_on_a_railway(gate) for gate in self._car.course.gates):
            self._taken = False  # the cab has no way to ask a signalman, or to carry a token
            self._show(View(driven=False))
        return self._taken

    async def drive(self) -> None:
        """Return when the person hands back, or stands at the end of the path.

        Where the tram turns back the person keeps it. At the end of its trip the motorman has it.
        """
        car, driving = self._car, self._motorman.driving
        inspector = Inspector(self._motorman)
        driving.hands_off, driving.status = True, _DRIVEN
        self._take_controls()
        planned = None
        while True:
            while car.controls and self._taken:
                self._work(car.controls.pop(0), inspector)
            there = car.standing and car.x >= car.course.insides[-1] - NEAR
            if not self._taken or there:
                break
            wish = self._handle, self._reversed, car.disabled(), car.voltage
            if wish != planned:
                planned = wish
                self._plan()
            gates = self._gates_in_sight()
            inspector.observe(gates, gong=car.now < self._gong_until, power=self._handle == "power")
            self._show(self._look(gates))
            busy = not car.standing or car.lookout.trams or car.now < self._gong_until
            await driving.pause(min(car.now + REFRESH_MS if busy else NEVER, inspector.next_look()))
        for box in list(car.aspects):
            car.ignore_box(box)
        driving.hands_off = False
        if car.course.path.id == self._motorman.trip.legs[-1].path:
            self._taken = False
        if not self._taken:
            self._show(View(driven=False))

    def _take_controls(self) -> None:
        speed = self._car.speed
        self._handle, self._reversed = "coast" if speed else "brake", speed < 0

    def _work(self, action: Action, inspector: Inspector) -> None:
        car, motorman = self._car, self._motorman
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
                car.avoiding = () if car.avoiding else every
            case "advise":
                for other in motorman.driving.in_sight()[:1]:
                    if other.sign > 0 and other.low - car.x <= car.layout.rules.duplicate_distance:
                        car.publish(
                            Word.topic_for(other.name), Word(speaker=car.id, says="duplicate")
                        )
                        inspector.advised = other.name
            case "selector":
                box, lever, positions = self._selector()
                if action.position in positions:
                    car.publish(Lever.topic_for(box), Lever(lever=lever, position=action.position))

    def _plan(self) -> None:
        car = self._car
        build, speed, sign = car.build, round(abs(car.speed), 4), -1 if self._reversed else 1
        end = build.length if self._reversed else car.course.stops[-1]
        room = round(sign * (end - car.x), 4)
        stretches: tuple[Stretch, ...] = ()
        if self._handle == "power" and not car.disabled():
            top = max(FULL_SPEED, self._motorman.trip.speed) * min(1.0, car.voltage)
            stretches = ((room, top, False),)
        elif speed and self._handle == "brake":
            stretches = ((min(room, speed * speed / (2 * build.braking)), speed, True),)
        elif speed:
            stretches = ((room, speed, True),)
        stretches = tuple(each for each in stretches if each[0] > NEAR)
        moves = stretches or speed
        car.move(
            plan(speed, stretches, build.acceleration, build.braking, sign) if moves else AT_REST
        )

    def _gates_in_sight(self) -> list[Gate]:
        """Signals face the tram, so they go out of sight once it has passed the points."""
        car = self._car
        sight = car.way.track.sight
        gates = [
            gate for gate in car.course.gates if -car.build.length <= gate.limit - car.x <= sight
        ]
        boxes = {box for gate in gates if gate.entry for box in gate.entry.boxes}
        for box in sorted(boxes):
            car.watch_box(box)
        for box in [box for box in car.aspects if box not in boxes]:
            car.ignore_box(box)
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
            marks += [
                ("signal", box, gate.limit) for box in (gate.entry.boxes if gate.entry else ())
            ]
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
            signals={box: seen[-1][1] for box, seen in car.aspects.items()},
            marks=tuple(sorted(near, key=lambda mark: mark[2])),
            trams=tuple(
                (other.name, round(other.low, 1), other.sign < 0)
                for other in self._motorman.driving.in_sight()
            ),
            selector=self._selector()[2],
        )

    def _show(self, view: View) -> None:
        if view != self._view:
            self._view = view
            self._car.publish(View.topic_for(self._car.id), view)
