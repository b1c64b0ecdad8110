"""The deadlock finder, on who waits for whom."""

from trolleywire.agents.monitor.deadlocks import jammed, waiting_for
from trolleywire.schemas.messages import Status


def behind(other):
    return waiting_for("me", Status(doing="waiting_behind", other=other), [], True)


def at_red(*inside, lasting=True):
    return waiting_for("me", Status(doing="waiting_red", box="s1.a"), list(inside), lasting)


def failed(lasting=True):
    return waiting_for("me", Status(doing="failed"), [], lasting)


def test_ring_is_a_jam_with_all_that_queue_behind_it():
    waits = {"a": behind("b"), "b": at_red("a"), "c": behind("a")}
    assert jammed(waits, rings_only=True) == [{"a": "tram b", "b": "tram a", "c": "tram a"}]


def test_queue_behind_a_moving_tram_is_no_jam():
    assert jammed({"a": behind("b"), "b": behind("moving")}, rings_only=False) == []


def test_separate_rings_are_separate_jams():
    waits = {"a": behind("b"), "b": behind("a"), "c": behind("d"), "d": behind("c")}
    assert [sorted(each) for each in jammed(waits, rings_only=True)] == [["a", "b"], ["c", "d"]]


def test_signal_that_nothing_will_clear_is_a_jam_only_at_the_end():
    assert jammed({"a": at_red()}, rings_only=True) == []
    assert jammed({"a": at_red()}, rings_only=False) == [
        {"a": "the signal at s1.a, with no tram to clear it"}
    ]


def test_fault_that_will_end_is_not_waited_for_for_ever():
    assert at_red(lasting=False) is None
    assert failed(lasting=False) is None


def test_failed_tram_is_a_jam_only_if_it_holds_another_up():
    assert jammed({"a": failed()}, rings_only=False) == []
    assert jammed({"a": failed(), "b": behind("a")}, rings_only=False) == [
        {"a": "a repair", "b": "tram a"}
    ]
