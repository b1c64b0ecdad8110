"""What `capacity` chooses to simulate: which trips, which new loops, and which headways."""

import random

import pytest

from support import scenario
from trolleywire.simulation import load
from trolleywire.simulation.plan.build import make_plan
from trolleywire.studies.capacity.arithmetic import sums
from trolleywire.studies.capacity.growth import Lateness, trend
from trolleywire.studies.capacity.loops import NoRoom, Site, propose, with_loop
from trolleywire.studies.capacity.offer import offer
from trolleywire.studies.capacity.search import Search
from trolleywire.studies.capacity.trial import Outcome

NETWORK = """
duration: 12 h
network:
  sections:
    - {id: s1, from: a, to: b, length: 2000 m, stops: [{id: near, at: 300 m}, {id: mid, at: 900 m}, {id: far, at: 1700 m}]}
    - {id: s2, from: b, to: c, length: 1000 m}
    - {id: s3, from: c, to: d, length: 100 m}
    - {id: s4, from: d, to: e, length: 500 m, track: double}
"""


def offered(text, network=NETWORK):
    pattern, assumed = offer(make_plan(scenario(network + text)))
    return pattern, " ".join(assumed)


def routes(pattern):
    return sorted("".join(each.trip.route) for each in pattern.workings)


def proposed(pattern, section):
    return propose(pattern, pattern.plan(3600, 6).layout, section).site


def test_services_of_different_times_of_day_are_not_added_together():
    pattern, assumed = offered("""
services:
  - {id: peak, route: [a, b, c], first: "08:00", last: "09:00", every: 10 min}
  - {id: day, route: [a, b, c], first: "09:00", last: "12:00", every: 20 min}
  - {id: back, route: [c, b, a], first: "08:05", last: "12:00", every: 20 min}
  - {id: night, route: [c, d], first: "18:00", last: "19:00", every: 20 min}
trams: [{id: special, route: [d, e]}]
""")
    assert routes(pattern) == ["abc", "cba"]
    assert all(word in assumed for word in ("day and night", "special", "different intervals"))


def test_sheet_gives_its_regular_routes_with_the_times_of_their_quickest_trips(write):
    write(
        "trip,a,b,c\nslow,08:00,08:12,08:20\nquick,09:00,09:08,09:12\nshort,10:00,10:08,\n", "t.csv"
    )
    pattern, assumed = offer(make_plan(load(write(NETWORK + "timetable: t.csv"))))
    assert routes(pattern) == ["abc", "cba"]
    assert "quick (a to c)" in assumed[0] and "a to b" in assumed[1] and "c to a" in assumed[2]
    plan = pattern.plan(1000, 2)
    for name in ("quick-2", "quick back-2"):
        assert plan.timetable.booked(plan.layout.trips[name])[-1][-1].arrive == 1000 + 12 * 60


def test_line_with_no_trips_is_worked_from_end_to_end():
    pattern, assumed = offered("")
    assert routes(pattern) == ["abcde", "edcba"]
    assert "has no trips" in assumed


def test_trip_that_turns_at_a_dead_end_is_joined_to_its_cars_next():
    pattern, _ = offered("""
  places: [{id: a, kind: junction}]
trams:
  - {id: out, car: 1, route: [b, a], length: 20 m}
  - {id: home, car: 1, route: [a, b], depart: 20 min}
""")
    assert routes(pattern) == ["bab"]
    assert {tram.length for tram in pattern.plan(900, 3).layout.trams.values()} == {20}


def test_cars_keep_their_rotation_at_any_headway():
    pattern, assumed = offer(make_plan(load("ballarat-1937")))
    assert "keep their rotation" in " ".join(assumed)
    layout = pattern.plan(97, 12).layout
    assert layout.trams["11"].trips[:3] == (
        "to_victoria_st-1",
        "from_victoria_st-1",
        "to_victoria_st-5",
    )
    with pytest.raises(NoRoom, match="part of circuit east"):
        propose(pattern, layout, "bridge_st")


def test_cars_that_cannot_share_an_interval_are_set_aside_and_that_is_said():
    pattern, assumed = offered("""
services:
  - {id: out, route: [a, b], first: 0 s, last: 0 s, every: 20 min, cars: [1]}
  - {id: on, route: [b, c], first: 10 min, last: 10 min, every: 20 min, cars: [1]}
""")
    assert not pattern.has_cars
    assert "cannot keep their rotation" in assumed


def test_loop_goes_at_a_halt_near_the_middle_and_not_where_there_is_no_room():
    pattern, _ = offered("")
    site = proposed(pattern, "s1")
    assert site.halt == "mid" and 860 <= site.at <= 940
    assert proposed(pattern, "s2") == Site("s2", 500, 80)
    for section, words in (("s3", "too short"), ("s4", "double track")):
        with pytest.raises(NoRoom, match=words):
            proposed(pattern, section)


def test_loop_divides_the_whole_way_between_crossing_places():
    pattern, _ = offered("  places: [{id: c, kind: junction}]\ntrams: [{id: t, route: [b, c, d]}]")
    assert list(sums(pattern).loads) == [("s2", "s3")]
    # The middle is at 550 m, and slowing for the junction's contactors is worth 60 m more beyond it.
    assert proposed(pattern, "s2").at == pytest.approx(580, abs=15)


def test_new_loop_keeps_the_stops_where_they_were_and_the_turns_at_them():
    pattern, _ = offered("""
services:
  - {id: one, route: [a, near, a], first: 0 s, last: 0 s, every: 1 h}
  - {id: two, route: [a, mid, a], first: 0 s, last: 0 s, every: 1 h}
  - {id: three, route: [b, near, b, a], first: 0 s, last: 0 s, every: 1 h}
""")
    changed = with_loop(pattern, Site("s1", 900, 80))[0]
    loop = "new loop 1"
    assert [each.trip.route for each in changed.workings] == [
        ("a", "near", "a"),
        ("a", loop, "a"),
        ("b", loop, "near", loop, "b", loop, "a"),
    ]
    before, after = list(changed.plan(3600, 1).layout.sections.values())[:2]
    assert (before.length, after.length, after.stops[0].at) == (860, 1060, 760)


def test_trips_that_never_come_count_as_ever_later():
    lateness = Lateness(per_cycle=1, headway=100)
    for cycle in range(6):
        if cycle < 3:
            lateness.passes(100 * cycle + 30)
        lateness.end_cycle()
    assert lateness.series == [30, 30, 30, 100, 200, 300]


def test_one_step_in_the_delays_is_not_sure_growth_but_a_slope_under_noise_is():
    rng = random.Random(1)
    assert trend([0] * 12 + [200] * 12).at_least(4) < 0
    assert trend([10 * n + rng.uniform(-60, 60) for n in range(24)]).at_least(4) > 0


def outcome(headway, steady, growth=0.0, may_level_off=False):
    return Outcome(headway, steady, False, may_level_off, growth, 0, [], 0, {}, {}, (), 0)


@pytest.mark.parametrize("truth", [40, 333, 500, 2900])
@pytest.mark.parametrize("misleading", [1, 0.3, 1.8])
def test_search_finds_the_limit_from_a_poor_guess_and_poor_measures_of_growth(truth, misleading):
    search = Search("", offered("")[0], (470, 520))
    while search.wanted:
        search.learn(
            [outcome(h, h >= truth, misleading * h * max(0, 1 - h / truth)) for h in search.wanted]
        )
    assert truth <= search.found.headway <= truth * 1.02 + 1


def test_steady_run_below_a_growing_one_counts_only_if_a_queue_explains_it():
    for may_level_off, expected in ((False, 520), (True, 480)):
        search = Search("", offered("")[0], (470, 520))
        search.learn(
            [outcome(480, True), outcome(500, False, 3, may_level_off), outcome(520, True)]
        )
        assert search.found.headway == expected


def test_search_looks_below_slow_growth_that_a_queue_would_stop():
    def simulated(h):  # in step the line takes 334 s, and with a queue it takes 304 s
        if h < 304:
            return outcome(h, False, h * (1 - h / 304))
        return outcome(h, not 320 < h < 334, max(0, 334 - h), may_level_off=True)

    search = Search("", offered("")[0], (325, 345))
    while search.wanted:
        search.learn([simulated(h) for h in search.wanted])
    assert 304 <= search.found.headway <= 308
