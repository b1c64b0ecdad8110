"""`verify`: what it finds safe, what it finds dangerous, and that `run` bears it out."""

import json
from pathlib import Path

import pytest

from support import ROOT, Played, counting_out_netlist, trolleywire
from trolleywire.simulation import InputError, load
from trolleywire.studies.verify.cases import Bounds
from trolleywire.studies.verify.report import failure_modes
from trolleywire.studies.verify.run import verify

K2 = (ROOT / "circuits/systems/k2.yaml").read_text(encoding="utf-8")
OLD_K2 = str(ROOT / "tests/studies/netlists/k2-0.1.0.yaml")
WIRE_FAULTS = ["break", "ground", "cross", "leak"]

NO_BACK_CONTACT = """
name: no-back-contact
include: ballarat
designs:
  end:
    like: end
    parts: [{id: BA, kind: resistor, between: [back, return], ohms: 0.001 ohm}]
"""
NO_LOCK_RELAY = """
name: no-lock
include: k2
designs:
  end:
    like: end
    parts:
      - {id: lock, kind: resistor, between: [n10, n11], ohms: 20 ohm}
      - {id: wheel, kind: counter, most: 15, counts_in: magnet1, counts_out: magnet2, in_lock: magnet2}
"""
# The line wires pass through a third box, which has a repeating lamp in one of them.
THREE_BOXES = """
name: repeated
include: ballarat
designs:
  middle:
    parts:
      - {id: repeater, kind: lamp, between: [p, q], ohms: 50 ohm, lit_from: 0.2 A}
      - {id: link, kind: resistor, between: [r, s], ohms: 1 ohm}
boxes:
  - {id: a, design: end, at: a}
  - {id: middle, design: middle, at: a}
  - {id: b, design: end, at: b}
cables:
  - {from: a, to: middle, wires: {near1: [out, p], near2: [in, r]}}
  - {from: middle, to: b, wires: {line1: [q, in], line2: [s, out]}}
"""


def cases(result):
    return {case["fault"]: case for case in result.as_json()["cases"]}


def verify_text(tmp_path, text, **options):
    path = tmp_path / "mine.yaml"
    path.write_text(text, encoding="utf-8")
    result = verify(str(path), tmp_path / "out", **options)
    path.unlink()  # a counterexample must not need it
    return cases(result)


def assert_every_counterexample_plays(found):
    files = {case["scenario"] for case in found.values() if case["safe"] is False}
    assert files
    for file in files:
        played = Played(load(file))
        assert "opposing" in played.kinds, file
        assert all(verdict["ok"] for verdict in played.summary["expectations"])


@pytest.fixture(scope="module")
def ballarat(tmp_path_factory):
    return verify("ballarat", tmp_path_factory.mktemp("ballarat"))


@pytest.fixture(scope="module")
def k2(tmp_path_factory):
    only = [*WIRE_FAULTS, "power_off", "stick a.restoring", "burn b.green_right"]
    return cases(verify("k2", tmp_path_factory.mktemp("k2"), only=only))


def test_fault_free_ballarat_and_k2_are_safe_in_any_order_of_relays(ballarat, k2):
    for case in (cases(ballarat)["none"], k2["none"]):
        assert (case["safe"], case["verdict"], case["race"]) == (True, "harmless", None)
        assert case["scenario"] is None
        assert not case["unprotected"]


@pytest.mark.parametrize("fault", ["break line1", "power_off"])
def test_ballarat_forgets_a_tram_when_its_current_is_cut(ballarat, fault):
    case = cases(ballarat)[fault]
    assert (case["safe"], case["verdict"]) == (False, "dangerous")
    shortest = load(case["scenario"])
    assert [tram.route for tram in shortest.trams] in (
        [("a", "b"), ("b", "a")],
        [("b", "a"), ("a", "b")],
    )
    assert [event.do for event in shortest.events] == [fault.split()[0]]


def test_every_case_is_decided_and_every_counterexample_plays(ballarat, k2):
    for found in (cases(ballarat), k2):
        assert {case["safe"] for case in found.values()} == {True, False}
        assert_every_counterexample_plays(found)


def test_table_gives_what_each_end_shows(ballarat, k2):
    assert cases(ballarat)["ground line1"]["shows"]["from a"] == {"a": ["green"], "b": []}
    assert k2["ground signal"]["shows"]["empty"] == {"a": ["red"], "b": ["red"]}
    assert k2["ground restoring"]["shows"]["from a"] == {"a": ["green_right", "red"], "b": ["red"]}
    text = failure_modes(ballarat)
    row = next(line for line in text.splitlines() if line.startswith("ground line1"))
    assert " ".join(row.split()) == "ground line1 - | - green | - red | green DANGEROUS"
    assert "Up to 3 vehicles" in text


def test_k2_stays_safe_through_wire_faults_and_an_outage(k2):
    wires = [case for name, case in k2.items() if name.split()[0] in (*WIRE_FAULTS, "power_off")]
    assert len(wires) == 8
    assert all(case["safe"] for case in wires)


def test_lesser_hazards_have_fields_of_their_own(k2):
    broken, burnt = k2["break signal"], k2["burn b.green_right"]
    assert (broken["verdict"], broken["unprotected"]) == ("stops traffic", True)
    assert (burnt["verdict"], burnt["unprotected"], burnt["stops_traffic"]) == (
        "harmless",
        False,
        False,
    )


def test_k2_with_strips_counts_a_car_out_twice_if_power_dips_during_its_contact(tmp_path):
    dip = load(cases(verify(OLD_K2, tmp_path, only=["power_dip"]))["power_dip"]["scenario"])
    assert len(dip.trams) == 3
    assert dip.events[0].lasts < 0.4


@pytest.mark.slow
def test_k2_with_pendulums_is_safe_through_a_dip_by_timing(tmp_path):
    dip = cases(verify("k2", tmp_path, only=["power_dip"]))["power_dip"]
    assert dip["safe"] and "magnet2" in dip["race"]


def test_ordering_that_real_timings_rule_out_is_reported_apart(k2):
    case = k2["ground restoring"]
    assert (case["safe"], case["scenario"]) == (True, None)
    assert "a.lock picks up (15 ms)" in case["race"]
    assert "a.magnet2 drops" in case["story"]


def test_ballarat_without_its_back_contact_is_caught(tmp_path):
    found = verify_text(tmp_path, NO_BACK_CONTACT)
    assert found["none"]["safe"] is False
    assert found["weld a.C"]["because"] == "none"
    assert_every_counterexample_plays(found)
    assert {"green", "red"} == set(load(found["none"]["scenario"]).expect[0].lit)


@pytest.mark.parametrize(
    "netlist", [K2.replace(", out_lock: lock", ""), NO_LOCK_RELAY], ids=["out_lock", "relay"]
)
def test_k2_without_its_lock_is_caught(tmp_path, netlist, k2):
    found = verify_text(tmp_path, netlist, only=["ground restoring"])
    assert k2["ground restoring"]["safe"]
    assert (found["none"]["safe"], found["ground restoring"]["safe"]) == (True, False)
    assert_every_counterexample_plays(found)


def test_only_the_forbidden_wiring_lets_a_car_count_out_another_by_setting_back(tmp_path):
    assert cases(verify("k2-two-way", tmp_path, Bounds(faults=0)))["none"]["safe"]
    found = verify_text(tmp_path, counting_out_netlist(), bounds=Bounds(faults=0))
    assert "a tram from b sets back under b.restoring" in found["none"]["story"]
    assert_every_counterexample_plays(found)


def test_chain_of_three_boxes_is_explored(tmp_path):
    found = verify_text(tmp_path, THREE_BOXES, only=["burn middle.repeater", "weld a.C"])
    assert [case["safe"] for case in found.values()] == [True, False, True]
    assert_every_counterexample_plays(found)


def test_pair_of_safe_faults_can_be_dangerous(tmp_path):
    only = ["ground restoring", "stick a.lock", "stick a.restoring"]
    result = verify("k2", tmp_path, Bounds(faults=2), only=only)
    found = cases(result)
    assert found["ground restoring"]["safe"] and found["stick a.lock"]["safe"]
    assert found["ground restoring + stick a.lock"]["safe"] is False
    assert found["stick a.lock + stick a.restoring"]["because"] == "stick a.restoring"
    assert_every_counterexample_plays(found)
    assert "2 more pairs" in failure_modes(result)


def test_search_that_is_cut_short_is_not_called_safe(tmp_path):
    result = verify("k2", tmp_path, Bounds(states=200), only=["break signal"])
    assert [(case.safe, case.verdict) for case in result.cases] == [(None, "undecided")] * 2
    assert not result.as_json()["complete"]
    assert "cut short" in failure_modes(result)


def test_two_trams_are_too_few_to_show_a_miscount(tmp_path):
    assert cases(verify(OLD_K2, tmp_path, Bounds(trams=2), only=["power_dip"]))["power_dip"]["safe"]


def test_values_replace_those_of_the_netlist(tmp_path):
    found = cases(verify("ballarat", tmp_path, Bounds(faults=0), values={"RE": "5 kohm"}))
    assert found["none"]["verdict"] == "stops traffic"


@pytest.mark.parametrize(
    ("system", "options", "words"),
    [
        ("balarat", {}, "Did you mean 'ballarat'"),
        ("missing.yaml", {}, "no netlist file"),
        ("none", {}, "no circuit"),
        ("ballarat", {"bounds": Bounds(length=5)}, "300 m or more"),
        ("ballarat", {"only": ["break line3"]}, "Did you mean 'break line"),
        ("ballarat", {"values": {"lock": "1 ohm"}}, "no netlist value 'lock'"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(tmp_path, system, options, words):
    with pytest.raises(InputError, match=words):
        verify(system, tmp_path, **options)


def test_command_gives_the_same_cases_from_two_processes(tmp_path, ballarat):
    done = trolleywire(
        "verify", "ballarat", "--json", "--jobs", 2, "--out", tmp_path / "new/folder"
    )
    assert done.returncode == 0, done.stderr
    printed, expected = json.loads(done.stdout), ballarat.as_json()
    files = [case.pop("scenario") for case in printed["cases"]]
    for case in expected["cases"]:
        del case["scenario"]
    assert printed == expected
    file = next(filter(None, files))
    assert Path(file).parent == tmp_path / "new/folder"
    played = json.loads(trolleywire("run", file, "--json").stdout)
    assert "opposing" in [incident["kind"] for incident in played["incidents"]]


@pytest.mark.slow
def test_race_becomes_a_counterexample_when_the_lock_is_slow(tmp_path):
    slow = {"lock_picks_in": "100 ms"}
    found = cases(verify("k2", tmp_path, values=slow, only=["ground restoring"]))
    assert found["ground restoring"]["safe"] is False
    assert_every_counterexample_plays(found)


@pytest.mark.slow
def test_every_pair_of_ballarat_faults_is_decided_and_plays(tmp_path):
    found = cases(verify("ballarat", tmp_path, Bounds(faults=2)))
    assert len(found) == 1 + 28 + 28 * 27 // 2
    assert None not in {case["safe"] for case in found.values()}
    assert_every_counterexample_plays(found)
