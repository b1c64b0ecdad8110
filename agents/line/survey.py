"""What is where on the whole line, indexed for working out any tram's course."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

from ...rules.base import rule_book
from ...schemas.layout import Entry, Layout, Step, Strip
from .features import Junction

Going = tuple[str, int]
"""A section, and a heading over it."""


class Survey:
    """Owns look-up tables made once from the layout, which never change."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.strips: dict[Going, list[Strip]] = defaultdict(list)
        self.entries: dict[Going, list[Entry]] = defaultdict(list)
        for strip in layout.strips:
            self.strips[strip.section, strip.heading].append(strip)
        for entry in layout.entries:
            self.entries[entry.going[0]].append(entry)
        self.guarded = {guard.section for guard in layout.guards}
        """Sections that a signal or a token keeps opposing trams out of, or on double line followers."""
        self.guarded |= {entry.going[0][0] for entry in layout.entries if entry.token}
        self.sidings = {post.siding: post for post in layout.signalmen.values() if post.siding}
        """For each stop that has a siding, the man who works it."""
        self.roads = {
            (each.kind, each.of, each.direction): each.id
            for each in reversed(layout.tracks.values())
        }
        self.longest = max((tram.length for tram in layout.trams.values()), default=0)
        self._feeders: dict[tuple[str, int], set[str | None]] = defaultdict(set)
        """The tracks that lead on to each track with each heading. None is from off the line."""
        self._movements: dict[str, set[tuple[str, str]]] = defaultdict(set)
        for path in layout.paths.values():
            if path.variant_of is None:
                self._feeders[path.steps[0].track, path.steps[0].heading].add(None)
                for before, step in pairwise(path.steps):
                    self._feeders[step.track, step.heading].add(before.track)
                    if name := self._junction_between(before, step):
                        self._movements[name].add(_movement(before, step))

    def converges(self, step: Step) -> bool:
        """Whether trams come on to this track from more than one place."""
        return len(self._feeders[step.track, step.heading]) > 1

    def junction(self, before: Step, step: Step) -> Junction | None:
        """A junction is one set of points, except for the two lines of a double track."""
        name = self._junction_between(before, step)
        if name is None:
            return None
        mine, tracks = _movement(before, step), self.layout.tracks
        conflicts = tuple(
            other
            for other in sorted(self._movements[name])
            if set(other).isdisjoint(mine)
            and {tracks[each].of for each in other} != {tracks[each].of for each in mine}
        )
        return Junction(name, mine, conflicts) if conflicts else None

    def proves_clear(self, going: Going) -> bool:
        """Whether a driver who has his signal can be sure that nothing is ahead of him."""
        name = self.layout.sections[going[0]].circuit
        if name is None or going[0] not in self.guarded:
            return False
        # A block post without a track circuit cannot tell where the last train's tail is.
        divided = any(entry.intermediate for entry in self.entries[going])
        detected = any(strip.axles for strip in self.strips[going])
        book = rule_book(self.layout.circuits[name].working)
        return not book.lets_trams_follow() and (detected or not divided)

    def setting_before(self, loop: str, direction: int) -> float:
        """How far inside the leaving end of a loop its innermost setting contactor hangs."""
        layout, furthest = self.layout, 0.0
        for name, side in layout.places[loop].sides.items():
            if side == (direction > 0):
                going = name, 1 if layout.sections[name].origin == loop else -1
                furthest = max([furthest, *(-strip.offset for strip in self.strips[going])])
        return furthest

    def _junction_between(self, before: Step, step: Step) -> str | None:
        tracks = self.layout.tracks
        if tracks[before.track].kind == "loop" or (track := tracks[step.track]).kind == "loop":
            return None
        section = self.layout.sections[track.of]
        return section.origin if (track.direction or step.heading) > 0 else section.to


def _movement(before: Step, step: Step) -> tuple[str, str]:
    return min(before.track, step.track), max(before.track, step.track)
