"""Looks for a way out of an outlook: an order of moves that leaves no tram in another's way.

A tram is *settled* when it stands wholly on its own road of a loop or a double line. If all are,
every single track is free, and the foremost tram in each direction can run to its end, and then
the next. So the search has only to settle the few that are not. It pushes each on to its next
refuge, first pushing whoever is in its way. There are two exceptions, in which trams
going their own ways can still wait in a ring: see `circles`, and two trams that have yet to turn
back. Those are pushed on until the danger is past.

Deciding this exactly is NP-hard. A way out that is found is real, but one may be missed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

from ...schemas.layout import Layout
from .circles import Circle, find_circles
from .journeys import Journey
from .outlook import Outlook
from .register import Move

PUSHES = 400
"""The most that is tried for the sake of one tram."""
DEEPEST = 150
KNOWN_KEPT = 20_000


class WayOut(NamedTuple):
    moves: tuple[Move, ...]
    stuck: tuple[Journey, ...]
    """Those that could not be settled. If there are none, the line cannot jam."""
    outlook: Outlook


class Search:
    """Owns a memory of the positions on crowded rings from which it has found a way out."""

    def __init__(self, layout: Layout) -> None:
        self._circles = find_circles(layout)
        self._known: set[frozenset[object]] = set()
        self._pushes = 0

    def way_out(self, outlook: Outlook, still: Collection[Journey] = ()) -> WayOut:
        """Settle every tram but those that must stand `still`."""
        seen = []
        while troubled := [each for each in self._troubled(outlook) if each not in still]:
            if self._circles and not still:
                key = frozenset(outlook.trams.items())
                if key in self._known and outlook.moves:
                    break
                seen.append(key)
            before = outlook
            for journey in troubled:
                # One that has been pushed on already may have been settled by it.
                if outlook.trams.get(journey) is before.trams[journey]:
                    outlook = self.push(outlook, journey, still) or outlook
            if outlook is before:
                return WayOut(outlook.moves, tuple(troubled), outlook)
        if len(self._known) > KNOWN_KEPT:
            self._known.clear()
        self._known.update(seen)
        return WayOut(outlook.moves, (), outlook)

    def follow(self, outlook: Outlook, moves: Iterable[Move]) -> WayOut:
        """Make those of the moves that are still to be made, and then look for a way out."""
        outlook = outlook.copy()
        for journey, stride, road in moves:
            if (standing := outlook.trams.get(journey)) and standing.granted == stride - 1:
                _give(outlook, journey, stride, road)
        return self.way_out(outlook)

    def push(
        self, outlook: Outlook, journey: Journey, still: Collection[Journey] = ()
    ) -> Outlook | None:
        """The outlook once a tram has got to its next refuge, if it can."""
        self._pushes = PUSHES
        return self._push(outlook, journey, (*still, journey))

    def _push(
        self, outlook: Outlook, journey: Journey, busy: tuple[Journey, ...]
    ) -> Outlook | None:
        self._pushes -= 1
        if self._pushes < 0 or len(busy) > DEEPEST:
            return None
        start = outlook.trams[journey].at
        found: Outlook | None = outlook
        while found and (standing := found.trams.get(journey)):
            arrived = standing.at == standing.granted
            if arrived and standing.at > start and journey.strides[standing.at].refuge:
                break
            if other := found.in_the_way(journey):
                found = self._push_aside(found, other, busy)
            else:
                found = self._go_on(found, journey, standing.granted + 1, busy) if arrived else None
        return found

    def _push_aside(
        self, outlook: Outlook, other: Journey, busy: tuple[Journey, ...]
    ) -> Outlook | None:
        return None if other in busy else self._push(outlook, other, (*busy, other))

    def _go_on(
        self, outlook: Outlook, journey: Journey, first: int, busy: tuple[Journey, ...]
    ) -> Outlook | None:
        """Give a tram its next stage. Where the road is chosen, it must first have room on it."""
        stride = journey.strides[first]
        for road, (track, _) in enumerate(stride.roads):
            found: Outlook | None = outlook
            while found and stride.chosen and not found.fits(journey, first, road):
                found = self._push_aside(found, found.queues[track][0].journey, busy)
            if found:
                found = found.copy()
                _give(found, journey, first, road)
                return found
        return None

    def _troubled(self, outlook: Outlook) -> list[Journey]:
        troubled, turning, circling = [], [], dict[Journey, Circle]()
        for journey, (at, granted, holds) in outlook.trams.items():
            stride = journey.strides[at]
            settled = at == granted and at < journey.last and stride.refuge
            if not settled or holds[0].name != stride.roads[0][0]:
                troubled.append(journey)
                continue
            if at < journey.last_turn:
                turning.append(journey)
            if self._circles and (circle := self._circles.get(holds[0].name)):
                circling[journey] = circle
        if len(turning) > 1:
            troubled += turning
        if circling:
            counts = Counter(circling.values())
            troubled += [
                each for each, circle in circling.items() if counts[circle] >= circle.jams_at
            ]
        return troubled


def _give(outlook: Outlook, journey: Journey, stride: int, road: int) -> None:
    outlook.grant(journey, stride, road)
    if len(outlook.moves) < PUSHES:  # the rest can be found again when they are near
        outlook.moves = (*outlook.moves, (journey, stride, road))
