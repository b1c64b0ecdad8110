"""Imitations of the ways in which Windows differs. None of this has been run on Windows itself."""

import asyncio
import codecs
import errno
import io
import os
import re
import signal
import subprocess
import sys
import types
from pathlib import Path

import psutil
import pytest

from support import trolleywire, until
from trolleywire.broker.mqtt.client import Client
from trolleywire.cli.streams import guarded_streams
from trolleywire.files.atomic_write import replacing
from trolleywire.files.in_use import mark_in_use
from trolleywire.simulation import InputError, RunError
from trolleywire.studies.processes import local_pool

pytestmark = pytest.mark.skipif(os.name != "posix", reason="imitates Windows on POSIX")

LINE = """
name: Łódź to 東京
duration: 4 min
network: {sections: [{id: s1, from: Łódź, to: b, length: 300 m}]}
trams: [{id: t, route: [Łódź, b]}]
"""

WINDOWS_PROCESSES = """
import subprocess
subprocess.CREATE_NEW_PROCESS_GROUP = 0x200
usual = subprocess.Popen.__init__
def start(self, *arguments, start_new_session=False, creationflags=0, **options):
    usual(self, *arguments, process_group=0 if creationflags & 0x200 else None, **options)
subprocess.Popen.__init__ = start
"""


@pytest.fixture(autouse=True)
def users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def after(preparation, *arguments):
    """The command, in a Python that has first run some code."""
    code = f"{preparation}\nfrom trolleywire.cli.app import main\nmain()"
    return [sys.executable, "-c", code, *map(str, arguments)]


def test_redirected_output_is_utf_8_whatever_the_code_page(write):
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8"}
    done = trolleywire("run", write(LINE), **options)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "Łódź to 東京")
    assert "'Łódź'" in trolleywire("run", "Łódź", **options).stderr


def test_ctrl_c_does_not_reach_workers_though_there_are_no_sessions():
    arguments = ["run", "outage", "--workers", 1, "--speed", 0.01, "--json", "--log", "run.jsonl"]
    command = after(WINDOWS_PROCESSES, *arguments)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, process_group=0) as parent:
        try:
            until(lambda: any(e.read_bytes().count(b"\n") > 1 for e in Path().glob(".*.tmp")))
            (child,) = psutil.Process(parent.pid).children()
            assert os.getsid(child.pid) == os.getsid(parent.pid)
            assert os.getpgid(child.pid) != parent.pid
            os.killpg(parent.pid, signal.SIGINT)
            _, errors = parent.communicate(timeout=120)
        finally:
            parent.kill()
    assert (parent.returncode, "Traceback" in errors) == (130, False)


@pytest.mark.parametrize(
    ("kind", "number", "words", "said"),
    [
        (ConnectionRefusedError, 1225, "The remote computer refused", "connection refused"),
        (OSError, 1231, "The network location cannot be reached", "the network location cannot"),
    ],
)
async def test_failed_connection_is_not_called_an_invalid_argument(
    monkeypatch, kind, number, words, said
):
    async def fail(*arguments, **options):
        error = kind(errno.EINVAL, words)
        error.winerror = number
        raise error

    monkeypatch.setattr(asyncio.get_running_loop(), "create_connection", fail)
    with pytest.raises(RunError, match=said):
        async with Client("mqtt://127.0.0.1:1883"):
            pass


def test_closed_pipe_is_not_called_an_invalid_argument(monkeypatch):
    class ClosedPipe(io.FileIO):
        def write(self, data):
            raise OSError(errno.EINVAL, "Invalid argument")

    printed = 0
    with ClosedPipe("out", "w") as pipe, monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sys, "stdout", io.TextIOWrapper(pipe))
        windows.setattr(sys, "stderr", io.StringIO())
        with guarded_streams():
            print("more", flush=True)
            printed += 1
    assert printed == 0


def test_pool_is_held_to_61_processes(monkeypatch):
    with local_pool(1):
        pass  # so that the standard library has imported what suits this system
    monkeypatch.setattr(sys, "platform", "win32")  # which makes it refuse more than 61
    with local_pool(128) as pool:
        assert pool._max_workers == 61


@pytest.mark.parametrize(
    "typed", ["campaign outage --seeds 2", "verify ballarat --only blow --trams 2"]
)
def test_processes_that_start_afresh_give_the_same_result(command, typed):
    arguments = [*typed.split(), "--json", "--out"]
    spawning = "import multiprocessing; multiprocessing.set_start_method('spawn')"
    afresh = after(spawning, *arguments, "out", "--jobs", 2)
    printed = subprocess.run(afresh, stdout=subprocess.PIPE, text=True, check=True).stdout
    Path("out").rename("afresh")
    assert printed == command(*arguments, "out", "--jobs", 1).stdout


@pytest.fixture
def open_elsewhere(monkeypatch):
    """Has so many renames fail, as they do while another program has the file open."""

    def open_elsewhere(times):
        usual, failures = Path.replace, iter(range(times))

        def replace(draft, target):
            if next(failures, None) is not None:
                raise PermissionError(errno.EACCES, "Access is denied")
            return usual(draft, target)

        monkeypatch.setattr(Path, "replace", replace)

    return open_elsewhere


def test_file_that_is_open_for_a_moment_is_replaced(open_elsewhere, write, tmp_path):
    path = write("old")
    open_elsewhere(2)
    with replacing(path) as stream:
        stream.write("new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("new", [path])


def test_draft_is_kept_if_the_file_stays_open(open_elsewhere, write):
    path = write("old")
    open_elsewhere(100)
    with pytest.raises(InputError, match="no other program") as raised, replacing(path) as stream:
        stream.write("new")
    draft = Path(re.search(r"kept as (.*\.tmp)", str(raised.value))[1])
    assert (path.read_text(), draft.read_text()) == ("old", "new")


def test_file_is_marked_in_use_beyond_its_text_and_keeps_its_position(monkeypatch, write):
    locked = set()

    def locking(descriptor, mode, size):
        if (byte := os.lseek(descriptor, 0, os.SEEK_CUR)) in locked:
            raise PermissionError(errno.EACCES, "Permission denied")
        locked.add(byte)

    with write("text").open("rb", buffering=0) as stream, monkeypatch.context() as windows:
        windows.setitem(sys.modules, "msvcrt", types.SimpleNamespace(locking=locking, LK_NBLCK=2))
        windows.setattr(sys, "platform", "win32")
        assert [mark_in_use(stream.fileno()) for _ in "12"] == [True, False]
        assert stream.read() == b"text"
    assert min(locked) > 10**9


@pytest.mark.parametrize("place", ["Łódź", "Lodz"])
def test_csv_has_a_byte_order_mark_if_excel_needs_one(command, write, place):
    line = write(LINE.replace("Łódź", place))
    command("run", line, "--log", "run.jsonl")
    command("report", "run.jsonl", "--csv", "trips.csv")
    command("campaign", line, "--seeds", 1, "--vary", f"note={place}", "--out", ".")
    for name in ("trips.csv", "table.csv", "runs.csv"):
        data = Path(name).read_bytes()
        assert place in data.decode("utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "cp1252")
        assert data.isascii() == place.isascii()
