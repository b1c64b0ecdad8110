"""A slice of the random lines. docs/traffic.md says how to run thousands."""

from pathlib import Path

import pytest

from any_line import complaints, complaints_about
from overlaps import overlaps
from random_lines import random_scenario
from support import Played, scenario, wide
from trolleywire.circuits.library import bundled_systems
from trolleywire.schemas.envelope import decode
from trolleywire.simulation import load
from trolleywire.simulation.plan.build import make_plan


def seeds(quick, slow, most):
    slower = (pytest.param(n, marks=pytest.mark.slow) for n in range(quick, slow))
    return [*range(quick), *slower, *map(wide, range(slow, most))]


@pytest.mark.parametrize("seed", seeds(10, 60, 140))
def test_with_no_fault_every_trip_finishes_with_no_incident(seed):
    assert complaints(seed) == []


@pytest.mark.parametrize("seed", seeds(3, 12, 40))
def test_when_faults_are_repaired_every_trip_finishes(seed):
    assert complaints(seed, faults=True) == []


ONCE_WRONG = sorted(Path(__file__).with_name("once_wrong").glob("*.yaml"))


@pytest.mark.slow
@pytest.mark.parametrize("file", ONCE_WRONG, ids=lambda file: file.stem)
def test_line_that_once_went_wrong_stays_right(file):
    loaded = load(file)
    assert complaints_about(loaded, faults=bool(loaded.random_faults)) == []


def test_the_first_seeds_have_every_bundled_system():
    networks = [random_scenario(seed)["network"] for seed in range(140)]
    parts = [part for each in networks for part in each["sections"] + each["circuits"]]
    assert {part.get("signalling") for part in parts} >= set(bundled_systems())


def layout_and_motions(loaded):
    motions = {}
    for event in Played(loaded).events:
        if event["topic"].endswith("/motion"):
            envelope = decode(event["topic"], event["payload"])
            motions.setdefault(envelope.subject, []).append((event["t"], envelope.message))
    return make_plan(loaded).layout, motions


def test_overlap_check_sees_one_tram_pass_through_another():
    layout, motions = layout_and_motions(load("meeting"))
    assert overlaps(layout, motions) == []
    first, second = motions
    # Both now make the first one's movements, but the second in the opposite direction.
    path = motions[second][0][1].path
    motions[second] = [
        (t, plan.model_copy(update={"path": plan.path and path})) for t, plan in motions[first]
    ]
    # They meet half way along the 1,540 m, which is within the longer section.
    assert [each[1] for each in overlaps(layout, motions)] == ["s2"]


def test_overlap_check_sees_two_trams_across_one_junction():
    crossing = scenario("""
        duration: 5 min
        network:
          sections: [{id: s1, from: a, to: j, length: 200 m, track: double}, {id: s2, from: j, to: c, length: 200 m, track: double},
                     {id: s3, from: b, to: j, length: 200 m, track: double}, {id: s4, from: j, to: d, length: 200 m, track: double}]
          places: [{id: j, kind: junction}]
        trams: [{id: x, route: [a, j, c]}, {id: y, route: [b, j, d]}]
    """)
    layout, motions = layout_and_motions(crossing)
    assert overlaps(layout, motions) == []
    path = motions["y"][0][1].path
    motions["y"] = [
        (t, plan.model_copy(update={"path": plan.path and path})) for t, plan in motions["x"]
    ]
    assert [each[1] for each in overlaps(layout, motions)] == ["j"]
