"""Runs a worker's agents as far as the horizon allows, and reports what they did in frames."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence

from ...schemas.envelope import Envelope
from ...schemas.sync import FRAME, Frame, Recap, Welcome
from ...schemas.units import ms
from ..kernel.agent import Agent
from ..kernel.router import Router
from ..kernel.scheduler import Scheduler
from ..mqtt.codec import pack
from ..mqtt.publisher import Publisher
from .horizon import COORDINATOR, HorizonTracker

INSTANTS_PER_TURN = 200
LONGEST_FRAME = 100
MOST_UNROUTED = 5000
"""Mail that wakes nobody here waits for the next instant that does, up to this much."""


class _Interests(Router[Agent]):
    """A router that knows which filters have begun or ceased to have followers."""

    def __init__(self) -> None:
        super().__init__()
        self.followers: dict[str, set[Agent]] = {}
        self.changed: set[str] = set()

    def subscribe(self, pattern: str, subscriber: Agent | None) -> list[Envelope]:
        if subscriber is not None:
            if pattern not in self.followers:
                self.changed.add(pattern)
            self.followers.setdefault(pattern, set()).add(subscriber)
        return super().subscribe(pattern, subscriber)

    def unsubscribe(self, pattern: str, subscriber: Agent) -> None:
        super().unsubscribe(pattern, subscriber)
        if followers := self.followers.get(pattern):
            followers.discard(subscriber)
            if not followers:
                del self.followers[pattern]
                self.changed.add(pattern)

    def sort(self, patterns: set[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Those that are followed, and those that are not."""
        followed = patterns & self.followers.keys()
        return tuple(followed), tuple(patterns - followed)

    def wakes(self, envelope: Envelope) -> bool:
        for channel in self.route(envelope.topic):
            for agent in channel.subscribers:
                if agent.name != envelope.sender:
                    return True
        return False


class WorkerLoop:
    """Owns a worker's scheduler, its view of the horizon, and the frame that it is filling.

    It keeps the messages that it has sent until the coordinator confirms them. A worker that
    replaces another starts from time 0 like any other, and is silent until it has caught up.
    """

    def __init__(self, agents: Iterable[Agent], welcome: Welcome, publisher: Publisher) -> None:
        self.tracker = HorizonTracker(welcome.slots, len(welcome.names), welcome.slot)
        self._interests = _Interests()
        self.scheduler = Scheduler(agents, welcome.scenario.seed, self._interests)
        self.framed = -1
        """The end of the last frame."""
        self._welcome = welcome
        self._publisher = publisher
        self._end = ms(welcome.scenario.duration)
        self._published_before = welcome.horizon
        self._catching_up = welcome.horizon > 0
        self._unconfirmed: deque[Envelope] = deque()
        self._awaits_echo = False
        self._count = self._checksum = 0
        self._changed: set[str] = set()

    async def start(self) -> None:
        self._record(0, await self.scheduler.start())

    def work(self) -> bool:
        """Run the instants that are ours. Returns whether more could be run at once."""
        tracker, own = self.tracker, self.tracker.own
        granted = min(tracker.slots[COORDINATOR].through, self._end)
        for _ in range(INSTANTS_PER_TURN):
            limit = min(granted, *[each.due for each in tracker.others])
            now = own.due
            if now >= limit or self._count >= LONGEST_FRAME:
                self._frame()
            if now > limit:
                if len(tracker.pending) < MOST_UNROUTED or limit <= own.through:
                    return False
                now = limit
            if self._awaits_echo and self._publisher.in_flight:
                return False
            self._record(now, self.scheduler.step(now, tracker.take(now)))
        return True

    def hear_recap(self, recap: Recap) -> None:
        self._published_before = max(self._published_before, recap.until)
        self.tracker.hear_recap(recap)

    def settle(self) -> None:
        """Once level with the run, mend any retained message that was lost with the last worker."""
        if self._catching_up and self.tracker.own.due >= self._published_before:
            self._catching_up = False
            self._publisher.restore()

    def confirm(self, through: int) -> None:
        """The coordinator has our messages up to this time."""
        while self._unconfirmed and self._unconfirmed[0].t <= through:
            self._unconfirmed.popleft()

    def recap(self) -> Recap:
        self._frame()
        standings = {self._welcome.slot: self.tracker.own.standing()}
        return Recap(messages=pack(self._unconfirmed), standings=standings)

    def _record(self, now: int, sent: Sequence[Envelope]) -> None:
        tracker, interests = self.tracker, self._interests
        wakes = any(map(interests.wakes, sent))
        alarm = now + 1 if wakes else self.scheduler.next_alarm()
        if changed := interests.changed:
            tracker.record(tracker.own, now, alarm, sent, *interests.sort(changed))
            self._changed |= changed
            changed.clear()
        else:
            tracker.record(tracker.own, now, alarm, sent)
        if now < self._published_before:
            for envelope in sent:
                self._publisher.remember(envelope)
            self._open_frame()
            self._awaits_echo = False
            return
        # Even between two agents of one process, mail goes by way of the broker.
        self._awaits_echo = wakes
        self._unconfirmed += sent
        self._count += len(sent)
        self._checksum += sum(map(self._publisher.post, sent))

    def _frame(self) -> None:
        own = self.tracker.own
        if own.through == self.framed:
            return
        gained, lost = self._interests.sort(self._changed)
        frame = Frame(
            id=self._welcome.id,
            slot=self._welcome.slot,
            since=self.framed,
            through=own.through,
            alarm=own.alarm,
            count=self._count,
            checksum=self._checksum,
            gained=gained,
            lost=lost,
        )
        self._publisher.tell(FRAME, frame.model_dump_json(exclude_defaults=True).encode())
        self._open_frame()

    def _open_frame(self) -> None:
        self.framed = self.tracker.own.through
        self._count = self._checksum = 0
        self._changed.clear()
