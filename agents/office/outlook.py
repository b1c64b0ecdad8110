"""Where every tram will come to a stand if it is given nothing more. Time is left out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple

from .journeys import Journey
from .register import Claim, Move

SPACING = 2.6
"""The most that is left between two trams in a queue."""


class Hold(NamedTuple):
    """A journey's place in the queue for a track, or for a junction's points."""

    journey: Journey
    stride: int
    name: str
    heading: int
    """0 for points."""
    until: int
    """The stride at which the tram frees it."""


class Standing(NamedTuple):
    at: int
    """The stride that the tram gets to."""
    granted: int
    holds: tuple[Hold, ...]


class Outlook:
    """Owns a queue for each track in use, and where each tram gets to. A copy is cheap.

    It errs on the safe side. In a block section only the first tram is taken to have got anywhere.
    Elsewhere a tram behind has arrived if the longest gaps would still let it in.
    """

    __slots__ = ("moves", "queues", "trams")

    def __init__(self) -> None:
        self.trams: dict[Journey, Standing] = {}
        self.queues: dict[str, tuple[Hold, ...]] = {}
        self.moves: tuple[Move, ...] = ()
        """What has been granted since the search began."""

    @classmethod
    def of(cls, claims: Iterable[Claim], points: Iterable[tuple[str, Claim]]) -> Outlook:
        """From claims, each in its order among those on its own track or points."""
        outlook = cls()
        holds = [_track(each.journey, each.stride, each.road) for each in claims]
        holds += [_points(each.journey, each.stride, name) for name, each in points]
        by_journey: dict[Journey, list[Hold]] = {}
        for hold in holds:
            outlook.queues[hold.name] = (*outlook.queues.get(hold.name, ()), hold)
            by_journey.setdefault(hold.journey, []).append(hold)
        for journey, own in by_journey.items():
            own.sort(key=lambda hold: hold.stride)
            outlook.trams[journey] = Standing(own[0].stride - 1, own[-1].stride, tuple(own))
        outlook._run(list(by_journey))
        return outlook

    def copy(self) -> Outlook:
        other = Outlook()
        other.trams, other.queues, other.moves = self.trams.copy(), self.queues.copy(), self.moves
        return other

    def grant(self, journey: Journey, first: int, road: int) -> None:
        """Give a journey a stage, and let every tram go as far as it then can."""
        at, _, holds = self.trams.get(journey) or (first - 1, 0, ())
        stage = journey.stage(first)
        for number in stage:
            new = [_track(journey, number, road if number == first else 0)]
            new += [_points(journey, number, name) for name in journey.strides[number].points]
            for hold in new:
                self.queues[hold.name] = (*self.queues.get(hold.name, ()), hold)
            holds = (*holds, *new)
        self.trams[journey] = Standing(at, stage[-1], holds)
        self._run([journey])

    def remove(self, journey: Journey) -> None:
        if standing := self.trams.pop(journey, None):
            self._run(self._free(standing.holds))

    def has_arrived(self, journey: Journey) -> bool:
        """Whether a tram gets to the end of what it has been given."""
        standing = self.trams.get(journey)
        return standing is None or standing.at == standing.granted

    def in_the_way(self, journey: Journey) -> Journey | None:
        """A tram that must move before this one can."""
        at, _, holds = self.trams[journey]
        near = (hold for hold in holds if at <= hold.stride <= at + 1)
        return next((ahead.journey for hold in near for ahead in self._ahead_of(hold)), None)

    def fits(self, journey: Journey, stride: int, road: int) -> bool:
        """Whether a tram could get on to a road, behind those that have it."""
        return self._has_room(_track(journey, stride, road))

    def _ahead_of(self, hold: Hold) -> Iterator[Hold]:
        """Other trams' holds before this one, or before the end of its queue if it has no place yet."""
        for each in self.queues.get(hold.name, ()):
            if each is hold:
                return
            if each.journey is not hold.journey:
                yield each

    def _has_room(self, hold: Hold) -> bool:
        stride, front = hold.journey.strides[hold.stride], inf
        for ahead in self._ahead_of(hold):
            journey = ahead.journey
            if stride.way.is_a_block or not hold.heading or ahead.heading != hold.heading:
                return False
            if self.trams[journey].at < ahead.stride:
                return False
            front = min(front, journey.strides[ahead.stride].stand) - journey.length - SPACING
        return front >= stride.inside

    def _run(self, journeys: list[Journey]) -> None:
        while journeys:
            journey = journeys.pop()
            if standing := self.trams.get(journey):
                journeys += self._advance(journey, standing)

    def _advance(self, journey: Journey, standing: Standing) -> list[Journey]:
        """Take a tram as far as it can go. Returns those that may now go further."""
        at, granted, holds = standing
        queues = self.queues
        while at < granted and all(
            queues[hold.name][0] is hold
            or (self._has_room(hold) if hold.stride > at else not any(self._ahead_of(hold)))
            for hold in holds
            if at <= hold.stride <= at + 1
        ):
            at += 1
        if at == standing.at:
            return []
        gone = at == len(journey.strides) - 1
        kept = () if gone else tuple(hold for hold in holds if hold.until > at)
        if gone:
            del self.trams[journey]
        else:
            self.trams[journey] = Standing(at, granted, kept)
        behind = [each.journey for hold in kept for each in queues[hold.name][1:]]
        return self._free([hold for hold in holds if gone or hold.until <= at]) + behind

    def _free(self, holds: Iterable[Hold]) -> list[Journey]:
        waiting: list[Journey] = []
        for hold in holds:
            if rest := tuple(each for each in self.queues[hold.name] if each is not hold):
                self.queues[hold.name] = rest
                waiting += [each.journey for each in rest]
            else:
                del self.queues[hold.name]
        return waiting


def _track(journey: Journey, number: int, road: int) -> Hold:
    stride = journey.strides[number]
    return Hold(journey, number, *stride.roads[road], number + stride.freed_after)


def _points(journey: Journey, number: int, name: str) -> Hold:
    """Points are clear when the track before them is."""
    return Hold(journey, number, name, 0, number - 1 + journey.strides[number - 1].freed_after)
