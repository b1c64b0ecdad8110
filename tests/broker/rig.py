"""Real brokers, processes and clients for the tests of the bus, all on the loopback interface."""

import json
import os
import socket
import subprocess
import threading
import time
from contextlib import suppress
from functools import cache

import psutil
from paho.mqtt import client as paho

from support import COMMAND, program, unavailable
from trolleywire.simulation import load, run

DEADLINE_S = 90
"""Only so that a broken test ends. Nothing is expected to take nearly this long."""
OPEN = "allow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 100000\n"

BENCH = """\
duration: 1 h
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
"""


@cache
def in_memory(name):
    return run(load(name))


def digest_of(name):
    return in_memory(name).summary["digest"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition, what):
    deadline = time.monotonic() + DEADLINE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return found


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def image(variable, default):
    """An image that Docker has already. Tests pull none."""
    name, docker = os.environ.get(variable, default), program("docker")
    if subprocess.run([docker, "info"], capture_output=True).returncode:
        unavailable("a running Docker")
    if subprocess.run([docker, "image", "inspect", name], capture_output=True).returncode:
        unavailable(f"the image {name} (`docker pull` it, or see .ci/images)")
    return name


class Mosquitto:
    """A broker that a test may kill. It stores nothing."""

    def __init__(self, folder, settings=OPEN):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = folder / f"mosquitto-{self.port}.conf"
        # As root it would otherwise become a user who cannot read the test's folder.
        self._config.write_text(f"user root\nlistener {self.port} 127.0.0.1\n{settings}")
        self.start()

    def start(self):
        command = [program("mosquitto"), "-c", self._config]
        self._process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        until(lambda: listening(self.port) or self._process.poll() is not None, "Mosquitto")
        assert self._process.poll() is None

    def kill(self):
        self._process.kill()
        self._process.wait()


class Cable:
    """A relay in front of a broker, which a test can cut."""

    def __init__(self, port):
        self._port = port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.swallowing = False
        """While this is set both ends think that they are connected, and nothing arrives."""
        self.swallowed = 0
        self._sockets = []
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(("127.0.0.1", self._port))
                self._sockets += [near, far]
                for ends in ((near, far), (far, near)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with source, suppress(OSError):
            while data := source.recv(65536):
                if self.swallowing:
                    self.swallowed += len(data)
                else:
                    sink.sendall(data)

    def mend(self):
        """Connections that have lost bytes cannot go on, so end them."""
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        self.swallowing = False

    def close(self):
        with self._listener:
            self._listener.shutdown(socket.SHUT_RDWR)
        self.mend()


class Outsider:
    """A plain paho client that keeps what it hears under a prefix."""

    def __init__(self, url, prefix, login=None):
        self._prefix = prefix
        self.heard = []
        """Topic, payload, and whether it was retained."""
        self.on_message = None
        subscribed = threading.Event()
        self._client = client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        client.on_connect = lambda *_: client.subscribe(prefix + "#")
        client.on_subscribe = lambda *_: subscribed.set()
        client.on_message = self._hear
        client.reconnect_delay_set(1, 1)
        if login:
            client.username_pw_set(*login)
        client.connect("127.0.0.1", int(url.rsplit(":", 1)[1]))
        client.loop_start()
        assert subscribed.wait(DEADLINE_S)

    def _hear(self, _client, _data, message):
        topic = message.topic.removeprefix(self._prefix)
        self.heard.append((topic, bytes(message.payload), bool(message.retain)))
        if self.on_message:
            self.on_message(topic, bytes(message.payload))

    def publish(self, topic, payload, *, retain=False, qos=1):
        sent = self._client.publish(self._prefix + topic, payload, qos, retain)
        if not self.on_message:
            sent.wait_for_publish(DEADLINE_S)

    def on(self, topic):
        return [json.loads(body) for each, body, _ in self.heard[:] if each == topic and body]

    def latest(self, topic):
        bodies = (body for each, body, _ in reversed(self.heard) if each == topic and body)
        return json.loads(next(bodies, "{}"))

    def await_clock(self, t=0, state="running"):
        def reached():
            return [each for each in self.on("clock") if each["t"] >= t and each["state"] == state]

        return until(reached, f"the clock to be {state} at {t} s")[0]

    def await_lit(self, box, lit):
        topic = f"box/{box}/aspect"
        until(lambda: self.latest(topic).get("lit") == lit, f"{box} to show {lit}")

    def ask(self, command):
        """Send a command, as fields or as bytes, and return its result."""
        before = len(self.on("command/result"))
        self.publish("command", json.dumps(command) if isinstance(command, dict) else command)
        return until(lambda: self.on("command/result")[before:], "a result")[0]

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()


class Launched:
    """The `trolleywire` command, in the background and in a process group of its own."""

    def __init__(self, stem, arguments, env):
        self._out, self._err = stem.with_suffix(".out"), stem.with_suffix(".err")
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = subprocess.Popen(
                [*COMMAND, *map(str, arguments)],
                stdout=out,
                stderr=err,
                env=os.environ | env,
                start_new_session=True,
            )

    @property
    def stdout(self):
        return self._out.read_text()

    @property
    def stderr(self):
        return self._err.read_text()

    def status(self):
        return self.process.wait(DEADLINE_S)

    def summary(self):
        assert self.status() == 0, self.stderr
        return json.loads(self.stdout)

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def kill(self):
        self.process.kill()
        self.process.wait()
