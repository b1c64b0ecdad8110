"""Staff working against McLean's account of the Queenscliff line. See queenscliff.md."""

import pytest

from .watching import moves, position, pull, section, train

SIDING = "stops: [{id: siding, at: 400 m}]"


def test_block_lets_a_ticket_train_be_followed_as_far_as_the_post_and_no_further():
    trains = [train("first", kmh=15), train("second", depart=20), train("up", "b, a", 150)]
    run = section("winters-block-over-staff", trains=", ".join(trains), seconds=600)
    first_cleared, second_cleared = moves(run, "post_b.starter", "reverse")
    assert first_cleared < run.when("second", "entered")[0] < run.when("first", "left")[0]
    assert second_cleared > run.when("first", "left")[0]
    tokens = [run.on(f"tram/{name}/word")[0]["token"] for name in ("first", "second", "up")]
    assert tokens == ["ticket", "staff", "staff"]
    assert run.waited_for("up", "second")
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("system", ["staff-and-ticket-siding", "electric-staff-siding"])
def test_only_the_staff_unlocks_the_siding_and_open_points_keep_it(system):
    run = section(
        system,
        pull(5, "siding.points"),
        pull(100, "siding.lock", "take"),
        trains=train("goods"),
        seconds=260,
        more=SIDING,
    )
    [opened], closed = moves(run, "siding.points", "reverse"), moves(run, "siding.points", "normal")
    assert 5.1 < opened < 100 < closed[-1]
    assert "holding" in position(run, "siding.lock", opened)
    assert [each["lever"] for each in run.on("box/s1.siding/refused")] == ["points", "lock"]
    assert run.all_arrived and not run.kinds


def test_train_on_a_ticket_cannot_shunt_the_siding():
    trains = f"{train('first')}, {train('second', depart=200)}"
    run = section("staff-and-ticket-siding", trains=trains, seconds=460, more=SIDING)
    assert run.on("tram/first/word")[0]["token"] == "ticket"
    [opened] = moves(run, "siding.points", "reverse")
    assert opened > run.when("second", "entered")[0]
    assert run.all_arrived
