"""Outputs are replaced whole, or left as they were."""

import os
import stat
import subprocess

import pytest

from support import COMMAND, trolleywire
from trolleywire.files.atomic_write import replacing
from trolleywire.schemas.errors import InputError

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt])
def test_failure_leaves_the_old_file_and_nothing_else(write, tmp_path, failure):
    path = write("old")
    with pytest.raises(failure), replacing(path) as stream:
        stream.write("new" * 100_000)
        raise failure
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@posix
def test_link_is_followed_and_permissions_are_kept(write, tmp_path):
    path, link = write("old"), tmp_path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    with replacing(link) as stream:
        stream.write("né\n")
        assert path.read_text() == "old"
    assert link.is_symlink() and path.read_bytes() == "né\n".encode()
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    "name", ["", "missing/out", "line.yaml/out", "x" * 300], ids=lambda name: name[:13]
)
def test_unwritable_target_is_refused_on_entry(write, tmp_path, name):
    write("old")
    with pytest.raises(InputError, match="cannot be written"), replacing(tmp_path / name):
        pytest.fail("the work was begun")


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs /dev/full")
@pytest.mark.parametrize("size", [1, 100_000])
def test_full_disk_is_a_refusal(size):
    with pytest.raises(InputError, match="no space"), replacing("/dev/full") as stream:
        stream.write("x" * size)


@posix
def test_standard_output_is_written_in_place_even_when_it_is_a_file(write):
    path = write("# kept\n")
    with path.open("a") as stream:
        subprocess.run([*COMMAND, "new", "/dev/stdout"], stdout=stream, check=True)
    assert path.read_text().startswith("# kept\n# A line") and "Wrote" not in path.read_text()


@pytest.mark.parametrize("option", ["--log", "--report"])
def test_run_with_an_unwritable_output_does_not_begin(tmp_path, option):
    done = trolleywire("run", "outage", option, tmp_path / "missing" / "out.html")
    assert (done.returncode, "cannot be written" in done.stderr) == (2, True)
    assert "tram 27" not in done.stdout


def test_draft_is_kept_and_named_if_it_cannot_be_renamed(tmp_path):
    path = tmp_path / "out"
    with pytest.raises(InputError, match="cannot be replaced") as raised, replacing(path) as stream:
        stream.write("new")
        path.mkdir()
    (draft,) = tmp_path.glob(".out.*")
    assert str(draft) in str(raised.value)
    assert draft.read_text() == "new"
