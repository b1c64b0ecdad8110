"""Listing the bundled scenarios and systems, copying them out, and checking netlists."""

import re
import shlex
import sys
from itertools import groupby
from pathlib import Path

import pytest

from support import ROOT
from trolleywire.circuits.library import bundled_netlist, bundled_systems
from trolleywire.cli.commands.list_bundled import list_bundled
from trolleywire.cli.subjects import OTHERS, SUBJECTS, subject_of_scenario
from trolleywire.schemas.errors import SHOW_ALL
from trolleywire.simulation import InputError, load, run
from trolleywire.simulation.loading.scenario import bundled_scenarios, load_plan


@pytest.fixture(autouse=True)
def users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(SHOW_ALL, raising=False)


@pytest.mark.parametrize(
    ("what", "names", "known"),
    [
        ("scenarios", list(bundled_scenarios()), {"outage": "Ballarat", "chaos-wind": "Faults"}),
        ("systems", bundled_systems(), {"k": "Counting signals", "ballarat": "Ballarat"}),
    ],
)
def test_piped_list_has_only_a_line_for_each_name_by_subject(command, what, names, known):
    lines = command("list", what).stdout.splitlines()
    rows = [re.fullmatch(r"(\S+)  +\S.*  \[(.+)\]", line).groups() for line in lines]
    assert sorted(name for name, _ in rows) == names
    subjects = [subject for subject, _ in groupby(subject for _, subject in rows)]
    assert len(subjects) == len(set(subjects)) >= 5
    assert known.items() <= dict(rows).items()


def test_list_on_a_terminal_has_headings(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    list_bundled()
    groups = {each.split(":\n")[0]: each for each in capsys.readouterr().out.split("\n\n")}
    assert "\n  outage " in groups["Ballarat"]
    assert "\n  chaos-wind " in groups["Faults"]


def test_scenario_of_no_known_subject_is_listed_with_the_others():
    data = {"network": {"signalling": "none", "sections": [{"id": "s1"}]}}
    assert subject_of_scenario("new", data) == OTHERS == SUBJECTS[-1]


def test_every_scenario_can_be_copied_out_and_checked(command):
    for name, original in bundled_scenarios().items():
        command("new", "--from", name)
        assert Path(f"{name}.yaml").read_bytes() == original.read_bytes()
        assert "is valid" in command("check", f"{name}.yaml").stdout


def test_every_system_can_be_copied_out_and_checked(command):
    for name in bundled_systems():
        assert "Next: trolleywire check" in command("new", "--system", name).stdout
        assert Path(f"{name}.yaml").read_bytes() == Path(bundled_netlist(name).file).read_bytes()
        assert "is valid: a netlist" in command("check", f"{name}.yaml").stdout


def test_edit_to_a_copied_system_takes_effect(command):
    command("new", "mine.yaml", "--system", "ballarat")
    copy = Path("mine.yaml")
    copy.write_text(copy.read_text().replace("id: green,", "id: green, label: mine,"))
    designs = load_plan("outage", signalling="mine.yaml").layout.designs.values()
    assert "mine" in [part.label for design in designs for part in design.parts]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--from", "outge"], "Did you mean 'outage'"),
        (["--from", "k2"], "--system k2"),
        (["--system", "k22"], "Did you mean 'k2'"),
        (["--from", "outage", "--sheet"], "Give one"),
        (["mine.yaml", "--from", "outage"], "this file exists"),
    ],
)
def test_copy_that_cannot_be_made_writes_nothing(command, write, tmp_path, options, words):
    mine = write("mine", "mine.yaml")
    with pytest.raises(InputError, match=words):
        command("new", *options)
    assert (list(tmp_path.iterdir()), mine.read_text()) == ([mine], "mine")


def test_check_takes_a_bundled_system_by_name(command):
    assert "is valid: a netlist with 2 places" in command("check", "k2").stdout


def test_check_gives_the_line_of_a_mistake_in_a_netlist(command, write):
    path = write("name: mine\ninclude: ballarat\nboxes:\n  - {id: a, design: edn, at: a}\n")
    with pytest.raises(InputError, match=r"line\.yaml:4: .*'edn'.*Did you mean 'end'"):
        command("check", path)


def test_check_finds_what_shows_only_when_a_netlist_is_installed(command, write):
    with pytest.raises(InputError, match=r"line\.yaml.*rule book 'countng'"):
        command("check", write("name: mine\ninclude: ballarat\nworking: countng\n"))


def test_complete_example_of_a_netlist_works_as_written(command):
    page = (ROOT / "docs/netlists.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"(?s)`([\w-]+\.yaml)`:\s+```yaml\n(.*?)```", page))
    assert "include" not in files["two-lamp.yaml"]
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    check, story = (
        command(*shlex.split(e)).stdout for e in re.findall(r"\$ trolleywire (.*)", page)
    )
    assert check in page
    assert "2 waits at the red at s1.lake" in story
    assert [each["ok"] for each in run(load("trial.yaml")).summary["expectations"]] == [True, True]


def test_unknown_scenario_says_how_to_see_them_all():
    with pytest.raises(InputError, match=r"\d+ more \(`trolleywire list` names them all\)"):
        load("zzzzzz")


@pytest.mark.parametrize(
    "mistake", ["trams: [{id: t, route: [place0, zzzzzz]}]", "timetable: trips.csv"]
)
def test_list_of_choices_that_is_cut_short_can_be_had_whole(refusal, write, monkeypatch, mistake):
    write("Trip,x,y\n1,8:00,8:05\n", "trips.csv")
    hops = (f"{{id: s{n}, from: place{n}, to: place{n + 1}, length: 1 km}}" for n in range(150))
    text = f"duration: 1 h\nnetwork: {{sections: [{', '.join(hops)}]}}\n{mistake}\n"
    cut = str(refusal(text))
    shown, more = len(re.findall(r"place\d+", cut)), re.search(rf"(\d+) more .*{SHOW_ALL}=1", cut)
    assert shown + int(more[1]) == 151
    monkeypatch.setenv(SHOW_ALL, "1")
    assert len(set(re.findall(r"place\d+", str(refusal(text))))) == 151
