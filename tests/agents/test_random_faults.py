"""A random fault that is aimed at trams strikes one that is running."""

import pytest

from support import play, scenario
from trolleywire.simulation import run

LAKESIDE = """
start: "10:00"
duration: 3 h
network:
  sections:
    - {id: s1, from: Depot, to: Town Hall, length: 700 m}
    - {id: s2, from: Town Hall, to: St Aidan's, length: 1600 m, stops: [{id: Rotunda, at: 800 m}]}
    - {id: s3, from: St Aidan's, to: Lake, length: 600 m}
    - {id: s4, from: Lake, to: Gardens, length: 500 m}
services:
  - {id: out, route: [Depot, Town Hall, St Aidan's, Lake, Gardens], first: "10:00", last: "12:30", every: 10 min, dwell_spread: 30 s}
  - {id: in, route: [Gardens, Lake, St Aidan's, Town Hall, Depot], first: "10:00", last: "12:30", every: 10 min, dwell_spread: 30 s}
"""
SPARSE = """
duration: 25 min
network: {sections: [{id: s1, from: a, to: b, length: 600 m}]}
services:
  - {id: out, route: [a, b], first: 0 s, last: 20 min, every: 10 min}
  - {id: in, route: [b, a], first: 5 min, last: 20 min, every: 10 min}
"""


def strikes(played):
    began = (each for each in played.events if "began" in each["payload"])
    return [(each["t"], each["topic"].removeprefix("fault/tram/")) for each in began]


def all_were_running(played):
    trips = {each["tram"]: each for each in played.summary["trips"]}
    return all(
        trips[tram]["started"] < t <= (trips[tram]["completed"] or t) for t, tram in strikes(played)
    )


def test_random_holds_delay_a_clock_face_service():
    held = play(LAKESIDE + "random_faults: [{do: hold, every: 30 min, for: 3 min}]")
    assert len(strikes(held)) >= 3
    assert all_were_running(held)
    assert held.summary["mean_delay_s"] > play(LAKESIDE).summary["mean_delay_s"] + 10


@pytest.mark.parametrize("verb", ["dewire", "fail", "speed"])
def test_other_faults_strike_running_trams_and_only_those_that_match(verb):
    played = play(SPARSE + f"random_faults: [{{do: {verb}, target: in-*, every: 20 s, for: 2 s}}]")
    assert {tram for _, tram in strikes(played)} == {"in-1", "in-2"}
    assert all_were_running(played)


def test_traffic_does_not_move_the_times_of_the_strikes():
    fault = "random_faults: [{do: speed, every: 20 s, for: 1 s}]"
    sparse, busy = (
        {t for t, _ in strikes(play(SPARSE.replace("every: 10 min", f"every: {every}") + fault))}
        for every in ("10 min", "150 s")
    )
    assert set() < sparse < busy


@pytest.mark.slow
def test_same_trams_are_struck_when_the_run_is_spread_over_workers():
    line = scenario(SPARSE + "random_faults: [{do: hold, every: 1 min, for: 5 s}]")
    alone = run(line)
    assert any("began" in each["payload"] for each in alone.events)
    assert run(line, workers=2).summary["digest"] == alone.summary["digest"]
