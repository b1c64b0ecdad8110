"""`verify --hands any` and `verify --margin`."""

import json

import pytest

from support import ROOT, Played, trolleywire
from trolleywire.simulation import load
from trolleywire.studies.verify.cases import Bounds
from trolleywire.studies.verify.report import failure_modes
from trolleywire.studies.verify.run import verify
from trolleywire.studies.verify.section import SectionUnderTest
from trolleywire.studies.verify.variants import variants
from trolleywire.studies.verify.verdicts import Judge

OLD = ROOT / "tests/studies/netlists"
ANY = Bounds(faults=0, hands="any")

FREE_MAGAZINE = """
name: free
include: electric-staff
designs:
  instrument:
    like: instrument
    parts: [{id: tokens, kind: magazine, holds: 20, needs: {key: [half]}}]
"""


def test_key_token_of_the_first_release_is_safe_by_method_but_has_a_hole_in_its_locking(tmp_path):
    netlist = OLD / "key-token-0.1.0.yaml"
    assert verify(str(netlist), tmp_path, Bounds(trams=2, faults=0)).cases[0].safe
    done = trolleywire(
        "verify", netlist, "--hands", "any", "--faults", 0, "--json", "--out", tmp_path
    )
    result = json.loads(done.stdout)
    (case,) = result["cases"]
    assert (result["locks"], result["bounds"]["hands"], case["safe"]) == (True, "any", False)
    played = Played(load(case["scenario"]))
    for box in ("s1.a", "s1.b"):
        assert "green" in played.lit(box)
        assert played.on(f"box/{box}/state")[-1]["positions"]["tokens"].startswith("20 ")


def test_magazine_that_gives_a_second_token_is_caught(tmp_path):
    path = tmp_path / "free.yaml"
    path.write_text(FREE_MAGAZINE, encoding="utf-8")
    result = verify(str(path), tmp_path, ANY)
    assert result.cases[0].story[-1] == "2 tokens are out"
    played = Played(load(result.files["none"]))
    held = [played.on(f"box/s1.{end}/state")[-1]["positions"]["tokens"] for end in "ab"]
    assert sum(int(each.split()[0]) for each in held) == 38


def test_hand_cannot_put_in_a_token_that_it_does_not_have():
    judge = Judge(SectionUnderTest("electric-staff", 600, {}), ANY)
    model, rest = judge.model, judge.apparatus.rest
    assert "put" not in [step.verb for step, _ in model.steps(model.start, rest)]
    assert "put" in [step.verb for step, _ in model.steps(model.start._replace(out=1), rest)]


@pytest.mark.parametrize(("system", "safe"), [("winters-block", False), ("ballarat", True)])
def test_system_with_no_locks_is_said_to_have_none(tmp_path, system, safe):
    result = verify(system, tmp_path, ANY)
    assert (result.as_json()["locks"], result.cases[0].safe) == (False, safe)
    assert "has no locks" in failure_modes(result)


@pytest.mark.slow
def test_margin_shows_that_the_burnt_lamp_of_the_first_k2_rested_on_two_equal_times(
    tmp_path, monkeypatch
):
    def only_release_times(bench, margin):
        found, left = variants(bench, margin)
        return [each for each in found if each.value.endswith("drops_in")], left

    monkeypatch.setattr("trolleywire.studies.verify.run.variants", only_release_times)
    result = verify(str(OLD / "k2-0.1.0.yaml"), tmp_path, only=["burn a.red"], margin=0.3)
    sound, burnt = result.as_json()["cases"]
    assert (sound["margin"]["holds"], burnt["safe"], burnt["margin"]["holds"]) == (
        True,
        False,
        False,
    )
    assert [(each["value"], each["to"], each["safe"]) for each in burnt["margin"]["changes"]] == [
        ("end.red_pick_up.drops_in", "35 ms", True),
        ("end.magnet2.drops_in", "65 ms", True),
    ]
    assert "harmless if end.red_pick_up.drops_in is 35 ms" in failure_modes(result)


def test_margin_gives_the_verdicts_that_a_fresh_search_of_each_variant_does(tmp_path):
    only, bounds = ["low_voltage", "leak line1", "weld b.C"], Bounds(trams=2)
    values = {"picks_at": "0.325 A"}  # too much for a leak to lift the relay
    result = verify("ballarat", tmp_path, bounds, values=values, only=only, margin=0.3)
    changed = {
        (name, change.variant): change.case.verdict
        for name, changes in result.margin.changes.items()
        for change in changes
    }
    assert {name for name, _ in changed} >= {"leak line1"}
    bench = SectionUnderTest("ballarat", 600, values)
    for variant in variants(bench, 0.3)[0]:
        if f"{variant.value} {variant.now}" in result.margin.left:
            continue
        fresh = Judge(variant.applied(bench), bounds)
        for case, fault in zip(result.cases[1:], fresh.bench.faults(only), strict=True):
            expected = changed.get((case.fault, variant), case.verdict)
            assert fresh.judge(frozenset([fault])).verdict == expected, (variant, case.fault)
    (leak,) = [each for each in result.as_json()["cases"] if each["fault"] == "leak line1"]
    worse = next(each for each in leak["margin"]["changes"] if each["safe"] is False)
    assert "opposing" in Played(load(worse["scenario"])).kinds


def test_documented_values_counts_and_shares_are_not_varied():
    found, left = variants(SectionUnderTest("k2", 600, {}), 0.3)
    assert left == dict.fromkeys(["lamp", "fuse", "cars"], "documented")
    names = {each.value for each in found}
    assert {"pulse", "end.red.lit_from", "end.magnet2.drops_in"} <= names
    assert not {"end.red.ohms", "end.fuse1.blows_at"} & names
    found, left = variants(SectionUnderTest("apb-switch-lock", 600, {}), 0.3)
    assert left["first_stop_share"] == "a count or a share" and "pairs" in left
    assert ("separation", "2", "2.6") in [
        each[:3] for each in variants(SectionUnderTest("station-limits", 600, {}), 0.3)[0]
    ]


def test_margin_from_two_processes_is_in_the_json(tmp_path):
    options = "--faults", 0, "--trams", 2, "--json", "--jobs", 2, "--out", tmp_path
    result = json.loads(trolleywire("verify", "ballarat", "--margin", "90%", *options).stdout)
    assert result["margin"]["share"] == 0.9 and "RE" in result["margin"]["varied"]
    (case,) = result["cases"]
    assert {"value": "picks_at", "to": "0.475 A", "verdict": "stops traffic"}.items() <= next(
        each for each in case["margin"]["changes"] if each["value"] == "picks_at"
    ).items()


@pytest.mark.parametrize("margin", ["30", "0%", "100%", "much"])
def test_margin_that_is_no_percentage_is_refused(margin):
    done = trolleywire("verify", "ballarat", "--margin", margin)
    assert done.returncode != 0 and "like 30%" in done.stderr
