"""Turns a run's messages into a story in plain words, for the terminal and the live page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..schemas.describe import clock, describe
from ..schemas.envelope import Envelope
from ..schemas.layout import Layout
from ..schemas.messages import (
    Aspect,
    Faults,
    Incident,
    Lever,
    Order,
    Refusal,
    SectionMove,
    Status,
    Supply,
    Wheel,
)
from ..schemas.units import ms
from ..schemas.vehicles import Vehicles, listed

SETTLE_MS = 150
"""Lamps are reported once their circuit has been still for this long."""
_TOLD_BY_THEIR_CAUSE = ("no_power", "held_back")
"""The substation or the traffic office has just said it."""


class Line(NamedTuple):
    t: float
    text: str
    kind: str
    """`incident`, `cause` (of the incident before it), `power`, `fault`, `signal` or `tram`."""


class Story:
    """Turns messages into lines of the story. Feed it every message in order.

    It keeps which trams are in each section and which lamps are lit, so that a line can say who was
    where. It holds lines back until the lamps have settled, which leaves out flickers,
    and until a lever has been seen to move.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._inside: dict[str, list[str]] = {name: [] for name in layout.sections}
        self._lit: dict[str, tuple[str, ...]] = dict.fromkeys(layout.boxes, ())
        self._told = dict(self._lit)
        self._unsettled: dict[str, int] = {}
        self._volts = dict(layout.substations)
        self._held: list[Line] = []
        self._tried: dict[tuple[str, str | None], Line] = {}
        """Movements by hand that a lock may yet refuse, by box and lever."""

    def feed(self, envelopes: Iterable[Envelope]) -> list[Line]:
        """The lines that these messages complete."""
        lines: list[Line] = []
        for envelope in envelopes:
            lines += self.flush(envelope.t)
            told = self._tell(envelope)
            self._held += told
        return lines

    def flush(self, now: int | None = None) -> list[Line]:
        """The lines still held back, given that nothing more happens before `now`, or ever."""
        for circuit, changed in list(self._unsettled.items()):
            if now is None or now - changed >= SETTLE_MS:
                del self._unsettled[circuit]
                self._held += self._lamps(circuit, changed)
        if not self._held:
            return []
        self._tried = {
            key: line
            for key, line in self._tried.items()
            if now is not None and now <= ms(line.t) + 1
        }
        open_since = (*self._unsettled.values(), *(ms(line.t) for line in self._tried.values()))
        horizon = min(open_since, default=None)
        ready = [line for line in self._held if horizon is None or line.t < horizon / 1000]
        self._held = [
            line for line in self._held if horizon is not None and line.t >= horizon / 1000
        ]
        return sorted(ready, key=lambda line: line.t)

    def _lamps(self, circuit: str, changed: int) -> list[Line]:
        boxes = self._layout.circuits[circuit].boxes
        news = [box for box in boxes if self._lit[box] != self._told[box]]
        self._told.update((box, self._lit[box]) for box in news)
        if not news:
            return []
        if not any(self._lit[box] for box in boxes):
            return [Line(changed / 1000, self._goes_dark(circuit), "signal")]
        shown = (f"{box} {listed(self._lit[box] or ['dark']).replace('_', ' ')}" for box in news)
        return [Line(changed / 1000, f"signals: {', '.join(shown)}", "signal")]

    def _goes_dark(self, circuit: str) -> str:
        sections = self._layout.circuits[circuit].sections
        inside = dict.fromkeys(tram for section in sections for tram in self._inside[section])
        who = Vehicles(self._layout).several(inside)
        return f"{circuit} goes dark" + (f" with {who} inside" if inside else "")

    def _tell(self, envelope: Envelope) -> list[Line]:
        message, t = envelope.message, envelope.t / 1000
        if isinstance(message, Aspect):
            self._lit[envelope.subject] = message.lit
            self._unsettled[self._layout.boxes[envelope.subject].circuit] = envelope.t
            return []
        if isinstance(message, Wheel) or not (text := describe(envelope, self._layout)):
            return []
        if isinstance(message, Supply):
            return self._power(envelope, message, text)
        if isinstance(message, Incident):
            start, renamed = self._layout.start, Vehicles(self._layout).renamed
            causes = (
                Line(t, f"{clock(start, each.t)} {renamed(each.text)}", "cause")
                for each in message.why
            )
            return [Line(t, text, "incident"), *causes]
        if isinstance(message, Faults):
            return [] if envelope.subject == "substation" else [Line(t, text, "fault")]
        if isinstance(message, SectionMove):
            inside = self._inside[message.section]
            if message.state == "entered":
                inside.append(envelope.subject)
            elif envelope.subject in inside:
                inside.remove(envelope.subject)
        elif isinstance(message, Refusal):
            if tried := self._tried.pop((envelope.subject, message.lever), None):
                self._held.remove(tried)
        elif isinstance(message, Lever):
            self._tried[envelope.subject, message.lever] = Line(t, text, "tram")
        elif isinstance(message, Order) and message.action.do == "lever":
            self._tried[envelope.topic.split("/")[2], message.part] = Line(t, text, "tram")
        elif isinstance(message, Status) and message.doing in _TOLD_BY_THEIR_CAUSE:
            return []
        return [Line(t, text, "tram")]

    def _power(self, envelope: Envelope, supply: Supply, text: str) -> list[Line]:
        feed, layout = envelope.subject, self._layout
        if supply.volts == self._volts[feed]:
            return []
        self._volts[feed] = supply.volts
        for circuit in layout.circuits.values() if not supply.volts else ():
            fed = [box for box in circuit.boxes if layout.boxes[box].feed == feed]
            if any(self._told[box] for box in fed):
                self._told.update(dict.fromkeys(fed, ()))
                text += f"; {self._goes_dark(circuit.id)}"
        return [Line(envelope.t / 1000, text, "power")]
