"""The office's train register: who has been given each track, in order, and who is on it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from .journeys import Journey, Road

Move = tuple[Journey, int, int]
"""A journey, the stride that it is given, and its choice of road."""


@dataclass(eq=False)
class Claim:
    """One stride of a journey, from when it is given until the tram's rear has left it."""

    journey: Journey
    stride: int
    road: int
    track: str
    heading: int
    origin: str | None
    """The track that it comes from. None is from off the line."""
    entered: bool = False

    @property
    def single(self) -> bool:
        return self.journey.strides[self.stride].single


@dataclass(eq=False)
class Entry:
    """One tram in the register."""

    journey: Journey
    claims: list[Claim] = field(default_factory=list)
    """In order along its way."""
    asked: int = -1
    """The last stride that it has asked for and been given. Any beyond is only set aside for it."""
    left: list[Claim] = field(default_factory=list)
    """The latest tracks that it has left, whose signals it may not yet have freed."""
    backed_off: str | None = None
    """A track that it has had to back out of, and not yet gone on to again."""

    @property
    def granted(self) -> int:
        return self.claims[-1].stride if self.claims else -1


class Register:
    """Owns the facts. It follows where trams really go, with leave or without."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.queues: dict[str, list[Claim]] = defaultdict(list)
        """For each track, its claims in the order in which they will pass over it."""
        self.crossings: dict[str, list[Claim]] = defaultdict(list)
        """The same for each pair of movements that foul one another at a junction."""
        self.entered: dict[Road, tuple[int, str]] = {}
        """When a tram last came on to each track with each heading, and which."""
        self.used_at: dict[str, int] = defaultdict(int)
        """When a tram last came on to each track, or left it."""
        self._undone: list[Move] | None = None

    def upset(self) -> None:
        """Note that the order of the claims is no longer what the outlook was made from."""
        self._undone = self._undone or []

    def take_upsets(self) -> list[Move] | None:
        """The leave taken back since this was last asked. None if the outlook still holds."""
        undone, self._undone = self._undone, None
        return undone

    def grant(self, journey: Journey, first: int, road: int, *, asked: bool = True) -> None:
        """Give a journey a stage, behind all who have its tracks already."""
        entry = self.entries.setdefault(journey.tram, Entry(journey))
        for number in journey.stage(first):
            self._claim(entry, number, road if number == first else 0)
        if asked:
            entry.asked = entry.granted

    def take_back(self, entry: Entry, keep: int) -> None:
        """Cancel every claim beyond the stride `keep` that the tram is not on."""
        undone: list[Move] = []
        while entry.claims and entry.granted > keep and not entry.claims[-1].entered:
            claim = entry.claims[-1]
            self._drop(entry, claim)
            if entry.journey.strides[claim.stride].asked:
                undone.insert(0, (entry.journey, claim.stride, claim.road))
            self.upset()
        entry.asked = min(entry.asked, entry.granted)
        if undone:
            self._undone = [*undone, *(self._undone or ())]

    def commit(self, entry: Entry, before: int) -> None:
        """A tram is sure to take the strides before this one, so it has won any race for them."""
        for claim in entry.claims:
            if claim.stride < before and not claim.entered:
                self._settle_race(claim)

    def come_on(self, entry: Entry, road: Road, now: int) -> None:
        """A tram has come on to a track."""
        self.used_at[road[0]] = now
        self.entered[road] = now, entry.journey.tram
        claim = next((each for each in entry.claims if (each.track, each.heading) == road), None)
        if claim is None and (claim := self._unexpected(entry, road)) is None:
            return
        if claim.entered:
            return
        claim.entered, entry.backed_off = True, None
        if entry.asked < claim.stride:
            entry.asked = entry.journey.stage(claim.stride)[-1]
        if entry.journey.turns:  # on turning, it gives up the claim that it came by
            for before in entry.claims[: entry.claims.index(claim)]:
                if before.track == claim.track:
                    self._drop(entry, before)
        self._settle_race(claim)

    def go_off(self, entry: Entry, track: str, now: int) -> Claim | None:
        """A tram has left a track. Returns the claim that this ends."""
        self.used_at[track] = now
        on = [each for each in entry.claims if each.entered]
        claim = next((each for each in on if each.track == track), None)
        if claim is None:
            return None
        if claim is on[-1] and len(on) > 1 and claim.stride not in entry.journey.turns:
            self.take_back(entry, claim.stride)  # it is setting back
            entry.backed_off = track
            self.upset()
        else:
            entry.left = [*entry.left[-2:], claim]
        self._drop(entry, claim)
        for after in entry.claims:
            if after.stride == claim.stride + 1:
                self._clear_points(after)
        entry.asked = min(entry.asked, entry.granted)
        return claim

    def remove(self, entry: Entry) -> None:
        for claim in entry.claims[:]:
            self._drop(entry, claim)
        del self.entries[entry.journey.tram]

    def extend(self, entry: Entry, through: int, road: int = 0) -> None:
        """Give a tram, unasked, everything up to the end of the stage that has this stride."""
        for number in range(entry.granted + 1, entry.journey.stage(through).stop):
            self._claim(entry, number, road if number == through else 0)
            self.upset()
        entry.asked = max(entry.asked, entry.journey.stage(through)[-1])

    def _unexpected(self, entry: Entry, road: Road) -> Claim | None:
        """Find the stride of a tram that has set back on to a track, or gone on without leave."""
        journey, rear = entry.journey, entry.claims[0].stride if entry.claims else 0
        if rear and road in journey.strides[rear - 1].roads:
            choice = journey.strides[rear - 1].roads.index(road)
            claim = Claim(journey, rear - 1, choice, *road, None, entered=True)
            entry.claims.insert(0, claim)
            self.queues[claim.track].insert(0, claim)
            entry.left.clear()
            self.upset()
            return claim
        front = max((each.stride for each in entry.claims if each.entered), default=-1)
        for number in range(front + 1, min(front + 3, journey.last + 1)):
            if road in (roads := journey.strides[number].roads):
                self.take_back(entry, number - 1)
                self.extend(entry, number, roads.index(road))
                return next(each for each in entry.claims if each.stride == number)
        return None

    def _settle_race(self, claim: Claim) -> None:
        """Put a claim before all that wait for its track, and free the roads set aside for them."""
        queue, entry = self.queues[claim.track], self.entries[claim.journey.tram]
        if len(queue) == 1 and entry.granted <= entry.asked:
            return
        waiting = [each for each in queue if not each.entered and each.journey is not claim.journey]
        own = [each for each in queue if each.journey is claim.journey]
        if waiting and queue.index(waiting[0]) < queue.index(claim):
            queue[:] = [each for each in queue if each not in waiting + own] + own + waiting
            self.upset()
        for each in (claim, *waiting):
            entry = self.entries[each.journey.tram]
            if entry.granted > entry.asked:
                self.take_back(entry, entry.asked)

    def _claim(self, entry: Entry, number: int, road: int) -> None:
        stride, origin = (
            entry.journey.strides[number],
            entry.claims[-1].track if entry.claims else None,
        )
        claim = Claim(entry.journey, number, road, *stride.roads[road], origin)
        entry.claims.append(claim)
        self.queues[claim.track].append(claim)
        for name in stride.points:
            self.crossings[name].append(claim)

    def _drop(self, entry: Entry, claim: Claim) -> None:
        entry.claims.remove(claim)
        self.queues[claim.track].remove(claim)
        self._clear_points(claim)

    def _clear_points(self, claim: Claim) -> None:
        for name in claim.journey.strides[claim.stride].points:
            if claim in self.crossings[name]:
                self.crossings[name].remove(claim)
