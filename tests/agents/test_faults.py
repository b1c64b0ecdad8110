"""Faults, repairs, and the monitor's account of them."""

import pytest

from support import Played, play
from trolleywire.simulation import load

SET = "{at: 1 s, do: touch, target: s1.a.setting}"


def bench(events, more="", system="ballarat", duration="10 s"):
    return play(f"""
        duration: {duration}
        network: {{signalling: {system}, sections: [{{id: s1, from: a, to: b, length: 600 m}}]}}
        events: [{events}]
        {more}
    """)


def test_cross_lights_the_home_red_too_until_its_back_contact_opens():
    run = bench("{at: 0 s, do: cross, target: s1.line1, with: s1.line2}, " + SET)
    shared = 600 / (60 + 257 + 1.5 + (1.5 + 257 + 750) / 2) / 2
    assert run.at("box/s1.a/state", 1.01)["amps"]["red"] == pytest.approx(shared, abs=1e-4)
    assert (run.lit("s1.a", 1.01), run.lit("s1.a")) == (["green", "red"], ["green"])


@pytest.mark.parametrize(("ohms", "lit"), [(10_000, ["red"]), (100, [])])
def test_leak_dims_the_far_lamp_according_to_its_resistance(ohms, lit):
    assert (
        bench(f"{SET}, {{at: 2 s, do: leak, target: s1.line1, ohms: {ohms} ohm}}").lit("s1.b")
        == lit
    )


def test_overlapping_faults_last_until_the_later_ends():
    ground = "{at: %s s, do: ground, target: s1.line1, for: 3 s}"
    run = bench(f"{SET}, {ground % 2}, {ground % 4}")
    assert [run.lit("s1.b", t) for t in (1.9, 5.5, 7.5)] == [["red"], [], ["red"]]


def test_late_wire_delays_the_far_lamp():
    run = bench("{at: 0.5 s, do: delay, target: s1.line1, by: 2 s}, " + SET)
    assert (run.lit("s1.b", 2.9), run.lit("s1.b", 3.1)) == ([], ["red"])


def test_far_end_catches_up_when_a_lossy_wire_recovers():
    run = bench("{at: 0.5 s, do: lose, target: s1.line1, for: 4 s}, " + SET)
    assert (run.lit("s1.b", 4), run.lit("s1.b", 5)) == ([], ["red"])


def test_overcurrent_blows_a_fuse_and_only_a_repair_renews_it():
    run = play("""
        duration: 10 s
        network: {values: {fuse: 1 A}, sections: [{id: s1, from: a, to: b, length: 600 m}]}
        events: [{at: 1 s, do: touch, target: s1.a.setting}, {at: 2 s, do: ground, target: s1.line1, for: 1 s},
                 {at: 6 s, do: repair, target: s1.a.fuse}]
    """)
    fuse = [run.at("box/s1.a/state", t)["positions"]["fuse"] for t in (1.9, 5, 7)]
    assert fuse == ["whole", "blown", "whole"]


def test_reset_zeroes_the_wheel():
    run = bench(SET + ", {at: 5 s, do: reset, target: s1}", system="k2")
    assert (run.lit("s1.b", 4), run.lit("s1.b")) == (["red"], [])


def test_stuck_restoring_contactor_keeps_the_far_end_from_setting():
    assert bench("{at: 0 s, do: stick, target: s1.b.restoring}, " + SET).lit("s1.a", 1.2) == []


def test_relays_that_would_buzz_for_a_week_are_held():
    stuck = ", ".join(f"{{at: 1 s, do: stick, target: s1.{end}.setting}}" for end in "ab")
    run = bench(stuck, duration="7 d")
    assert run.on("box/s1.a/buzz")[0]["relay"] == "C"
    assert run.summary["messages"] < 5000
    assert "red" in run.lit("s1.a") and "red" in run.lit("s1.b")


def test_dewired_tram_stops_until_its_pole_is_back():
    run = bench(
        "{at: 30 s, do: dewire, target: t, for: 1 min}",
        "trams: [{id: t, route: [a, b]}]",
        duration="5 min",
    )
    assert run.at("tram/t/status", 60)["doing"] == "dewired"
    assert run.summary["trips"][0]["delay_s"] == pytest.approx(58, abs=3)


def test_each_substation_feeds_only_its_own_sections():
    run = play("""
        duration: 10 s
        network:
          substations: [{id: east, volts: 550 V}]
          sections: [{id: s1, from: a, to: b, length: 600 m}, {id: s2, from: b, to: c, length: 600 m, feed: east}]
        events: [{at: 1 s, do: touch, target: s1.a.setting}, {at: 1 s, do: touch, target: s2.b.setting},
                 {at: 5 s, do: power_off, target: east}]
    """)
    assert run.at("wire/s2.line1/reading", 4)["amps"] == pytest.approx(550 / 1327, abs=1e-4)
    assert (run.lit("s1.a"), run.lit("s2.b")) == (["green"], [])


def test_random_faults_follow_the_seed_and_their_rate():
    def breaks(seed):
        run = bench(
            "",
            f"seed: {seed}\n        random_faults: [{{do: break, every: 1 min, for: 1 s}}]",
            duration="5 h",
        )
        return [
            (each["payload"]["t"], each["topic"])
            for each in run.events
            if "began" in each["payload"]
        ]

    assert breaks(1) == breaks(1) != breaks(2)
    assert len(breaks(1)) == pytest.approx(300, abs=60)
    assert {topic for _, topic in breaks(1)} == {"fault/wire/s1.line1", "fault/wire/s1.line2"}


def test_unprotected_needs_more_than_a_second():
    def kinds(seconds):
        ground = f"{{at: 30 s, do: ground, target: s1.line1, for: {seconds} s}}"
        return bench(ground, "trams: [{id: t, route: [a, b]}]", duration="1 min").kinds

    assert (kinds(0.99), kinds(1.01)) == (set(), {"unprotected"})


def test_incident_gives_the_logged_chain_from_fault_to_danger():
    run = Played(load("chaos-broken-wire"))
    why = next(each for each in run.summary["incidents"] if each["kind"] == "opposing")["why"]
    texts = [cause["text"] for cause in why]
    steps = [
        "wire s1.line1 breaks",
        "s1.park goes dark",
        "s1.park shows green",
        "tram 14 enters s1 from park",
    ]
    assert [text for text in texts if text in steps] == steps
    logged = {(each["t"], each["topic"], each["payload"]["seq"]) for each in run.events}
    assert all((cause["t"], cause["topic"], cause["seq"]) in logged for cause in why)


def test_chain_names_the_duplicate_that_cleared_the_third_trams_signal():
    incidents = Played(load("chaos-third-tram")).summary["incidents"]
    why = next(each for each in incidents if each["kind"] == "opposing")["why"]
    assert any("tram 28 works s1.park.restoring" in cause["text"] for cause in why)


def test_jammed_line_names_who_waits_for_whom_and_what_never_started():
    run = play("""
        duration: 3 h
        rules: {regulation: false}
        network:
          sections: [{id: s1, from: a, to: b, length: 200 m}, {id: s2, from: b, to: c, length: 200 m}]
          places: [{id: b, kind: junction}]
        trams: [{id: t, route: [a, b, c]}, {id: u, route: [c, b, a]}, {id: v, route: [a, b, c], depart: 1 min},
                {id: w, route: [a, b, c], depart: 2 min}]
        events: [{at: 30 s, do: fail, target: t}, {at: 30 s, do: fail, target: u}]
    """)
    (jam,) = [each for each in run.summary["incidents"] if each["kind"] == "deadlock"]
    assert jam["waits"] == {"t": "a repair", "v": "tram t", "w": "tram v"}
    assert run.summary["trips_not_started"] == ["w"]


def test_without_regulation_full_loops_lock_in_a_ring():
    run = play("""
        duration: 3 h
        rules: {regulation: false}
        network:
          signalling: k2
          sections: [{id: s1, from: a, to: b, length: 600 m}, {id: s2, from: b, to: c, length: 600 m}]
        services: [{id: east, route: [a, b, c], first: 0 s, last: 3 min, every: 30 s},
                   {id: west, route: [c, b, a], first: 0 s, last: 3 min, every: 30 s}]
    """)
    jam = next(each for each in run.summary["incidents"] if each["kind"] == "deadlock")
    assert jam["t"] < 3600
    assert "west-5" in jam["waits"]["east-1"] and "east-5" in jam["waits"]["west-1"]
    assert run.summary["trips_completed"] == 0


@pytest.mark.parametrize("seconds", range(96, 106))
def test_run_that_ends_just_as_a_tram_comes_out_is_no_deadlock(seconds):
    trams = "trams: [{id: t, route: [a, b]}, {id: u, route: [b, a], depart: 10 s}]"
    assert not bench("", trams, duration=f"{seconds} s").kinds
