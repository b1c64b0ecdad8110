"""Closed terminals and pipes, kills and full disks lose nothing, and give no traceback."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from support import COMMAND, trolleywire, until
from trolleywire.files.log import read_log

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and devices")

SLOW_RUN = ["run", "outage", "--speed", "0.01", "--log", "run.jsonl"]
"""It would take hours."""


@pytest.fixture(autouse=True)
def users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start():
    """Starts a slow run, and gives it and its draft once that has messages in it."""
    with ExitStack() as stack:

        def start(*before, **options):
            others = set(Path().glob(".*.tmp"))
            process = stack.enter_context(
                subprocess.Popen([*before, *COMMAND, *SLOW_RUN], **options)
            )
            stack.callback(process.kill)
            until(lambda: set(Path().glob(".*.tmp")) - others)
            (draft,) = set(Path().glob(".*.tmp")) - others
            until(lambda: draft.read_bytes().count(b"\n") > 1)
            return process, draft

        yield start


def files():
    return sorted(path.name for path in Path().iterdir())


def messages(log):
    return list(read_log(Path(log))[1])


def into(stdout, *arguments):
    command = [*COMMAND, *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True, timeout=120)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.fixture
def full_disk():
    with Path("/dev/full").open("w") as device:
        yield device


def test_closing_the_terminal_puts_the_log_in_place(start):
    window, terminal = os.openpty()
    process, _ = start("setsid", "--ctty", stdin=terminal, stdout=terminal, stderr=terminal)
    os.close(terminal)
    os.close(window)
    assert process.wait(120) == 130
    assert files() == ["run.jsonl"]
    assert messages("run.jsonl")


def test_run_under_nohup_goes_on_ignoring_a_hang_up(start):
    process, _ = start("nohup", stdout=subprocess.DEVNULL)
    status = Path(f"/proc/{process.pid}/status").read_text()
    ignored = int(status.partition("SigIgn:")[2].split()[0], 16)
    assert ignored >> (signal.SIGHUP - 1) & 1


def test_next_run_says_where_the_draft_of_a_killed_run_is(start):
    process, draft = start(stdout=subprocess.DEVNULL)
    again = ["run", "outage", "--json", "--log", "run.jsonl"]
    assert trolleywire(*again).stderr == "", "the draft of a living run is not abandoned"
    process.kill()
    process.wait()
    done = trolleywire(*again)
    assert (done.returncode, str(draft.resolve()) in done.stderr) == (0, True)
    kept = messages(draft)
    assert kept == messages("run.jsonl")[: len(kept)] != []


def test_run_into_a_closed_pipe_still_writes_its_files(closed_pipe):
    done = into(closed_pipe, "run", "outage", "--report", "r.html", "--log", "run.jsonl")
    assert (done.returncode, done.stderr, files()) == (0, "", ["r.html", "run.jsonl"])
    assert trolleywire("replay", "run.jsonl", "--check").returncode == 0
    assert Path("r.html").read_text(encoding="utf-8").rstrip().endswith("</html>")


@pytest.mark.parametrize("typed", ["run outage --speed 0.01", "schema", "--help"])
def test_command_with_nothing_else_to_write_stops_quietly_at_a_closed_pipe(closed_pipe, typed):
    done = into(closed_pipe, *typed.split())
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("typed", ["run outage", "run outage --json", "--version", "--help"])
def test_full_disk_under_standard_output_is_named(full_disk, typed):
    done = into(full_disk, *typed.split())
    assert done.returncode == 2
    assert done.stderr.startswith("error: standard output cannot be written: no space left")
    assert done.stderr.count("\n") == 1


def test_full_disk_under_standard_output_does_not_cost_the_report(full_disk):
    done = into(full_disk, "run", "outage", "--report", "r.html")
    assert (done.returncode, files()) == (2, ["r.html"])
    assert "standard output cannot be written" in done.stderr


def test_full_disk_under_standard_error_keeps_the_exit_status(full_disk):
    assert subprocess.run([*COMMAND, "run", "nothing"], stderr=full_disk).returncode == 2


def test_full_disk_is_blamed_on_the_file_that_met_it(command):
    command("run", "outage", "--log", "run.jsonl")
    done = trolleywire("report", "run.jsonl", "--out", "/dev/full", "--csv", "trips.csv")
    assert done.returncode == 2
    assert done.stderr.startswith("error: /dev/full: this file cannot be written: no space left")


@pytest.mark.parametrize("transport", [[], ["--broker", "embedded"]], ids=["memory", "broker"])
def test_log_that_outgrows_its_disk_leaves_the_old_one(command, transport):
    command("run", "outage", "--log", "run.jsonl")
    old = Path("run.jsonl").read_bytes()
    limited = ["prlimit", f"--fsize={len(old) - 2000}", *COMMAND]
    arguments = ["run", "outage", "--json", "--log", "run.jsonl", *transport]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run([*limited, *arguments], capture_output=True, text=True, env=environment)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("error: run.jsonl: this file cannot be written")
    assert (files(), Path("run.jsonl").read_bytes()) == (["run.jsonl"], old)
