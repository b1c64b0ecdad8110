"""Real brokers, connections and processes fail, and the result stays the same."""

import json
import os
import signal
import socket
import time

import psutil
import pytest

from support import trolleywire
from trolleywire.broker.sync.spool import PAGE
from trolleywire.schemas.envelope import model_for

from .rig import SHUTTLE, Cable, digest_of, in_memory, until

PACED = ("run", "outage", "--json", "--speed", 20)
HURRY = {"do": "pace"}


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def assert_retains_the_last_state(late, scenario):
    last = {
        event["topic"]: event["payload"]
        for event in in_memory(scenario).events
        if model_for(event["topic"]).retained
    }
    until(lambda: {*last, "layout", "clock"} <= {each[0] for each in late.heard}, "the state")
    assert {topic: late.latest(topic) for topic in last} == last


def assert_is_the_start_of(log, scenario):
    header, *events = map(json.loads, log.read_text().splitlines())
    assert "scenario" in header
    assert 0 < len(events) < len(in_memory(scenario).events)
    assert events == in_memory(scenario).events[: len(events)]


def test_a_broker_killed_and_restarted_empty_changes_nothing(own_broker, launch, outsider):
    broker = own_broker()
    running = launch(broker.url, *PACED, "--workers", 2)
    outsider(broker.url).await_clock(10)
    broker.kill()
    time.sleep(0.5)
    broker.start()
    again = outsider(broker.url)
    again.await_clock()
    again.ask(HURRY)
    assert running.summary()["digest"] == digest_of("outage")
    assert_retains_the_last_state(outsider(broker.url), "outage")


@pytest.mark.slow
def test_a_broker_killed_again_and_again_at_full_speed_changes_nothing(
    own_broker, launch, outsider, tmp_path
):
    scenario = tmp_path / "shuttle.yaml"
    scenario.write_text(SHUTTLE)
    broker = own_broker()
    running = launch(broker.url, "run", scenario, "--json", "--workers", 3, "--speed", 1000)
    for t in (500, 2000, 4000):
        outsider(broker.url).await_clock(t)
        broker.kill()
        broker.start()
    assert running.summary()["digest"] == digest_of(scenario)
    assert_retains_the_last_state(outsider(broker.url), scenario)


@pytest.mark.parametrize("cut", ["worker", pytest.param("run", marks=pytest.mark.slow)])
def test_a_connection_cut_for_a_while_changes_nothing(own_broker, launch, outsider, cleanup, cut):
    broker = own_broker()
    cable, watcher = Cable(broker.port), outsider(broker.url)
    cleanup.callback(cable.close)
    worker = launch(cable.url if cut == "worker" else broker.url, "worker")
    running = launch(cable.url if cut == "run" else broker.url, *PACED, "--remote", "signalling")
    watcher.await_clock(1)
    cable.swallowing = True
    time.sleep(1.5)
    assert cable.swallowed
    cable.mend()
    watcher.await_clock(watcher.latest("clock")["t"] + 10)
    watcher.ask(HURRY)
    assert running.summary()["digest"] == digest_of("outage")
    assert worker.status() == 0


@pytest.mark.slow
def test_a_killed_child_is_replaced_and_catches_up(own_broker, launch, outsider, tmp_path):
    scenario = tmp_path / "shuttle.yaml"
    scenario.write_text(SHUTTLE)
    broker = own_broker()
    watcher = outsider(broker.url)
    running = launch(broker.url, "run", scenario, "--json", "--workers", 2, "--speed", 2000)
    until(lambda: sum(b'"sender"' in each[1] for each in watcher.heard) > 1.5 * PAGE, "a history")
    running.children()[0].kill()
    assert running.summary()["digest"] == digest_of(scenario)
    assert "died with status -9" in running.stderr
    assert_retains_the_last_state(outsider(broker.url), scenario)


@pytest.mark.slow
@pytest.mark.parametrize("agents", ["signalling", "trams", "power"])
def test_a_killed_remote_worker_is_replaced_by_a_spare(mosquitto, launch, outsider, agents):
    watcher, first = outsider(mosquitto), launch(mosquitto, "worker", "--agents", agents)
    running = launch(mosquitto, *PACED, "--remote", agents)
    watcher.await_clock(20)
    spare = launch(mosquitto, "worker")
    first.kill()
    watcher.ask(HURRY)
    assert running.summary()["digest"] == digest_of("outage")
    assert spare.status() == 0


@pytest.mark.slow
def test_a_worker_that_wakes_to_find_itself_replaced_leaves(mosquitto, launch, outsider):
    watcher, first = outsider(mosquitto), launch(mosquitto, "worker")
    running = launch(mosquitto, "run", "outage", "--json", "--speed", 5, "--remote", "trams")
    watcher.await_clock(5)
    first.process.send_signal(signal.SIGSTOP)
    spare = launch(mosquitto, "worker")
    until(lambda: "joined" in spare.stderr, "the spare")
    first.process.send_signal(signal.SIGCONT)
    assert first.status() == 3
    assert "another has taken its place" in first.stderr
    watcher.ask(HURRY)
    assert running.summary()["digest"] == digest_of("outage")


def test_a_worker_lost_for_good_is_named_and_the_log_is_valid_so_far(
    own_broker, launch, outsider, tmp_path
):
    broker, log = own_broker(), tmp_path / "run.jsonl"
    watcher, worker = outsider(broker.url), launch(broker.url, "worker")
    until(lambda: watcher.on("sync/hello"), "the worker")
    running = launch(broker.url, *PACED, "--remote", "trams", "--patience", 2, "--log", log)
    watcher.await_clock(12)
    worker.kill()
    assert running.status() == 3
    assert "worker trams was lost, and no replacement came within 2 s" in running.stderr
    watcher.await_clock(state="failed")
    assert_is_the_start_of(log, "outage")


@pytest.mark.slow
def test_a_broker_lost_for_good_ends_the_run_with_a_log_that_replays_so_far(
    own_broker, launch, outsider, tmp_path
):
    broker, log = own_broker(), tmp_path / "run.jsonl"
    running = launch(broker.url, *PACED, "--patience", 2, "--log", log)
    outsider(broker.url).await_clock(12)
    broker.kill()
    assert running.status() == 3
    assert f"the broker at {broker.url} went away, and was not back within 2 s" in running.stderr
    checked = trolleywire("replay", log, "--check")
    assert checked.returncode == 1
    assert "the log was cut short, and is right for all" in checked.stdout


@pytest.mark.slow
def test_a_worker_with_no_run_to_join_gives_up(mosquitto, launch, name):
    worker = launch(mosquitto, "worker", "--patience", 1)
    assert worker.status() == 3
    assert f"no run called '{name}' has appeared in 1 s" in worker.stderr


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["embedded", "mosquitto"])
def test_stopped_and_dying_taps_do_not_stall_the_run(
    kind, own_broker, launch, outsider, cleanup, tmp_path
):
    scenario = tmp_path / "shuttle.yaml"
    scenario.write_text(SHUTTLE.replace("2 h", "20 min").replace("110 min", "10 min"))
    url = "embedded" if kind == "embedded" else own_broker().url
    running = launch(url, "run", scenario, "--json", "--speed", 1)
    if kind == "embedded":
        until(lambda: "mqtt://" in running.stderr, "the broker's address")
        url = running.stderr.split(" on ")[1].split(",")[0]
    deaf = cleanup.enter_context(socket.socket())
    deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    deaf.connect(("127.0.0.1", int(url.rsplit(":", 1)[1])))
    connect, subscribe = b"\x10\x10\0\4MQTT\4\2\0\0\0\4deaf", b"\x82\x06\0\1\0\1#\0"
    deaf.sendall(connect + subscribe)
    stopped, dying = launch(url, "tap"), launch(url, "tap")
    until(lambda: "watching" in stopped.stderr and "watching" in dying.stderr, "the taps")
    stopped.process.send_signal(signal.SIGSTOP)
    watcher = outsider(url)
    watcher.await_clock()
    watcher.publish("ballast", b"x" * 8_000_000, qos=0)  # more than the sockets will hold
    watcher.ask(HURRY)
    dying.kill()
    assert running.summary()["digest"] == digest_of(scenario)


@pytest.mark.parametrize(
    "interruption", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)]
)
def test_ctrl_c_leaves_no_child_and_a_valid_log(
    own_broker, launch, outsider, tmp_path, interruption
):
    broker, log = own_broker(), tmp_path / "run.jsonl"
    watcher = outsider(broker.url)
    running = launch(broker.url, *PACED, "--workers", 2, "--log", log)
    watcher.await_clock(1)
    children = running.children()
    assert len(children) == 2
    os.killpg(running.process.pid, interruption)
    assert running.status() == 130
    assert gone(children)
    assert "Traceback" not in running.stderr
    watcher.await_clock(state="stopped")
    assert_is_the_start_of(log, "outage")


@pytest.mark.slow
def test_children_do_not_outlive_a_run_that_is_killed_outright(mosquitto, launch, outsider):
    running = launch(mosquitto, *PACED, "--workers", 2, "--patience", 1000)
    outsider(mosquitto).await_clock(1)
    children = running.children()
    running.kill()
    assert len(children) == 2
    assert until(lambda: gone(children), "the children to end")
