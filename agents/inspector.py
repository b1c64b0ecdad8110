"""Rides with a person who is driving, and points out breaches of the 1937 instructions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..broker.agent import NEVER
from ..schemas.messages import BoxState, Breach
from ..schemas.units import MPH, YARD
from .course import Gate, Touch
from .motion import NEAR
from .signalling import Approach

if TYPE_CHECKING:
    from .motorman import Motorman

LENIENCY = 1.1

_RULES = {
    "speed": "Paragraph 1: no more than 6 mph under a contactor.",
    "power": "Paragraph 1: power off at the controller under a contactor, or it will arc.",
    "red": "Paragraph 3: at a red or a green, wait until the tram in the section has cleared it.",
    "own": "Paragraph 3: enter a section only on a green that you set yourself.",
    "dark": "Paragraphs 4 and 5: with no light, reverse and try again; then report and get a pilot.",
    "duplicate": "Paragraph 7: follow on a green only within 100 yards, after advising the tram ahead.",
    "outage": "Paragraphs 8 and 9: after an outage, go very cautiously and keep sounding the gong.",
    "selector": "Paragraph 16: set the selector to your route, or to off when shunting.",
}


class Inspector:
    def __init__(self, motorman: Motorman) -> None:
        self._motorman = motorman
        self._car = car = motorman.car
        self._x = car.x
        self._touched: dict[Touch, int] = {touch: on for touch, (on, _, _) in car.touched.items()}
        self._approaches: dict[Gate, Approach] = {}
        self._warned: set[str] = set()

    def next_look(self) -> int:
        """When the tram next passes a place where it needs a signal."""
        car = self._car
        ahead = [limit for limit in car.course.limits if limit + 2 * NEAR > car.x]
        return car.trajectory.reach(ahead[0] + 4 * NEAR) if ahead and car.speed >= 0 else NEVER

    def observe(self, gates: list[Gate], *, gong: bool) -> None:
        car = self._car
        self._watch_contactors(gates)
        for gate in gates:
            approach = self._approaches.setdefault(gate, Approach(self._motorman, gate))
            approach.claim()
            if self._x <= gate.limit + 2 * NEAR < car.x:
                self._motorman.enter(gate)
                self._judge_entry(gate, approach)
        self._x = car.x
        if not self._motorman.driving.cautious:
            self._warned.clear()
        elif car.singles and car.speed > car.layout.rules.caution_speed * LENIENCY:
            self._warn(f"Running at {car.speed / MPH:.0f} mph after an outage", "outage")
        elif car.singles and car.speed > 1 and not gong:
            self._warn("Running without the gong after an outage", "outage")

    def _watch_contactors(self, gates: list[Gate]) -> None:
        car = self._car
        for touch, (on, _, worked) in car.touched.items():
            if self._touched.get(touch) == on or not worked:
                continue
            self._touched[touch] = on
            speed, acceleration = (
                abs(car.speed),
                car.trajectory.at(car.now)[2] * car.trajectory.sign,
            )
            if speed > touch.strip.speed * LENIENCY:
                self._tell(f"Under contactor {worked} at {speed / MPH:.0f} mph", "speed")
            if acceleration > 0:
                self._tell(f"Under contactor {worked} with power on", "power")
            for gate in gates:
                selector = gate.entry and gate.entry.selector
                if selector and touch.low <= gate.limit and touch.low >= gate.wait:
                    box, lever, wanted = selector
                    for envelope in car.peek(BoxState.topic_for(box)):
                        state = envelope.message
                        if isinstance(state, BoxState) and state.positions[lever] != wanted:
                            self._tell(
                                f"Selector at {state.positions[lever]}, not {wanted}", "selector"
                            )

    def _judge_entry(self, gate: Gate, approach: Approach) -> None:
        car, motorman, section = self._car, self._motorman, gate.sections[0][0]
        if approach.red():
            self._tell(f"Entered {section} against a red", "red")
        elif gate.entry is None or gate.touch is None or approach.all_mine():
            return
        elif not approach.all_green():
            self._tell(f"Entered {section} with no light", "dark")
        elif gate.entry.follows_green is None:
            ahead = [other for other in motorman.driving.in_sight() if other.sign > 0]
            if not motorman.understood:
                self._tell(f"Entered {section} on another tram's green", "own")
            elif not ahead or ahead[0].low - car.x > car.layout.rules.duplicate_distance:
                behind = f"{(ahead[0].low - car.x) / YARD:.0f} yards" if ahead else "out of sight"
                self._tell(f"Followed into {section} {behind} behind", "duplicate")

    def _warn(self, what: str, rule: str) -> None:
        """Point out a continuing breach once in each section."""
        if (kind := what.split()[1]) not in self._warned:
            self._warned.add(kind)
            self._tell(what, rule)

    def _tell(self, what: str, rule: str) -> None:
        self._car.publish(Breach.topic_for(self._car.id), Breach(what=what, rule=_RULES[rule]))
