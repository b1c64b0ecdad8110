"""The railway systems, in a user's own scenario."""

import pytest

from support import ROOT, Played, play
from trolleywire.circuits.library import build_system, bundled_netlist, bundled_systems
from trolleywire.simulation import load

YARD = "station-limits"  # not a single-line system: see little-river-1938
SYSTEMS = [
    name
    for name in bundled_systems()
    if name != YARD
    and (system := build_system(bundled_netlist(name))).working == "fixed-signals"
    and system.track == "single"
]
TRAINS = "{id: t, route: [a, b]}, {id: t2, route: [a, b], depart: 30 s}, {id: u, route: [b, a], depart: 40 s}"


def line(system, trains=TRAINS, events="", duration="30 min", values=""):
    return play(f"""
        duration: {duration}
        network:
          signalling: {system}
          sections: [{{id: s1, from: a, to: b, length: 900 m, values: {{{values}}}}}]
        trams: [{trains}]
        events: [{events}]
    """)


def first_change(run, box, part, to, after):
    states = run.on(f"box/s1.{box}/state")
    return next(each["t"] for each in states if each["t"] > after and each["positions"][part] == to)


def test_railway_systems_are_found():
    assert {"apb-normally-stop", "staff-and-ticket", "winters-block"} < set(SYSTEMS)


@pytest.mark.parametrize("system", SYSTEMS)
def test_system_keeps_opposing_trains_apart_through_an_outage(system):
    run = line(system, events="{at: 70 s, do: power_off, for: 10 s}")
    [entered], [left] = run.when("u", "entered"), run.when("t", "left")
    assert entered > left > 70
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize(
    ("system", "wire"),
    [
        ("apb-normally-stop", "down2p"), ("tyers-key-token", "line"), ("three-position-block", "block1"),
        ("tyers-one-wire-block", "line"), ("winters-block", "needle"), ("electric-staff", "return"),
    ],
)  # fmt: skip
def test_broken_wire_stops_traffic_until_it_is_mended(system, wire):
    run = line(
        system,
        "{id: t, route: [a, b], depart: 5 s}",
        f"{{at: 0 s, do: break, target: s1.{wire}, for: 5 min}}",
    )
    assert run.when("t", "entered")[0] > 300
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("pairs", [0, 1, 5])
def test_apb_takes_any_number_of_pairs_and_lets_trains_follow(pairs):
    run = line("apb-normally-stop", values=f"pairs: {pairs}")
    [entered], [left] = run.when("t2", "entered"), run.when("t", "left")
    assert (entered < left) == (pairs > 0)
    assert run.all_arrived and not run.kinds


def test_clearing_departure_1_drops_4_6_and_8_in_cascade_and_3_clears_before_5():
    run = line(
        "apb-normally-stop",
        "",
        "{at: 5 s, do: lever, target: s1.sig1.lever, position: reverse}",
        "10 s",
    )
    drops = [first_change(run, f"sig{number}", "GR", "down", 5) for number in (4, 6, 8)]
    clears = [first_change(run, f"sig{number}", "G", "up", 5) for number in (1, 3, 5)]
    assert clears[0] < drops[0] < drops[1] < drops[2]
    assert drops[0] < clears[1] < clears[2]


def test_departure_will_not_clear_unless_the_opposing_signal_is_proved_at_stop():
    events = (
        "{at: 5 s, do: lever, target: s1.sig8.lever, position: reverse}, {at: 8 s, do: stick, target: s1.sig4.G},"
        "{at: 9 s, do: lever, target: s1.sig8.lever, position: normal},"
        "{at: 15 s, do: lever, target: s1.sig1.lever, position: reverse}"
    )
    assert line("apb-normally-stop", "", events, "20 s").lit("s1.sig1") == ["red"]
    sound = events.replace(" {at: 8 s, do: stick, target: s1.sig4.G},", "")
    assert line("apb-normally-stop", "", sound, "20 s").lit("s1.sig1") == ["green"]
    assert line("apb-normally-clear", "", events, "20 s").lit("s1.sig1") == ["green"]


def test_unguarded_period_grows_with_the_intermediates_and_control_levers_close_it(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    from unguarded_period import both_clear

    assert [both_clear("apb-normally-stop", pairs, 300) for pairs in (1, 2)] == [False, True]
    assert both_clear("apb-normally-stop", 2, 0)
    assert not both_clear("apb-control-levers", 2, 0)


def test_train_stop_trips_a_train_that_passes_the_red():
    events = (
        "{at: 20 s, do: break, target: s1.down2p, for: 3 min}, {at: 20 s, do: pass_red, target: t},"
        # Setting back past signal 4 picks up its stick relay, as if an Up train had gone by.
        "{at: 4 min, do: reset, target: s1.sig4}"
    )
    run = line("apb-searchlight", "{id: t, route: [a, b]}", events)
    assert run.doings("t").index("passing_red") < run.doings("t").index("tripped")
    assert run.all_arrived


def test_bell_code_reaches_the_far_box_as_strokes():
    run = Played(load("tyers-key-token"))
    offer, answer = run.on("signalman/s1.a/bell")[0], run.on("signalman/s1.b/bell")[0]
    states = [each for each in run.on("box/s1.b/state") if offer["t"] < each["t"] < answer["t"]]
    bell = "".join(each["positions"]["bell"][0] for each in states)
    assert (offer["code"], bell.count("du"), answer["held"]) == ("3-1", 4, True)


def test_at_most_one_token_is_ever_out():
    run, held = line("tyers-key-token"), {"s1.a": 20, "s1.b": 20}
    totals = set()
    for event in run.events:
        if event["topic"].endswith("/state"):
            held[event["topic"].split("/")[1]] = int(
                event["payload"]["positions"]["tokens"].split()[0]
            )
            totals.add(sum(held.values()))
    assert totals == {39, 40}


def test_lock_refuses_the_key_while_a_token_is_out_even_with_the_far_plunger_in():
    def key_turns(trains):
        events = "{at: 60 s, do: lever, target: s1.a.plunger, position: in}, {at: 62 s, do: lever, target: s1.b.key, position: half}"
        run = line("tyers-key-token", trains, events, "63 s")
        return run.on("box/s1.b/state")[-1]["positions"]["key"] == "half"

    assert (key_turns(""), key_turns("{id: t, route: [a, b]}")) == (True, False)


def test_token_releases_the_starter_for_one_movement_only():
    pull = "{at: 60 s, do: lever, target: s1.a.starter, position: reverse}"
    run = line("tyers-key-token", "{id: t, route: [a, b]}", pull, "65 s")
    [entered] = run.when("t", "entered")
    assert entered < 60 and "green" in run.lit("s1.a", entered - 1)
    assert [order["part"] for order in run.on("order/box/s1.a")] == ["starter"]
    assert run.lit("s1.a") == ["red", "train_going_to"]


def test_first_train_takes_a_ticket_and_the_last_the_staff():
    run = line("staff-and-ticket")
    assert [run.on(f"tram/{name}/word")[0]["token"] for name in ("t", "t2", "u")] == [
        "ticket",
        "staff",
        "staff",
    ]


def test_repeater_shows_wrong_while_the_arm_is_moving():
    shown = [
        each["lit"][0]
        for each in Played(load("signal-repeaters")).on("box/s1.a_shelf/aspect")
        if each["t"] > 5
    ]
    assert shown[:4] == ["arm_wrong", "arm_off", "arm_wrong", "arm_on"]
