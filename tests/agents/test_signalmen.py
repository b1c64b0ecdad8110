"""With no fault, the signalmen keep a section alive whatever the trains do."""

from itertools import pairwise

import pytest
from lineside import ERRANDS, RAILWAYS, Run, Worked, at_random

from support import wide
from trolleywire.rules.bells import PRESS_MS, SILENCE_MS, beats
from trolleywire.schemas.messages import Errand, Lever

BELLS = ["electric-staff", "three-position-block", "tyers-one-wire-block", "winters-block"]


@pytest.mark.parametrize("system", RAILWAYS)
def test_random_trains_all_get_through(system):
    assert at_random(system, 0).troubles == []


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [(1, 2), wide(range(3, 16))], ids=["two", "more"])
@pytest.mark.parametrize("system", RAILWAYS)
def test_many_random_trains_all_get_through(system, seeds):
    assert [seed for seed in seeds if at_random(system, seed).troubles] == []


@pytest.mark.parametrize("system", RAILWAYS)
@pytest.mark.parametrize("then", ["a", "b"])
def test_section_is_free_for_either_end_after_a_train_has_returned(system, then):
    runs = Run("x", "a", 5, turns_at=0.9), Run("y", then, 200)
    assert Worked(system, runs, lasts=900).troubles == []


@pytest.mark.parametrize("system", BELLS)
def test_train_that_returns_is_cancelled(system):
    section = Worked(system, [Run("x", "a", 5, turns_at=0.5)], lasts=200)
    for post in "ab":
        codes = [bell.code for _, bell in section.on(f"signalman/s1.{post}/bell")]
        assert codes == ["3-1", "2", "3-5"]


@pytest.mark.parametrize("system", [name for name in RAILWAYS if name.startswith("apb")])
def test_apb_is_at_rest_wherever_a_train_turned(system):
    def relays(section):
        """A polarised armature keeps its side, so it is left out."""
        boxes = (name.removeprefix("s1.") for name in section.traffic.layout.boxes)
        return [section.positions(box) | {"PR": ""} for box in boxes]

    rest = relays(Worked(system, [], lasts=30))
    for end, share in (("a", 0.2), ("b", 0.55), ("a", 0.69), ("b", 0.9)):
        section = Worked(system, [Run("x", end, 5, turns_at=share)], lasts=200)
        assert section.troubles == [] and relays(section) == rest, (end, share)


def test_searchlight_survives_a_train_that_is_gone_before_the_trip_arm_is_up():
    runs = Run("x", "a", 5, speed=39, length=10), Run("y", "b", 60)
    assert Worked("apb-searchlight", runs, length=100, lasts=300).troubles == []


@pytest.mark.parametrize("system", BELLS)
def test_men_neither_run_codes_together_nor_beat_over_each_other(system):
    """Trains arrive while their entry is being belled. Only a dead heat can still spoil a code."""
    runs = [Run(f"t{n}", "ab"[n % 2], 5, speed=39, length=10) for n in range(6)]
    section = Worked(system, runs, length=100, lasts=900)
    codes = sorted(
        (round(t * 1000), bell.code)
        for post in "ab"
        for t, bell in section.on(f"signalman/s1.{post}/bell")
    )
    assert section.troubles == [] and len(codes) >= 36
    for (began, code), (following, _) in pairwise(codes):
        last_stroke = began + sum(PRESS_MS + rest for rest in beats(code)[:-1])
        assert following - began < 30 or following >= last_stroke + SILENCE_MS


def test_train_that_is_withdrawn_is_not_offered_until_it_asks_again():
    section = Worked("electric-staff", [Run("x", "a", 5, held=(0.05, 100))], lasts=300)
    assert section.troubles == [] and section.on("signalman/s1.a/bell")[0][0] > 105


@pytest.mark.parametrize("system", BELLS)
def test_restore_in_the_middle_of_an_offer_leaves_the_section_workable(system):
    for at in (6.9, 8.5, 11, 12.7, 13.6):
        restore = at, ERRANDS, Errand(job="restore", state="done")
        runs = Run("x", "a", 5), Run("y", "b", 200)
        assert Worked(system, runs, lasts=400, messages=[restore]).troubles == [], at


def test_restore_as_he_presses_his_plunger_leaves_it_out_and_the_job_dropped():
    def offer(*messages):
        return Worked("electric-staff", [Run("x", "a", 5)], lasts=30, messages=messages)

    pressed = offer().on("box/s1.a/lever")[0][0]
    section = offer((pressed, ERRANDS, Errand(job="restore", state="done")))
    assert section.positions("a")["plunger"] == "out"
    assert len(section.on("signalman/s1.a/bell")) == 1 and section.tokens == [None]


@pytest.mark.parametrize(
    ("errand", "stuck", "needles", "key"),
    [
        (Errand(job="reset", state="called"), False, ("normal", "normal"), "down"),
        (Errand(job="reset", state="done"), False, ("down", "down"), "down"),
        (Errand(job="reset", state="done"), True, ("normal", "down"), "down"),
        (Errand(job="put_back", state="done", boxes=("s1.b",)), False, ("normal", "down"), "down"),
        (Errand(job="restore", state="done"), False, ("down", "down"), "up"),
    ],
)
def test_boxes_act_on_an_errand_once_it_is_done(errand, stuck, needles, key):
    def move(t, box, lever, position):
        return t, Lever.topic_for(f"s1.{box}"), Lever(lever=lever, position=position)

    occupy = move(1, "a", "key", "down"), move(1, "b", "handle", "occupied")
    messages = [*occupy, move(2, "b", "handle", "rest"), (5, ERRANDS, errand)]
    events = [{"at": "3 s", "do": "stick", "target": "s1.a.needle"}] * stuck
    section = Worked("winters-block", [], lasts=9, messages=messages, events=events)
    assert tuple(section.positions(box)["needle"] for box in "ab") == needles
    assert section.positions("a")["key"] == key
