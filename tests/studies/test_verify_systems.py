"""Every bundled system is safe with no fault, and a line of several sections has its own movements."""

import pytest

from support import ROOT, Played
from trolleywire.circuits.library import bundled_systems
from trolleywire.simulation import load
from trolleywire.studies.verify.cases import Bounds
from trolleywire.studies.verify.locks import has_locks
from trolleywire.studies.verify.report import failure_modes
from trolleywire.studies.verify.run import verify
from trolleywire.studies.verify.section import SectionUnderTest

UNLOCKED = {"staff-and-ticket", "winters-block", "winters-block-over-staff"}
"""The railways that rest on rules alone. No tramway has locks either."""

# Two ordinary sections with a loop between them, as one netlist.
TWO_SECTIONS = """
name: two-sections
include: ballarat
places: [west, middle, east]
boxes:
  - {id: w, design: end, at: west}
  - {id: mw, design: end, at: middle}
  - {id: me, design: end, at: middle}
  - {id: e, design: end, at: east}
cables:
  - {from: w, to: mw, wires: {west1: [out, in], west2: [in, out]}}
  - {from: me, to: e, wires: {east1: [out, in], east2: [in, out]}}
contactors:
  - {box: w, part: setting, going: [west, middle], before: 25 m, reversing: setting}
  - {box: mw, part: restoring, going: [west, middle], after: 12 m}
  - {box: mw, part: setting, going: [middle, west], before: 25 m, reversing: setting}
  - {box: w, part: restoring, going: [middle, west], after: 12 m}
  - {box: me, part: setting, going: [middle, east], before: 25 m, reversing: setting}
  - {box: e, part: restoring, going: [middle, east], after: 12 m}
  - {box: e, part: setting, going: [east, middle], before: 25 m, reversing: setting}
  - {box: me, part: restoring, going: [east, middle], after: 12 m}
entries:
  - {going: [west, middle], boxes: [w], contactor: [w, setting]}
  - {going: [middle, west], boxes: [mw], contactor: [mw, setting]}
  - {going: [middle, east], boxes: [me], contactor: [me, setting]}
  - {going: [east, middle], boxes: [e], contactor: [e, setting]}
guards:
  - {going: [west, middle], boxes: [mw]}
  - {going: [middle, west], boxes: [w]}
  - {going: [middle, east], boxes: [e]}
  - {going: [east, middle], boxes: [me]}
"""


def verify_text(tmp_path, text, bounds=Bounds(faults=0), **options):  # noqa: B008 (immutable)
    path = tmp_path / "mine.yaml"
    path.write_text(text, encoding="utf-8")
    return verify(str(path), tmp_path, bounds, **options)


def without(system, words):
    text = (ROOT / f"circuits/systems/{system}.yaml").read_text(encoding="utf-8")
    assert words in text
    return text.replace(words, "")


@pytest.mark.parametrize("system", bundled_systems())
def test_bundled_system_is_safe_with_no_fault(tmp_path, monkeypatch, system):
    """Every order of a railway's relays is tried only as far as a few thousand states allow."""
    bench = SectionUnderTest(system, 600, {})
    if bench.line.railway:
        monkeypatch.setattr("trolleywire.studies.verify.verdicts.AFFORDED", (4000, 4000))
    (case,) = verify(system, tmp_path, Bounds(2 if bench.line.railway else 3, faults=0)).cases
    assert case.safe, case.story
    assert has_locks(bench.layout) == (bench.line.railway and system not in UNLOCKED)


@pytest.mark.slow
@pytest.mark.parametrize("system", sorted(set(bundled_systems()) - UNLOCKED))
def test_bundled_system_with_locks_is_safe_under_any_hands(tmp_path, monkeypatch, system):
    bench = SectionUnderTest(system, 600, {})
    if bench.line.railway:
        monkeypatch.setattr("trolleywire.studies.verify.verdicts.AFFORDED", (2000, 2000))
        (case,) = verify(system, tmp_path, Bounds(trams=2, faults=0, hands="any")).cases
        assert case.verdict == "safe", case.story
    else:
        assert not has_locks(bench.layout)


@pytest.mark.parametrize(
    ("system", "some"),
    [
        ("ballarat-short-working", ["a > halt > a"]),
        (
            "ballarat-grenville",
            ["grenville > neck > grenville", "pleasant > main_road > neck > grenville"],
        ),
        (
            "ballarat-depot",
            ["depot > entrance > sheds", "sheds > entrance > depot with its pole changed"],
        ),
    ],
)
def test_movements_come_from_the_netlist(tmp_path, system, some):
    result = verify(system, tmp_path, Bounds(trams=2, faults=0))
    assert set(some) <= set(result.as_json()["movements"])
    assert not {"b > halt > b", "victoria > main_road > pleasant"} & set(result.movements)
    assert some[0] in " ".join(failure_modes(result).split())


def test_shunter_who_works_the_restoring_contactor_wipes_out_an_inward_trams_signal(tmp_path):
    result = verify_text(tmp_path, without("ballarat-grenville", " coming_from: main_road,"))
    scenario = load(result.files["none"])
    assert ("grenville", "neck", "grenville") in [tram.route for tram in scenario.trams]
    assert "opposing" in Played(scenario).kinds


def test_duplicate_who_keeps_his_pole_on_is_not_called_safe(tmp_path):
    netlist = without("ballarat-depot", "duplicate_avoids: [[entrance, clearing]]")
    (case,) = verify_text(tmp_path, netlist).cases
    assert case.verdict in ("dangerous", "unconfirmed")
    assert "the duplicate runs under entrance.clearing" in case.story


def test_depot_tram_that_does_not_change_its_pole_clears_the_service_trams_signal(tmp_path):
    result = verify_text(tmp_path, without("ballarat-depot", ", [entrance, clearing]"))
    assert "follows another's green" in " ".join(result.cases[0].story)
    assert "opposing" in Played(load(result.files["none"])).kinds


def test_users_netlist_with_a_loop_in_it_is_searched_and_played(tmp_path):
    result = verify_text(tmp_path, TWO_SECTIONS, Bounds(trams=2), only=["break east1", "weld w.C"])
    assert [case.verdict for case in result.cases] == ["harmless", "dangerous", "stops traffic"]
    incidents = Played(load(result.files["break east1"])).summary["incidents"]
    assert ("opposing", "middle-east") in [(each["kind"], each["section"]) for each in incidents]
