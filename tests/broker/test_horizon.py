"""The horizon tracker, as the coordinator of two workers uses it, with no broker."""

from itertools import permutations

import pytest

from trolleywire.broker.kernel.agent import NEVER
from trolleywire.broker.mqtt.codec import checksum, pack
from trolleywire.broker.sync.horizon import COORDINATOR, HorizonTracker
from trolleywire.schemas.envelope import Envelope
from trolleywire.schemas.messages import Contact
from trolleywire.schemas.sync import Frame, Recap, Standing

A, B = 1, 2
FROM_A = "contactor/a/contact"


def sent(sender, t, seq, closed=True):
    return Envelope(t, sender, seq, f"contactor/{sender}/contact", Contact(closed=closed))


def frame(slot, since, through, alarm, *messages, **interests):
    total = sum(checksum(each.topic, each.payload().encode()) for each in messages)
    times = {"since": since, "through": through, "alarm": alarm}
    return Frame(id="run", slot=slot, count=len(messages), checksum=total, **times, **interests)


def hear(tracker, *arrivals):
    for each in arrivals:
        if isinstance(each, Frame):
            tracker.hear_frame(each)
        else:
            tracker.hear(each.topic, each.payload().encode())


@pytest.fixture
def new():
    return HorizonTracker({"a": A, "b": B, "outside": COORDINATOR}, 3, COORDINATOR)


@pytest.fixture
def tracker(new):
    """Time is granted to 1000. A wakes at 10, and B only when A sends."""
    new.record(new.own, 1000, 1001)
    hear(new, frame(A, -1, 0, 10), frame(B, -1, 0, NEVER, gained=(FROM_A,)))
    assert new.horizon == 10
    return new


def test_time_stays_at_zero_until_every_slot_has_reported(new):
    hear(new, frame(A, -1, 0, 10))
    assert new.horizon == 0
    hear(new, frame(B, -1, 0, 20))
    assert new.horizon == 1


def test_idle_slots_are_not_waited_for_but_the_grant_is(tracker):
    hear(tracker, frame(A, 0, 10, NEVER))
    assert tracker.horizon == 1001


def test_message_makes_its_reader_due_a_millisecond_later(tracker):
    message = sent("a", 10, 1)
    hear(tracker, message, frame(A, 0, 10, 50, message))
    assert (tracker.slots[B].due, tracker.horizon) == (11, 11)
    hear(tracker, frame(B, 0, 11, NEVER))
    assert tracker.horizon == 50


def test_message_wakes_no_slot_that_has_unsubscribed(tracker):
    message = sent("a", 10, 1)
    assert tracker.followed(FROM_A)
    hear(tracker, frame(B, 0, 5, NEVER, lost=(FROM_A,)), message, frame(A, 0, 10, 50, message))
    assert (tracker.followed(FROM_A), tracker.horizon) == (False, 50)


def test_subscription_reported_after_the_message_still_wakes_the_slot(tracker):
    message = sent("b", 20, 1)
    hear(tracker, message, frame(B, 0, 20, NEVER, message))
    hear(tracker, frame(A, 0, 10, 50, gained=("contactor/+/contact",)))
    assert tracker.slots[A].due == 21


@pytest.mark.parametrize("order", list(permutations(range(4))))
def test_order_and_repeats_of_arrival_do_not_matter(tracker, order):
    first, second = sent("a", 10, 1), sent("a", 20, 2)
    arrivals = [first, frame(A, 0, 10, 20, first), second, frame(A, 10, 20, 90, second)]
    hear(tracker, *(arrivals[n] for n in order for _ in range(2)), *arrivals)
    assert (tracker.slots[A].through, tracker.slots[A].due) == (20, 90)
    assert tracker.take(NEVER) == [first, second]


@pytest.mark.parametrize(
    "arrived",
    [[], [sent("a", 10, 1, closed=False)], [sent("a", 10, 1), sent("a", 10, 2)]],
    ids=["lost", "altered", "one too many"],
)
def test_frame_counts_for_nothing_unless_its_messages_match(tracker, arrived):
    hear(tracker, *arrived, frame(A, 0, 10, 50, sent("a", 10, 1)))
    assert (tracker.slots[A].through, tracker.horizon, tracker.pending) == (0, 10, [])


def test_frame_waits_for_the_one_before_it(tracker):
    hear(tracker, frame(A, 10, 20, 90))
    assert tracker.horizon == 10
    hear(tracker, frame(A, 0, 10, 20))
    assert tracker.horizon == 90


def test_strangers_and_the_peers_own_echoes_are_ignored(tracker):
    echo = sent("outside", 1500, 1)
    hear(tracker, sent("nobody", 10, 1), echo, frame(COORDINATOR, 1000, 2000, 2001, echo))
    tracker.hear(FROM_A, b"not a message")
    hear(tracker, frame(A, 0, 10, NEVER))
    assert (tracker.horizon, tracker.pending) == (1001, [])


def test_messages_are_taken_once_in_order_and_only_before_the_time_given(tracker):
    of_a, of_b = [sent("a", 10, 1), sent("a", 10, 2), sent("a", 12, 3)], [sent("b", 10, 1)]
    hear(tracker, *of_b, frame(B, 0, 13, NEVER, *of_b), *of_a[::-1], frame(A, 0, 12, 50, *of_a))
    assert tracker.take(12) == [of_a[0], of_a[1], of_b[0]]
    assert tracker.take(12) == []
    assert tracker.take(13) == [of_a[2]]


def test_recap_makes_good_a_lost_frame_and_may_come_twice(tracker):
    missed, later = sent("a", 10, 1), sent("a", 20, 2)
    hear(tracker, later, frame(A, 10, 20, 90, later))
    standing = Standing(through=10, alarm=20, interests=("incident",))
    for _ in range(2):
        tracker.hear_recap(Recap(messages=pack([missed]), standings={A: standing}))
    assert (tracker.slots[A].due, tracker.followed("incident")) == (90, True)
    assert tracker.pending == [missed, later]


def test_page_of_history_moves_time_only_to_its_end_until_the_states_come(tracker):
    old = sent("a", 10, 1)
    tracker.hear_recap(Recap(messages=pack([old]), until=100))
    hear(tracker, frame(A, 99, 150, 400), frame(B, 99, 150, 300))
    assert (tracker.horizon, tracker.pending) == (100, [old])
    standings = dict.fromkeys((A, B), Standing(through=99, alarm=150, interests=()))
    tracker.hear_recap(Recap(messages=(), until=100, standings=standings))
    assert (tracker.horizon, tracker.followed(FROM_A)) == (300, False)


def test_messages_that_no_frame_confirms_cannot_pile_up(tracker, monkeypatch):
    monkeypatch.setattr("trolleywire.broker.sync.horizon.MOST_UNVERIFIED", 5)
    hear(tracker, *(sent("a", 10, seq) for seq in range(1, 100)))
    assert 0 < len(tracker.slots[A].unverified) <= 6
