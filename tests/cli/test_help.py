"""Help, the version, and shell completion."""

import os
import re
import shlex
import subprocess
import sys
import tomllib

import pytest
from typer.main import get_command

from support import ROOT, trolleywire
from trolleywire.cli.app import app


def commands(group, words=()):
    for name, each in group.commands.items():
        if hasattr(each, "commands"):
            yield from commands(each, (*words, name))
        else:
            yield " ".join((*words, name)), each


COMMANDS = dict(commands(get_command(app)))


def test_version_is_that_of_the_package(command):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert command("--version").stdout == f"trolleywire {project['version']}\n"


@pytest.mark.parametrize("name", ["", "import", *COMMANDS])
def test_short_help_is_the_help_and_shows_no_python(command, name):
    shown = command(*name.split(), "-h").stdout
    assert shown == command(*name.split(), "--help").stdout
    assert "Example" in shown
    assert not re.search(r"list\[|\[\[|\x08|[a-z]\.\.\.\n", shown)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_examples_that_the_command_accepts(command, name):
    examples = re.findall(rf"(?m)^ +trolleywire {name}\b(.*)", command(*name.split(), "-h").stdout)
    assert examples
    for example in examples:
        COMMANDS[name].make_context(name, shlex.split(example))


def test_help_does_not_load_the_simulator():
    code = "import sys, trolleywire.cli.app; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True)
    assert "typer" in done.stdout.split()
    assert not {"pydantic", "yaml", "asyncio"} & set(done.stdout.split())


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("camp", {"campaign"}),
        ("run outa", {"outage", "outage-of-mine.yaml"}),
        ("run outage --signalling k2", {"k2", "k2-two-way"}),
        ("new --from outa", {"outage"}),
    ],
)
def test_shell_completes_commands_and_names(write, tmp_path, typed, offered):
    write("", "outage-of-mine.yaml")
    asked = {
        "_TROLLEYWIRE_COMPLETE": "complete_bash",
        "COMP_WORDS": f"trolleywire {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }
    names = trolleywire(env=os.environ | asked, cwd=tmp_path).stdout.split()
    assert offered <= set(names)
    assert all(name.startswith(typed.split()[-1]) for name in names)
