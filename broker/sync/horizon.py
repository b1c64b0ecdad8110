"""Works out how far simulated time may safely go in a run that is spread over processes.

Each slot reports its instants in frames: how many messages it sent, when its next alarm is, and
which topics it follows. From those, any peer can tell when each slot is next *due*. No slot can
send before it is due, so every message before the earliest such time has arrived. That time is
the *horizon*, and whoever is due then may act. An idle slot says nothing and is not waited for.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterable, Mapping, Sequence

from ...schemas.envelope import Envelope
from ...schemas.sync import Frame, Recap, Standing
from ..kernel.router import Router
from ..mqtt.codec import Stamped, checksum, read_stamp, unpack

COORDINATOR = 0
MOST_UNVERIFIED = 500_000
"""Bounds what a stranger's messages can occupy. Whatever is dropped comes again in a recap."""


class SlotState:
    """What is known of one slot: how far it has run, when it will next act, and what it follows."""

    def __init__(self) -> None:
        self.through = -1
        self.alarm = 0
        self.due = 0
        self.interests: set[str] = set()
        self.exact = True
        """False while only its messages are known, and not its alarm or interests."""
        self.unverified: dict[Stamped, int] = {}
        """Messages that no frame has confirmed yet, with their checksums."""
        self.waiting_frames: dict[int, Frame] = {}
        """Frames that wait for an earlier one or for their messages, by `since`."""

    def standing(self) -> Standing:
        return Standing(through=self.through, alarm=self.alarm, interests=tuple(self.interests))


class HorizonTracker:
    """One peer's view of every slot. It does no input or output.

    It owns each slot's state, and the messages that frames have confirmed but the peer has not yet
    taken. Messages and frames may arrive in any order, twice, or not at all; a recap makes good a
    loss. `slots` gives each agent's slot, `count` is how many there are, and `own` is this peer's.
    """

    def __init__(self, slots: Mapping[str, int], count: int, own: int) -> None:
        self.slots = [SlotState() for _ in range(count)]
        self.own = self.slots[own]
        self.others = [each for each in self.slots if each is not self.own]
        self.pending: list[Envelope] = []
        """Messages in hand and not yet taken, in order of time, sender and sequence number."""
        self._state_of = {name: self.slots[slot] for name, slot in slots.items()}
        self._router: Router[SlotState] = Router()
        self.record(self.slots[COORDINATOR], 0, 1)

    @property
    def horizon(self) -> int:
        """Every message sent before this time is in hand."""
        return min([each.due for each in self.slots])

    def take(self, before: int) -> list[Envelope]:
        """Remove and return the confirmed messages that were sent before this time."""
        count = bisect_left(self.pending, (before,))
        taken = self.pending[:count]
        del self.pending[:count]
        return taken

    def followed(self, topic: str) -> bool:
        return any(channel.subscribers for channel in self._router.route(topic))

    def hear(self, topic: str, payload: bytes) -> None:
        """Take what may be an agent's message. It counts once a frame confirms it."""
        stamped = read_stamp(topic, payload)
        state = stamped and self._state_of.get(stamped.sender)
        if stamped and state and state is not self.own and stamped.t > state.through:
            if len(state.unverified) > MOST_UNVERIFIED:
                state.unverified.clear()
            state.unverified[stamped] = checksum(topic, payload)
            if state.waiting_frames:
                self._reconcile(state)

    def hear_frame(self, frame: Frame) -> None:
        """Take a frame. It counts once all earlier frames and all of its messages are here."""
        state = self.slots[frame.slot]
        if state is not self.own and frame.since >= state.through:
            state.waiting_frames[frame.since] = frame
            self._reconcile(state)

    def hear_recap(self, recap: Recap) -> None:
        """Take messages and states that replace lost frames. What is known already is ignored."""
        sent: dict[SlotState | None, list[Envelope]] = {}
        for envelope in unpack(recap.messages):
            sent.setdefault(self._state_of.get(envelope.sender), []).append(envelope)
        for slot, state in enumerate(self.slots):
            if state is self.own:
                continue
            news = [each for each in sent.get(state, ()) if each.t > state.through]
            if (told := recap.standings.get(slot)) is None:
                if recap.until - 1 > state.through:
                    state.exact = False
                    self.record(state, recap.until - 1, recap.until, news)
            elif (told.through if state.exact else recap.until) > state.through:
                state.exact = True
                lost = state.interests.difference(told.interests)
                self.record(state, told.through, told.alarm, news, told.interests, lost)
            through = state.through
            state.unverified = {
                each: sum_ for each, sum_ in state.unverified.items() if each.t > through
            }
            state.waiting_frames = {
                since: each for since, each in state.waiting_frames.items() if since >= through
            }
            self._reconcile(state)

    def record(
        self,
        state: SlotState,
        through: int,
        alarm: int,
        sent: Sequence[Envelope] = (),
        gained: Iterable[str] = (),
        lost: Iterable[str] = (),
    ) -> None:
        """Bring a slot up to `through`. `alarm` allows for mail that the slot sent itself."""
        router, pending = self._router, self.pending
        state.through, state.alarm = through, alarm
        for pattern in gained:
            state.interests.add(pattern)
            router.subscribe(pattern, state)
        for pattern in lost:
            if pattern in state.interests:
                state.interests.remove(pattern)
                router.unsubscribe(pattern, state)
        for envelope in sent:
            insort(pending, envelope)
            t = envelope.t
            for channel in router.route(envelope.topic):
                for reader in channel.subscribers:
                    if reader.through <= t < reader.due:
                        reader.due = t + 1
        state.due = self._due(state)

    def _due(self, state: SlotState) -> int:
        pending = self.pending
        for index in range(bisect_left(pending, (state.through,)), len(pending)):
            t, sender, _, topic, _ = pending[index]
            if t >= state.alarm:
                break
            if self._state_of[sender] is not state and any(
                state in channel.subscribers for channel in self._router.route(topic)
            ):
                return t + 1
        return state.alarm

    def _reconcile(self, state: SlotState) -> None:
        """Record each waiting frame that follows on, and whose messages are all here."""
        unverified = state.unverified
        while state.exact and (frame := state.waiting_frames.get(state.through)):
            if len(unverified) < frame.count:
                return
            covered = [each for each in unverified if each.t <= frame.through]
            if (
                len(covered) != frame.count
                or sum([unverified[e] for e in covered]) != frame.checksum
            ):
                return
            del state.waiting_frames[state.through]
            for each in covered:
                del unverified[each]
            sent = [each.open() for each in covered]
            self.record(state, frame.through, frame.alarm, sent, frame.gained, frame.lost)
