"""What `check` says of overtakes, roads, turning back and track without signals."""

import pytest

from trolleywire.simulation.loading.scenario import bundled_scenarios, load_located
from trolleywire.simulation.loading.warnings import warnings

LINE = """\
duration: 2 h
network:
  signalling: {signalling}
  sections:
    - {{id: s1, from: a, to: b, length: {length}, stops: [{{id: halt, at: 30 m}}]}}
    - {{id: s2, from: b, to: c, length: 600 m, track: {track}}}
  places: [{places}]
trams: [{trips}]
"""
OLDER = ("both timetabled", "cannot keep its times")
RAILWAY = "electric-staff"


@pytest.fixture
def check(write):
    def check(*trips, signalling="ballarat", places="", length="600 m", track="single"):
        keys = {"signalling": signalling, "places": places, "length": length, "track": track}
        text = LINE.format(trips=", ".join(f"{{{trip}}}" for trip in trips), **keys)
        found = (f"{each.line}: {each.cause}. {each.remedy}" for each in warnings(load(text)))
        return [each for each in found if not any(older in each for older in OLDER)]

    def load(text):
        return load_located(write(text))

    return check


SLOW = "id: slow, route: [a, b, c], calls: [{at: b, depart: 20 min}]"
FAST = "id: fast, route: [a, b, c], depart: 8 min, dwell: 0 s"


def test_overtake_at_a_through_loop_is_warned_of_only_on_a_tramway(check):
    (warning,) = check(SLOW, FAST)
    assert warning.startswith("8: trip fast is booked to overtake trip slow at b, a tramway's")
    assert check(SLOW, FAST, signalling=RAILWAY) == []
    assert check(SLOW, FAST.replace("8 min", "20 min")) == []
    (warning,) = check(SLOW, FAST, signalling=RAILWAY, places="{id: b, roads: 1}")
    assert "overtake trip slow at b, which has one road" in warning


def test_car_laying_over_in_a_through_loop_is_overtaken_unless_it_has_a_siding(check):
    duty = "id: p, car: 1, route: [a, b]", "id: q, car: 1, route: [b, c], depart: 20 min"
    (warning,) = check(*duty, FAST)
    assert "overtake trip p at b" in warning
    assert check(*duty, FAST, places="{id: b, siding: true}") == []


def test_overtake_within_a_section(check):
    slow, fast = "id: slow, route: [a, b], speed: 5 km/h", "id: fast, route: [a, b], depart: %s"
    (warning,) = check(slow, fast % "1 min")
    assert "trip fast is booked to overtake trip slow within section s1" in warning
    assert check(slow, fast % "7 min") == []
    assert check(slow, fast % "0 s") == []
    assert check(slow, "id: short, route: [a, halt, a], depart: 1 min", signalling="k2") == []


def test_roads_that_a_tramway_does_not_use(check):
    (warning,) = check(places="{id: b, roads: 3}")
    assert warning.startswith("7: b has 3 roads, but a tramway's through loop uses only two")
    assert check(places="{id: a, roads: 3}") == []
    assert check(places="{id: b, roads: 3}", signalling=RAILWAY) == []


def test_more_lay_overs_than_a_terminus_can_hold(check):
    def duties(length, back_after):
        for n in range(3):
            yield f"id: o{n}, car: {n}, route: [b, a], depart: {5 * n} min, length: {length}"
            yield f"id: h{n}, car: {n}, route: [a, b], depart: {5 * n + back_after} min"

    (warning,) = check(*duties("60 m", 30), signalling=RAILWAY)
    assert "trains 0, 1 and 2 are booked to be at a together at 08:12" in warning
    assert "more than its 2 roads of 80 m can hold" in warning
    assert check(*duties("60 m", 8), signalling=RAILWAY) == []
    assert check(*duties("10 m", 30), signalling=RAILWAY) == []
    for place in ("{id: a, roads: 3}", "{id: a, siding: true}"):
        assert check(*duties("60 m", 30), signalling=RAILWAY, places=place) == []


@pytest.mark.parametrize(
    ("place", "words"),
    [("{id: b, roads: 1}", "has one road"), ("{id: b, kind: junction}", "is a junction")],
)
def test_crossing_where_there_is_no_second_road(check, place, words):
    down, up = (
        "id: down, route: [a, b, c], dwell: 0 s",
        "id: up, route: [c, b, a], dwell: 0 s, depart: %s",
    )
    (warning,) = check(down, up % "0 s", places=place, signalling=RAILWAY)
    assert f"are booked to cross at b, which {words}" in warning
    assert check(down, up % "10 min", places=place, signalling=RAILWAY) == []


def test_crossing_at_a_loop_or_where_double_track_begins_is_sound(check):
    trips = "id: down, route: [a, b, c], dwell: 0 s", "id: up, route: [c, b, a], dwell: 0 s"
    assert check(*trips, signalling=RAILWAY) == []
    assert check(*trips, signalling=RAILWAY, places="{id: b, kind: junction}", track="double") == []


@pytest.mark.parametrize(
    ("system", "end", "advice"),
    [
        ("ballarat", "a", "ballarat-short-working` it restores its own signal."),
        ("ballarat", "b", "takes time."),
        ("ballarat-short-working", "a", None),
        ("ballarat-short-working", "b", "takes time."),
        *(
            (each, "a", "electric-staff` the token is simply put back.")
            for each in ("apb-normally-stop", "winters-block", "staff-and-ticket")
        ),
        *((each, "a", None) for each in ("k2", "electric-staff", "tyers-key-token", "none")),
    ],
)
def test_turning_back_at_a_halt(check, system, end, advice):
    found = check(f"id: x, route: [{end}, halt, {end}]", signalling=system)
    assert [each.endswith(advice) and "by hand" in each for each in found] == [True] * bool(advice)


def test_vehicle_longer_than_the_section_in_which_it_turns(check):
    trip = "id: x, route: [a, halt, a], length: 60 m"
    (warning,) = check(trip, signalling=RAILWAY, length="50 m")
    assert "train x is 60 m long, but turns back within section s1, which is only 50 m" in warning
    assert check(trip, signalling=RAILWAY, length="70 m") == []


def test_opposing_trips_with_no_signalling(check):
    down, up = "id: down, route: [a, b]", "id: up, route: [b, a], depart: 1 h"
    (warning,) = check(down, up, signalling="none")
    assert warning.startswith(
        "5: opposing trips down and up use section s1, a single track with no"
    )
    assert check(down, up) == []
    assert check(down, f"{up}, car: down", signalling="none") == []
    assert check(down, up, signalling="none", length="100 m") == []


def test_of_the_bundled_scenarios_only_queenscliff_earns_one_of_these():
    found = [
        (name, each.cause.split(",")[0])
        for name in bundled_scenarios()
        for each in warnings(load_located(name))
        if not any(older in each.cause for older in OLDER)
    ]
    assert found == [("queenscliff", "trip switch turns back at siding")]
