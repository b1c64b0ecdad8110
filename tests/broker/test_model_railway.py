"""The railway of docs/hardware.md: track circuits, levers, masts, and failing to danger."""

import json
import re
import signal
import subprocess

import pytest

from support import ROOT, program
from trolleywire.broker.bridge.inputs import Inputs
from trolleywire.broker.bridge.wiring import BoxView, Wiring
from trolleywire.broker.mqtt.client import Received
from trolleywire.files.load import validate
from trolleywire.schemas.bridge import Hookup
from trolleywire.schemas.errors import InputError
from trolleywire.schemas.netlist import Lamp, Lever, Magazine
from trolleywire.simulation.loading.scenario import bundled_scenarios, load_plan

from .rig import BENCH, OPEN, until

_, _, LINE, MODEL = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/hardware.md").read_text(), re.S)
CLEAR = {"block/1": "INACTIVE", "block/2": "INACTIVE", "block/3": "ACTIVE"}
STOP = b"Stop; Lit; Unheld"


class Model:
    """A run, a bridge, and a client in the place of the model."""

    def __init__(self, url, track, watcher, running, bridge):
        self.url, self.track, self.watcher = url, track, watcher
        self.running, self.bridge = running, bridge

    def report(self, sensor, value):
        self.track.publish(f"sensor/{sensor}", value, retain=True)

    def shown(self, topic):
        return next((body for each, body, _ in reversed(self.track.heard) if each == topic), None)

    def expect(self, topic, *payloads):
        until(lambda: self.shown(topic) in payloads, f"{topic} to be {payloads}")

    def expect_proceed(self):
        self.expect("signalmast/0003", b"Clear; Lit; Unheld")
        self.expect("light/Green3", b"ON")
        self.expect("light/Red3", b"OFF")

    def expect_danger(self):
        self.expect("signalmast/0003", STOP)
        self.expect("light/Green3", b"OFF")
        self.expect("light/Red3", b"ON")

    def held(self, box):
        return self.watcher.latest(f"contactor/s1.{box}.track/contact").get("closed")

    def let_pass(self, seconds):
        self.watcher.await_clock(self.watcher.latest("clock")["t"] + seconds)


@pytest.fixture
def model(own_broker, launch, outsider, tmp_path):
    def start(retained=CLEAR, *, line=LINE, file=MODEL, theirs=None, via=None):
        url = own_broker().url
        (tmp_path / "line.yaml").write_text(line)
        (tmp_path / "model.yaml").write_text(file)
        watcher, track = outsider(url), outsider(theirs or url, "track/")
        for sensor, value in retained.items():
            track.publish(f"sensor/{sensor}", value, retain=True)
        running = launch(url, "run", tmp_path / "line.yaml", "--speed", 20)
        bridge = launch(url, "bridge", tmp_path / "model.yaml", "--jmri", via or url)
        until(lambda: "following" in bridge.stderr or bridge.process.poll(), "the bridge")
        assert bridge.process.poll() is None, bridge.stderr
        return Model(url, track, watcher, running, bridge)

    return start


def test_a_block_occupied_from_the_start_never_shows_proceed_until_it_is_clear(model):
    m = model(CLEAR | {"block/2": "ACTIVE"})
    until(lambda: m.held("sig3") and m.held("sig6"), "both relays on the block")
    m.let_pass(20)
    m.expect_danger()
    m.expect("signalmast/0006", b"Danger; Lit; Unheld")
    assert (m.held("sig1"), m.held("sig3"), m.held("sig5")) == (False, True, False)

    assert m.watcher.ask({"do": "repair"})["ok"]
    contact = "contactor/s1.sig3.track/contact"
    until(lambda: [e["closed"] for e in m.watcher.on(contact)][-3:] == [True, False, True], "it")
    m.let_pass(5)
    assert {body for topic, body, _ in m.track.heard if topic == "light/Green3"} == {b"OFF"}

    m.report("block/2", "INACTIVE")
    m.expect_proceed()
    m.expect("signalmast/0006", b"Caution; Lit; Unheld", b"Proceed; Lit; Unheld")
    m.report("block/3", "INACTIVE")  # which is inverted
    m.expect("signalmast/0003", b"Approach; Lit; Unheld")
    m.report("Depart", "ACTIVE")
    m.expect("signalmast/0001", b"Clear; Lit; Unheld")
    m.report("Depart", "INACTIVE")
    m.expect("signalmast/0001", STOP)


def test_signals_go_to_danger_when_the_model_is_unknown_or_lost_or_the_run_is_paused(model):
    m = model({"block/1": "INACTIVE", "block/3": "ACTIVE"})
    until(lambda: m.held("sig3"), "the block that has not reported")
    until(lambda: "occupied until they report: block/2\n" in m.bridge.stderr, "its name")
    m.report("block/2", "INACTIVE")
    m.expect_proceed()

    m.track.publish("$state", "lost", retain=True)
    until(lambda: m.held("sig1") and m.held("sig3") and m.held("sig5"), "every block")
    m.expect_danger()
    for sensor, value in CLEAR.items():
        m.report(sensor, value)
    m.expect_proceed()

    m.watcher.ask({"do": "pause"})
    m.expect_danger()
    m.watcher.ask({"do": "resume"})
    m.expect_proceed()

    m.bridge.process.terminate()
    assert m.bridge.status() == 0
    until(lambda: m.held("sig3"), "the block, once no one watches it")
    m.expect("light/Green3", b"OFF")


@pytest.mark.slow
def test_no_green_is_left_by_a_lost_link_a_frozen_run_or_a_killed_bridge(model, own_broker, cable):
    theirs, down = own_broker(), []
    link = cable(theirs, on_packet=lambda packet, _: None if down else packet)
    m = model(theirs=theirs.url, via=link.url)
    m.expect_proceed()
    down.append(True)
    link.mend()
    until(lambda: m.held("sig1") and m.held("sig3"), "every block")
    m.expect("light/Green3", b"OFF")
    down.clear()
    m.expect_proceed()

    m.running.process.send_signal(signal.SIGSTOP)
    m.expect("light/Green3", b"OFF")
    m.running.process.send_signal(signal.SIGCONT)
    m.expect_proceed()

    until(lambda: len(link.connections) == 6, "a connection for each will")
    m.bridge.kill()
    m.expect("light/Green3", b"OFF")
    m.expect("signalmast/0003", STOP)


@pytest.mark.slow
def test_a_staff_is_carried_from_end_to_end_by_buttons_on_topics_of_their_own(model):
    file = """\
topics:
  sensor: {send: "track/{0}/set", receive: "track/{0}/state"}
  light: {send: "track/lamp/{0}/set", receive: "track/lamp/{0}/state"}
levers:
  a/take: {works: s1.a.staff, active: take}
  b/put: {works: s1.b.staff, active: put}
  Book: {works: s1.a.register, turnout: true}
lights:
  AtB: {follows: s1.b.staff, when: holding}
  Booked: {follows: s1.a.register, when: occupied}
"""
    m = model({}, line=LINE.replace("apb-normally-clear", "staff-and-ticket"), file=file)
    m.track.publish("turnout/Book", "THROWN")
    m.expect("lamp/Booked/set", b"ON")
    m.track.publish("b/put/state", "ACTIVE")
    until(lambda: "no token is out" in m.bridge.stderr, "the refusal")
    m.track.publish("b/put/state", "INACTIVE")
    m.track.publish("a/take/set", "ACTIVE")
    until(lambda: "empty" in m.watcher.latest("box/s1.a/state")["positions"]["staff"], "the staff")
    m.track.publish("turnout/Book", "CLOSED")
    m.expect("lamp/Booked/set", b"OFF")  # so the bridge too has seen the staff go
    assert m.shown("lamp/AtB/set") == b"OFF"
    m.track.publish("b/put/state", "ACTIVE")
    m.expect("lamp/AtB/set", b"ON")
    m.expect("lamp/AtB/state", b"ON")


@pytest.fixture
def shipped_acl(own_broker, tmp_path):
    passwords = tmp_path / "passwords"
    command = [program("mosquitto_passwd"), "-c", "-b", passwords, "trolleywire", "word"]
    subprocess.run(command, check=True)
    return own_broker(
        f"{OPEN}password_file {passwords}\nacl_file {ROOT}/broker/mosquitto.acl\n"
    ).url


@pytest.mark.slow
def test_the_shipped_acl_suits_channels_and_the_runs_user_and_a_refusal_is_noticed(
    shipped_acl, launch, outsider, tmp_path
):
    stranger, user = shipped_acl, shipped_acl.replace("//", "//trolleywire:word@")
    (tmp_path / "line.yaml").write_text(BENCH)
    launch(user, "run", tmp_path / "line.yaml", "--speed", 10)

    def bridge(url, channel, lights="lights: {Red: s1.b.red}"):
        file = tmp_path / f"model-{len([*tmp_path.glob('model-*')])}.yaml"
        file.write_text(f"channel: '{channel}'\nsensors: {{In: s1.a.setting}}\n{lights}\n")
        return launch(url, "bridge", file)

    forbidden, deaf = bridge(stranger, "club/room/"), bridge(stranger, "club/room/", "")
    allowed = {"/trains/": stranger, "trains/": stranger, "": user, "/club/room/": user}
    bridges = [bridge(url, channel) for channel, url in allowed.items()]
    tracks = [outsider(stranger, f"{channel}track/") for channel in allowed]
    until(lambda: all("following" in each.stderr for each in bridges), "the bridges")
    tracks[0].publish("sensor/In", "ACTIVE")
    until(lambda: all(("light/Red", b"ON", False) in each.heard for each in tracks), "the reds")
    assert forbidden.status() == 3
    assert "publishes to club/room/track/light/Red. Check that its ACL" in forbidden.stderr
    until(lambda: "nothing has been heard on club/room/track/sensor/In" in deaf.stderr, "a warning")


def test_the_shipped_acl_lets_no_stranger_forge_a_run_by_way_of_a_channel(shipped_acl, outsider):
    run = outsider(shipped_acl, "trolleywire/", ("trolleywire", "word"))
    stranger = outsider(shipped_acl, "trolleywire/")
    for topic in ("track/clock", "default/track/s1/27", "default/command"):
        stranger.publish(topic, "{}")
    until(lambda: run.heard, "the command")
    assert [each[0] for each in run.heard] == ["default/command"]


def test_every_input_and_lamp_of_every_bundled_system_can_be_wired(tmp_path):
    """Systems that need a particular shape of line come from the scenarios that have them."""
    wanted = {path.stem for path in (ROOT / "circuits/systems").glob("*.yaml")}
    layouts = [load_plan(path).layout for path in bundled_scenarios().values()]
    used = {each.system for layout in layouts for each in layout.circuits.values()}
    for system in sorted(wanted - used - {"station-limits"}):  # which is only a part of others
        (tmp_path / "line.yaml").write_text(LINE.replace("apb-normally-clear", system))
        layouts.append(load_plan(tmp_path / "line.yaml").layout)
    for layout in layouts:
        file = {"sensors": {e: e for e in layout.contactors}, "levers": {}, "lights": {}}
        for box in layout.boxes.values():
            for part in layout.designs[box.design].parts:
                name = f"{box.id}.{getattr(part, 'shows', None) or part.id}"
                if isinstance(part, Lever | Magazine):
                    active = "take" if isinstance(part, Magazine) else None
                    file["levers"][name] = {"works": name, "active": active}
                elif isinstance(part, Lamp):
                    file["lights"][name] = name
        wiring = Wiring(validate(Hookup, file | {"masts": {e: e for e in layout.boxes}}), layout)
        assert set(wiring.track_circuits) == {e.contactor for e in layout.strips if e.axles}
        assert {*wiring.track_circuits, *wiring.contactors} == set(layout.contactors)
        for box, mast in wiring.masts.items():
            circuit = layout.circuits[layout.boxes[box].circuit]
            assert mast.shows(BoxView(circuit.proceed + circuit.stop, {})) == STOP
            assert mast.shows(BoxView(circuit.proceed, {})) != STOP
            assert mast.shows(BoxView((), {})) == b"Stop; Unlit; Unheld"


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ({"sensors": {"a/#": "s1.sig1.track"}}, "Leave out '+', '#'"),
        ({"sensors": {"A": {"works": "s1.sig1.track", "invert": True}}}, "inverted"),
        ({"sensors": {"A": ["s1.sig1.track", "s1.sig9.track"]}}, "no contactor 's1.sig9.track'"),
        ({"topics": {"light": "lamp/+/{0}"}}, "Leave out '+', '#'"),
        ({"topics": {"light": {"send": "lamp/"}}}, "receive"),
        ({"levers": {"A": "s1.sig3.lever"}}, "no lever 's1.sig3.lever'"),
        ({"levers": {"A": {"works": "s1.sig1.lever", "active": "revers"}}}, "mean 'reverse'"),
        ({"lights": {"A": {"follows": "s1.sig1.TR", "when": "on"}}}, "no position 'on'"),
        ({"masts": {"1": {"follows": "s1.sig1", "aspects": {"blue": "Clear"}}}}, "called 'blue'"),
        ({"masts": {"1": {"follows": "s1.sig1", "danger": "Stop; Held"}}}, "cannot hold ';'"),
    ],
    ids=json.dumps,
)
def test_a_mistake_in_the_file_is_named(file, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Wiring(validate(Hookup, file), load_plan("apb-normally-clear").layout)


def test_a_retained_value_is_not_believed_while_a_retained_will_stands():
    inputs = Inputs(validate(Hookup, {"sensors": {"A": "x", "B": "y"}}))

    def after(topic, payload, *, retained=False):
        inputs.hear(Received(f"track/{topic}", payload, retained))
        return [inputs.trusted(each) for each in inputs.sensors.values()]

    assert after("sensor/A", b"INACTIVE", retained=True) == [False, None]
    assert after("$state", b"lost", retained=True) == [None, None]
    assert after("sensor/B", b"INACTIVE") == [None, False]
    assert after("$state", b"") == [False, False]
    assert after("sensor/B", b"UNKNOWN") == [False, None]
