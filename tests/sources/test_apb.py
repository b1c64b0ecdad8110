"""Absolute Permissive Block against Sinnatt's article. See apb.md."""

import pytest

from support import play, scenario
from trolleywire.simulation.plan.build import make_plan

from .watching import do, front, moves, position, pull, section, shown, train, wheels

STOP = "red train_stop"


def layout(system, metres=3000, values=""):
    line = f"{{id: s1, from: a, to: b, length: {metres} m, values: {{{values}}}}}"
    text = f"{{duration: 1 s, network: {{signalling: {system}, sections: [{line}]}}}}"
    return make_plan(scenario(text)).layout


def wires_between_signals(system):
    """How many wires run from each signal location to the next."""
    cables = layout(system).cables.values()
    return [len(each.wires) for each in cables if each.wires[0].id.startswith("s1.down")]


def test_four_line_wires_serve_whether_signals_are_normally_clear_or_at_stop():
    assert wires_between_signals("apb-normally-clear") == [4, 4, 4]
    assert wires_between_signals("apb-normally-stop") == [4, 4, 4]


@pytest.fixture(scope="module")
def one_train():
    return section("apb-normally-stop", trains=train("down", depart=5), seconds=110)


def test_signals_stay_off_until_the_train_passes_though_the_lever_is_put_back(one_train):
    put_back = moves(one_train, "sig1.lever", "normal")[-1]
    for signal in ("sig3", "sig5"):
        passed = wheels(one_train, f"s1.{signal}.track")[0]["t"]
        assert put_back < passed
        assert "red" not in shown(one_train, signal, put_back, passed)
        assert shown(one_train, signal, passed + 1) == ["red"]


def test_opposing_signals_stay_at_stop_the_whole_time(one_train):
    assert one_train.all_arrived
    assert [shown(one_train, f"sig{number}", 4) for number in (4, 6, 8)] == [["red"]] * 3


def test_stick_relay_is_up_from_the_engine_passing_3_until_the_van_passes_5(one_train):
    engine, van = (each["t"] for each in one_train.on("contactor/s1.sig3.track/wheel"))
    [up], dropped = moves(one_train, "sig3.SR", "up"), moves(one_train, "sig3.SR", "down")[-1]
    assert engine < up < engine + 1
    assert van < moves(one_train, "sig3.GR", "up")[-1] < dropped < van + 1


def test_polarity_from_the_signal_ahead_chooses_yellow_or_green(one_train):
    entered = one_train.when("down", "entered")[0]
    found = [
        (position(one_train, f"{signal}.PR", entered), *one_train.lit(f"s1.{signal}", entered))
        for signal in ("sig3", "sig5")
    ]
    assert found == [("normal", "green"), ("reverse", "yellow")]


def test_far_block_light_goes_out_with_the_cascade_and_lights_when_the_train_is_out(one_train):
    [cleared], [left] = moves(one_train, "sig1.G", "up"), one_train.when("down", "left")
    assert shown(one_train, "b_panel", 4, cleared) == ["block_light"]
    assert shown(one_train, "b_panel", cleared + 1, left - 0.1) == [""]
    assert one_train.lit("s1.b_panel") == ["block_light"]


def test_last_automatic_is_green_only_while_the_home_and_the_departure_beyond_are_both_off():
    run = play("""
        duration: 24 s
        network:
          signalling: apb-normally-stop
          values: {pairs: 1}
          places: [{id: limit, kind: junction}]
          sections:
            - {id: s1, from: a, to: limit, length: 900 m}
            - {id: yard, from: limit, to: b, length: 300 m, signalling: station-limits}
            - {id: s2, from: b, to: c, length: 900 m}
        events:
          - {at: 3 s, do: lever, target: s1.sig1.lever, position: reverse}
          - {at: 8 s, do: lever, target: s2.sig1.lever, position: reverse}
          - {at: 13 s, do: lever, target: yard.home.lever, position: reverse}
          - {at: 18 s, do: lever, target: s2.sig1.lever, position: normal}
    """)
    assert [run.lit("s1.sig3", t) for t in (7, 12, 17, 22)] == [["yellow"]] * 2 + [
        ["green"],
        ["yellow"],
    ]


def test_unpaired_signal_clears_behind_a_down_train_from_x_until_the_van_passes_5():
    run = section("apb-unpaired", trains=train("down", depart=5), seconds=130, metres=1200)
    engine, van = (each["t"] for each in run.on("contactor/s1.x.beyond_x/wheel"))
    assert shown(run, "sig4", 4, engine) == ["red"]
    assert "yellow" in shown(run, "sig4", engine, van)
    assert shown(run, "sig4", van + 1) == ["red"]
    assert van < moves(run, "sig1.GR", "up")[1] < van + 2


def test_unpaired_signal_stays_off_as_an_up_train_passes_x():
    run = section("apb-unpaired", trains=train("up", "b, a", 5), seconds=130, metres=2000)
    entered, passed = run.when("up", "entered")[0], wheels(run, "s1.sig4.track")[0]["t"]
    assert run.on("contactor/s1.x.beyond_x/wheel")[-1]["t"] < passed
    assert shown(run, "sig4", entered, passed) == ["yellow"]


def test_lever_frees_its_automatic_only_for_a_train_and_holds_no_other_signal():
    run = section(
        "apb-unpaired",
        pull(3, "sig8.lever5"),
        pull(6, "sig8.lever5", "normal"),
        pull(9, "sig1.lever"),
        do(12, "ground", "s1.lever5n"),
        pull(15, "sig8.lever5"),
        seconds=18,
    )
    assert shown(run, "sig5", 2, 15) == shown(run, "sig6", 2) == ["red"]
    assert run.lit("s1.sig1", 14) == run.lit("s1.sig5") == ["yellow"]


def test_control_levers_add_two_pairs_of_wires_throughout():
    assert wires_between_signals("apb-control-levers") == [8, 8, 8]


@pytest.mark.parametrize("wire", "bd")
def test_earth_on_a_control_wire_neither_gives_nor_withholds_the_control(wire):
    run = section(
        "apb-control-levers",
        do(0, "ground", f"s1.control1{wire}"),
        pull(3, "sig1.lever"),
        pull(5, "sig4.control"),
        seconds=7,
        values="pairs: 0",
    )
    assert shown(run, "sig1", 2, 5) == ["red"]
    assert run.lit("s1.sig1") == ["yellow"]


def test_driver_who_overruns_an_automatic_stands_until_told_and_never_sets_back():
    run = section(
        "apb-normally-stop",
        do(20, "break", "s1.down2p"),
        "{at: 20 s, do: overrun, target: t, distance: 30 m}",
        trains=train("t"),
        seconds=330,
        metres=1600,
        values="pairs: 1",
    )
    [report] = [each for each in run.on("office/report") if each["state"] == "overrun"]
    word = run.on("tram/t/word")[0]
    assert word["says"] == "pass_signal" and word["t"] > report["t"] + 10
    assert front(run, "t", word["t"])[0] == pytest.approx(front(run, "t", report["t"])[0])
    assert min(front(run, "t", t)[1] for t in range(1, 330)) == 0


@pytest.fixture(scope="module")
def searchlights():
    return section("apb-searchlight", trains=train("down", depart=5), seconds=125, metres=1200)


def test_trip_arm_goes_down_and_ngp_drops_before_the_searchlight_clears(searchlights):
    steps = [("sig4.GR", "down"), ("sig3.V", "up"), ("sig3.NGP", "down"), ("sig3.G", "up")]
    times = [next(t for t in moves(searchlights, *step) if t > 4) for step in steps]
    assert times == sorted(set(times))


def test_trip_arm_does_not_bob_as_yellow_changes_to_green(searchlights):
    [cleared], passed = moves(searchlights, "sig3.G", "up"), wheels(searchlights, "s1.sig3.track")
    aspects = shown(searchlights, "sig3", cleared, passed[0]["t"])
    assert aspects[-1] == "green" and set(aspects) == {"yellow", "green"}


def test_stick_relay_picks_up_during_the_slow_release_of_pcr(searchlights):
    [up] = moves(searchlights, "sig3.SR", "up")
    assert position(searchlights, "sig3.PCR", up) == "up"
    assert position(searchlights, "sig3.PCR", up + 5) == "down"
    assert position(searchlights, "sig3.SR", up + 5) == "up"


def test_train_stop_stays_set_to_trip_behind_a_receding_train(searchlights):
    assert searchlights.all_arrived
    assert shown(searchlights, "sig4", 4) == shown(searchlights, "sig6", 4) == [STOP]


def test_searchlight_waits_until_the_van_is_past_the_second_signal_ahead(searchlights):
    van = searchlights.on("contactor/s1.sig3.track/wheel")[-1]["t"]  # passes signal 5
    assert van < moves(searchlights, "sig1.GR", "up")[-1] < van + 2


@pytest.mark.parametrize(
    ("stuck", "stays"),
    [
        (None, None),
        ("sig3.V", "down"),  # the trip arm will not go down
        ("sig3.NGP", "up"),  # its own repeater will not drop
        ("sig4.NGP", "down"),  # its partner is not proved at Stop
        ("sig6.NGP", "down"),  # nor is the next opposing signal
    ],
)
def test_searchlight_stays_at_stop_if_a_proving_fails(stuck, stays):
    """Axles on the track in its rear drop 4GR, which is what clears signal 3."""
    faults = [do(3 if stays == "up" else 0, "stick", f"s1.{stuck}")] if stuck else []
    run = section("apb-searchlight", *faults, do(4, "touch", "s1.sig4.track", 9), seconds=8)
    assert not stuck or position(run, stuck) == stays
    assert position(run, "sig3.G") == ("down" if stuck else "up")


@pytest.mark.parametrize("part", ["G", "PCR", "V"])
def test_ngp_proves_mechanism_pcr_and_trip_arm_each_for_itself(part):
    run = section(
        "apb-searchlight",
        pull(3, "sig6.lever"),
        do(7, "stick", f"s1.sig4.{part}"),
        pull(8, "sig6.lever", "normal"),
        pull(14, "sig1.lever"),
        seconds=18,
        values="pairs: 1",
    )
    assert position(run, f"sig4.{part}") == "up"
    assert position(run, "sig4.NGP") == "down"
    assert run.lit("s1.sig1") == ["red"]


def test_homes_stand_300_m_from_the_opposing_departure_signals():
    boxes = layout("apb-medium-speed", 4000).boxes
    assert [boxes[f"s1.{home}"].along[1] for home in ("sig8", "sig5")] == pytest.approx([300, 3700])


def test_train_keeps_to_40_kmh_from_a_medium_speed_warning():
    run = section(
        "apb-medium-speed",
        trains=train("t", kmh=100),
        seconds=200,
        metres=2400,
        more="sight: 400 m",
    )
    automatic, home = (wheels(run, f"s1.{signal}.track")[0]["t"] for signal in ("sig3", "sig5"))
    assert run.lit("s1.sig3", automatic) == ["yellow_over_green"]
    assert run.lit("s1.sig5", home) == ["red_over_yellow"]
    assert front(run, "t", automatic)[1] > 90
    assert max(front(run, "t", home + t)[1] for t in range(40)) == pytest.approx(40, abs=0.1)
    assert run.all_arrived


def test_departure_shows_normal_speed_warning_and_the_automatic_needs_the_overlap_to_x():
    run = section(
        "apb-medium-speed",
        pull(2, "sig6.home", "normal"),
        pull(3, "sig1.lever"),
        do(8, "touch", "s1.sig5.overlap", 5),
        seconds=12,
    )
    assert run.lit("s1.sig1", 3.5) == ["yellow"]
    assert run.lit("s1.sig3", 7) == ["red_over_yellow"]
    assert run.lit("s1.sig3") == ["red"]


def test_train_in_the_overlap_holds_the_automatic_and_one_beyond_x_does_not():
    run = section("apb-medium-speed", trains=train("t"), seconds=190, metres=1600)
    x, out = (run.on(f"contactor/s1.sig5.{track}/wheel")[-1]["t"] for track in ("overlap", "track"))
    assert x < moves(run, "sig3.GR", "up")[-1] < x + 2 < out


SWITCH_IN = pull(0, "cabin.closing", "in")


def test_switched_in_each_signal_needs_the_control_of_the_box_ahead():
    run = section(
        "apb-switch-out",
        SWITCH_IN,
        pull(5, "sig1.lever"),
        pull(6, "cabin.lever_down"),
        pull(8, "sig6.control"),
        pull(10, "cabin.control_down"),
        pull(13, "cabin.lever_down"),
        seconds=16,
    )
    assert [each["t"] < 7 for each in run.on("box/s1.cabin/refused")] == [True]
    assert shown(run, "sig1", 4, 10) == shown(run, "sig3", 4, 13) == ["red"]
    assert run.lit("s1.sig1", 12) == run.lit("s1.sig3") == ["yellow"]


def test_switched_out_the_signal_clears_with_the_departure():
    run = section("apb-switch-out", pull(4, "sig1.lever"), seconds=8)
    levers = ("lever_down", "lever_up", "control_down", "control_up")
    assert {position(run, f"cabin.{lever}") for lever in levers} == {"reverse"}
    assert shown(run, "sig3", 3) == ["red", "yellow"]


def test_switched_out_the_far_departure_is_controlled_from_wodonga():
    run = section("apb-switch-out", pull(4, "sig6.lever"), pull(7, "sig1.control"), seconds=10)
    assert shown(run, "sig6", 3, 7) == ["red"]
    assert [run.lit(f"s1.{signal}") for signal in ("sig6", "sig4")] == [["green"], ["yellow"]]


def test_stick_relay_lets_a_train_follow_past_the_box_that_is_switched_out():
    trains = f"{train('first', depart=5, kmh=20)}, {train('second', depart=30)}"
    run = section("apb-switch-out", trains=trains, seconds=150)
    [entered] = run.when("second", "entered")
    assert position(run, "sig3.SR", entered) == "up" and not run.when("first", "left")
    assert shown(run, "sig4", 4) == ["red"]


@pytest.fixture(scope="module")
def approach_cleared():
    trains = f"{train('first', depart=5)}, {train('second', depart=20)}"
    fails = do(72, "fail", "first")
    return section("apb-approach-cleared", fails, trains=trains, seconds=140, metres=1200)


def test_two_position_departure_clears_again_when_the_van_passes_4(approach_cleared):
    van = approach_cleared.on("contactor/s1.sig1.track/wheel")[1]["t"]
    assert moves(approach_cleared, "sig1.G", "up")[1] > van
    assert set(shown(approach_cleared, "sig1", 4)) == {"red", "green"}


def test_distant_goes_to_45_degrees_at_x_if_the_block_ahead_is_occupied(approach_cleared):
    x = wheels(approach_cleared, "s1.sig3D.approach")[1]["t"]
    assert shown(approach_cleared, "sig3D", x - 1, x + 3) == ["red", "yellow"]
    assert shown(approach_cleared, "sig3", x - 1) == ["red"]


def test_switch_lock_is_free_only_at_stop_and_open_points_hold_both_departures():
    run = section(
        "apb-switch-lock",
        pull(3, "sig1.lever"),
        pull(5, "siding.points"),
        pull(6, "sig1.lever", "normal"),
        pull(9, "siding.points"),
        pull(11, "sig1.lever"),
        pull(11, "sig4.lever"),
        seconds=15,
    )
    assert [position(run, "siding.points", t) for t in (8, 10)] == ["normal", "reverse"]
    assert shown(run, "sig1", 8) == shown(run, "sig4", 8) == ["red"]
