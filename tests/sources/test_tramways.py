"""What the Ballarat papers and the K-2 bulletin say, and no other test shows. See ballarat.md and k2.md."""

import pytest

from support import Played, play, scenario
from trolleywire.schemas.units import Moment
from trolleywire.simulation import load
from trolleywire.simulation.plan.build import make_plan

from .watching import do, front, position, section, state, wheels

FOOT = 0.3048


def with_motorists(trams, event, every):
    return play(f"""
        duration: 14 min
        rules: {{motorist_every: {every}}}
        network: {{sections: [{{id: s1, from: a, to: b, length: 300 m}}]}}
        trams: [{trams}]
        events: [{event}]
    """)


def pilots(run, tram):
    return [each for each in run.on(f"tram/{tram}/word") if each["says"] == "follow_pilot"]


@pytest.mark.parametrize(("every", "speaker"), [("5 s", "motorist"), ("100 d", "pilot")])
def test_passing_motorist_pilots_a_tram_over_a_failed_section_if_one_comes(every, speaker):
    run = with_motorists("{id: t, route: [a, b]}", do(0, "break", "s1.line1"), every)
    report, [word] = run.on("office/report")[0], pilots(run, "t")
    assert (report["state"], word["speaker"]) == ("failed", speaker)
    assert report["t"] < word["t"] < run.when("t", "entered")[0]
    assert (word["t"] - report["t"] < 120) == (speaker == "motorist")
    assert run.all_arrived


def test_motorist_does_not_lead_a_tram_past_a_red_that_shows_meantime():
    trams = "{id: t, route: [a, b]}, {id: u, route: [b, a], depart: 12 s}"
    run = with_motorists(trams, do(0, "break", "s1.line1"), "5 s")
    assert "waiting_red" in run.doings("t")
    assert pilots(run, "t")[0]["speaker"] == "motorist"
    assert run.waited_for("t", "u")
    assert run.all_arrived and "opposing" not in run.kinds


@pytest.mark.parametrize(("every", "piloted"), [("5 s", True), ("100 d", False)])
def test_after_an_outage_he_takes_a_motorist_if_possible_and_creeps_either_way(every, piloted):
    run = with_motorists(
        "{id: t, route: [a, b], depart: 60 s}", do(5, "power_off", "main", 9), every
    )
    assert [word["speaker"] for word in pilots(run, "t")] == ["motorist"] * piloted
    [entered], [left] = run.when("t", "entered"), run.when("t", "left")
    assert run.at("tram/t/status", entered)["doing"] == ("piloted" if piloted else "caution")
    speeds = [front(run, "t", t)[1] for t in range(int(entered), int(left))]
    assert max(speeds) == pytest.approx(3 * 3.6)


def test_tram_runs_in_by_ripon_street_and_clears_its_signal_at_the_depot_entrance():
    day = load("ballarat-1937")
    [trip] = [each for each in day.trams if "ripon" in each.route and each.route[-1] == "depot"]
    alone = {"trams": (trip.model_copy(update={"depart": Moment(0, of_day=False)}),)}
    run = Played(day.model_copy(update=alone | {"services": (), "duration": 1800, "expect": ()}))
    assert run.when(trip.car, "left", "ripon_st") < run.when(trip.car, "entered", "sheds_approach")
    last = [each["topic"] for each in run.events if each["topic"].endswith("/wheel")][-1]
    assert last.endswith("depot_entrance.clearing/wheel")
    assert not any(run.lit(box) for box in make_plan(day).layout.boxes)
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize(
    "route", ["gardens beyond entrance depot", "depot entrance beyond gardens"], ids=["in", "out"]
)
def test_duplicates_run_to_and_from_the_depot_on_the_first_trams_signal(route):
    given = load("depot-running-in")
    leader = given.trams[0].model_copy(update={"route": tuple(route.split())})
    trams = leader, leader.model_copy(update={"id": "28", "duplicate_of": leader.id})
    run = Played(given.model_copy(update={"trams": trams, "expect": ()}))
    assert not run.waited_for("28", "27", "lakeside")
    aspects = [each["lit"] for each in run.on("box/c.gardens/aspect") if each["lit"]]
    assert len(aspects) == 1 and run.lit("c.gardens") == []
    assert run.all_arrived and run.kinds <= {"unprotected"}


def test_k2_car_is_counted_in_and_out_without_slowing_to_6_mph():
    run = play("""
        duration: 4 min
        network:
          signalling: k2
          loop_length: 160 m
          sections: [{id: s0, from: z, to: a, length: 600 m}, {id: s1, from: a, to: b, length: 600 m}]
        trams: [{id: t, route: [z, a, b], speed: 60 km/h, dwell: 0 s}]
    """)
    setting, restoring = wheels(run, "s1.a.setting", "s1.b.restoring")
    # He is slower at the first, since he must be able to stop if he gets no signal.
    assert setting["speed"] * 3.6 > 15 and restoring["speed"] * 3.6 > 30
    assert position(run, "a.wheel", setting["t"] + 1).startswith("1")
    assert position(run, "a.wheel").startswith("0")
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("system", ["k2", "k", "k2-two-way"])
@pytest.mark.parametrize("loop", [70, 80, 120, 400])
def test_k2_contactors_stand_100_to_200_ft_from_the_points(system, loop):
    line = scenario(f"""
        duration: 1 s
        network: {{signalling: {system}, loop_length: {loop} m, sections: [{{id: s1, from: a, to: b, length: 600 m}}]}}
    """)
    strips = make_plan(line).layout.strips
    feet = [round(max(-each.offset, each.offset - 600) / FOOT) for each in strips]
    assert len(feet) == 4 and all(100 <= each <= 200 for each in feet)


def test_k2_lamp_gives_the_signal_if_its_semaphore_fails():
    stuck = do(0, "stick", "s1.a.right_disc"), do(0, "stick", "s1.b.red_disc")
    run = section("k2", *stuck, do(1, "touch", "s1.a.setting"), seconds=2)
    assert position(run, "a.right_disc") == position(run, "b.red_disc") == "down"
    assert (run.lit("s1.a"), run.lit("s1.b")) == (["green_right"], ["red"])


def test_k2_discs_go_with_their_lamps_which_are_of_56_watts_at_120_volts():
    run = section("k2", *[do(t, "touch", "s1.a.setting") for t in (1, 3)], seconds=4)
    discs = "a.right_disc", "a.left_disc", "b.red_disc"
    assert [[position(run, disc, t) for disc in discs] for t in (0.5, 2, 4)] == [
        ["down", "down", "down"],
        ["up", "down", "up"],
        ["down", "up", "up"],
    ]
    assert state(run, "b")["amps"]["red"] == pytest.approx(56 / 120, rel=0.05)


def test_both_k2_cases_take_one_feed_though_their_loops_do_not():
    line = scenario("""
        duration: 1 s
        network:
          signalling: k2
          substations: [{id: east}]
          places: [{id: b, feed: east}]
          sections: [{id: s1, from: a, to: b, length: 600 m}]
    """)
    assert [box.feed for box in make_plan(line).layout.boxes.values()] == ["main", "main"]
