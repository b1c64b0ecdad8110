"""Small lines that once crashed, jammed or hung with no fault. Each file says what should happen."""

from pathlib import Path

import pytest

from trolleywire.simulation import load, run

CASES = sorted(Path(__file__).parent.glob("cases/*.yaml"))


def test_the_cases_are_all_there():
    assert len(CASES) == 25


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case_has_the_outcome_that_it_states(path):
    verdicts = run(load(path), keep_events=False).summary["expectations"]
    assert verdicts
    assert [each for each in verdicts if not each["ok"]] == []
