"""Who gets the staff, a ticket or a half, and what the lineman carries."""

import pytest
from lineside import ERRANDS, Run, Worked

from support import Played
from trolleywire.schemas.messages import Errand, Lever, Train
from trolleywire.simulation import load

JOURNEY = 120 + 180
"""The lineman's seconds over 1 km."""
RESTORE = Errand(job="restore", state="done")


def worked(system, *runs, **keys):
    section = Worked(system, runs, **keys)
    assert section.troubles == []
    return section


def ticket(*runs, **keys):
    return worked("staff-and-ticket", *runs, **keys)


def composite(*runs, **keys):
    return worked("composite-staff", *runs, **keys)


def errand_times(section, *states):
    assert [state for _, state in section.carries] == list(states)
    return [t for t, _ in section.carries]


def test_staff_starts_where_the_first_trip_needs_it_even_if_that_is_not_timetabled():
    section = ticket(Run("x", "b", 10, timetabled=False), Run("y", "a", 200))
    assert section.carries == [(0, "done")]
    assert section.held("staff", 1) == (0, 1)


def test_train_that_was_overtaken_is_still_to_come_and_one_that_has_gone_is_not():
    runs = Run("late", "a", 10, comes=400), Run("second", "a", 200), Run("back", "b", 900)
    assert ticket(*runs).tokens == ["staff", "ticket", "staff"]


def test_train_waiting_at_the_far_end_comes_before_a_booked_follower():
    special = Run("special", "b", 20, timetabled=False)
    section = ticket(Run("x", "a", 10), Run("y", "a", 100), Run("z", "a", 600), special)
    assert section.tokens[:2] == ["ticket", "staff"]
    errand_times(section, "called", "dropped")


@pytest.mark.parametrize("system", ["staff-and-ticket", "composite-staff"])
@pytest.mark.parametrize("timetabled", [True, False])
def test_train_that_turns_takes_the_whole_staff(system, timetabled):
    turning = Run("x", "a", 10, turns_at=0.8, timetabled=timetabled)
    assert worked(system, turning, Run("y", "a", 20)).tokens == ["staff", "staff"]


def test_staff_at_the_wrong_end_is_called_for_at_once_and_takes_the_journey():
    section = ticket(Run("x", "a", 10), Run("y", "a", 200, timetabled=False))
    called, done = errand_times(section, "called", "done")
    assert called == pytest.approx(200, abs=0.2) and done == pytest.approx(called + JOURNEY)


def test_staff_is_not_moved_while_a_ticket_is_out():
    slow, special = Run("slow", "a", 10, speed=2), Run("special", "b", 30, timetabled=False)
    section = ticket(slow, special, Run("later", "a", 5000))
    called, done = errand_times(section, "called", "done")
    assert slow.token == "ticket" and called + JOURNEY < slow.left < done


@pytest.mark.parametrize(("comes", "ending"), [(650, "dropped"), (3000, "done")])
def test_staff_is_left_to_a_booked_train_until_that_is_overdue(comes, ending):
    special = Run("special", "a", 200, timetabled=False)
    section = ticket(Run("x", "a", 10), special, Run("back", "b", 650, comes=comes))
    (_, first), (ended, second) = section.carries[:2]
    assert (first, second) == ("called", ending)
    assert 650 < ended < special.entered < 650 + 150 + JOURNEY


def test_queenscliff_switch_trip_waits_for_the_mixed_to_bring_the_staff():
    run = Played(load("queenscliff"))
    assert [each["state"] for each in run.on("circuit/ticket/errand")] == ["called", "dropped"]
    assert run.waited_for("switch", "mixed_back", "ticket")


@pytest.mark.parametrize(
    ("follower", "tokens"),
    [
        (Run("y", "a", 30), ["first_half", "second_half"]),
        (Run("y", "a", 300), ["staff", "staff"]),
        (Run("y", "a", 30, turns_at=0.3), ["staff", "staff"]),
    ],
)
def test_staff_is_split_only_for_a_train_due_to_follow_it_through(follower, tokens):
    assert composite(Run("x", "a", 10), follower).tokens == tokens


@pytest.mark.parametrize(("end", "turns_at"), [("b", None), ("a", 0.3)])
def test_half_left_behind_is_carried_through_for_a_train_that_cannot_use_it(end, turns_at):
    special = Run("special", end, 200, timetabled=False, turns_at=turns_at)
    section = composite(Run("x", "a", 10), Run("y", "a", 30, comes=2000), special)
    assert section.tokens == ["first_half", "staff", "staff"]
    called, done = errand_times(section, "called", "done")
    assert done == pytest.approx(called + JOURNEY)
    assert section.held("tokens", done + 1) == (19, 21)


def test_empty_magazine_gets_an_even_number_of_tokens():
    runs = [Run(f"t{number}", "a", 100 * number) for number in range(6)]
    section = worked("electric-staff", *runs, values={"tokens": "5"})
    called, done = errand_times(section, "called", "done")
    assert (section.held("tokens", called), section.held("tokens", done + 0.1)) == ((0, 10), (4, 6))


@pytest.mark.parametrize("system", ["staff-and-ticket", "composite-staff"])
@pytest.mark.parametrize("then", ["a", "b"])
def test_train_may_back_out_with_a_ticket_or_a_half(system, then):
    backing = Run("x", "a", 10, turns_at=0.7, backs_out=True)
    worked(system, backing, Run("y", "a", 30, comes=2000), Run("z", then, 300, timetabled=False))
    assert backing.token in ("ticket", "first_half")


@pytest.mark.parametrize(
    ("system", "part", "stock"),
    [("staff-and-ticket", "staff", 1), ("tyers-key-token", "tokens", 40)],
)
def test_token_that_went_with_a_train_on_an_order_is_replaced(system, part, stock):
    ordered = Run("x", "a", 10, on_order=True)
    section = worked(system, ordered, Run("y", "b", 400))
    assert sum(section.held(part, ordered.left)) == stock - 1
    assert sum(section.held(part, ordered.left + 2)) == stock


def test_staff_that_turns_up_after_it_was_replaced_is_taken_out_of_use():
    found = 300, Train.topic_for("s1.b"), Train(tram="x", trip="x", state="arrived", token="staff")
    section = ticket(Run("x", "a", 10, on_order=True), messages=[found])
    errand_times(section, "done", "done")
    assert sum(section.held("staff")) == 1


def test_staff_that_is_still_on_its_train_is_not_replaced():
    section = ticket(Run("x", "a", 10), Run("y", "b", 20), messages=[(30, ERRANDS, RESTORE)])
    assert section.carries == [] and sum(section.held("staff")) == 1


def test_surplus_token_is_taken_out_after_a_restore():
    surplus = 5, Lever.topic_for("s1.b"), Lever(lever="tokens", position="put")
    section = worked(
        "electric-staff", Run("x", "a", 60), messages=[surplus, (30, ERRANDS, RESTORE)]
    )
    assert (section.held("tokens", 29), section.held("tokens", 31)) == ((20, 21), (20, 20))
