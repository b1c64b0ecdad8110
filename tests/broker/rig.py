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
SHUTTLE = """\
duration: 2 h
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
    - {id: s2, from: b, to: c, length: 600 m, signalling: k2}
services:
  - {id: up, route: [a, b, c], first: 0 s, last: 110 min, every: 5 min}
  - {id: down, route: [c, b, a], first: 0 s, last: 110 min, every: 5 min}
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
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        until(lambda: listening(self.port) or self.process.poll() is not None, "Mosquitto")
        assert self.process.poll() is None

    def kill(self):
        self.process.kill()
        self.process.wait()


class Cable:
    """A relay in front of a broker, which a test can cut, slow down or tamper with.

    `rate` is bytes a second each way, shared by all connections. `on_packet(packet, upward)` gives
    what is to be passed on in place of each MQTT packet, or None to cut that connection.
    """

    def __init__(self, port, *, rate=None, on_packet=None):
        self._port = port
        self._rate = rate
        self._on_packet = on_packet
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.swallowing = False
        """While this is set both ends think that they are connected, and nothing arrives."""
        self.swallowed = 0
        self.connections = []
        """The two sockets of each that is open."""
        self._lines = {upward: threading.Lock() for upward in (True, False)}
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                threading.Thread(target=self._join, args=[near], daemon=True).start()

    def _join(self, near):
        with near, suppress(OSError), socket.create_connection(("127.0.0.1", self._port)) as far:
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.connections.append((near, far))
            downward = threading.Thread(target=self._carry, args=[far, near, False], daemon=True)
            downward.start()
            self._carry(near, far, True)
            downward.join()
            self.connections.remove((near, far))

    def _carry(self, source, sink, upward):
        unsent = bytearray()
        with suppress(OSError):
            while data := source.recv(65536):
                if self.swallowing:
                    self.swallowed += len(data)
                    continue
                if self._on_packet:
                    unsent += data
                    packets = [self._on_packet(each, upward) for each in take_packets(unsent)]
                    if None in packets:
                        break
                    data = b"".join(packets)
                self._send(sink, data, upward)
        self.cut((source, sink))

    def _send(self, sink, data, upward):
        if not self._rate:
            sink.sendall(data)
            return
        for start in range(0, len(data), 8192):
            part = data[start : start + 8192]
            with self._lines[upward]:
                time.sleep(len(part) / self._rate)
            sink.sendall(part)

    @staticmethod
    def cut(connection):
        for end in connection:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def mend(self):
        """Connections that have lost bytes cannot go on, so end them."""
        for connection in self.connections[:]:
            self.cut(connection)
        self.swallowing = False

    def close(self):
        with self._listener:
            self._listener.shutdown(socket.SHUT_RDWR)
        self.mend()


def _body_of(data):
    """Where the body of the first MQTT packet starts and ends, if its length has come."""
    length = 0
    for place, digit in enumerate(data[1:5]):
        length |= (digit & 127) << 7 * place
        if digit < 128:
            return place + 2, place + 2 + length
    return None


def take_packets(data):
    """Remove the whole MQTT packets from the front of a bytearray."""
    while (body := _body_of(data)) and body[1] <= len(data):
        packet = bytes(data[: body[1]])
        del data[: body[1]]
        yield packet


def topic_of(packet):
    """The topic of a published message, or nothing for any other packet."""
    start, _ = _body_of(packet)
    size = int.from_bytes(packet[start : start + 2])
    return packet[start + 2 : start + 2 + size] if packet[0] >> 4 == 3 else b""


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
