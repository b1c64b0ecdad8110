"""`new`, the warnings of `check`, and the newcomer's page."""

import re
import shlex

import pytest

from support import ROOT, Played, trolleywire
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import InputError, load

LINE = """\
duration: 1 h
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
    - {id: s2, from: b, to: c, length: 600 m}
    - {id: s3, from: c, to: d, length: 600 m, track: double}
"""


@pytest.fixture
def warnings(command, write):
    def warnings(text):
        done = command("check", write(LINE + text))
        assert "is valid" in done.stdout
        return done.stderr.splitlines()

    return warnings


@pytest.mark.parametrize("options", [[], ["--sheet"]])
def test_new_scenario_checks_clean_and_runs(command, tmp_path, options):
    path = tmp_path / "my: line #1.yaml"
    command("new", path, *options)
    assert command("check", path).stderr == ""
    played = Played(load(path))
    assert played.summary["trips_completed"] >= 2 and played.all_arrived and not played.kinds


def test_examples_in_the_comments_of_a_new_scenario_work(command, tmp_path):
    path = tmp_path / "line.yaml"
    command("new", path)
    path.write_text(re.sub(r"(?m)^# (?=\w+:$|  - )", "", path.read_text()))
    assert (len(load(path).services), len(load(path).events)) == (1, 1)


def test_new_replaces_nothing_unless_forced(command, write, tmp_path):
    mine = write("mine", "line.csv")
    with pytest.raises(InputError, match="exists"):
        command("new", tmp_path / "line.yaml", "--sheet")
    assert (list(tmp_path.iterdir()), mine.read_text()) == ([mine], "mine")
    command("new", tmp_path / "line.yaml", "--sheet", "--force")
    assert mine.read_text().startswith("Trip,")


def test_check_warns_of_opposing_trams_in_one_section(warnings):
    (warning,) = warnings(
        """trams:
        - {id: up, route: [a, b], depart: "08:00"}
        - {id: down, route: [b, a], depart: "08:01"}"""
    )
    assert re.match(
        r"warning: .*line.yaml:9: opposing trips up and down .* section s1 from 08:01", warning
    )


@pytest.mark.parametrize(
    "trips",
    [
        "{id: 1, route: [a, b, c], dwell: 1 min}, {id: 2, route: [c, b, a], dwell: 1 min}",
        "{id: 1, route: [c, d]}, {id: 2, route: [d, c]}",
        "{id: 1, route: [a, b]}, {id: 2, route: [a, b], depart: 10 s}",
        "{id: 1, route: [a, b]}, {id: 2, route: [b, a], depart: 3 min}",
    ],
    ids=["crossing at a loop", "double track", "following", "in turn"],
)
def test_check_is_quiet_about_a_sound_timetable(warnings, trips):
    assert warnings(f"trams: [{trips}]") == []


def test_services_that_clash_all_day_get_one_warning(warnings):
    (warning,) = warnings(
        """services:
        - {id: up, route: [a, b], first: "08:00", last: "08:50", every: 10 min}
        - {id: down, route: [b, a], first: "08:01", last: "08:51", every: 10 min}"""
    )
    assert "5 more times" in warning


def test_warning_about_a_sheet_names_its_row(warnings, write):
    write("Sundays\n\nTrip,a,b\n1,8:00,8:03\n2,8:05,8:02\n", "trips.csv")
    (warning,) = warnings("timetable: trips.csv")
    assert "trips.csv:5: opposing trips 1 and 2" in warning


def test_check_warns_of_times_that_cannot_be_kept(warnings):
    trip = 'trams: [{id: 1, route: [a, b, c], speed: %s, calls: [{at: c, arrive: "08:03"}]}]'
    (warning,) = warnings(trip % "15 km/h")
    assert "cannot keep its times at 15 km/h" in warning
    assert warnings(trip % "50 km/h") == []


def test_check_warns_of_what_would_happen_after_the_end(warnings):
    found = warnings(
        'trams: [{id: 1, route: [a, b], depart: "10:00"}]\nevents: [{at: 2 h, do: power_off}]'
    )
    assert ["after the scenario ends at 09:00:00" in each for each in found] == [True, True]


@pytest.mark.slow
def test_newcomers_page_works_as_written(tmp_path):
    """Each block is a file, named in the line before it, or commands followed by their output."""
    page = (ROOT / "docs/your-line.md").read_text(encoding="utf-8")
    commands = 0
    for lead, language, block in re.findall(r"(?s)(.*?)```(\w+)\n(.*?)```", page):
        if language != "console":
            if named := re.findall(r"`([\w-]+\.(?:yaml|csv))`:\s+$", lead):
                with (tmp_path / named[0]).open("a" if "Add" in lead else "w") as file:
                    file.write(block)
            continue
        for line, shown in re.findall(r"(?m)^\$ trolleywire (.*)\n((?:[^$].*\n)*)", block):
            done = trolleywire(*shlex.split(line), cwd=tmp_path)
            assert done.returncode == 0, done.stderr
            for expected in shown.splitlines():
                assert expected == "..." or expected in done.stdout + done.stderr
            commands += 1
    assert commands == page.count("$ trolleywire") > 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"14 waits at the red at s1\.lake.{0,20}27", report.partition("Knock-on")[2])


def test_example_in_the_reference_runs_as_it_expects(write):
    page = (ROOT / "docs/scenarios.md").read_text(encoding="utf-8")
    summary = Played(load(write(page.split("```")[1].removeprefix("yaml")))).summary
    assert [each["ok"] for each in summary["expectations"]] == [True]


def test_reference_names_every_key():
    page = (ROOT / "docs/scenarios.md").read_text(encoding="utf-8")
    schema = Scenario.model_json_schema()
    keys = {
        key for model in (schema, *schema["$defs"].values()) for key in model.get("properties", ())
    }
    assert {"duration", "sections", "route"} <= keys
    assert {key for key in keys if f"`{key}`" not in page} == set()
