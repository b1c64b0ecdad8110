"""A campaign's folder loses nothing, and never passes off an old or edited run as a new one."""

import json
import subprocess

import pytest

from support import COMMAND, scenario, until
from trolleywire.simulation import InputError
from trolleywire.simulation.runtime import fingerprint
from trolleywire.studies.campaign import journal, run
from trolleywire.studies.campaign.run import campaign
from trolleywire.studies.campaign.trial import carry_out

LINE = """
duration: 4 min
network: {sections: [{id: s1, from: a, to: b, length: 300 m}]}
trams: [{id: t, route: [a, b]}]
"""


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def study(out):
    """Runs a campaign, and gives what it said and how many runs it did."""

    def study(text=LINE, seeds=range(2), **options):
        said, counts = [], []
        options.setdefault("progress", lambda done, _: counts.append(done))
        campaign(scenario(text), {}, seeds, out, say=said.append, **options)
        return "\n".join(said), len(counts) - 1

    return study


def results(folder):
    names = ("table.csv", "runs.csv", "report.html")
    return {name: (folder / name).read_bytes() for name in names if (folder / name).exists()}


def test_second_campaign_sets_the_results_of_the_first_aside(study, out):
    study()
    first = results(out)
    said, _ = study(LINE.replace("300 m", "400 m"))
    second = results(out)
    assert str(out / "earlier" / "1") in said
    assert results(out / "earlier" / "1") == first != second
    assert study()[1] == 0
    assert (results(out), results(out / "earlier" / "2")) == (first, second)


def test_results_are_set_aside_only_if_runs_would_be_lost_from_them(study, out):
    study()
    study(seeds=range(3))
    assert not (out / "earlier").exists()
    more = results(out)
    study(seeds=range(1))
    assert results(out / "earlier" / "1") == more


def test_users_own_file_is_not_written_over(study, write, out):
    write("mine", "out/report.html")
    study()
    assert results(out / "earlier" / "1") == {"report.html": b"mine"}


def test_interrupted_campaign_does_not_leave_anothers_results_as_its_own(study, out):
    def interrupt(done, total):
        raise KeyboardInterrupt

    study()
    with pytest.raises(KeyboardInterrupt):
        study(LINE.replace("300 m", "400 m"), progress=interrupt)
    assert (len(results(out)), len(results(out / "earlier" / "1"))) == (0, 3)


def test_newer_version_keeps_the_older_runs_and_uses_none(study, out, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(journal, "version", lambda: "0.0.7")
        older.setattr(fingerprint, "_installed", lambda: b"older code")
        older.setattr(run, "locally", lambda trials, _: (carry_out(each) for each in trials))
        study()
    old, noted = results(out), (out / "journal.jsonl").read_bytes()
    said, done = study()
    assert "runs by Trolleywire 0.0.7" in said
    assert done == 2
    assert results(out / "earlier" / "1") == old
    assert (out / "journal.jsonl").read_bytes().startswith(noted)


@pytest.mark.parametrize(
    "edit",
    [{"incidents": {}}, {"simulated_s": 0}, {"mean_delay_s": 99.5}, {"check": None}, {"seed": "x"}],
    ids=lambda edit: next(iter(edit)),
)
def test_edited_line_of_the_journal_is_named_and_its_run_done_again(study, out, edit):
    study()
    right, path = results(out), out / "journal.jsonl"
    header, first, second = path.read_text().splitlines()
    text = "\r\n".join([header, first, json.dumps(json.loads(second) | edit)])
    path.write_bytes(text.encode("utf-8-sig"))
    said, done = study()
    assert "journal.jsonl:3: this line was edited" in said
    assert (done, results(out)) == (1, right)
    assert path.read_bytes().startswith(text.encode("utf-8-sig"))


def test_folder_is_refused_while_another_campaign_lives_in_it(study, write, out):
    command = [*COMMAND, "campaign", write(LINE), "--seeds", "200000", "--jobs", "1", "--out", out]
    path = out / "journal.jsonl"
    with subprocess.Popen(command, stderr=subprocess.PIPE) as first:
        try:
            until(lambda: path.exists() and path.read_bytes().count(b"\n") > 1)
            with pytest.raises(InputError, match="another campaign is running in this folder"):
                study()
        finally:
            first.kill()
            first.communicate()  # its worker has ended once the pipe is closed
    study()
    assert len(results(out)) == 3
