"""The files that release 0.1.0 wrote open whole in today's code.

Results may change and keys may be added, so nothing here compares the outcome of a new run with
an old one. What was stored must all be read, with its meaning.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from trolleywire.cli.app import app
from trolleywire.files.log import read_log
from trolleywire.simulation import load, run
from trolleywire.studies.campaign.journal import Journal

RELEASE = Path(__file__).parent / "release_0_1_0"
SCENARIOS = json.loads((RELEASE / "written/scenarios.json").read_text(encoding="utf-8"))
LOGS = ["tramway", "railway"]


@pytest.fixture(autouse=True)
def users_folder(tmp_path, monkeypatch):
    for part in ("inputs", "written"):
        shutil.copytree(RELEASE / part, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def lost(stored, today, path=""):
    """The paths of whatever `stored` has, and `today` lacks or has changed. Keys may be added."""
    if isinstance(stored, dict) and isinstance(today, dict):
        gone = [f"{path}/{key}" for key in stored if key not in today]
        pairs = [(key, each, today[key]) for key, each in stored.items() if key in today]
    elif isinstance(stored, list) and isinstance(today, list) and len(stored) == len(today):
        gone, pairs = [], zip(range(len(stored)), stored, today, strict=True)
    else:
        return [] if stored == today else [path]
    return gone + [each for key, old, new in pairs for each in lost(old, new, f"{path}/{key}")]


def json_lines(path):
    return [json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines()]


def rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def test_the_comparison_finds_losses_and_allows_additions():
    stored = {"kept": [{"a": 1}], "gone": None, "changed": {"b": 2}, "shortened": [1, 2]}
    today = {"kept": [{"a": 1, "new": 0}], "changed": {"b": 3}, "shortened": [1], "new": 0}
    assert lost(stored, today) == ["/gone", "/changed/b", "/shortened"]


@pytest.mark.parametrize("file", SCENARIOS)
def test_scenario_loads_with_the_same_meaning_and_runs(file):
    scenario, old = load(file), SCENARIOS[file]["summary"]
    assert lost(SCENARIOS[file]["scenario"], json.loads(scenario.model_dump_json())) == []
    new = run(scenario, keep_events=False).summary
    assert old.keys() <= new.keys()
    assert old["trips"][0].keys() <= new["trips"][0].keys()

    def planned(summary):
        trips = [(each["trip"], each["tram"], each["depart"]) for each in summary["trips"]]
        return summary["name"], summary["seed"], trips, len(summary["expectations"])

    assert planned(new) == planned(old)
    assert any(trip["started"] is not None for trip in new["trips"])


def test_users_netlist_lights_its_own_lamp():
    events = run(load("tramway.yaml")).events
    assert any("pilot" in e["payload"]["lit"] for e in events if e["topic"] == "box/s1.town/aspect")


def test_users_netlist_can_be_verified(command):
    done = command("verify", "pilot-lamp.yaml", "--trams", 2, "--faults", 0, "--jobs", 1, "--json")
    assert len(json.loads(done.stdout)["cases"]) == 1


def test_feed_is_imported_with_the_same_trips(command):
    options = ["--route", 3, "--date", "2024-06-08", "--loops", "quay,hill"]
    command("import", "gtfs", "feed", *options, "--out", "again.yaml")
    old, new = ([each.id for each in load(f).trams] for f in ("imported.yaml", "again.yaml"))
    assert old == new == ["out", "back"]


@pytest.mark.parametrize("name", LOGS)
def test_log_is_read_whole(name):
    first, *messages = json_lines(f"{name}.jsonl")
    assert any(each["topic"].startswith("fault/") for each in messages)
    header, envelopes = read_log(Path(f"{name}.jsonl"))
    assert lost(first, json.loads(header.line())) == []
    read = [
        {"t": e.t / 1000, "topic": e.topic, "payload": json.loads(e.payload())} for e in envelopes
    ]
    assert lost(messages, read) == []


@pytest.mark.parametrize("name", LOGS)
def test_log_gives_a_report_with_the_same_trip_times(name, command):
    command("report", f"{name}.jsonl", "--out", "report.html", "--csv", "trips.csv")
    assert f"A {name} with faults" in Path("report.html").read_text(encoding="utf-8")
    assert rows("trips.csv")
    assert lost(rows(f"{name}-trips.csv"), rows("trips.csv")) == []


@pytest.mark.parametrize("name", LOGS)
def test_log_is_published_whole(name, command):
    count = len(json_lines(f"{name}.jsonl")) - 1
    assert command("replay", f"{name}.jsonl").stdout == f"published {count:,} messages\n"


@pytest.mark.parametrize("name", LOGS)
def test_log_passes_its_check_or_is_said_to_record_no_version(name):
    done = CliRunner().invoke(app, ["replay", f"{name}.jsonl", "--check"], catch_exceptions=False)
    said = {0: "same digest over", 1: "the log records no version"}[done.exit_code]
    assert done.stdout.splitlines()[-1].startswith(said)


def test_campaigns_journal_is_read_whole():
    _, *stored = json_lines("study/journal.jsonl")
    outcomes = Journal(Path("study/journal.jsonl")).outcomes.values()
    assert len(stored) == 4
    assert lost(stored, [json.loads(each.model_dump_json()) for each in outcomes]) == []


def test_campaign_goes_on_in_its_folder_and_keeps_the_old_runs(command):
    journal = Path("study/journal.jsonl").read_bytes()
    cells = {path: path.read_bytes() for path in Path("study/scenarios").iterdir()}
    tables = {name: rows(name) for name in ("study/table.csv", "study/runs.csv")}
    options = ["--seeds", 2, "--vary", "fault_rate=0,1", "--jobs", 1, "--out", "study"]
    done = command("campaign", "tramway.yaml", *options)
    assert "They are kept, but not used" in done.stderr
    assert Path("study/journal.jsonl").read_bytes().startswith(journal)
    assert len(json_lines("study/journal.jsonl")) == 1 + 4 + 4
    assert {path: path.read_bytes() for path in cells} == cells
    for name, old in tables.items():
        assert old[0].keys() <= rows(name)[0].keys()
        assert [row["fault_rate"] for row in rows(name)] == [row["fault_rate"] for row in old]
