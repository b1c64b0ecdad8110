"""The compose demo, really run: five containers, seen through their published ports."""

import json
import os
import secrets
import shutil
import subprocess
import urllib.request
from contextlib import closing

import pytest

from support import ROOT, program

from .rig import Outsider, digest_of, free_port, image, until

pytestmark = pytest.mark.slow

WORKERS = ["power", "signalling", "trams"]
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Project:
    def __init__(self):
        self.mqtt, self.http = free_port(), free_port()
        self.url = f"mqtt://127.0.0.1:{self.mqtt}"
        self.page = f"http://127.0.0.1:{self.http}"
        self._env = os.environ | {
            "PYTHON_IMAGE": image("PYTHON_IMAGE", "python:3.12-slim"),
            "MOSQUITTO_IMAGE": image("MOSQUITTO_IMAGE", "eclipse-mosquitto:2.0"),
            "TROLLEYWIRE_MQTT_PORT": str(self.mqtt),
            "TROLLEYWIRE_PORT": str(self.http),
            "COMPOSE_PROJECT_NAME": f"trolleywire{secrets.token_hex(3)}",
            "COMPOSE_HTTP_TIMEOUT": "300",
        }
        old = shutil.which("docker-compose")
        self._compose = [old] if old else [program("docker"), "compose"]

    def __call__(self, *arguments):
        done = subprocess.run(
            [*self._compose, *arguments], cwd=ROOT, env=self._env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        return done.stdout

    def inspect(self, service):
        container = self("ps", "--all", "-q", service).split()[0]
        return json.loads(subprocess.check_output(["docker", "inspect", container]))[0]


@pytest.fixture(scope="module")
def compose():
    project = Project()
    try:
        project("up", "--detach", "--build", "demo")
        yield project
    finally:
        project("down", "--volumes", "--rmi", "local")


def test_the_demo_runs_in_containers_and_survives_the_loss_of_two(compose):
    """One test, in the order in which a user would meet these things, since starting is slow."""
    with closing(Outsider(compose.url, "trolleywire/default/")) as stranger:
        lamps_change_on_the_published_ports(compose, stranger)
        strangers_command_but_cannot_forge(stranger)
        containers_are_confined_and_healthy(compose)
        a_killed_worker_and_broker_change_nothing(compose, stranger)
    compose("stop")
    for service in ["demo", *WORKERS, "broker"]:
        assert compose.inspect(service)["State"]["ExitCode"] == 0, service


def lamps_change_on_the_published_ports(compose, stranger):
    stranger.await_clock()
    until(lambda: "Ballarat" in stranger.latest("layout").get("name", ""), "the layout")

    def changed():
        lamps = {(t, b) for t, b, old in stranger.heard[:] if t.endswith("/aspect") and not old}
        return {tuple(json.loads(body)["lit"]) for _, body in lamps} >= {("red",), ("green",), ()}

    until(changed, "lamps to change")
    with DIRECT.open(f"{compose.page}/events", timeout=60) as events:
        assert any(b"/aspect" in line and b'"red"' in line for line in events)


def strangers_command_but_cannot_forge(stranger):
    for topic in ("clock", "wire/forged/reading"):
        stranger.publish(topic, '{"forged": true}')
    assert stranger.ask({"do": "pace", "speed": 20})["ok"]
    assert not [each for each in stranger.heard if b"forged" in each[1]]


def containers_are_confined_and_healthy(compose):
    for service in ["demo", *WORKERS, "broker"]:
        found = compose.inspect(service)
        assert found["Config"]["User"] in ("10001", "1883:1883")
        ports = (found["HostConfig"]["PortBindings"] or {}).values()
        assert {each["HostIp"] for bound in ports for each in bound} <= {"127.0.0.1"}
        until(
            lambda name=service: compose.inspect(name)["State"]["Health"]["Status"] == "healthy",
            f"{service} to be healthy",
        )
    password = compose("exec", "-T", "broker", "cat", "/mosquitto/data/password").strip()
    assert len(password) == 32
    assert password not in compose("logs")


def a_killed_worker_and_broker_change_nothing(compose, stranger):
    """In a shorter scenario, to which the workers have to follow."""
    choice = urllib.request.Request(
        f"{compose.page}/scenario", b'{"name": "outage"}', {"Content-Type": "application/json"}
    )
    first = stranger.latest("clock")["id"]
    DIRECT.open(choice, timeout=60).close()

    def running_at(t):
        clock = stranger.latest("clock")
        return clock["id"] != first and clock["state"] == "running" and clock["t"] >= t

    until(lambda: running_at(15), "the next run")
    for service in ("trams", "broker"):
        assert stranger.ask({"do": "pace", "speed": 1})["ok"]
        compose("kill", service)
        reached = stranger.latest("clock")["t"]
        compose("start", service)
        until(lambda t=reached: running_at(t + 3), f"the run to go on with a new {service}")
    assert stranger.ask({"do": "pace"})["ok"]
    until(lambda: stranger.latest("clock")["state"] == "finished", "the end")
    assert stranger.latest("clock")["digest"] == digest_of("outage")
    assert compose("logs", "trams").count("joined 'The minute and a half'") == 2
