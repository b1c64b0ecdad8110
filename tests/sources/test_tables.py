"""The tables in this folder name only what exists, and leave out no bundled system."""

import re
from pathlib import Path

import pytest

from support import ROOT
from trolleywire.circuits.library import bundled_systems
from trolleywire.simulation.loading.scenario import bundled_scenarios

from .watching import CASES

TABLES = {
    path.name: path.read_text(encoding="utf-8")
    for path in sorted(Path(__file__).parent.glob("*.md"))
}
TEST = r"`([\w/]+\.py)::(\w+)`"
SCENARIO = r"scenario `([^`]+)`"
CASE = r"case `([^`]+)`"


def is_defined(file, test):
    path = ROOT / "tests" / file
    return path.is_file() and f"\ndef {test}(" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", TABLES)
def test_every_test_scenario_and_case_that_a_table_names_exists(name):
    text = TABLES[name]
    tests = re.findall(TEST, text)
    assert len(tests) == text.count("::") > 0
    assert [each for each in tests if not is_defined(*each)] == []
    assert set(re.findall(SCENARIO, text)) <= set(bundled_scenarios())
    assert set(re.findall(CASE, text)) <= {path.stem for path in CASES.glob("*.yaml")}


@pytest.mark.parametrize("name", TABLES)
def test_every_statement_is_shown_or_left_out_for_a_reason(name):
    rows = re.findall(r"^\| \d.* \| (.*) \|$", TABLES[name], re.MULTILINE)
    assert rows
    answered = re.compile(rf"{TEST}|{SCENARIO}|{CASE}|Left out.*: \w")
    assert [row for row in rows if not answered.match(row)] == []


def test_every_bundled_system_is_in_one_family():
    lists = [re.search(r"^Systems: (.*)", text, re.MULTILINE)[1] for text in TABLES.values()]
    assert sorted(re.findall(r"`([^`]+)`", " ".join(lists))) == bundled_systems()
