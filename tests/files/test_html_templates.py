"""Filling in the reports' templates."""

import subprocess
import sys

import pytest
from jinja2 import UndefinedError

from trolleywire.files.html_templates import render


def test_values_are_escaped_and_never_read_as_templates(write):
    template = write("<p>{{ name }}</p>", "page.html")
    assert render(template, name="<b>{{ 7*7 }}") == "<p>&lt;b&gt;{{ 7*7 }}</p>"


def test_missing_value_is_an_error(write):
    with pytest.raises(UndefinedError, match="name"):
        render(write("<p>{{ name }}</p>", "page.html"))


@pytest.mark.parametrize(
    ("arguments", "loaded"),
    [
        (["--help"], False),
        (["run", "outage"], False),
        (["run", "outage", "--report", "report.html"], True),
    ],
)
def test_jinja_is_loaded_only_to_write_a_report(tmp_path, arguments, loaded):
    program = (
        "import atexit, sys; from trolleywire.cli.app import main;"
        "atexit.register(lambda: print('jinja2' in sys.modules, file=sys.stderr)); main()"
    )
    command = [sys.executable, "-c", program, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=tmp_path)
    assert (done.returncode, done.stderr.split()[-1]) == (0, str(loaded))
