"""Every name that release 0.1.0 offered is still there. More may be added."""

import json
import subprocess
import time
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from support import COMMAND

from .interface import interface

WRITTEN = Path(__file__).parent / "release_0_1_0" / "written"
STORED = json.loads((WRITTEN / "interface.json").read_text(encoding="utf-8"))
BODIES = {"/command": {"do": "pause"}, "/scenario": {"name": "meeting"}}


@pytest.fixture(scope="module")
def today():
    return interface()


def lost_from(stored, now):
    """To require less than before loses nothing."""

    def required(names):
        lines = (each for each in names if each.startswith("requires only:"))
        return {word for line in lines for word in line.split()[2:]} - {"nothing"}

    eased = required(now) <= required(stored)
    gone = set(stored) - set(now)
    return {each for each in gone if not (eased and each.startswith("requires only:"))}


@pytest.mark.parametrize("kind", ["command", "topic", "keys", "python", "scenarios", "system"])
def test_every_name_is_still_there(kind, today):
    headings = [heading for heading in STORED if heading.startswith(kind)]
    assert headings
    assert [heading for heading in headings if heading not in today] == []
    lost = {heading: lost_from(STORED[heading], today[heading]) for heading in headings}
    assert {heading: names for heading, names in lost.items() if names} == {}


def test_every_http_route_still_answers():
    routes = json.loads((WRITTEN / "routes.json").read_text(encoding="utf-8"))["routes"]
    command = [*COMMAND, "demo", "outage", "--port", "0", "--speed", "1", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            address = urlsplit(demo.stdout.readline().split()[-1])
            await_health(address)
            statuses = {route: ask(address, *route.split()) for route in routes}
        finally:
            demo.kill()
    assert statuses == dict.fromkeys(routes, 200) != {}


def ask(address, method, path):
    with closing(HTTPConnection(address.hostname, address.port, timeout=60)) as connection:
        body = json.dumps(BODIES[path]) if method == "POST" else None
        connection.request(method, path, body, {"Content-Type": "application/json"})
        return connection.getresponse().status


def await_health(address):
    """The server is up a moment before its run."""
    for _ in range(1200):
        if ask(address, "GET", "/health") != 503:
            return
        time.sleep(0.05)
