"""What one party knows of a run that is spread over several, and so how far time may go.

Each seat accounts for its instants in frames: how many messages it sent, when its next alarm
is, and which topics it follows. From those, anyone can tell when each seat is next *due*. No
seat can send before it is due, so every message before the earliest such time is in hand, and
whoever is due then may act. A seat with nothing to do says nothing and is not waited for.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterable, Mapping, Sequence

from ...schemas.envelope import Envelope
from ...schemas.sync import Frame, Recap, Standing
from ..kernel.router import Router
from ..mqtt.codec import Sealed, checksum, read_stamp, unpack

CONDUCTOR = 0
MOST_LOOSE = 500_000
"""Bounds what a stranger's messages can occupy. Whatever is dropped comes again in a recap."""


class Account:
    """One seat, as far as its frames have told."""

    def __init__(self) -> None:
        self.through = -1
        self.alarm = 0
        self.due = 0
        self.interests: set[str] = set()
        self.exact = True
        """False while only its messages are known, and not its alarm or interests."""
        self.loose: dict[Sealed, int] = {}
        """Messages that no frame has vouched for yet, with their checksums."""
        self.held: dict[int, Frame] = {}
        """Frames that wait for an earlier one or for their messages, by `since`."""

    def standing(self) -> Standing:
        return Standing(through=self.through, alarm=self.alarm, interests=tuple(self.interests))


class Ledger:
    def __init__(self, seats: Mapping[str, int], count: int, own: int) -> None:
        self.accounts = [Account() for _ in range(count)]
        self.own = self.accounts[own]
        self.others = [each for each in self.accounts if each is not self.own]
        self.pending: list[Envelope] = []
        """Messages in hand and not yet taken, in order of time, sender and sequence number."""
        self._account_of = {name: self.accounts[seat] for name, seat in seats.items()}
        self._router: Router[Account] = Router()
        self.enter(self.accounts[CONDUCTOR], 0, 1)

    @property
    def horizon(self) -> int:
        """Every message sent before this time is in hand."""
        return min([each.due for each in self.accounts])

    def take(self, before: int) -> list[Envelope]:
        count = bisect_left(self.pending, (before,))
        taken = self.pending[:count]
        del self.pending[:count]
        return taken

    def followed(self, topic: str) -> bool:
        return any(channel.subscribers for channel in self._router.route(topic))

    def hear(self, topic: str, payload: bytes) -> None:
        """Take note of what may be an agent's message. It counts once a frame vouches for it."""
        sealed = read_stamp(topic, payload)
        account = sealed and self._account_of.get(sealed.sender)
        if sealed and account and account is not self.own and sealed.t > account.through:
            if len(account.loose) > MOST_LOOSE:
                account.loose.clear()
            account.loose[sealed] = checksum(topic, payload)
            if account.held:
                self._reconcile(account)

    def hear_frame(self, frame: Frame) -> None:
        account = self.accounts[frame.seat]
        if account is not self.own and frame.since >= account.through:
            account.held[frame.since] = frame
            self._reconcile(account)

    def hear_recap(self, recap: Recap) -> None:
        sent: dict[Account | None, list[Envelope]] = {}
        for envelope in unpack(recap.messages):
            sent.setdefault(self._account_of.get(envelope.sender), []).append(envelope)
        for seat, account in enumerate(self.accounts):
            if account is self.own:
                continue
            news = [each for each in sent.get(account, ()) if each.t > account.through]
            if (told := recap.standings.get(seat)) is None:
                if recap.until - 1 > account.through:
                    account.exact = False
                    self.enter(account, recap.until - 1, recap.until, news)
            elif (told.through if account.exact else recap.until) > account.through:
                account.exact = True
                lost = account.interests.difference(told.interests)
                self.enter(account, told.through, told.alarm, news, told.interests, lost)
            through = account.through
            account.loose = {each: sum_ for each, sum_ in account.loose.items() if each.t > through}
            account.held = {since: each for since, each in account.held.items() if since >= through}
            self._reconcile(account)

    def enter(
        self,
        account: Account,
        through: int,
        alarm: int,
        sent: Sequence[Envelope] = (),
        gained: Iterable[str] = (),
        lost: Iterable[str] = (),
    ) -> None:
        """Bring an account up to `through`. `alarm` allows for mail that the seat sent itself."""
        router, pending = self._router, self.pending
        account.through, account.alarm = through, alarm
        for pattern in gained:
            account.interests.add(pattern)
            router.subscribe(pattern, account)
        for pattern in lost:
            if pattern in account.interests:
                account.interests.remove(pattern)
                router.unsubscribe(pattern, account)
        for envelope in sent:
            insort(pending, envelope)
            t = envelope.t
            for channel in router.route(envelope.topic):
                for reader in channel.subscribers:
                    if reader.through <= t < reader.due:
                        reader.due = t + 1
        account.due = self._due(account)

    def _due(self, account: Account) -> int:
        pending = self.pending
        for index in range(bisect_left(pending, (account.through,)), len(pending)):
            t, sender, _, topic, _ = pending[index]
            if t >= account.alarm:
                break
            if self._account_of[sender] is not account and any(
                account in channel.subscribers for channel in self._router.route(topic)
            ):
                return t + 1
        return account.alarm

    def _reconcile(self, account: Account) -> None:
        """Enter each held frame that follows on, and whose messages are all here."""
        loose = account.loose
        while account.exact and (frame := account.held.get(account.through)):
            if len(loose) < frame.count:
                return
            vouched = [each for each in loose if each.t <= frame.through]
            if len(vouched) != frame.count or sum([loose[e] for e in vouched]) != frame.checksum:
                return
            del account.held[account.through]
            for each in vouched:
                del loose[each]
            sent = [each.open() for each in vouched]
            self.enter(account, frame.through, frame.alarm, sent, frame.gained, frame.lost)
