"""What a motorman knows of power failures, and whom the timetable says one may have trapped."""

from __future__ import annotations

from collections.abc import Mapping
from math import fsum

from ...schemas.messages import Supply
from ...schemas.units import ms
from ..line.features import Gate
from ..line.timetable import Timetable
from .state import CarState

SLACK_S = 60.0
"""How late a motorman supposes that another tram may be running."""
EARLY_S = 5.0


class Outages:
    """Owns his memory of the latest outage that he noticed."""

    def __init__(self, car: CarState, passed: Mapping[str, int], timetable: Timetable) -> None:
        """`passed` is when he last saw each tram on the other road."""
        self._passed = passed
        self._car = car
        self._timetable = timetable
        self._noticed: Supply | None = None
        self._off_at: float | None = None
        self._fresh = False
        """He was out on the line for it, and has not entered a section since."""

    def notice(self, *, at_the_controls: bool) -> bool:
        """Take in the state of the supply. Returns whether power has just come back, to his knowledge.

        By day the saloon lights are off, so a motorman standing at a stop can miss a short outage.
        That is the reason for the minute and a half.
        """
        car = self._car
        supply = car.supplies.get(car.way.track.feed)
        if supply is None or supply.off_at is None:
            return False
        if not supply.volts:
            if at_the_controls or not car.layout.by_day(car.now):
                self._off_at = supply.off_at
            return False
        back_at = supply.back_at or 0.0
        if self._noticed and (self._noticed.off_at or 0) >= supply.off_at:
            return False
        long = ms(back_at - supply.off_at) >= ms(car.layout.rules.notice)
        if not (long or self._off_at == supply.off_at or not car.layout.by_day(ms(supply.off_at))):
            return False
        self._noticed, self._fresh = supply, car.now - ms(back_at) <= 1
        return self._fresh

    def calls_for_caution(self, gate: Gate) -> bool:
        """Whether a section that he now enters may hold a tram that the signals have forgotten."""
        fresh, self._fresh = self._fresh, False
        return fresh or (self._noticed is not None and self._car.now < self._cleared_by(gate))

    def expected(self, gate: Gate) -> tuple[str, int] | None:
        """An opposing tram booked there as power failed, and not seen since; and how long to wait."""
        car, outage = self._car, self._noticed
        if outage is None or outage.off_at is None or car.now >= (until := self._cleared_by(gate)):
            return None
        for section, heading in gate.sections:
            for trip, going, enters, leaves in self._timetable.occupations.get(section, ()):
                booked = going != heading and enters - EARLY_S <= outage.off_at <= leaves + SLACK_S
                seen = self._passed.get(trip.tram, -1) >= ms(trip.depart)
                if booked and not seen and trip.tram != car.id:
                    return trip.tram, until
        return None

    def _cleared_by(self, gate: Gate) -> int:
        """When a tram that was trapped beyond the gate will have crept out."""
        layout = self._car.layout
        length = fsum(layout.sections[section].length for section, _ in gate.sections)
        back_at = (self._noticed and self._noticed.back_at) or 0.0
        return ms(back_at + length / layout.rules.caution_speed + SLACK_S)
