"""All that a driver can see from where he is."""

from __future__ import annotations

from collections.abc import Iterable

from ...broker.kernel.agent import Agent
from ...schemas.envelope import Envelope
from ...schemas.messages import BoxState, Pilot
from ..line.motion import NEAR
from ..line.timetable import Timetable
from .car import Car
from .lookout import Neighbour
from .outages import Outages
from .signals import Signals
from .state import CarState


class Sight:
    """The trams, signals and pilots in view, and the state of his own car.

    Nothing done here can move the tram or be noticed by another agent.
    """

    def __init__(self, bus: Agent, car: Car, timetable: Timetable) -> None:
        self._bus = bus
        self._lookout = car.lookout
        self.car: CarState = car
        self.signals = Signals(bus, car)
        self.outages = Outages(car, car.lookout.passed, timetable)
        self.pilots: dict[str, str | None] = {}
        """For each section that he is about to enter, the tram that a pilot holds it for."""

    def note(self, envelope: Envelope) -> None:
        if type(message := envelope.message) is not Pilot:
            self.signals.note(envelope)
        elif envelope.subject in self.pilots:
            self.pilots[envelope.subject] = message.tram

    def watch_for_pilots(self, sections: Iterable[str]) -> None:
        """Watch these sections and no others."""
        for section in self.pilots:
            self._bus.unsubscribe(f"section/{section}/pilot")
        self.pilots = dict.fromkeys(sections)
        for section in self.pilots:
            for envelope in self._bus.subscribe(f"section/{section}/pilot"):
                self.note(envelope)

    def trams_ahead(self) -> list[Neighbour]:
        """The trams that he can see ahead, nearest first."""
        if not self._lookout.trams:
            return []
        return [
            other
            for other in self._lookout.neighbours()
            if self.is_ahead(other) and other.low - self.car.x <= self.range_for(other) + NEAR
        ]

    def has_company(self) -> bool:
        """Whether any tram is near enough that it might come into view."""
        return bool(self._lookout.trams)

    def is_ahead(self, other: Neighbour) -> bool:
        car = self.car
        if other.low > car.x - NEAR or other.high < car.x - car.build.length + NEAR:
            return other.low > car.x - NEAR
        return (other.tip, other.name) > (car.x, car.id)  # they have collided across the points

    def range_for(self, other: Neighbour) -> float:
        """How far off he can see that tram."""
        return min(other.sight, self.car.way.sight)

    def lever(self, box: str, lever: str) -> str | None:
        """Where a lever beside the line stands."""
        for envelope in self._bus.peek(BoxState.topic_for(box)):
            if isinstance(state := envelope.message, BoxState):
                return state.positions[lever]
        return None
