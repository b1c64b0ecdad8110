"""`replay --check` says what made a log, when that may be why the log differs."""

import json

import pytest
from typer.testing import CliRunner

from trolleywire.cli.app import app
from trolleywire.simulation import load, run


@pytest.fixture
def check(tmp_path):
    """Checks a log with changes to its first line, where None removes a key."""

    def check(changes, *, altered):
        log = tmp_path / "run.jsonl"
        run(load("outage"), log=log)
        first, rest = log.read_text().split("\n", 1)
        header = {
            key: each for key, each in (json.loads(first) | changes).items() if each is not None
        }
        if altered:
            rest = rest.replace('"lit":["red"]', '"lit":["green"]', 1)
        log.write_text(f"{json.dumps(header)}\n{rest}")
        done = CliRunner().invoke(app, ["replay", str(log), "--check"], catch_exceptions=False)
        return done.exit_code, done.stdout.splitlines()

    return check


ORIGINS = [
    ({"version": "0.0.7", "fingerprint": "abc"}, "the log was made by another version, 0.0.7;"),
    ({"fingerprint": "abc"}, "the log was made by another build of version"),
    ({"version": None, "fingerprint": None}, "the log records no version"),
]


@pytest.mark.parametrize(("changes", "said"), ORIGINS)
def test_log_that_differs_is_said_to_come_from_elsewhere(check, changes, said):
    status, lines = check(changes, altered=True)
    assert status == 1
    assert lines[-1].startswith(said)


@pytest.mark.parametrize("changes", [changes for changes, _ in ORIGINS])
def test_log_that_agrees_passes_whatever_made_it(check, changes):
    status, (line,) = check(changes, altered=False)
    assert status == 0
    assert line.startswith("same digest")


def test_log_of_this_build_that_differs_blames_no_version(check):
    status, lines = check({}, altered=True)
    assert status == 1
    assert lines[-1].startswith("  replayed")
