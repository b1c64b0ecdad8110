"""Driving by `drive` commands, and what the inspector says of it."""

import json

import pytest

from support import Played, play
from trolleywire.files.load import validate
from trolleywire.schemas.events import Event
from trolleywire.simulation import load

# Power to about 5 mph, coast under the contactor, and power on once the light has been seen.
PROPERLY = {0.001: "take", 1: "power", 4: "coast", 8: "power"}


def drive(controls, *others, events=(), route=("a", "b"), length=600, depart=0, **network):
    """Tram 1 is driven. `controls` is by seconds after its departure."""
    sections = [{"id": "s1", "from": "a", "to": "b", "length": f"{length} m"}]
    orders = [
        {"at": f"{depart + t} s", "do": "drive", "target": "1", "control": control}
        for t, control in controls.items()
    ]
    trams = [*others, {"id": "1", "route": route, "depart": f"{depart} s"}]
    text = {"duration": "15 min", "network": {"sections": sections, **network}, "trams": trams}
    return play(json.dumps(text | {"events": [*orders, *events]}))


def breaches(played, tram="1"):
    return [each["what"] for each in played.on(f"tram/{tram}/breach")]


def rules(played, tram="1"):
    return [each["rule"].split(":")[0] for each in played.on(f"tram/{tram}/breach")]


@pytest.mark.parametrize("signalling", ["ballarat", "k2"])
def test_driving_by_the_book_sets_the_signal_and_draws_no_remark(signalling):
    played = drive(PROPERLY | {30: "release"}, signalling=signalling)
    assert played.lit("s1.b", 20) == ["red"]
    assert breaches(played) == []
    assert played.all_arrived and played.lit("s1.b") == [] and not played.kinds


def test_speed_and_power_under_a_contactor_are_pointed_out():
    played = drive({0.001: "take", 1: "power", 4: "coast", 8: "power", 40: "coast"})
    # The car has begun to brake by itself for the end of the line, 42 m on.
    assert breaches(played) == ["Under contactor s1.b.restoring at 20 mph"]
    assert breaches(drive({0.001: "take", 1: "power", 9: "release"})) == [
        "Under contactor s1.a.setting with power on"
    ]


def test_passing_a_red_is_pointed_out_and_nothing_saves_the_tram():
    played = drive(PROPERLY, {"id": "2", "route": ["b", "a"]}, depart=10)
    assert breaches(played) == ["Entered s1 against a red"]
    assert rules(played) == ["Paragraph 3"]
    assert {"opposing", "collision"} <= played.kinds
    assert not played.on("tram/1/view")[-1]["power"]


def test_the_driver_sees_only_what_is_in_sight():
    played = drive(PROPERLY, {"id": "2", "route": ["b", "a"]}, depart=10)
    views = played.on("tram/1/view")
    assert (views[0]["signals"], views[0]["trams"]) == ({"s1.a": ["red"]}, [])
    assert all("s1.b" not in view["signals"] for view in views)
    sighted = next(view for view in views if view["trams"])
    assert sighted["t"] > 35 and sighted["trams"][0][::2] == ["2", True]


def test_entering_with_no_light_is_pointed_out():
    broken = {"at": "0 s", "do": "break", "target": "s1.line1"}
    assert breaches(drive(PROPERLY | {30: "release"}, events=[broken])) == [
        "Entered s1 with no light"
    ]


@pytest.mark.parametrize(
    ("controls", "remarks"),
    [
        ({1: "power", 4: "coast", 8: "power"}, ["Paragraph 3"]),
        ({0.5: "advise", 1: "power", 4: "coast", 8: "power"}, []),
        ({0.5: "advise", 20: "power", 23: "coast", 27: "power"}, ["Paragraph 7"]),
    ],
    ids=["unadvised", "advised", "too far behind"],
)
def test_following_on_anothers_green(controls, remarks):
    leader = {"id": "2", "route": ["a", "b"]}
    played = drive(
        {0.001: "take", 35: "release"} | controls | {max(controls) + 6: "release"}, leader, depart=8
    )
    assert played.when("1", "entered")[0] < played.when("2", "left")[0]
    assert rules(played) == remarks


def test_after_an_outage_haste_and_silence_are_each_pointed_out_once():
    outage = [{"at": "20 s", "do": "power_off", "for": "5 s"}]
    hasty = drive(PROPERLY | {25: "brake", 112: "power", 130: "release"}, events=outage)
    assert breaches(hasty) == [
        "Running without the gong after an outage",
        "Running at 9 mph after an outage",
    ]
    careful = {25: "brake", 111: "gong", 112: "power", 115: "coast", 125: "gong", 135: "release"}
    assert breaches(drive(PROPERLY | careful, events=outage)) == []


def test_reversing_takes_the_wheel_back_under_the_contactor():
    played = drive(
        {
            0.001: "take",
            1: "power",
            4: "coast",
            6: "brake",
            10: "reverse",
            11: "power",
            13: "coast",
            19: "brake",
            25: "release",
        }
    )
    passes = [
        each for each in played.on("contactor/s1.a.setting/wheel") if each["on"] and each["t"] < 25
    ]
    assert len(passes) == 2
    assert played.all_arrived


def test_the_driver_keeps_the_tram_at_a_turn_and_the_motorman_has_it_at_the_end():
    controls = PROPERLY | {200: "power", 203: "coast", 207: "power"}
    played = drive(controls, route=["a", "b", "a"])
    assert played.when("1", "entered")[1] > 200
    assert played.all_arrived
    assert [view["driven"] for view in played.on("tram/1/view")].count(False) == 1


def test_controls_do_nothing_until_the_tram_is_taken():
    played = drive({20: "brake", 21: "reverse"})
    assert "driven" not in played.doings("1") and played.all_arrived


def take_over(name, tram, controls):
    """A bundled scenario with one of its trams driven. `controls` is by seconds from the start."""
    events = [
        validate(Event, {"at": f"{t} s", "do": "drive", "target": tram, **fields})
        for t, each in controls.items()
        for fields in [each if isinstance(each, dict) else {"control": each}]
    ]
    return Played(load(name).model_copy(update={"events": tuple(events), "expect": ()}))


@pytest.mark.parametrize(("position", "wrong"), [("victoria", False), ("pleasant", True)])
def test_the_selector_is_worked_from_the_cab(position, wrong):
    selecting = {0.5: {"control": "selector", "position": position}, 8: "release"}
    played = take_over("grenville-outward", "27", PROPERLY | selecting)
    assert played.on("tram/27/view")[0]["selector"] == ["off", "victoria", "pleasant"]
    assert played.lit("east.victoria_st", 8) == ([] if wrong else ["green"])
    assert breaches(played, "27") == ["Selector at pleasant, not victoria"] * wrong


@pytest.mark.parametrize("changed", [True, False])
def test_a_depot_tram_must_change_its_pole_behind_a_service_tram(changed):
    controls = {40.001: "take", 41: "power", 44: "coast", 80: "release"}
    played = take_over("depot-pole-change", "28", controls | ({40.5: "pole"} if changed else {}))
    assert played.lit("c.gardens", 79) == (["red"] if changed else [])
    assert rules(played, "28") == ([] if changed else ["Paragraph 13"])


def test_a_train_under_railway_signals_stays_with_its_driver():
    played = drive(PROPERLY, signalling="tyers-key-token")
    assert "driven" not in played.doings("1") and played.all_arrived
