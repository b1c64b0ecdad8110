"""Measures, from a run's messages, for how much of the time each part of the line is in demand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from math import fsum, inf
from typing import NamedTuple

from ...schemas.layout import Layout
from ...schemas.messages import Status
from .arithmetic import Stretch, stretches

AT_A_SIGNAL = ("waiting_red", "waiting_green", "waiting_authority")

Spell = list[float]
"""A start and an end, in seconds."""


class Use(NamedTuple):
    """How a stretch was used."""

    busy: float
    """The share of the time that a vehicle was on it, or stood at a signal for it."""
    followed: bool
    """Whether vehicles followed one another through it."""


class Usage:
    """Owns the spells for which each track was occupied, and each section waited for."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._occupied: dict[str, list[Spell]] = defaultdict(list)
        self._occupants: dict[str, list[str]] = defaultdict(list)
        """Whose each of those spells is."""
        self._wanted: dict[str, list[Spell]] = defaultdict(list)
        self._on: dict[tuple[str, str], Spell] = {}
        self._waiting: dict[str, Spell] = {}

    def presence(self, time: float, track: str, tram: str, *, on: bool) -> None:
        if on and (track, tram) not in self._on:
            self._occupied[track].append(self._on.setdefault((track, tram), [time, inf]))
            self._occupants[track].append(tram)
        elif not on and (spell := self._on.pop((track, tram), None)):
            spell[1] = time

    def status(self, time: float, tram: str, status: Status) -> None:
        if spell := self._waiting.pop(tram, None):
            spell[1] = time
        if status.doing in AT_A_SIGNAL:
            layout = self._layout
            spell = self._waiting[tram] = [time, inf]
            box = layout.boxes.get(status.box or "")
            for section in layout.circuits[box.circuit].sections if box else [status.section or ""]:
                self._wanted[section].append(spell)

    def of_stretches(self, start: float, end: float) -> dict[Stretch, Use]:
        """Those that were used between these times."""
        found = {}
        for stretch in dict.fromkeys(stretches(self._layout).values()):
            tracks = [self._occupied[name] for name in stretch]
            if any(tracks):
                kinds = (*tracks, *(self._wanted[name] for name in stretch))
                busy = _share(chain.from_iterable(kinds), start, end)
                found[stretch] = Use(busy, self._followed(stretch, start, end))
        return found

    def _followed(self, stretch: Stretch, start: float, end: float) -> bool:
        """One vehicle is on two sections for a moment, so each one's spells are joined first."""
        by_tram: dict[str, list[Spell]] = defaultdict(list)
        for name in stretch:
            for tram, spell in zip(self._occupants[name], self._occupied[name], strict=True):
                by_tram[tram].append(spell)
        apart = fsum(_share(spells, start, end) for spells in by_tram.values())
        return apart > 1.02 * _share(chain.from_iterable(by_tram.values()), start, end)

    def of_loops(self, start: float, end: float) -> dict[str, float]:
        """The share of the time that each loop's busiest road was occupied."""
        found: dict[str, float] = {}
        for track in self._layout.tracks.values():
            if track.kind == "loop":
                busy = _share(self._occupied[track.id], start, end)
                found[track.of] = max(found.get(track.of, 0), busy)
        return found


def _share(spells: Iterable[Spell], start: float, end: float) -> float:
    """Of the time from `start` to `end`, how much lies in at least one spell."""
    parts, reached = [], start
    for begins, ends in sorted(spells):
        parts.append(max(0.0, min(ends, end) - max(begins, reached)))
        reached = max(reached, min(ends, end))
    return fsum(parts) / (end - start)
