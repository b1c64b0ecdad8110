"""The monitor's memory of what led up to an incident."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable

from ...rules.aspects import FLICKER_MS
from ...schemas.describe import describe
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.messages import Aspect, Cause, Faults, Order, Refusal

KEPT = 120
"""Events remembered for each circuit."""
LONGEST_CHAIN = 30
LEAD_MS = 60_000
"""How long before a circuit's story begins a fault, or a tram's own doings, may still bear on it."""


class Causes:
    """For each circuit, what has happened since it was last empty and dark; and all that bears on it."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.stories: dict[str, deque[Envelope]] = defaultdict(lambda: deque(maxlen=KEPT))
        """By circuit, or by section where there is none."""
        self._background: dict[tuple[str, str], deque[Envelope]] = defaultdict(
            lambda: deque(maxlen=20)
        )
        self._in_force: dict[tuple[str, str], list[Envelope]] = {}
        self._circuits = {("box", box.id): box.circuit for box in layout.boxes.values()}
        for contactor in layout.contactors.values():
            self._circuits["contactor", contactor.id] = layout.boxes[contactor.box].circuit
        for cable in layout.cables.values():
            for wire in cable.wires:
                self._circuits["wire", wire.id] = layout.boxes[cable.origin].circuit

    def owners(self, circuit: str) -> set[str]:
        """The boxes, wires and contactors of a circuit."""
        return {owner for (_, owner), name in self._circuits.items() if name == circuit}

    def note(self, kind: str, owner: str, envelope: Envelope) -> None:
        """Remember a fault, an order, or the doings of a tram or a substation."""
        circuit = self._circuits.get((kind, owner))
        key = (kind, owner) if circuit is None else ("circuit", circuit)
        self._background[key].append(envelope)
        if isinstance(faults := envelope.message, Faults):
            self._in_force[key] = [
                each
                for each in (*self._in_force.get(key, ()), envelope)
                if isinstance(began := each.message, Faults)
                and began.began
                and (each.topic != envelope.topic or began.began in faults.active)
            ]

    def note_refusal(self, envelope: Envelope, refusal: Refusal) -> None:
        """It takes the place of the order that was refused."""
        known = self._background["circuit", self._circuits["box", envelope.subject]]
        for each in list(known):
            just_before = (each.t + 1, each.topic) == (envelope.t, f"order/box/{envelope.subject}")
            if (
                just_before
                and isinstance(each.message, Order)
                and each.message.part == refusal.lever
            ):
                known.remove(each)
        known.append(envelope)

    def chain(self, sections: Iterable[str], trams: Iterable[str], now: int) -> tuple[Cause, ...]:
        """The logged events, in order, from the first fault to the danger."""
        layout, keys = self._layout, [("tram", tram) for tram in trams]
        events: list[Envelope] = []
        for section in (layout.sections[name] for name in sections if name in layout.sections):
            events += _without_flickers(self.stories[section.circuit or section.id])
            keys += [("circuit", section.circuit or ""), ("substation", section.feed)]
        since = min((each.t for each in events), default=now) - LEAD_MS
        for key in keys:
            events += [each for each in self._background.get(key, ()) if each.t >= since]
            events += self._in_force.get(key, ())
        ordered = sorted({each[:3]: each for each in events if each.t}.items())
        told = [(each, text) for _, each in ordered if (text := describe(each, layout))]
        spare = [each for each in told if not isinstance(each[0].message, Faults)]
        cut = {each[0][:3] for each in spare[LONGEST_CHAIN // 3 : -2 * LONGEST_CHAIN // 3]}
        return tuple(
            Cause(t=each.t / 1000, topic=each.topic, seq=each.seq, text=text)
            for each, text in told
            if each[:3] not in cut
        )


def _without_flickers(story: Iterable[Envelope]) -> list[Envelope]:
    kept: list[Envelope] = []
    following: dict[str, int] = {}
    for each in reversed(list(story)):
        if isinstance(each.message, Aspect):
            brief = following.get(each.topic, each.t + FLICKER_MS) - each.t < FLICKER_MS
            following[each.topic] = each.t
            if brief:
                continue
        kept.append(each)
    return kept
