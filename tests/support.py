"""Helpers that tests of every part share."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time
from pathlib import Path

import pytest

from trolleywire.simulation import load, run

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "trolleywire.cli"]


def unavailable(what):
    """Skip for want of a tool on a user's machine. In CI, where it must be there, fail."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is needed in CI")
    pytest.skip(f"needs {what}")


def wide(*values):
    """A further case of a slow test, for `make test-wide`."""
    return pytest.param(*values, marks=[pytest.mark.slow, pytest.mark.wide])


def program(name):
    """The path of an installed program."""
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or unavailable(name)


def trolleywire(*arguments, timeout=120, **options):
    """Run the command as a user would."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)


def until(condition, seconds=300):
    """Wait for something to be so. The limit is only so that a broken test ends."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def scenario(text):
    """Load a scenario from YAML text."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.yaml")
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return load(path)


class Played:
    """A finished run, with ways to ask what happened."""

    def __init__(self, loaded, **options):
        self.summary, self.events = run(loaded, **options)

    def on(self, topic):
        """The payloads of one topic, in order."""
        return [event["payload"] for event in self.events if event["topic"] == topic]

    def at(self, topic, t):
        """The latest payload on a topic at a time."""
        return [payload for payload in self.on(topic) if payload["t"] <= t][-1]

    def lit(self, box, t=float("inf")):
        return self.at(f"box/{box}/aspect", t)["lit"]

    def doings(self, tram):
        return [payload["doing"] for payload in self.on(f"tram/{tram}/status")]

    def when(self, tram, state, section="s1"):
        """The times at which a tram `entered` or `left` a section."""
        moves = self.on(f"tram/{tram}/section")
        return [each["t"] for each in moves if (each["state"], each["section"]) == (state, section)]

    def waited_for(self, tram, other, section="s1"):
        """Whether a tram entered a section only after another had left. Both must have done so."""
        return self.when(tram, "entered", section)[0] > self.when(other, "left", section)[0]

    @property
    def kinds(self):
        return {incident["kind"] for incident in self.summary["incidents"]}

    @property
    def all_arrived(self):
        return self.summary["trips_completed"] == self.summary["trips_planned"]


def play(text, **options):
    return Played(scenario(text), **options)


def counting_out_netlist():
    """The K-2 wired as its bulletin forbids, as a netlist file's text."""
    return json.dumps(load("chaos-two-way-contactors").netlists["k2-counting-out"])
