"""The traffic office as train controller: roads, holds, turns and turning back."""

import json

import pytest

from random_lines import SYSTEMS
from support import Played, play, scenario, trolleywire
from trolleywire.simulation import load


def holds(run):
    """Each hold that the story tells, as (tram, why)."""
    return [
        (each["topic"].split("/")[2], said["why"])
        for each in run.events
        if each["topic"].startswith("office/instruction/")
        and (said := each["payload"])["says"] == "wait"
        and said.get("why") not in ("order", "room", None)
    ]


def unregulated(loaded):
    return loaded.model_copy(
        update={"rules": loaded.rules.model_copy(update={"regulation": False})}
    )


def roads(run, tram, loop):
    prefix = f"track/{loop}.road"
    on = [each["topic"] for each in run.events if each["payload"].get("state") == "on"]
    return [
        int(each[len(prefix)])
        for each in on
        if each.startswith(prefix) and each.endswith(f"/{tram}")
    ]


CROWDED = """
    duration: 3 h
    network:
      signalling: k2
      sections: [{id: s1, from: a, to: b, length: 600 m}, {id: s2, from: b, to: c, length: 600 m}]
    services: [{id: east, route: [a, b, c], first: 0 s, last: 3 min, every: 30 s},
               {id: west, route: [c, b, a], first: 0 s, last: 3 min, every: 30 s}]
"""


def test_line_that_jams_without_regulation_is_cleared_with_it():
    without, regulated = Played(unregulated(scenario(CROWDED))), play(CROWDED)
    assert (without.kinds, without.summary["trips_completed"], holds(without)) == (
        {"deadlock"},
        0,
        [],
    )
    assert regulated.all_arrived and not regulated.kinds
    assert "jam" in {why for _, why in holds(regulated)}


def test_story_tells_each_hold(write):
    story = trolleywire("run", write(CROWDED), "--story").stdout
    assert story.count("the traffic office holds") == len(holds(play(CROWDED))) > 0


@pytest.mark.parametrize(
    "name", ["meeting", "race", "duplicate", "k2-counting", "apb-normally-stop", "tyers-key-token"]
)
def test_office_does_nothing_where_nothing_would_jam(name):
    regulated = Played(load(name))
    assert holds(regulated) == []
    assert regulated.summary["trips"] == Played(unregulated(load(name))).summary["trips"]


@pytest.mark.parametrize(
    ("system", "fault"),
    [
        ("ballarat", "{at: 30 s, do: break, target: s1.line1}"),
        ("ballarat", "{at: 40 s, do: power_off, for: 20 s}"),
        ("apb-normally-stop", "{at: 0 s, do: weld, target: s1.sig8.GR}"),
    ],
)
def test_office_does_not_hide_what_a_failed_signal_lets_happen(system, fault):
    run = play(f"""
        duration: 10 min
        network: {{signalling: {system}, sections: [{{id: s1, from: a, to: b, length: 900 m}}]}}
        trams: [{{id: t, route: [a, b], timetabled: false}}, {{id: u, route: [b, a], depart: 25 s}}]
        events: [{fault}]
    """)
    assert "opposing" in run.kinds


@pytest.mark.parametrize("system", ["k2", "apb-normally-clear"])
@pytest.mark.parametrize(
    ("longest", "enters"), [(5, range(6, 11)), (15, range(16, 21)), (90, range(29, 35))]
)
def test_waiting_tram_gets_its_turn_after_the_longest_wait(system, longest, enters):
    run = play(f"""
        duration: 1 h
        rules: {{longest_wait: {longest} min}}
        network: {{signalling: {system}, sections: [{{id: s1, from: a, to: b, length: 1500 m}}]}}
        trams: [{{id: up, route: [b, a], depart: 1 min}}]
        services: [{{id: down, route: [a, b], first: 0 s, last: 27 min, every: 3 min}}]
    """)
    assert int(run.when("up", "entered")[0] / 60) in enters
    assert run.all_arrived and not run.kinds


def test_ring_with_a_tram_in_every_loop_keeps_going_round():
    places = ["a", "b", "c", "d"]
    sections = [
        {"id": f"s{n}", "from": one, "to": places[(n + 1) % 4], "length": "300 m"}
        for n, one in enumerate(places)
    ]
    trams = [
        {"id": f"t{n}", "route": (places * 5)[n % 4 : n % 4 + 13], "length": "45 m"}
        for n in range(10)
    ]
    run = play(json.dumps({"duration": "6 h", "network": {"sections": sections}, "trams": trams}))
    assert all(trip["started"] < 1 for trip in run.summary["trips"][:4])
    assert run.all_arrived and not run.kinds


def terminus(count):
    trams = [
        f"{{id: out{n}, car: c{n}, route: [a, b], depart: {5 * n} min, length: 80 m}}, "
        f"{{id: home{n}, car: c{n}, route: [b, a], depart: {30 + 5 * n} min}}"
        for n in range(3)
    ]
    return play(f"""
        duration: 70 min
        network:
          signalling: electric-staff
          loop_length: 120 m
          sections: [{{id: s1, from: a, to: b, length: 1 km}}]
          places: [{{id: b, roads: {count}}}]
        trams: [{", ".join(trams)}]
    """)


def test_each_train_that_lays_over_takes_a_free_road():
    run = terminus(3)
    assert [roads(run, f"c{n}", "b")[0] for n in range(3)] == [1, 3, 2]
    assert run.summary["max_delay_s"] < 60 and run.all_arrived and not run.kinds


def test_train_with_no_road_to_go_to_is_held_back_until_one_has_left():
    run = terminus(2)
    assert holds(run)[0] == ("c2", "jam")
    assert run.when("c2", "entered")[0] > run.when("c0", "left")[1]
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize(("system", "road"), [("electric-staff", 2), ("ballarat", 1)])
def test_only_under_railway_signalling_can_one_overtake_in_a_through_loop(system, road):
    run = play(f"""
        duration: 30 min
        network:
          signalling: {system}
          sections: [{{id: s1, from: a, to: b, length: 500 m}}, {{id: s2, from: b, to: c, length: 500 m}}]
        trams: [{{id: slow, route: [a, b, c], calls: [{{at: b, depart: 15 min}}]}}, {{id: fast, route: [a, b, c], depart: 4 min}}]
    """)
    assert roads(run, "fast", "b") == [road]
    assert run.waited_for("fast", "slow", "s2") == (road == 1)
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("system", SYSTEMS)
def test_turning_back_at_a_halt_leaves_the_section_fit_for_use(system):
    run = play(f"""
        duration: 40 min
        network:
          signalling: {system}
          sections: [{{id: s1, from: a, to: b, length: 1500 m, stops: [{{id: halt, at: 1200 m}}]}}]
        trams: [{{id: x, route: [a, halt, a], speed: 50 km/h}}, {{id: follower, route: [a, b], depart: 30 s, speed: 50 km/h}},
                {{id: opposing, route: [b, a], depart: 1 min, speed: 50 km/h}}]
    """)
    assert run.waited_for("follower", "x") and run.waited_for("opposing", "x")
    assert run.all_arrived and not run.kinds
    by_office = [each for each in run.on("circuit/s1/errand") if each["sender"] == "office"]
    by_hand = system == "ballarat"
    assert [each["job"] for each in by_office] == ["put_back"] * by_hand
