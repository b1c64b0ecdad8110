"""Gives a tram that has waited too long its turn against a stream of opposing ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...broker.kernel.agent import NEVER
from .journeys import Journey
from .register import Register
from .regulation import Regulation
from .wishes import Wish

LAPSE_MS = 120_000
"""A tram loses its turn if it leaves the track empty for this long: its signal may have failed."""


class Turn(NamedTuple):
    tram: str
    lapses: int


class Turns:
    """It keeps nothing: each wish knows how long it has waited."""

    def __init__(self, longest_wait: int, register: Register, regulation: Regulation) -> None:
        self._longest_wait = longest_wait
        self._register = register
        self._regulation = regulation

    def owed(
        self, wish: Wish, wishes: Iterable[Wish], standing: list[Journey], now: int
    ) -> Turn | None:
        """A tram that has waited too long for a track that this one wants, and could now have it.

        Those that are `standing` have been held for the sake of another's turn already.
        """
        register, regulation = self._register, self._regulation
        overdue = [
            each
            for each in wishes
            if each.since < wish.since and now - each.since >= self._longest_wait
        ]
        if not overdue or not (wish.joining or wish.journey.strides[wish.first - 1].refuge):
            return None
        wanted, still = dict(_way_ahead(wish)), (*standing, wish.journey)
        for other in sorted(overdue, key=lambda each: (each.since, each.rank)):
            ahead = list(_way_ahead(other))
            if not any(wanted.get(track) == -heading for track, heading in ahead):
                continue
            busy = any(each.entered for track, _ in ahead for each in register.queues[track])
            lapses = max(register.used_at[track] for track, _ in ahead) + LAPSE_MS
            if (not busy and now >= lapses) or other.journey in standing:
                continue
            if other.once(regulation.version, still, regulation.can_go_first, other, still):
                return Turn(other.journey.tram, NEVER if busy else lapses)
        return None


def _way_ahead(wish: Wish) -> Iterator[tuple[str, int]]:
    """The single tracks between a tram and its next refuge, each with the heading."""
    for number in range(wish.first + wish.joining, wish.journey.last + 1):
        stride = wish.journey.strides[number]
        if stride.refuge:
            return
        if stride.single:
            yield stride.roads[0]
