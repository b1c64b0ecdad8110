"""`verify` on railway systems, with real signalmen and drivers playing the counterexamples."""

import pytest

from support import Played
from trolleywire.simulation import InputError, load
from trolleywire.studies.verify.cases import Bounds
from trolleywire.studies.verify.run import verify

TWO = Bounds(trams=2)

# Signalmen who hand a staff to any driver, without working the instruments.
CARELESS_TOKEN = """
name: careless
include: electric-staff
methods:
  token:
    routines:
      - {on: waiting, steps: [{hand: staff}]}
"""
# The box in advance takes Train Entering Section for Train Out of Section.
HASTY_BLOCK = """
name: hasty
include: three-position-double
methods:
  block:
    bell: bell
    plunger: plunger
    routines:
      - on: waiting
        steps: [{beat: "3-1"}, {hear: "3-1"}, {move: [starter, reverse]}]
      - {on: hearing, code: "3-1", steps: [{move: [pegger, line_clear]}, {beat: "3-1"}]}
      - {on: passed, steps: [{move: [starter, normal]}, {beat: "2"}, {hear: "2"}]}
      - {on: hearing, code: "2", steps: [{move: [pegger, line_blocked]}, {beat: "2"}]}
"""
# The guard telephones that the line is clear, and the signalmen then make do without the staff.
FORGETFUL_GUARD = """
name: forgetful
include: staff-and-ticket-siding
methods:
  ground_frame:
    routines:
      - {on: waiting, steps: [{say: clear}, {hand: right_away}]}
  staff:
    routines:
      - {on: waiting, provided: {staff: [holding]}, steps: [{take: staff}, {hand: staff}]}
      - {on: waiting, provided: {register: [occupied]}, steps: [{hand: ticket}]}
      - {on: hearing, code: clear, steps: [{move: [register, occupied]}]}
      - {on: arrived, carrying: staff, steps: [{put: staff}]}
"""


def verdicts(result):
    """Each case's verdict, once every dangerous one has played its counterexample."""
    assert set(result.files) == {case.fault for case in result.cases if case.safe is False}
    for file in set(result.files.values()):
        assert "opposing" in Played(load(file)).kinds, file
    return {case.fault: case.verdict for case in result.cases}


def test_apb_is_safe_until_a_track_circuit_misses_a_train(tmp_path):
    only = ["break down1p", "miss sig3.track", "weld sig1.GR"]
    result = verify("apb-normally-stop", tmp_path, TWO, values={"pairs": "1"}, only=only)
    assert verdicts(result) == {
        "none": "harmless",
        "break down1p": "stops traffic",
        "weld sig1.GR": "dangerous",
        "miss sig3.track": "dangerous",
    }
    assert [case.every_order for case in result.cases[:2]] == [True, False]


def test_key_token_is_safe_and_a_broken_wire_only_stops_traffic(tmp_path):
    result = verify("tyers-key-token", tmp_path, TWO, only=["break line"])
    assert verdicts(result) == {"none": "harmless", "break line": "stops traffic"}
    assert result.cases[0].shows["from a"] == {
        "a": ["red", "train_going_to"],
        "b": ["red", "train_coming_from"],
    }


def test_method_that_hands_out_staffs_freely_is_caught(tmp_path):
    path = tmp_path / "careless.yaml"
    path.write_text(CARELESS_TOKEN, encoding="utf-8")
    assert verdicts(verify(str(path), tmp_path, Bounds(trams=2, faults=0))) == {"none": "dangerous"}


def test_section_with_no_authority_to_get_at_either_end_is_refused(tmp_path):
    path = tmp_path / "open.yaml"
    path.write_text("{name: open, include: station-limits, entries: []}", encoding="utf-8")
    with pytest.raises(InputError, match="needs no authority"):
        verify(str(path), tmp_path)


def test_outer_home_admits_a_train_to_an_occupied_yard_if_its_track_relay_welds(tmp_path):
    result = verify("station-limits", tmp_path, TWO, only=["weld home.TR", "burn home.green"])
    assert verdicts(result) == {
        "none": "harmless",
        "burn home.green": "stops traffic",
        "weld home.TR": "dangerous",
    }


def test_second_train_let_into_a_block_of_double_line_is_caught(tmp_path):
    path = tmp_path / "hasty.yaml"
    path.write_text(HASTY_BLOCK, encoding="utf-8")
    result = verify(str(path), tmp_path, Bounds(trams=2, faults=0))
    played = load(result.files["none"])
    assert [each.on for each in played.expect] == ["s1", "s1"]
    assert played.trams[0].route == played.trams[1].route
    assert [each["ok"] for each in Played(played).summary["expectations"]] == [True, True]


def test_box_that_switches_out_is_searched_switched_in_too(tmp_path):
    result = verify("apb-switch-out", tmp_path, TWO, only=["stick sig4.PCR"])
    assert verdicts(result) == {"none": "harmless", "stick sig4.PCR": "dangerous"}
    assert result.cases[1].story[0] == "cabin.closing is put in"


def test_guard_who_frees_the_section_while_his_train_shunts_is_caught(tmp_path):
    path = tmp_path / "forgetful.yaml"
    path.write_text(FORGETFUL_GUARD, encoding="utf-8")
    result = verify(str(path), tmp_path, Bounds(trams=2, faults=0))
    assert verdicts(result) == {"none": "dangerous"}
    assert any("shunts" in line for line in result.cases[0].story)
