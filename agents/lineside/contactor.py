"""A contactor on the trolley wire: closed while a wheel is under it, if the wheel makes contact."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER, Agent
from ...rules.aspects import read
from ...schemas import layout
from ...schemas.events import Action
from ...schemas.messages import Aspect, Contact, Faults, Wheel
from ...schemas.units import ms

SURE_MISS = 2.5
"""A wheel at this multiple of the reliable speed always misses; the chance rises evenly to it."""
BOUNCE_CLOSED_MS = (60, 200)
BOUNCE_OPEN_MS = (80, 400)
BOUNCES_IN_A_GUST = 8
CALM_MS = (20_000, 120_000)

_CONTACTS = {closed: Contact(closed=closed) for closed in (False, True)}


class Contactor(Agent):
    """Turns wheel messages into one contact, open or closed, for its box.

    It owns the wheels now under it and its own faults, and decides by chance whether a fast wheel
    misses and when a loose contact bounces. A pendulum closes for a fixed time when it is struck.
    A circuit closer has no wheels, and is worked by the signals that it repeats.
    """

    def __init__(self, contactor: layout.Contactor, line: layout.Layout) -> None:
        super().__init__(f"contactor/{contactor.id}")
        self._contactor = contactor
        self._wheels: set[str] = set()
        self._faults: dict[str, Action] = {}
        self._swings_until = 0
        self._signals = {box: line.circuits[line.boxes[box].circuit] for box in contactor.repeats}
        self._off: set[str] = set()

    async def run(self) -> None:
        name = self._contactor.id
        self.subscribe(Wheel.topic_for(name))
        self.subscribe(Faults.topic_for("contactor", name))
        for box in self._signals:
            self.subscribe(Aspect.topic_for(box))
        topic = Contact.topic_for(name)
        closed, bounced, bounces, next_bounce = None, False, 0, NEVER
        while True:
            faults = self._faults
            if "bounce" not in faults:
                bounced, bounces, next_bounce = False, 0, NEVER
            elif next_bounce == NEVER or self.now >= next_bounce:
                bounced = not bounced
                bounces += bounced
                opened = BOUNCE_OPEN_MS if bounces % BOUNCES_IN_A_GUST else CALM_MS
                next_bounce = self.now + self.random.randint(
                    *(BOUNCE_CLOSED_MS if bounced else opened)
                )
            swinging = self.now < self._swings_until
            worked = bool(self._wheels) or swinging or self._all_off()
            touching = worked or bounced or "touch" in faults or "stick" in faults
            if touching != closed:
                closed = touching
                self.publish(topic, _CONTACTS[closed])
            due = min(next_bounce, self._swings_until) if swinging else next_bounce
            for envelope in await self.wait(due):
                message = envelope.message
                if type(message) is Wheel:
                    if not message.on:
                        self._wheels.discard(message.tram)
                    elif self._makes_contact(message.speed):
                        if pulse := self._contactor.pulse:
                            self._swings_until = self.now + ms(pulse)
                        else:
                            self._wheels.add(message.tram)
                elif type(message) is Aspect:
                    circuit = self._signals[envelope.subject]
                    off = read(message.lit, circuit.stop, circuit.proceed).green
                    (self._off.add if off else self._off.discard)(envelope.subject)
                elif type(message) is Faults:
                    self._faults = {each.action.do: each.action for each in message.active}

    def _all_off(self) -> bool:
        return (
            bool(self._off) and len(self._off) == len(self._signals) and "miss" not in self._faults
        )

    def _makes_contact(self, speed: float) -> bool:
        excess = speed / self._contactor.reliable_to - 1
        chance = excess / (SURE_MISS - 1) if excess > 0.01 else 0.0
        if miss := self._faults.get("miss"):
            chance = max(chance, 1.0 if miss.chance is None else miss.chance)
        return not chance or self.random.random() >= chance
