"""The example in docs/hardware.md, against a client that echoes as JMRI does."""

import queue
import re
import threading
import time

import pytest

from support import ROOT

from .rig import until

BENCH, MODEL, *_ = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/hardware.md").read_text(), re.S)


class Jmri:
    """Sends and listens on one topic, retained and at QoS 2, and repeats whatever changes."""

    def __init__(self, client):
        self._client = client
        self._inbox = queue.SimpleQueue()
        self.state = {}
        self.changes = []
        client.on_message = lambda *message: self._inbox.put(message)
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        while message := self._inbox.get():
            if message[0].startswith("light/"):
                time.sleep(0.01)
                self.set(message[0], message[1].decode())

    def set(self, topic, value):
        if self.state.get(topic) != value:
            self.state[topic] = value
            self.changes.append((topic, value))
            self._client.publish(topic, value, retain=True, qos=2)

    def pass_over(self, sensor):
        self.set(f"sensor/{sensor}", "ACTIVE")
        self._client.publish(f"sensor/{sensor}", "ACTIVE", retain=True, qos=2)
        self.set(f"sensor/{sensor}", "INACTIVE")

    def await_lights(self, *names):
        wanted = {f"light/{light}": "OFF" for light in re.findall(r"\w+(?:Green|Red)", MODEL)}
        wanted |= {f"light/{name}": "ON" for name in names}
        until(lambda: wanted.items() <= self.state.items(), f"just {names} to be on")

    def close(self):
        self._inbox.put(None)


def test_sensors_work_the_contactors_and_lights_follow_without_flapping(
    own_broker, launch, outsider, tmp_path, cleanup
):
    url, bench, model = own_broker().url, tmp_path / "bench.yaml", tmp_path / "model.yaml"
    bench.write_text(BENCH)
    model.write_text(MODEL + "channel: /trains/\n")
    watcher, jmri = outsider(url), Jmri(outsider(url, "/trains/track/"))
    cleanup.callback(jmri.close)
    jmri.set("sensor/EastIn", "ACTIVE")  # left over from yesterday
    jmri.set("power", "OFF")
    launch(url, "run", bench, "--speed", 10)
    watcher.await_clock()
    bridge = launch(url, "bridge", model)
    until(lambda: "following" in bridge.stderr, "the bridge")
    jmri.await_lights()
    assert not watcher.on("command")

    jmri.pass_over("WestIn")
    jmri.await_lights("WestGreen", "EastRed")
    assert [each["action"]["target"] for each in watcher.on("command/accepted")] == ["s1.a.setting"]
    jmri.set("light/WestRed", "ON")
    jmri.await_lights("WestGreen", "EastRed")
    jmri.pass_over("EastOut")
    jmri.await_lights()

    # Too short for the relay to pick up: the lamps only blink.
    for _ in range(3):
        assert watcher.ask({"do": "touch", "target": "s1.a.setting", "for": "10 ms"})["ok"]
    time.sleep(0.7)
    jmri.await_lights()
    settled = len(jmri.changes)
    time.sleep(0.5)
    assert len(jmri.changes) == settled

    jmri.pass_over("WestIn")
    jmri.await_lights("WestGreen", "EastRed")
    bridge.process.terminate()
    assert bridge.status() == 0
    jmri.await_lights()


@pytest.mark.slow
def test_track_power_trips_the_substation(mosquitto, launch, outsider, tmp_path, bench, name):
    model = tmp_path / "model.yaml"
    model.write_text(f"power: main\nchannel: {name}/\n")
    watcher, track = outsider(mosquitto), outsider(mosquitto, f"{name}/track/")
    launch(mosquitto, "run", bench, "--speed", 60)
    bridge = launch(mosquitto, "bridge", model)
    watcher.await_clock()
    until(lambda: "following" in bridge.stderr, "the bridge")
    for value, count in (("OFF", 2), ("ON", 3)):
        track.publish("power", value, retain=True)
        until(lambda n=count: len(watcher.on("substation/main/supply")) >= n, "the supply")
    until(lambda: watcher.latest("substation/main/supply")["volts"], "the power")
    assert [each["action"]["do"] for each in watcher.on("command/accepted")] == [
        "power_off",
        "repair",
    ]


@pytest.mark.slow
def test_a_name_that_the_run_lacks_is_refused_with_its_line(mosquitto, launch, tmp_path, bench):
    model = tmp_path / "model.yaml"
    model.write_text("lights:\n  One: s1.a.green\n  Two: s1.a.gren\n")
    launch(mosquitto, "run", bench, "--speed", 1)
    bridge = launch(mosquitto, "bridge", model)
    assert bridge.status() == 2
    assert f"{model}:3: there is no lamp 's1.a.gren'. Did you mean 's1.a.green'?" in bridge.stderr
