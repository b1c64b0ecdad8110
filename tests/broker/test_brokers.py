"""Brokers and links as users have them: with limits, odd habits, little speed and bad moments."""

import json
import random
import subprocess
import sys
from collections import Counter

import pytest

from support import ROOT
from trolleywire.broker.mqtt.pieces import Joiner, cut
from trolleywire.broker.sync.backoff import Backoff
from trolleywire.simulation import RunError, load, run
from trolleywire.simulation.loading.scenario import load_plan

from ..panel.browsing import Demo
from .rig import OPEN, SHUTTLE, digest_of, in_memory, topic_of, until

MOSQUITTO_2_1 = "allow_anonymous true\nset_tcp_nodelay true\nmax_packet_size 2000000\n"


def long_line(folder, loops):
    """The start of a day on the reference line."""
    command = [sys.executable, ROOT / "benchmarks/reference_line.py", str(loops)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    path = folder / "line.yaml"
    path.write_text("\n".join("duration: 18 h" if e.startswith("duration") else e for e in lines))
    return path


def empty_line(folder, sections):
    """A minute of a line on which one tram sets out."""
    path = folder / "line.yaml"
    rows = (
        f"    - {{id: s{n}, from: p{n}, to: p{n + 1}, length: 600 m}}\n" for n in range(sections)
    )
    tram = "trams:\n  - {id: 1, route: [p0, p1], depart: 1 s}\n"
    path.write_text(f"duration: 1 min\n{tram}network:\n  sections:\n{''.join(rows)}")
    return path


@pytest.mark.slow
def test_400_loops_run_under_mosquittos_default_cap_for_the_page_tap_and_bridge(
    own_broker, launch, outsider, tmp_path, name
):
    url, line, model = own_broker(MOSQUITTO_2_1).url, long_line(tmp_path, 400), tmp_path / "m.yaml"
    model.write_text("lights: {Far: s400.p401.red}\nsensors: {In: s400.p400.setting}\n")
    with Demo(line, "--broker", url, "--run", name, "--speed", 1, "--no-skip") as demo:
        assert len(demo.state()["layout"]["sections"]) == 401
        tap = launch(url, "tap", "--json", "--topic", "layout", "--count", 1)
        assert tap.status() == 0
        layout = json.loads(tap.stdout)["payload"]
        assert len(layout["sections"]) == 401
        assert len(json.dumps(layout, separators=(",", ":"))) > 2_000_000
        track, bridge = outsider(url, "track/"), launch(url, "bridge", model)
        until(lambda: "following" in bridge.stderr, "the bridge")
        track.publish("sensor/In", "ACTIVE")
        until(lambda: ("light/Far", b"ON", False) in track.heard, "the far red")


def test_a_layout_over_the_default_cap_stays_whole_if_the_broker_takes_it(
    own_broker, outsider, name, monkeypatch
):
    monkeypatch.setattr("trolleywire.broker.sync.layout_topic.ALWAYS_WHOLE", 1000)
    url = own_broker().url
    watcher = outsider(url)
    run(load("outage"), broker=url, name=name)
    watcher.await_clock(state="finished")
    whole = load_plan("outage").layout.model_dump_json().encode()
    assert [e[:2] for e in watcher.heard if e[0].startswith("layout")] == [("layout", whole)]


@pytest.mark.parametrize("limit", ["max_packet_size", "message_size_limit"])
def test_a_smaller_cap_is_named_as_the_cause(own_broker, limit):
    url = own_broker(f"{OPEN}{limit} 5000\n").url
    size = len(load_plan("outage").layout.model_dump_json().encode())
    with pytest.raises(RunError, match=f"`layout`, which is {size:,} bytes.* packet size.*{limit}"):
        run(load("outage"), broker=url, patience=1000)


@pytest.mark.slow
def test_a_worker_catches_up_under_a_cap_that_only_just_takes_the_layout(
    own_broker, launch, outsider, tmp_path
):
    line = tmp_path / "shuttle.yaml"
    line.write_text(SHUTTLE.replace("2 h", "30 min").replace("110 min", "20 min"))
    cap = len(load_plan(line).layout.model_dump_json()) + 100
    url = own_broker(f"{OPEN}max_packet_size {cap}\n").url
    watcher = outsider(url)
    running = launch(url, "run", line, "--json", "--workers", 1, "--speed", 200)
    until(lambda: sum(len(e[1]) for e in watcher.heard if b'"sender"' in e[1]) > cap, "a history")
    running.children()[0].kill()
    watcher.ask({"do": "pace"})
    assert running.summary()["digest"] == digest_of(line)
    assert "died" in running.stderr


def test_a_broker_that_rewrites_topics_is_named_as_the_cause(own_broker, cable):
    def as_rabbitmq(packet, upward):
        topic = topic_of(packet)
        return packet if upward else packet.replace(topic, topic.replace(b".", b"/"), 1)

    url = cable(own_broker(), on_packet=as_rabbitmq).url
    with pytest.raises(RunError, match=r"rewrites topics: '.*S1\.a' came back as '.*S1/a'"):
        run(load("outage"), broker=url, patience=1000)


@pytest.mark.slow
def test_a_large_layout_is_sent_once_over_a_slow_link(own_broker, cable, tmp_path):
    line, sent = empty_line(tmp_path, 30), Counter()

    def count(packet, upward):
        sent[topic_of(packet) if packet[0] != 0x10 else b"connect"] += upward
        return packet

    # It takes 6 s each way, which is longer than MQTT's keep-alive and than the run's patience.
    rate = len(load_plan(line).layout.model_dump_json()) / 6
    slow = cable(own_broker(), rate=rate, on_packet=count)
    assert run(load(line), broker=slow.url, patience=10) == in_memory(line)
    assert sent[b"trolleywire/default/layout"] == 1
    assert sent[b"connect"] == 2


@pytest.mark.parametrize(
    "moment", ["connect", "subscribe", "sync/probe", "sync/claim", "layout", "worker's connect"]
)
def test_one_cut_during_start_up_is_retried(own_broker, cable, moment):
    seen, fatal = Counter(), 2 if moment == "worker's connect" else 1
    wanted = moment.removeprefix("worker's ")

    def cut_once(packet, upward):
        kind = {0x10: "connect", 0x82: "subscribe"}.get(packet[0])
        kind = kind or topic_of(packet).decode().removeprefix("trolleywire/default/")
        seen[kind] += upward
        return None if upward and kind == wanted and seen[kind] == fatal else packet

    url = cable(own_broker(), on_packet=cut_once).url
    assert run(load("outage"), broker=url).summary["digest"] == digest_of("outage")
    assert seen[wanted] > fatal


def test_cuts_while_the_layout_is_being_restored_are_not_taken_for_a_cap(
    own_broker, cable, launch, outsider, bench
):
    broker, layouts = own_broker(), []

    def cut_four_copies(packet, upward):
        if upward and topic_of(packet).endswith(b"/layout"):
            layouts.append(packet)
            return None if 1 < len(layouts) < 6 else packet
        return packet

    link, watcher = cable(broker, on_packet=cut_four_copies), outsider(broker.url)
    running = launch(link.url, "run", bench, "--json", "--speed", 1)
    watcher.await_clock()
    link.mend()
    until(lambda: len(watcher.on("layout")) > 1 or running.process.poll(), "the layout again")
    watcher.publish("command", '{"do": "pace"}')
    assert running.summary()["digest"] == digest_of(bench)


def test_pieces_join_in_any_order_among_repeats_and_rubbish():
    chance = random.Random(1)
    one, other = chance.randbytes(5000), chance.randbytes(3000)
    forged = json.loads(cut(b"forged", 100)[0]) | {"id": "0"}
    pieces = [*cut(one, 500), *cut(other, 500), b"", b"{}", json.dumps(forged).encode()]
    pieces += pieces[:3]
    chance.shuffle(pieces)
    assert set(map(Joiner().add, pieces)) == {None, one, other}


def test_a_repeated_request_is_answered_ever_less_often(monkeypatch):
    now, backoff, answered = [0.0], Backoff(), []
    monkeypatch.setattr("trolleywire.broker.sync.backoff.monotonic", lambda: now[0])
    for tick in range(48):
        now[0] = tick / 4
        answered += [now[0]] * backoff.allows("recap")
    assert answered == [0, 0.5, 1.5, 3.5, 7.5, 11.5]
    assert backoff.allows("another")
