"""What simulated drivers and signalmen do is among what `verify` explores. A safe verdict rests on it.

The number of vehicles is not bounded here as it is in `verify`. The last test holds the things
that a run can do and the search cannot, which docs/verify.md lists.
"""

import random
from collections import Counter
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from following import Section

from support import counting_out_netlist
from trolleywire.files.load import validate
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import run

TRAMWAYS = ["ballarat", "k2", "k2-counting-out"]


@cache
def section(system):
    if system == "k2-counting-out":
        with TemporaryDirectory() as folder:
            path = Path(folder, "forbidden.yaml")
            path.write_text(counting_out_netlist(), encoding="utf-8")
            return Section(str(path))
    return Section(system, **({"pairs": "0"} if system.startswith("apb") else {}))


def play(system, offsets, seed=1, fault=None, at=0, lasts=None, events=()):
    """The log of a run whose vehicles leave from `a` and `b` in turn, so many seconds after 0:10."""
    under_test = section(system).under_test
    trams = [
        {
            "id": f"t{number}",
            "route": ["b", "a"] if number % 2 else ["a", "b"],
            "depart": f"{10 + offset:.3f} s",
            "timetabled": False,
        }
        for number, offset in enumerate(offsets)
    ]
    if fault:
        span = {"at": f"{at:.3f} s"} | ({"for": f"{lasts:.3f} s"} if lasts else {})
        events = [*events, span | dict(under_test.every_fault[fault].event)]
    keys = {"duration": "500 s", "seed": seed, "trams": trams, "events": list(events)}
    return run(validate(Scenario, under_test.scenario(keys, sight="20 m"))).events


def within_assumptions(system, events):
    """What was seen before a pilot led a tram in, or a fault ended under a wheel.

    `verify` states that it tries neither. A run is also cut where the power fails while a tram sets
    back, which is one of `NOT_COVERED`.
    """
    cut, doing = float("inf"), {}
    for event in events:
        if now := event["payload"].get("doing"):
            before, doing[event["topic"]] = doing.get(event["topic"]), now
            if now == "piloted" or (before, now) == ("setting_back", "no_power"):
                cut = min(cut, event["t"])
    kept, wheels = [], 0
    for each in section(system).seen_in(events):
        if each.t >= cut or (each.kind == "fault" and wheels and not each.faulty):
            break
        if each.kind == "wheel":
            wheels += 1 if each.what[2] else -1
        kept.append(each)
    return kept


def assert_allowed(system, offsets, seed, fault=None, at=0, lasts=None):
    """Check one run. Returns how many things of each kind the search followed."""
    seen = within_assumptions(system, play(system, offsets, seed, fault, at, lasts))
    assert section(system).first_not_allowed(seen, fault) is None, (offsets, seed, fault, at, lasts)
    return Counter(each.kind for each in seen)


def offsets_within(widest, stream, third):
    return [0, stream.uniform(0, widest), *[stream.uniform(5, 150)] * third]


@pytest.mark.parametrize("system", TRAMWAYS)
def test_search_allows_what_motormen_do_with_no_fault(system):
    refused = 0
    for seed, widest in enumerate([0.05, 0.5, 3, 10, 120] * 3):
        offsets = offsets_within(widest, random.Random(seed), third=seed % 2)
        followed = assert_allowed(system, offsets, seed)
        assert followed["enters"] == len(offsets) or followed["opposing"]
        assert followed["lamps"] > followed["enters"] >= 2
        # A tram that gets its proceed at once runs on to and off two contactors.
        refused += followed["wheel"] > 4 * followed["enters"] or followed["opposing"]
    assert refused >= 5


@pytest.mark.parametrize(
    ("system", "faults"),
    [
        ("ballarat", ["power_off", "break line1", "ground line2", "burn b.red", "weld a.C"]),
        ("k2", ["power_off", "power_dip", "break signal", "ground restoring", "miss b.restoring"]),
        (
            "k2-counting-out",
            ["power_off", "break restoring", "cross signal restoring", "burn a.red"],
        ),
    ],
)
def test_search_allows_what_motormen_do_under_a_fault(system, faults):
    followed = Counter()
    for seed, fault in enumerate(faults * 2):
        stream, first = random.Random(seed), seed < len(faults)
        offsets = offsets_within(3 if first else 120, stream, third=first)
        lasts = stream.uniform(0.1, 30) if first or fault == "power_dip" else None
        followed += assert_allowed(system, offsets, seed, fault, stream.uniform(1, 100), lasts)
    assert followed["fault"] >= len(faults)
    assert followed["enters"] >= 3 * len(faults)
    assert followed["opposing"] or system == "k2"


@pytest.mark.parametrize(
    ("system", "offsets", "fault"),
    [
        ("tyers-key-token", (30, 80), "break line"),
        ("electric-staff", (30, 80), "break return"),
        ("three-position-block", (30, 80), "break block1"),
        ("tyers-one-wire-block", (30, 80), "break line"),
        ("winters-block", (150, 200), "break needle"),
        ("staff-and-ticket", (0, 3), None),
        ("apb-normally-stop", (0, 3), None),
    ],
)
def test_search_allows_what_drivers_and_signalmen_do(system, offsets, fault):
    """Where there are bells, the second train comes while neither man is ringing."""
    for seed, struck in enumerate([None, None, fault]):
        second = random.Random(seed).uniform(*offsets)
        followed = assert_allowed(system, [0, second], seed, struck, at=5, lasts=12)
        assert followed["enters"] == 2 and followed["works"] >= 4
        assert followed["fault"] == (2 if struck else 0)


@pytest.mark.parametrize(
    ("system", "seeds", "least"),
    [("ballarat-depot", range(8), 6), ("ballarat-grenville", range(6), 5)],
)
def test_search_allows_what_motormen_do_on_a_line_of_several_sections(system, seeds, least):
    under_test, taken = section(system).under_test, set()
    routes = [route.places for route in under_test.routes]
    for seed in seeds:
        stream = random.Random(seed)
        trams = [
            {
                "id": f"t{n}",
                "route": route,
                "depart": f"{stream.uniform(0, 90):.3f} s",
                "dwell": "0 s",
            }
            for n, route in enumerate([routes[seed % len(routes)], *stream.choices(routes, k=2)])
        ]
        taken |= {tram["route"] for tram in trams}
        keys = {"duration": "900 s", "seed": seed, "trams": trams}
        summary, events = run(validate(Scenario, under_test.scenario(keys)))
        assert summary["trips_completed"] == 3
        assert section(system).first_not_allowed(section(system).seen_in(events)) is None, trams
    assert len(taken) == least == len(routes)


@pytest.mark.parametrize("system", [*TRAMWAYS, "three-position-block"])
def test_search_refuses_a_driver_who_passes_the_red(system):
    careless = [{"at": "0 s", "do": "pass_red", "target": "t1"}]
    seen = section(system).seen_in(play(system, [0, 40], events=careless))
    refused = section(system).first_not_allowed(seen)
    assert (refused.kind, refused.what) == ("enters", 1)


def test_search_refuses_lamps_that_the_circuit_does_not_light():
    seen = section("k2").seen_in(play("k2", [0]))
    index = next(n for n, each in enumerate(seen) if each.kind == "lamps" and any(each.what))
    seen[index] = seen[index]._replace(what=seen[index].what[::-1])
    assert section("k2").first_not_allowed(seen) == seen[index]


def test_search_refuses_a_token_taken_without_turning_the_key():
    system = "tyers-key-token"
    seen = section(system).seen_in(play(system, [0]))
    seen.remove(next(each for each in seen if each.what == ("s1.a.key", "half")))
    assert section(system).first_not_allowed(seen).what[0] == "s1.a.tokens"


def test_search_allows_a_third_contact_after_a_green_that_comes_on_setting_back():
    followed = assert_allowed("ballarat", [0, 0.04], 59, "cross line1 line2", at=4)
    assert followed["wheel"] >= 8


NOT_COVERED = {
    "two relays move in the same instant": ("ballarat", [0, 0.005], 179, (), "lamps"),
    "a tram coasts under a contactor": ("ballarat", [0], 1, ("power_dip", 14.1, 15), "wheel"),
    "a code comes while he is busy": ("winters-block", [0, 7.58], 0, (), "works"),
    "a train moves during the bells": ("electric-staff", [0, 0.015], 4, (), "enters"),
    "a train enters with the power off": ("three-position-block", [0, 0.326], 10, ("power_off", 27.6), "enters"),
    "both ends ask for the control": ("apb-control-levers", [0, 0.03], 3, (), "works"),
}  # fmt: skip


@pytest.mark.parametrize("name", NOT_COVERED)
def test_known_behaviour_that_the_search_does_not_cover(name):
    """If one of these becomes covered, take it out of here and out of docs/verify.md."""
    system, offsets, seed, fault, kind = NOT_COVERED[name]
    seen = section(system).seen_in(play(system, offsets, seed, *fault))
    assert section(system).first_not_allowed(seen, *fault[:1]).kind == kind
