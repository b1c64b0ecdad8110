"""`verify` on railway systems, with real signalmen and drivers playing the counterexamples."""

import pytest

from support import Played
from trolleywire.simulation import InputError, load
from trolleywire.studies.verify.run import verify
from trolleywire.studies.verify.verdicts import Bounds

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


def test_end_with_no_authority_to_get_is_refused(tmp_path):
    with pytest.raises(InputError, match="needs no authority"):
        verify("station-limits", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "values", "unsafe"),
    [("tyers-key-token", {}, set()), ("apb-normally-stop", {"pairs": "1"}, {"dangerous"})],
)
def test_every_single_fault_is_decided_and_every_counterexample_plays(
    tmp_path, system, values, unsafe
):
    found = verdicts(verify(system, tmp_path, TWO, values=values))
    assert found["none"] == "harmless"
    assert set(found.values()) == {"harmless", "stops traffic"} | unsafe
