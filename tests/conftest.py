"""Fixtures for the tests of what users bring."""

import textwrap

import pytest
from typer.testing import CliRunner

from support import ROOT
from trolleywire.cli.app import app
from trolleywire.simulation import InputError, load


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file in the test's folder, and gives its path."""

    def write(content, name="line.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(textwrap.dedent(content).encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def refusal(write):
    """The error with which a scenario is refused. It must give a file, a cause and a remedy."""

    def refusal(content):
        with pytest.raises(InputError) as raised:
            load(write(content))
        assert raised.value.file and raised.value.cause and raised.value.remedy
        return raised.value

    return refusal


@pytest.fixture
def command():
    """Runs a command in this process, which is much quicker. A refusal is raised."""

    def command(*arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result

    return command


@pytest.fixture(scope="session")
def shared_feed():
    def shared_feed(name):
        path = ROOT.parent / "shared" / "data" / name
        if not path.is_dir():
            pytest.skip(f"needs the public feed {name} in ../shared/data")
        return path

    return shared_feed
