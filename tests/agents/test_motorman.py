"""The motorman against the 1937 instructions, and against the K-2 bulletin."""

from itertools import pairwise

import pytest

from support import Played, counting_out_netlist, play
from trolleywire.simulation import load

SIX_MPH = 2.683
POINTS = 80


def line(trams, events="", *, duration="12 min", network="", section="", top=""):
    return play(f"""
        duration: {duration}
        {top}
        network: {{{network}sections: [{{id: s1, from: a, to: b, length: 600 m{section}}}]}}
        trams: [{trams}]
        events: [{events}]
    """)


def out(name, more=""):
    return f"{{id: {name}, route: [a, b]{more and ', '}{more}}}"


def back(name, more=""):
    return f"{{id: {name}, route: [b, a]{more and ', '}{more}}}"


def motion(run, tram, t):
    """Position, speed and acceleration, worked out from the published segments."""
    plan = run.at(f"tram/{tram}/motion", t)
    begins, x, v, a = [each for each in plan["segments"] if plan["t"] + each[0] <= t][-1]
    dt = t - plan["t"] - begins
    return plan["x"] + x + v * dt + a * dt * dt / 2, v + a * dt, a


def passes(run, contactor):
    return [each for each in run.on(f"contactor/{contactor}/wheel") if each["on"]]


def test_contactors_are_taken_at_six_mph_with_power_off():
    run = line(out("t", "speed: 40 km/h"))
    for contactor in ("s1.a.setting", "s1.b.restoring"):
        on, off = (each["t"] for each in run.on(f"contactor/{contactor}/wheel"))
        _, speed, acceleration = motion(run, "t", (on + off) / 2)
        assert speed == pytest.approx(SIX_MPH, abs=0.01)
        assert acceleration == 0


def test_pulse_follows_from_strip_and_speed():
    run = line(out("t", "speed: 1 m/s"), duration="1 min")
    _, closed, opened = run.on("contactor/s1.a.setting/contact")
    assert opened["t"] - closed["t"] == pytest.approx(1.1, abs=0.003)


def test_tram_with_no_signal_stops_short_of_the_points():
    run = line(out("t"), "{at: 0 s, do: break, target: s1.line1}", duration="100 s")
    assert 60 < max(motion(run, "t", tenth / 10)[0] for tenth in range(1, 1000)) < POINTS
    assert not run.when("t", "entered")


@pytest.mark.parametrize(("second", "doing"), [(back, "waiting_red"), (out, "waiting_green")])
def test_motorman_waits_until_the_signal_is_blank_and_sets_his_own(second, doing):
    run = line(f"{out('first')}, {second('second', 'depart: 20 s')}")
    assert doing in run.doings("second")
    assert run.waited_for("second", "first")
    assert run.all_arrived and not run.kinds


def test_green_set_by_another_hand_is_not_his():
    run = line(out("t", "depart: 5 s"), "{at: 1 s, do: touch, target: s1.a.setting}")
    assert run.lit("s1.a") == ["green"]
    assert run.doings("t")[-1] == "waiting_green"
    assert not run.when("t", "entered")


def test_green_that_does_not_stay_is_not_taken():
    run = line(out("t"), "{at: 0 s, do: stick, target: s1.a.C}", duration="2 min")
    assert ["green"] in [each["lit"] for each in run.on("box/s1.a/aspect")]
    assert not run.when("t", "entered")


def test_no_light_means_reversing_into_the_contactor():
    run = line(out("t"), "{at: 0 s, do: miss, target: s1.a.setting, for: 7 s}")
    _, second, _ = passes(run, "s1.a.setting")
    assert motion(run, "t", second["t"])[1] < 0
    assert run.lit("s1.a", second["t"] + 1) == ["green"]
    assert not run.on("office/report")
    assert run.all_arrived and not run.kinds


def test_still_no_light_means_a_report_and_a_pilot():
    run = line(out("t"), "{at: 0 s, do: break, target: s1.line1}")
    report, word = run.on("office/report")[0], run.on("tram/t/word")[0]
    assert len([each for each in passes(run, "s1.a.setting") if each["t"] < report["t"]]) == 2
    assert word["says"] == "follow_pilot"
    assert report["t"] + 120 < word["t"] < run.when("t", "entered")[0]
    assert motion(run, "t", word["t"] + 60)[1] == pytest.approx(3)


def test_piloted_tram_waits_if_a_red_shows_meantime():
    run = line(
        f"{out('t')}, {back('u', 'depart: 2 min')}", "{at: 0 s, do: break, target: s1.line1}"
    )
    assert run.waited_for("t", "u")
    assert run.all_arrived and "opposing" not in run.kinds


def test_pilots_take_opposing_trams_in_turn():
    both = "{at: 0 s, do: break, target: s1.line1}, {at: 0 s, do: break, target: s1.line2}"
    run = line(f"{out('t')}, {back('u')}", both, duration="15 min")
    assert run.all_arrived and run.kinds == {"unprotected"}


def test_red_appearing_at_the_contactor_means_setting_back():
    run = line(f"{out('t', 'reaction: 0 s')}, {back('u', 'reaction: 0 s, depart: 0.5 s')}")
    assert run.doings("u")[2:4] == ["setting_back", "waiting_red"]
    assert motion(run, "u", 60)[0] == pytest.approx(55, abs=0.01)
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("system", ["ballarat", "k2"])
@pytest.mark.parametrize("offset", [0, 1, 2, 20, 30, 31, 32, 80, 400, 1000, 1500, 2000, 3000, 3600])
def test_trams_arriving_together_sort_themselves_out(system, offset):
    trams = f"{out('t', 'reaction: 0 s')}, {back('u', f'reaction: 0 s, depart: {offset} ms')}"
    run = line(trams, duration="15 min", network=f"signalling: {system}, ")
    assert run.all_arrived
    assert run.kinds <= (set() if system == "ballarat" else {"unprotected"})
    assert run.lit("s1.a") == run.lit("s1.b") == []


def test_duplicate_advises_and_follows_within_100_yards():
    run = line(f"{out('t')}, {out('d', 'duplicate_of: t')}")
    entered = run.when("d", "entered")[0]
    assert run.on("tram/t/word")[0]["t"] < entered < run.when("t", "left")[0]
    for t in range(round(entered), round(run.when("t", "left")[0])):
        assert 2 <= motion(run, "t", t)[0] - 10 - motion(run, "d", t)[0] <= 91.44


@pytest.mark.parametrize(
    "second", ["depart: 2 s", "depart: 25 s, duplicate_of: t", "duplicate_of: t, speed: 3 km/h"]
)
def test_follower_that_has_not_advised_or_is_too_far_waits(second):
    run = line(f"{out('t')}, {out('d', second)}")
    assert run.waited_for("d", "t")


def test_faster_tram_follows_a_slower_on_sight():
    run = line(
        f"{out('t', 'speed: 10 km/h')}, {out('d', 'speed: 40 km/h')}",
        "{at: 100 s, do: fail, target: t, for: 1 min}",
        network="signalling: k2, ",
    )
    assert motion(run, "t", 150)[0] - 10 - motion(run, "d", 150)[0] == pytest.approx(2, abs=0.5)
    assert run.all_arrived and not run.kinds


OUTAGE = "{at: 40 s, do: power_off, for: 20 s}"


def test_outage_puts_the_signals_out_and_the_tram_coasts_to_a_stand():
    run = line(out("t"), OUTAGE)
    assert run.lit("s1.a", 40.01) == run.lit("s1.b", 40.01) == []
    assert motion(run, "t", 42)[1] > 6
    assert motion(run, "t", 55)[1] == 0


@pytest.mark.parametrize(
    ("start", "lasts", "dead"), [("08:00", 20, 90), ("08:00", 200, 200), ("21:00", 20, 20)]
)
def test_power_stays_off_a_minute_and_a_half_by_day(start, lasts, dead):
    run = line("", f"{{at: 40 s, do: power_off, for: {lasts} s}}", top=f'start: "{start}"')
    off = next(each for each in run.on("substation/main/supply") if not each["volts"])
    on = run.on("substation/main/supply")[-1]
    assert on["volts"] == 600
    assert on["t"] - off["t"] == pytest.approx(dead)
    assert off["back_at"] == pytest.approx(on["t"])


def test_after_an_outage_he_goes_at_caution_and_makes_up_no_time():
    text = """
        duration: 20 min
        network:
          sections: [{id: s1, from: a, to: b, length: 600 m}, {id: s2, from: b, to: c, length: 600 m},
                     {id: s3, from: c, to: d, length: 600 m}]
        trams: [{id: t, route: [a, b, c, d], calls: [{at: c, depart: 5 min}]}]
        events: [%s]
    """
    run = play(text % OUTAGE)
    assert run.at("tram/t/status", 150)["doing"] == "caution"
    assert max(motion(run, "t", t)[1] for t in range(131, int(run.when("t", "left")[0]))) == 3
    assert max(motion(run, "t", t)[1] for t in range(1, 700)) == pytest.approx(25 / 3.6, abs=1e-3)
    assert [call["t"] - call["arrived"] >= 20 for call in run.on("tram/t/call")[1:]] == [True] * 2


def test_after_an_outage_he_waits_for_the_tram_that_the_timetable_names():
    run = line(f"{out('t')}, {back('u', 'depart: 20 s')}", OUTAGE)
    assert run.at("tram/u/status", 140) | {"t": 0, "seq": 0} == {
        "t": 0, "seq": 0, "sender": "tram/u", "doing": "consulting", "section": "s1", "other": "t",
    }  # fmt: skip
    assert run.waited_for("u", "t")
    assert run.at("tram/u/status", run.when("u", "entered")[0] + 5)["doing"] == "caution"


def test_he_does_not_wait_for_ever_for_a_tram_that_never_ran():
    hold = "{at: 0 s, do: hold, target: t}"
    run = line(f"{out('t', 'depart: 1 s')}, {back('u', 'depart: 50 s')}", f"{hold}, {OUTAGE}")
    assert "consulting" in run.doings("u")
    assert run.when("u", "left")
    assert run.summary["trips_not_started"] == ["t"]


def test_trams_that_meet_stop_and_the_nearer_home_backs_out():
    run = line(
        f"{out('t', 'timetabled: false')}, {back('u', 'depart: 20 s')}", OUTAGE, duration="20 min"
    )
    assert "facing" in run.doings("t")
    assert "backing_out" in run.doings("u")
    assert "backing_out" not in run.doings("t")
    assert run.all_arrived and run.kinds == {"unprotected", "opposing"}


def test_signal_lost_before_the_points_must_be_got_again():
    run = line(
        out("t", "reaction: 0 s"),
        "{at: 4.6 s, do: power_off, for: 1 s}",
        network="loop_length: 160 m, ",
    )
    entered = run.when("t", "entered")[0]
    assert entered > 94 and run.lit("s1.a", entered) == ["green"]
    assert not run.kinds


def test_k2_motorman_goes_only_when_the_disc_changes_for_him():
    run = line(
        f"{out('t')}, {out('d', 'depart: 20 s')}",
        "{at: 15 s, do: miss, target: s1.a.setting, for: 15 s}",
        network="signalling: k2, ",
    )
    assert "no_light" in run.doings("d")
    assert run.lit("s1.a", run.when("d", "entered")[0]) == ["green_left"]
    assert run.all_arrived and not run.kinds and run.lit("s1.b") == []


def test_sixteenth_car_waits_for_room_on_the_wheel():
    run = play("""
        duration: 50 min
        network: {signalling: k2, sections: [{id: s1, from: a, to: b, length: 6 km}]}
        services: [{id: car, route: [a, b], first: 0 s, last: 450 s, every: 30 s}]
    """)
    assert not run.waited_for("car-15", "car-1")
    assert run.waited_for("car-16", "car-1")
    assert run.all_arrived and not run.kinds and run.lit("s1.b") == []


@pytest.mark.parametrize(("system", "cars"), [("k2", 1), ("k2-two-way", 1), (None, 0)])
def test_only_the_forbidden_wiring_counts_out_a_car_that_sets_back(system, cars, tmp_path):
    if system is None:
        system = tmp_path / "forbidden.yaml"
        system.write_text(counting_out_netlist(), encoding="utf-8")
    run = line(
        f"{out('t')}, {out('d', 'depart: 20 s')}",
        "{at: 15 s, do: miss, target: s1.a.setting}",
        network=f"signalling: {system}, ",
    )
    forward, backward = passes(run, "s1.a.setting")[1], run.on("tram/d/status")[2]
    assert backward["doing"] == "no_light" and forward["tram"] == "d"

    def counted(t):
        return int(run.at("box/s1.a/state", t)["positions"]["wheel"].split()[0])

    assert min(motion(run, "d", t)[1] for t in range(int(backward["t"]), 45)) < 0
    assert (counted(backward["t"]), counted(45)) == (1, cars)


def test_systems_can_be_mixed_on_one_line():
    run = play("""
        duration: 10 min
        network:
          sections: [{id: s1, from: a, to: b, length: 600 m},
                     {id: s2, from: b, to: c, length: 600 m, signalling: k2}]
        trams: [{id: t, route: [a, b, c]}]
    """)
    shown = [run.lit(box, run.when("t", "entered", box[:2])[0]) for box in ("s1.a", "s2.b")]
    assert shown == [["green"], ["green_right"]]
    assert all(a["t"] <= b["t"] for a, b in pairwise(run.events))


@pytest.mark.parametrize("tenths", range(0, 30, 3))
def test_tram_does_not_follow_a_shunter_into_the_neck(tenths):
    shunt = load("grenville-shunt")
    shunter = shunt.trams[0]
    follower = shunter.model_copy(
        update={
            "id": "f",
            "route": ("grenville", "neck", "main_road", "king_st"),
            "reaction": tenths / 10,
        }
    )
    run = Played(shunt.model_copy(update={"trams": (shunter, follower), "expect": ()}))
    assert run.waited_for("f", "27", "shunt")
    assert not run.kinds
