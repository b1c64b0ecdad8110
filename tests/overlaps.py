"""Finds vehicles in the same place, from their motion messages alone. It trusts no agent."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

TOLERANCE = 0.02
SHORTEST_STEP = 0.05


class Piece(NamedTuple):
    """Constant acceleration, with one track or junction that the vehicle may touch meanwhile."""

    begins: float
    ends: float
    tram: str
    length: float
    x: float
    v: float
    a: float
    start: float
    size: float
    heading: int
    movement: frozenset

    def front(self, t):
        t -= self.begins
        return self.x + self.v * t + self.a * t * t / 2

    def covers(self, t):
        """Its ends, measured along the track."""
        high = self.front(t) - self.start
        low = high - self.length
        return (low, high) if self.heading > 0 else (self.size - high, self.size - low)

    @property
    def fastest(self):
        return max(abs(self.v), abs(self.v + self.a * (self.ends - self.begins)))


def overlaps(layout, motions):
    """Each (time, place, tram, tram) where two share a track, or cross at one junction.

    `motions` has each tram's `Motion` messages in order, each with its time in seconds.
    """
    on = defaultdict(list)
    for tram, plans in motions.items():
        for (t, plan), (until, _) in pairwise([*plans, (layout.duration, None)]):
            if plan.path:
                _place(layout, tram, t, until, plan, on)
    found = {}
    for place, pieces in on.items():
        pieces.sort(key=lambda piece: piece.begins)
        present = []
        for piece in pieces:
            present = [each for each in present if each.ends > piece.begins]
            for other in present:
                same_way = piece.movement and piece.movement == other.movement
                if other.tram != piece.tram and not same_way and (t := _meet(piece, other)):
                    found.setdefault(
                        frozenset((piece.tram, other.tram)), (t, place, other.tram, piece.tram)
                    )
            present.append(piece)
    return sorted(found.values())


def _place(layout, tram, t, until, plan, on):
    length, steps = layout.trams[tram].length, layout.paths[plan.path].steps
    ends = [t + each[0] for each in plan.segments[1:]] + [until]
    for (after, x, v, a), end in zip(plan.segments, ends, strict=True):
        if t + after >= min(end, until):
            continue
        piece = Piece(
            t + after, min(end, until), tram, length, plan.x + x, v, a, 0, 0, 1, frozenset()
        )
        low, high = sorted((piece.x, piece.front(piece.ends)))
        for before, step in pairwise([None, *steps]):
            if low - length < step.start + step.length and high > step.start:
                on[step.track].append(
                    piece._replace(start=step.start, size=step.length, heading=step.heading)
                )
                names = {layout.tracks[each.track].of for each in (before or step, step)}
                if (
                    len(names) == 2
                    and names <= layout.sections.keys()
                    and low - length < step.start
                ):
                    one, other = (layout.sections[name] for name in names)
                    (junction,) = {one.origin, one.to} & {other.origin, other.to}
                    on[junction].append(piece._replace(start=step.start, movement=frozenset(names)))


def _meet(one, other):
    """Steps through the time that two pieces share, never so far that they could touch unseen."""
    t, ends = max(one.begins, other.begins), min(one.ends, other.ends)
    closing = one.fastest + other.fastest
    while t < ends:
        (low, high), (other_low, other_high) = one.covers(t), other.covers(t)
        if one.movement:  # how far each is from lying across the junction
            apart = max(low, -high, other_low, -other_high)
        else:
            apart = max(low, other_low, 0) - min(high, other_high, one.size)
        if apart < -TOLERANCE:
            return round(t, 2) or SHORTEST_STEP
        if not closing:
            break
        t += max(SHORTEST_STEP, apart / closing)
    return None
