"""Every bundled scenario meets its own `expect` lines."""

import pytest

from support import Played, trolleywire, wide
from trolleywire.simulation import load, run
from trolleywire.simulation.loading.scenario import bundled_scenarios

DANGERS = {"opposing", "collision", "deadlock"}


@pytest.mark.parametrize("name", bundled_scenarios())
def test_scenario_has_the_outcome_that_it_states(name):
    verdicts = run(load(name), keep_events=False).summary["expectations"]
    assert verdicts
    assert [each for each in verdicts if not each["ok"]] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, *map(wide, (1, *range(3, 21)))])
def test_ballarat_day_completes_safely(seed):
    day = Played(load("ballarat-1937"), seed=seed, keep_events=False)
    assert day.summary["trips_completed"] == day.summary["trips_planned"] >= 300
    assert not day.kinds & DANGERS


def test_list_gives_each_name_first():
    lines = trolleywire("list").stdout.splitlines()
    assert sorted(line.split()[0] for line in lines) == list(bundled_scenarios())
    assert sum(line.startswith("chaos-") for line in lines) >= 10


def test_short_run_tells_its_story():
    assert (
        "08:01:00 power off; s1 goes dark with tram 27 inside"
        in trolleywire("run", "outage").stdout
    )


@pytest.mark.parametrize(
    ("claim", "found"),
    [
        ("at: 30 s, box: s1.a, lit: [red]", "green"),
        ("at: 30 s, box: s1.a, part: C, position: down", "up"),
        ("at: 30 s, tram: t, doing: caution", "running"),
        ("at: 30 s, tram: t, on: b", "on s1"),
        ("incidents: [opposing]", "none"),
        ("trips_completed: 1", "0"),
    ],
)
def test_failed_expectation_exits_1_and_says_what_was_found(tmp_path, claim, found):
    path = tmp_path / "line.yaml"
    path.write_text(
        "duration: 1 min\nnetwork: {sections: [{id: s1, from: a, to: b, length: 600 m}]}\n"
        f"trams: [{{id: t, route: [a, b]}}]\nexpect: [{{{claim}}}]\n"
    )
    done = trolleywire("run", path, "--json")
    assert done.returncode == 1
    assert done.stderr.rstrip().endswith(f"found {found}")
