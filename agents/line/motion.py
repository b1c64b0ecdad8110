"""Motion as segments of constant acceleration: planning it, and reading times off it."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise
from math import ceil, sqrt

from ...broker.kernel.agent import NEVER
from ...schemas.messages import Segment

NEAR = 0.002
"""Metres within which two positions are the same."""
EMERGENCY = 2.0
"""The hardest braking, as a multiple of a tram's ordinary braking."""
CREEP = 0.5
"""A tram that must coast takes power all the same until it has this speed."""
AT_REST: tuple[Segment, ...] = ((0.0, 0.0, 0.0, 0.0),)

Stretch = tuple[float, float, bool]
"""A length of track, the top speed on it, and whether power must be off."""


@lru_cache(maxsize=4096)
def plan(
    speed: float, stretches: tuple[Stretch, ...], acceleration: float, braking: float, sign: int
) -> tuple[Segment, ...]:
    """The quickest way over the stretches to a stand at their end, or as soon after as can be."""
    exits, onward = [], 0.0
    for length, top, _ in reversed(stretches):
        exits.append(min(top, onward))
        onward = min(top, sqrt(exits[-1] * exits[-1] + 2 * braking * length))
    segments: list[Segment] = []
    t = x = 0.0

    def go(length: float, rate: float) -> None:
        nonlocal t, x, speed
        final = sqrt(max(0.0, speed * speed + 2 * rate * length))
        if length < 1e-6 or speed + final < 1e-6:
            return
        if not segments or segments[-1][3] != rate:
            segments.append((t, x, speed, rate))
        t, x, speed = t + 2 * length / (speed + final), x + length, final

    hardest = braking * EMERGENCY
    for (length, top, coasting), leaving in zip(stretches, reversed(exits), strict=True):
        needed = (speed * speed - leaving * leaving) / (2 * length)
        if needed >= braking:
            go(length, -min(needed, hardest))
            continue
        if coasting:
            top = min(top, max(speed, CREEP))
        if speed > top:
            slowing = (speed * speed - top * top) / (2 * braking)
            go(slowing, -braking)
            length -= slowing
        balance = 2 * acceleration * braking * length + braking * speed * speed
        balance = (balance + acceleration * leaving * leaving) / (acceleration + braking)
        peak = min(top * top, balance, speed * speed + 2 * acceleration * length)
        gaining = max(0.0, peak - speed * speed) / (2 * acceleration)
        losing = max(0.0, peak - leaving * leaving) / (2 * braking)
        go(gaining, acceleration)
        go(length - gaining - losing, 0.0)
        go(losing, -braking)
    if speed > 0.01:
        go(speed * speed / (2 * hardest), -hardest)
    segments.append((t, x, 0.0, 0.0))
    return tuple(
        (round(t, 5), round(sign * x, 4) + 0.0, round(sign * v, 5) + 0.0, round(sign * a, 5) + 0.0)
        for t, x, v, a in segments
    )


class Trajectory:
    """Planned motion, in one direction, from a place and a time in milliseconds."""

    __slots__ = ("end", "final", "segments", "sign", "start", "x")

    def __init__(self, start: int, x: float, segments: tuple[Segment, ...] = AT_REST) -> None:
        self.start = start
        self.x = x
        self.segments = segments
        seconds, distance, _, _ = segments[-1]
        self.end = start + ceil(seconds * 1000)
        self.final = x + distance
        self.sign = -1 if distance < 0 else 1

    def at(self, now: float) -> tuple[float, float, float]:
        """Position, speed and acceleration."""
        if now >= self.end:
            return self.final, 0.0, 0.0
        elapsed = (now - self.start) / 1000
        for t, x, v, a in reversed(self.segments):
            if t <= elapsed:
                elapsed -= t
                return self.x + x + (v + a * elapsed / 2) * elapsed, v + a * elapsed, a
        return self.x, 0.0, 0.0

    def reach(self, x: float) -> int:
        """When the position is first at or past `x`, or `NEVER`."""
        sign = self.sign
        distance = sign * (x - self.x)
        if sign * (x - self.final) > -1e-6:
            return self.end if sign * (x - self.final) < NEAR else NEVER
        for t, begun, v, a in reversed(self.segments):
            left = distance - sign * begun
            if left > 0:
                pace = sign * v + sqrt(max(0.0, v * v + 2 * sign * a * left))
                return min(self.end, self.start + ceil((t + 2 * left / pace) * 1000))
        return self.start


def closing(
    now: int, gap: float, one: Trajectory, one_sign: int, other: Trajectory, other_sign: int
) -> int:
    """When a gap has shrunk to nothing, or `NEVER`. Each tram's advance, times its sign, adds to it."""
    changes = {each.start + segment[0] * 1000 for each in (one, other) for segment in each.segments}
    times = [now, *sorted(time for time in changes if time > now)]
    for begin, end in pairwise(times):
        span = (end - begin) / 1000
        (_, v1, a1), (_, v2, a2) = one.at((begin + end) / 2), other.at((begin + end) / 2)
        a = one_sign * a1 + other_sign * a2
        v = one_sign * v1 + other_sign * v2 - a * span / 2
        discriminant = v * v - 2 * a * gap
        if discriminant >= 0 and (pace := sqrt(discriminant) - v) > 1e-9 and 2 * gap / pace <= span:
            return ceil(begin + 2000 * gap / pace)
        gap += (v + a * span / 2) * span
    return NEVER
