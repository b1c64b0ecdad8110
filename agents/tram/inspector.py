"""Rides with a person who is driving, and points out breaches of the 1937 instructions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...broker.kernel.agent import NEVER
from ...schemas.messages import BoxState, Breach
from ...schemas.units import MPH, YARD
from ..line.course import Gate, Touch
from ..line.motion import NEAR
from .contactor_procedure import Approach

if TYPE_CHECKING:
    from .driver import Motorman

LENIENCY = 1.1

# The instructions are not numbered: these count their paragraphs from the first.
_RULES = {
    "speed": "Paragraph 1: no more than 6 mph under a contactor.",
    "power": "Paragraph 1: power off at the controller under a contactor, or it will arc.",
    "red": "Paragraph 3: at a red or a green, wait until the tram in the section has cleared it.",
    "own": "Paragraph 3: enter a section only on a green that you set yourself.",
    "dark": "Paragraphs 4 and 5: with no light, reverse and try again; then report and get a pilot.",
    "duplicate": "Paragraph 7: follow on a green only within 100 yards, after advising the tram ahead.",
    "haste": "Paragraphs 8 and 9: after an outage, go very cautiously and make up no time.",
    "gong": "Paragraphs 8 and 9: after an outage, keep sounding the gong.",
    "pole": "Paragraph 13: running in behind a service tram, change the pole to spare its signal.",
    "selector": "Paragraph 16: set the selector to your route, or to off when shunting.",
}


class Inspector:
    def __init__(self, motorman: Motorman) -> None:
        self.advised = motorman.trip.leader if motorman.understood else None
        """The tram that has been told that this one is following."""
        self._motorman = motorman
        self._car = car = motorman.car
        self._x = car.x
        self._touched: dict[Touch, int] = {touch: on for touch, (on, _, _) in car.touched.items()}
        self._approaches: dict[Gate, Approach] = {}
        self._spared: tuple[str, ...] = ()
        """Contactors that would upset the signal of the tram being followed."""
        self._warned: set[str] = set()

    def next_look(self) -> int:
        """When the tram next passes a place where it needs a signal."""
        car = self._car
        ahead = [limit for limit in car.course.limits if limit + 2 * NEAR > car.x]
        return car.trajectory.reach(ahead[0] + 4 * NEAR) if ahead and car.speed >= 0 else NEVER

    def observe(self, gates: list[Gate], *, gong: bool, power: bool) -> None:
        """`gates` are those whose signals are in sight, and `power` is whether the controller is on."""
        car = self._car
        for touch, (on, _, worked) in car.touched.items():
            if self._touched.get(touch) != on and worked:
                self._touched[touch] = on
                self._judge_contact(touch, worked, gates, power=power)
        for gate in gates:
            if gate not in self._approaches:
                self._approaches[gate] = Approach(self._motorman, gate)
            approach = self._approaches[gate]
            approach.claim()
            if self._x <= gate.limit + 2 * NEAR < car.x:
                self._motorman.enter(gate)
                self._judge_entry(gate, approach)
        self._x = car.x
        if not self._motorman.driving.cautious:
            self._warned.clear()
        elif car.singles:
            if car.speed > car.layout.rules.caution_speed * LENIENCY:
                self._warn(f"Running at {car.speed / MPH:.0f} mph after an outage", "haste")
            if car.speed > 1 and not gong:
                self._warn("Running without the gong after an outage", "gong")

    def _judge_contact(self, touch: Touch, worked: str, gates: list[Gate], *, power: bool) -> None:
        car = self._car
        if abs(car.speed) > touch.strip.speed * LENIENCY:
            self._tell(f"Under contactor {worked} at {abs(car.speed) / MPH:.0f} mph", "speed")
        if power and not car.disabled():
            self._tell(f"Under contactor {worked} with power on", "power")
        if worked in self._spared:
            self._tell(f"Worked contactor {worked} while following another's green", "pole")
        for gate in gates:
            if gate.entry and gate.entry.selector and gate.wait <= touch.low <= gate.limit:
                box, lever, wanted = gate.entry.selector
                for envelope in car.peek(BoxState.topic_for(box)):
                    state = envelope.message
                    if isinstance(state, BoxState) and state.positions[lever] != wanted:
                        self._tell(
                            f"Selector at {state.positions[lever]}, not {wanted}", "selector"
                        )

    def _judge_entry(self, gate: Gate, approach: Approach) -> None:
        car, motorman, section = self._car, self._motorman, gate.sections[0][0]
        self._spared = ()
        if approach.red():
            self._tell(f"Entered {section} against a red", "red")
        elif gate.entry is None or gate.touch is None or approach.all_mine():
            return
        elif not approach.all_green():
            if motorman.manner.doing != "piloted":
                self._tell(f"Entered {section} with no light", "dark")
        elif gate.entry.follows_green is not None:
            self._spared = gate.entry.follows_green
        elif self.advised is None:
            self._tell(f"Entered {section} on another tram's green", "own")
        else:
            ahead = motorman.driving.in_sight()[:1]
            gap = next((other.low - car.x for other in ahead if other.name == self.advised), None)
            if gap is None or gap > car.layout.rules.duplicate_distance:
                behind = "out of sight of" if gap is None else f"{gap / YARD:.0f} yards behind"
                self._tell(f"Entered {section} {behind} tram {self.advised}", "duplicate")

    def _warn(self, what: str, rule: str) -> None:
        """Point out a continuing breach once in each section."""
        if rule not in self._warned:
            self._warned.add(rule)
            self._tell(what, rule)

    def _tell(self, what: str, rule: str) -> None:
        self._car.publish(Breach.topic_for(self._car.id), Breach(what=what, rule=_RULES[rule]))
