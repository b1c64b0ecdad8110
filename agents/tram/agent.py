"""A tram: a car, and the motorman who works it."""

from __future__ import annotations

from ...schemas import layout
from ..line.timetable import Timetable
from .car import Car
from .driver import Motorman


class Tram(Car):
    def __init__(self, tram: layout.Tram, timetable: Timetable, turns: dict[str, int]) -> None:
        """`turns` numbers the trips, to say which goes first when two are due together."""
        super().__init__(tram, timetable.courses.layout)
        self._timetable = timetable
        self._turns = turns

    async def run(self) -> None:
        await Motorman(self, self._timetable, self._turns).work()
