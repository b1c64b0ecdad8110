"""A tram's route as the search sees it: a list of points at which something happens."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ....schemas.layout import Strip
from ..routes import Gate, Going, Route


class Point(NamedTuple):
    """A gate, a contactor, or else a place where a tram comes off a section or turns."""

    x: float
    gate: Gate | None = None
    strip: Strip | None = None
    text: str = ""


class Way:
    """One route, taken in one manner. A tram is known by how many of `points` it has reached.

    One that is `following` goes on another's green, and keeps its wheel off some contactors.
    """

    def __init__(self, route: Route, protected: Collection[str], *, following: bool) -> None:
        self.route, self.following = route, following
        self.origin = route.places[0]
        self.points = points = _points(route, protected, following=following)
        self.holds = [self._held(count, protected) for count in range(len(points) + 1)]
        """For each number of points reached, the protected sections that it has leave to be on."""
        self.wants = [frozenset[Going]().union(*self.holds[n:]) for n in range(len(points) + 1)]
        """Those that it has, or has yet to ask for."""
        given = {going for gate in route.gates if gate.entry for going in gate.covers}
        self.guarded = [held & given for held in self.holds]
        """Those that a signal should be guarding for it."""
        self.claims = [self._claimed(count, protected) for count in range(len(points) + 1)]
        """The sections worked on sight that others must leave to it."""
        self.avoided = {
            name for gate in route.gates if gate.entry for name in gate.entry.duplicate_avoids
        }
        """The contactors that a duplicate changes his pole for."""

    def _held(self, count: int, protected: Collection[str]) -> frozenset[Going]:
        if not 0 < count < len(self.points):
            return frozenset()
        x, route = self.points[count - 1].x, self.route
        given = {going for each in self.points[:count] if each.gate for going in each.gate.covers}
        return frozenset(
            going
            for going, low, high in route.stretches
            if going[0] in protected and x < high and (going in given or low <= x)
        )

    def _claimed(self, count: int, protected: Collection[str]) -> frozenset[str]:
        if not 0 < count < len(self.points):
            return frozenset()
        gates = (each.gate for each in self.points[count:] if each.gate)
        unasked = {gate.covers[0] for gate in gates}
        claimed = set()
        for going, low, high in self.route.stretches:
            if high > (x := self.points[count - 1].x):
                if going in unasked and low > x:
                    break
                claimed.add(going[0])
        return frozenset(claimed.difference(protected))


def _points(route: Route, protected: Collection[str], *, following: bool) -> list[Point]:
    entry = route.gates[0].entry if route.gates else None
    avoided = entry.follows_green or () if entry and following else ()
    points = [
        Point(gate.x if gate.setting else gate.wait, gate, gate.setting) for gate in route.gates
    ]
    if following:
        points[0] = points[0]._replace(strip=None)
    points += [
        Point(x, None, strip) for x, _, strip in route.spans if strip.contactor not in avoided
    ]
    points += [Point(x, text="turns back") for x in route.turns]
    for (section, _), _, high in route.stretches:
        beyond = min((each for each in points if each.x >= high), key=_place, default=None)
        # The contactor that frees a section shows well enough that a tram is off it.
        freed = beyond and not beyond.gate and section in protected
        if not freed and high not in route.turns:
            points.append(Point(high, text=f"leaves {section}"))
    return sorted(points, key=_place)


def _place(point: Point) -> tuple[float, bool]:
    return point.x, point.gate is None
