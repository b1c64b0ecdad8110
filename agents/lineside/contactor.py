"""A contactor on the trolley wire: closed while a wheel is under it, if the wheel makes contact."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER, Agent
from ...schemas import layout
from ...schemas.events import Action
from ...schemas.messages import Contact, Faults, Wheel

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
    misses and when a loose contact bounces.
    """

    def __init__(self, contactor: layout.Contactor) -> None:
        super().__init__(f"contactor/{contactor.id}")
        self._contactor = contactor
        self._wheels: set[str] = set()
        self._faults: dict[str, Action] = {}

    async def run(self) -> None:
        name = self._contactor.id
        self.subscribe(Wheel.topic_for(name))
        self.subscribe(Faults.topic_for("contactor", name))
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
            touching = bool(self._wheels) or bounced or "touch" in faults or "stick" in faults
            if touching != closed:
                closed = touching
                self.publish(topic, _CONTACTS[closed])
            for envelope in await self.wait(next_bounce):
                message = envelope.message
                if type(message) is Wheel:
                    if not message.on:
                        self._wheels.discard(message.tram)
                    elif self._makes_contact(message.speed):
                        self._wheels.add(message.tram)
                elif type(message) is Faults:
                    self._faults = {each.action.do: each.action for each in message.active}

    def _makes_contact(self, speed: float) -> bool:
        excess = speed / self._contactor.reliable_to - 1
        chance = excess / (SURE_MISS - 1) if excess > 0.01 else 0.0
        if miss := self._faults.get("miss"):
            chance = max(chance, 1.0 if miss.chance is None else miss.chance)
        return not chance or self.random.random() >= chance
