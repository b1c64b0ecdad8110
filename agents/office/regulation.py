"""Regulation: whether a move would make a jam inevitable, or take a turn that is another's."""

from __future__ import annotations

from collections.abc import Iterable, Set
from itertools import dropwhile

from ...schemas.layout import Layout
from .journeys import Journey
from .observer import Observer
from .outlook import Outlook
from .register import Claim, Move, Register
from .search import Search, WayOut
from .wishes import Wish


class Regulation:
    """Owns the outlook, and a way out of it.

    A move is allowed if there is a way out after it. The first move of the way that it has always
    is, so the line is never left with nothing that may go.
    """

    def __init__(self, layout: Layout, register: Register, observer: Observer) -> None:
        self.active = layout.rules.regulation
        self._register = register
        self._observer = observer
        self._search = Search(layout)
        self.outlook = Outlook()
        self._way = WayOut((), (), self.outlook)
        self.version = 0
        """Counts changes of the outlook."""

    @property
    def awaited(self) -> tuple[Journey, ...]:
        """The tram that must move first, or else those that a fault has left with no way out."""
        return self._way.stuck or tuple(journey for journey, _, _ in self._way.moves[:1])

    def catch_up(self) -> None:
        """Make the outlook afresh, if the register has changed otherwise than by giving leave."""
        if (undone := self._register.take_upsets()) is not None:
            outlook = self._from_register()
            way = self._way_out(outlook, (*undone, *self._way.moves))
            self.adopt(outlook, way)

    def remove(self, journey: Journey) -> None:
        if journey in self.outlook.trams:
            self.outlook = self.outlook.copy()
            self.outlook.remove(journey)
            self.adopt(self.outlook, self._way_out(self.outlook, self._way.moves))

    def adopt(self, outlook: Outlook, way: WayOut) -> None:
        self.outlook, self._way = outlook, way
        self.version += 1

    def after(self, move: Move) -> tuple[Outlook, WayOut] | None:
        """The outlook after a move, with a way out. None if the move must not be made."""
        outlook = self.outlook.copy()
        outlook.grant(*move)
        way = self._way_out(outlook, self._way.moves)
        # When a fault has jammed some trams, others may go so long as they do not join them.
        allowed = move[0] not in way.stuck and set(way.stuck) <= set(self._way.stuck)
        return (outlook, way) if allowed else None

    def either_way(self, one: Journey, other: Journey) -> tuple[Outlook, WayOut] | None:
        """The outlook of the register, if it is the same and safe whichever of two trams goes first.

        Neither may count on a third that has yet to get its signal, and might lose a race too.
        """
        entries = self._register.entries
        tracks = {each.track for racer in (one, other) for each in entries[racer.tram].claims}
        unsure = {
            claim
            for entry in entries.values()
            if entry.journey not in (one, other)
            for claim in dropwhile(lambda each: each.entered or not each.single, entry.claims)
        }
        if any(each.track in tracks for each in unsure):
            return None
        first, second = (self._from_register(racer, unsure) for racer in (one, other))
        same = first.trams == second.trams and first.queues == second.queues
        if not (same and first.has_arrived(one) and first.has_arrived(other)):
            return None
        outlook = self._from_register()
        if not (outlook.has_arrived(one) and outlook.has_arrived(other)):
            return None
        way = self._way_out(outlook, self._way.moves)
        return None if way.stuck else (outlook, way)

    def can_go_first(self, wish: Wish, still: Iterable[Journey]) -> bool:
        """Whether a waiting tram could safely get to its next refuge while some others stand."""
        journey, still = wish.journey, (*still, wish.journey)
        outlook: Outlook | None = self._search.way_out(self.outlook, still).outlook
        if outlook and wish.joining:
            outlook = outlook.copy()
            outlook.grant(journey, 0, 0)
        if outlook and journey in outlook.trams:
            outlook = self._search.push(outlook, journey, still[:-1])
        return outlook is not None and not self._search.way_out(outlook).stuck

    def _way_out(self, outlook: Outlook, earlier: tuple[Move, ...]) -> WayOut:
        """A fresh way out, or else the earlier one if that still serves."""
        if not self.active:
            return WayOut((), (), outlook)
        way = self._search.way_out(outlook)
        if way.stuck and earlier and not (followed := self._search.follow(outlook, earlier)).stuck:
            return followed
        return way

    def _from_register(
        self, first: Journey | None = None, without: Set[Claim] = frozenset()
    ) -> Outlook:
        """With `first`, as if that tram had won its race."""
        register = self._register
        live = [each for queue in register.queues.values() for each in queue if each not in without]
        if first:
            live.sort(
                key=lambda each: (not each.entered, not (each.journey is first and each.single))
            )
        points = [
            (name, claim)
            for name, queue in register.crossings.items()
            for claim in queue
            if claim not in without
        ]
        return Outlook.of(self._observer.lingering() + live, points)
