"""The other trams on the tracks near a tram, placed on its own path."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from operator import attrgetter
from typing import NamedTuple

from ...broker.kernel.agent import Agent
from ...schemas.envelope import Envelope
from ...schemas.layout import Step, Track
from ...schemas.messages import Motion, Presence
from ..line.motion import NEAR, Trajectory


class Neighbour(NamedTuple):
    """Another tram at one moment. Positions are on the observer's path."""

    name: str
    low: float
    high: float
    """Its ends, cut off where it overhangs a track that the observer does not use."""
    tip: float
    """Its further end, not cut off."""
    floor: float
    """Where the first track that both use begins."""
    sign: int
    """1 if it faces the same way, -1 if it faces the other."""
    speed: float
    """Along the observer's path."""
    sight: float
    tracks: tuple[str, ...]
    motion: Motion
    trajectory: Trajectory
    clear_to: float
    """Where its low end will be once it has set back, if it may have to."""


class Lookout:
    """Owns the positions and plans of nearby trams, which it knows exactly, in sight or not."""

    def __init__(self, agent: Agent, tram: str, tracks: dict[str, Track]) -> None:
        self._agent = agent
        self._tram = tram
        self._tracks = tracks
        self._steps: dict[str, Step] = {}
        self._beside: str | None = None
        self._motions: dict[str, tuple[Motion, Trajectory]] = {}
        self.trams: dict[str, dict[str, Presence]] = {}
        """For each tram on a watched track, which ones."""
        self.version = 0
        """Counts changes to who is near and what they plan."""
        self._placed: tuple[int, int, list[Neighbour]] = (-1, -1, [])
        self.passed: dict[str, int] = {}
        """When each tram was last seen on the other road."""

    def watch(self, steps: dict[str, Step], beside: str | None = None) -> None:
        """Watch these tracks and no others, and note who is on the road `beside`."""
        agent, before, was_beside = self._agent, self._steps, self._beside
        self._steps, self._beside = steps, beside
        self.version += 1
        for track in before:
            if track not in steps:
                if track != beside:
                    agent.unsubscribe(f"track/{track}/+")
                for name in list(self.trams):
                    self._drop(track, name)
        if was_beside and was_beside != beside and was_beside not in steps:
            agent.unsubscribe(f"track/{was_beside}/+")
        for track in (*steps, beside) if beside else steps:
            if track not in before or track == beside:
                for envelope in agent.subscribe(f"track/{track}/+"):
                    self.note(envelope)

    def note(self, envelope: Envelope) -> None:
        message = envelope.message
        _, first, name = envelope.topic.split("/")
        self.version += 1
        if type(message) is Motion:
            if first in self.trams:
                self._motions[first] = message, Trajectory(envelope.t, message.x, message.segments)
            return
        if type(message) is not Presence or name == self._tram:
            return
        if first == self._beside and message.state == "on":
            self.passed[name] = self._agent.now
        if first not in self._steps:
            return
        if message.state != "on":
            self._drop(first, name)
            return
        known = name in self.trams
        self.trams.setdefault(name, {})[first] = message
        if not known:
            for motion in self._agent.subscribe(f"tram/{name}/motion"):
                self.note(motion)

    def neighbours(self) -> list[Neighbour]:
        """Every tram on the watched tracks, in order along the path."""
        found: list[Neighbour] = []
        now = self._agent.now
        if self._placed[0] == now and self._placed[1] == self.version:
            return self._placed[2]
        self._placed = now, self.version, found
        for name, presences in self._unbroken():
            motion, trajectory = self._motions[name]
            x, speed, _ = trajectory.at(now)
            floor, ceiling, sight = inf, -inf, inf
            for track in presences:
                step = self._steps[track]
                if step.start < floor:
                    floor, sight = step.start, self._tracks[track].sight
                ceiling = max(ceiling, step.start + step.length)
            track, presence = next(iter(presences.items()))
            step = self._steps[track]
            sign = step.heading * presence.heading
            origin = step.start if step.heading > 0 else step.start + step.length
            low = origin + sign * (x - presence.origin) - (presence.length if sign > 0 else 0)
            back = motion.may_return_to if motion.backing_to is None else motion.backing_to
            backing = 0.0 if back is None or sign < 0 else min(0.0, back - x)
            found.append(
                Neighbour(
                    name,
                    max(low, floor),
                    min(low + presence.length, ceiling),
                    low + presence.length,
                    floor,
                    sign,
                    sign * speed,
                    sight,
                    tuple(presences),
                    motion,
                    trajectory,
                    low + backing if backing else max(low, floor),
                )
            )
        if len(found) > 1:
            found.sort(key=lambda each: (each.low, each.name))
        return found

    def _unbroken(self) -> Iterator[tuple[str, dict[str, Presence]]]:
        """Each tram with its watched tracks, once for each run of them that has no gap.

        A long train can be on the tracks at both ends of a short double line, by the other line.
        """
        for name, presences in self.trams.items():
            if len(presences) == 1:
                yield name, presences
                continue
            steps = sorted((self._steps[track] for track in presences), key=attrgetter("start"))
            runs = [{steps[0].track}]
            for before, step in pairwise(steps):
                if step.start > before.start + before.length + NEAR:
                    runs.append(set())
                runs[-1].add(step.track)
            for run in runs:
                yield name, {track: each for track, each in presences.items() if track in run}

    def _drop(self, track: str, name: str) -> None:
        presences = self.trams.get(name)
        if presences and presences.pop(track, None) and not presences:
            del self.trams[name]
            self._motions.pop(name, None)
            self._agent.unsubscribe(f"tram/{name}/motion")
