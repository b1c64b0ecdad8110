"""Rides with a person who is driving, and points out breaches of the 1937 instructions."""

from __future__ import annotations

from collections.abc import Iterator

from ...rules.base import Decision
from ...schemas.messages import Breach
from ...schemas.units import MPH, YARD
from ..line.features import Gate, Touch
from .sight import Sight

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
    """He only looks. He owns a note of what he has already judged, and changes nothing else."""

    def __init__(self, sight: Sight) -> None:
        self._sight = sight
        self._car = sight.car
        self._judged = {touch: passed.on for touch, passed in sight.car.touched.items()}
        self._spared: tuple[str, ...] = ()
        """Contactors that would upset the signal of the tram being followed."""
        self._warned: set[str] = set()

    def judge_contacts(self, gates: list[Gate], *, power: bool) -> list[Breach]:
        """`gates` are those whose signals are in sight, and `power` is whether the controller is on."""
        breaches: list[Breach] = []
        for touch, (on, _, worked) in self._car.touched.items():
            if self._judged.get(touch) != on and worked:
                self._judged[touch] = on
                breaches += self._judge_contact(touch, worked, gates, power=power)
        return breaches

    def judge_entry(self, gate: Gate, advised: str | None, *, piloted: bool) -> list[Breach]:
        """The tram has just passed a gate. `advised` is the tram that knows that it is following."""
        car, signals, section = self._car, self._sight.signals, gate.sections[0][0]
        self._spared = ()
        if signals.red(gate):
            return [_breach(f"Entered {section} against a red", "red")]
        if gate.entry is None or gate.book is None or gate.touch is None:
            return []
        decisions = {
            gate.book.at_signal(signals.lights(box), mine=signals.is_mine(box))
            for box in gate.boxes
        }
        if decisions <= {Decision.GO, Decision.GO_WITHOUT_CONTACT}:
            return []
        if not signals.all_green(gate):
            return [] if piloted else [_breach(f"Entered {section} with no light", "dark")]
        if gate.entry.follows_green is not None:
            self._spared = gate.entry.follows_green
            return []
        if advised is None:
            return [_breach(f"Entered {section} on another tram's green", "own")]
        ahead = self._sight.trams_ahead()[:1]
        gap = next((other.low - car.x for other in ahead if other.name == advised), None)
        if gap is not None and gap <= car.layout.rules.duplicate_distance:
            self._spared = gate.entry.duplicate_avoids
            return []
        behind = "out of sight of" if gap is None else f"{gap / YARD:.0f} yards behind"
        return [_breach(f"Entered {section} {behind} tram {advised}", "duplicate")]

    def judge_running(self, *, cautious: bool, gong: bool) -> list[Breach]:
        """A breach that goes on is pointed out once in each section."""
        car, found = self._car, {}
        if not cautious:
            self._warned.clear()
        elif car.singles:
            if car.speed > car.layout.rules.caution_speed * LENIENCY:
                found["haste"] = f"Running at {car.speed / MPH:.0f} mph after an outage"
            if car.speed > 1 and not gong:
                found["gong"] = "Running without the gong after an outage"
        fresh = [_breach(what, rule) for rule, what in found.items() if rule not in self._warned]
        self._warned.update(found)
        return fresh

    def _judge_contact(
        self, touch: Touch, worked: str, gates: list[Gate], *, power: bool
    ) -> Iterator[Breach]:
        car = self._car
        if abs(car.speed) > touch.strip.speed * LENIENCY:
            yield _breach(f"Under contactor {worked} at {abs(car.speed) / MPH:.0f} mph", "speed")
        if power and not (car.disabled() or touch.strip.pendulum):
            yield _breach(f"Under contactor {worked} with power on", "power")
        if worked in self._spared:
            yield _breach(f"Worked contactor {worked} while following another's green", "pole")
        for gate in gates:
            if gate.entry and gate.entry.selector and gate.wait <= touch.low <= gate.limit:
                box, lever, wanted = gate.entry.selector
                if (position := self._sight.lever(box, lever)) not in (None, wanted):
                    yield _breach(f"Selector at {position}, not {wanted}", "selector")


def _breach(what: str, rule: str) -> Breach:
    return Breach(what=what, rule=_RULES[rule])
