"""Speeds, points, collisions, sizes and traction."""

from math import sqrt

import pytest

from support import play


def fastest(run, tram):
    return max(v for each in run.on(f"tram/{tram}/motion") for _, _, v, _ in each["segments"])


def one_section(section, tram="speed: 120 km/h", more=""):
    return play(f"""
        duration: 20 min
        network: {{sight: 100 m, sections: [{{id: s1, from: a, to: b, length: 5 km, {section}}}]}}
        trams: [{{id: t, route: [a, b], {tram}}}]
        {more}
    """)


@pytest.mark.parametrize("section", ["track: double", "signalling: k2", "signalling: none"])
@pytest.mark.parametrize("braking", [0.5, 1])
def test_on_sight_he_goes_no_faster_than_he_can_stop_in(section, braking):
    run = one_section(section, f"speed: 120 km/h, braking: {braking} m/s2")
    assert fastest(run, "t") == pytest.approx(sqrt(2 * braking * 97), abs=1e-3)
    assert run.all_arrived


@pytest.mark.parametrize("system", ["ballarat", "electric-staff", "apb-normally-clear"])
def test_signal_that_proves_the_line_clear_lets_him_go_faster(system):
    assert fastest(one_section(f"signalling: {system}"), "t") == pytest.approx(120 / 3.6, abs=1e-3)


def test_pile_up_is_told_once_for_each_pair_and_the_run_ends():
    run = play("""
        duration: 1 h
        network: {sight: 40 m, sections: [{id: s1, from: a, to: b, length: 5 km, track: double}]}
        services: [{id: t, route: [a, b], first: 1 min, last: 21 min, every: 5 min, speed: 140 km/h}]
        events: [{at: 4 min, do: hold, target: t-1}, {at: 0 s, do: speed, target: t-2}, {at: 0 s, do: speed, target: t-3},
                 {at: 0 s, do: speed, target: t-4}, {at: 0 s, do: speed, target: t-5}]
    """)
    pairs = [each["trams"] for each in run.summary["incidents"] if each["kind"] == "collision"]
    assert pairs == [[f"t-{n}", f"t-{n + 1}"] for n in range(1, 5)]


def junction(onward, events=""):
    return play(f"""
        duration: 30 min
        network:
          loop_length: 200 m
          sight: 800 m
          sections: [{{id: s1, from: a, to: j, length: 1 km, track: double}}, {{id: s3, from: j, to: c, length: 1 km, track: double}},
                     {{id: s2, from: b, to: j, length: 1 km, track: double}}, {{id: s4, from: j, to: d, length: 1 km, track: double}}]
          places: [{{id: j, kind: junction}}]
        trams: [{{id: x, route: [a, j, c], speed: 40 km/h, length: 120 m, reaction: 0 s}},
                {{id: y, route: [b, j, {onward}], speed: 40 km/h, length: 120 m, reaction: 0 s, depart: 3 s}}]
        events: [{events}]
    """)


@pytest.mark.parametrize("onward", ["c", "d"])
def test_trains_that_converge_or_cross_take_the_points_in_turn(onward):
    run = junction(onward)
    cleared = run.on("track/s1.forward/x")[-1]["t"]
    assert run.on(f"track/{'s3' if onward == 'c' else 's4'}.forward/y")[0]["t"] > cleared
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("onward", ["c", "d"])
def test_two_across_the_same_points_have_collided_even_at_one_speed(onward):
    by_hand = "{at: 20 s, do: drive, target: y, control: take}, {at: 20 s, do: drive, target: y, control: power}"
    mended = "{at: 5 min, do: drive, target: y, control: release}, {at: 6 min, do: repair}"
    run = junction(onward, f"{by_hand}, {mended}")
    assert [(each["kind"], each["trams"]) for each in run.summary["incidents"]] == [
        ("collision", ["x", "y"])
    ]
    assert (
        run.at("tram/x/status", 280)["doing"] == run.at("tram/y/status", 280)["doing"] == "wrecked"
    )
    assert run.all_arrived


@pytest.mark.parametrize("system", ["ballarat", "k2"])
@pytest.mark.parametrize(("loop", "length"), [(80, 26), (80, 60), (80, 74), (160, 150)])
def test_longest_vehicle_is_clear_before_it_restores_its_signal(system, loop, length):
    run = play(f"""
        duration: 20 min
        network:
          signalling: {system}
          loop_length: {loop} m
          sections: [{{id: s1, from: a, to: b, length: 500 m}}, {{id: s2, from: b, to: c, length: 500 m}}]
        trams: [{{id: long, route: [a, b, c], length: {length} m}}, {{id: short, route: [a, b, c], depart: 5 min}}]
    """)
    assert run.on("contactor/s1.b.restoring/wheel")[0]["t"] > run.when("long", "left")[0]
    assert run.all_arrived and not run.kinds
    assert run.lit("s1.a") == run.lit("s2.b") == []


def test_vehicle_that_cannot_stand_between_the_contactors_is_refused(refusal):
    error = refusal("""
        duration: 1 h
        network: {sections: [{id: s1, from: a, to: b, length: 500 m}]}
        trams: [{id: t, route: [a, b], length: 77 m}]
    """)
    assert "77 m is too long for the room between contactor s1.a.setting" in error.cause


@pytest.mark.parametrize(("traction", "late"), [("steam", 0), ("diesel", 0), ("electric", 1)])
def test_only_an_electric_train_stops_for_an_outage(traction, late):
    outage = "events: [{at: 1 min, do: power_off, for: 2 min}]"
    run = one_section("signalling: electric-staff", f"speed: 60 km/h, traction: {traction}", outage)
    assert run.doings("t").count("no_power") == run.doings("t").count("caution") == late


def test_tram_that_keeps_backing_out_is_reported_as_a_deadlock():
    run = play("""
        duration: 1 h
        rules: {regulation: false}
        network: {sections: [{id: s1, from: a, to: b, length: 1 km}]}
        trams: [{id: t, route: [a, b], timetabled: false}, {id: u, route: [b, a], depart: 5 min, speed: 40 km/h}]
        events: [{at: 100 s, do: fail, target: t}, {at: 2 min, do: reset, target: s1}]
    """)
    assert run.doings("u").count("backing_out") >= 4
    (jam,) = [each for each in run.summary["incidents"] if each["kind"] == "deadlock"]
    assert (jam["section"], jam["trams"]) == ("s1", ["u"])
