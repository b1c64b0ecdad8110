"""A tram's agent, which puts a car and its driver on the bus."""

from __future__ import annotations

from ...broker.kernel.agent import Agent
from ...schemas import layout
from ...schemas.envelope import Envelope
from ...schemas.messages import (
    Aspect,
    Crossing,
    Faults,
    Instruction,
    Motion,
    Order,
    Pilot,
    Presence,
    Supply,
    Word,
)
from ..line.timetable import Timetable
from .cab import Cab
from .car import Car
from .controls import Controls
from .driver import Driver
from .sight import Sight
from .voice import Voice


class TramAgent(Agent):
    """Owns the inbox, and hands each message to the one part of the tram that keeps such news."""

    def __init__(self, tram: layout.Tram, timetable: Timetable) -> None:
        super().__init__(f"tram/{tram.id}")
        self._car = car = Car(self, tram, timetable.courses.layout)
        self._sight = sight = Sight(self, car, timetable)
        self._voice = voice = Voice(self, tram.id)
        controls = Controls(self, car, sight, voice.requests, self._take_in, self._attend)
        self._cab = Cab(self, controls, sight, voice)
        self._driver = Driver(self, controls, sight, voice, self._cab, timetable)

    async def run(self) -> None:
        name = self._car.id
        self.subscribe(Faults.topic_for("tram", name))
        self.subscribe(Order.topic_for("tram", name))
        self.subscribe(Word.topic_for(name))
        self.subscribe(Instruction.topic_for(name))
        await self._driver.work()

    def _take_in(self, mail: list[Envelope]) -> bool:
        """Bring the tram up to now. Returns whether anything changed that bears on its driving."""
        car = self._car
        changed = car.advance(self.now)
        for envelope in mail:
            message = envelope.message
            if type(message) is Aspect:
                self._sight.note(envelope)
                continue
            changed = True
            if type(message) is Presence or type(message) is Motion:
                car.lookout.note(envelope)
            elif type(message) is Instruction:
                self._voice.requests.hear(message)
            elif type(message) in (Supply, Faults, Crossing):
                car.note(envelope)
            elif type(message) is Pilot:
                self._sight.note(envelope)
            elif type(message) is Word:
                self._voice.hear(message)
            elif type(message) is Order and message.action.do == "drive":
                self._cab.receive(message.action)
            elif type(message) is Order:
                car.repair()
        return car.check_contact() or changed

    def _attend(self) -> None:
        self._driver.attend()
