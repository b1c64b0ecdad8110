"""One scenario gives one digest, however its messages travel and wherever its agents live."""

import asyncio
import json
import random
import socket
import subprocess
import sys
import time

import pytest

from support import program, trolleywire, wide
from trolleywire.agents.lineside.substation import Substation
from trolleywire.broker.mqtt.client import Client
from trolleywire.simulation import InputError, RunError, load, run
from trolleywire.simulation.loading.scenario import bundled_scenarios, load_plan
from trolleywire.simulation.runtime.registry import make_agents
from trolleywire.simulation.runtime.run import play
from trolleywire.simulation.runtime.worker_process import work

from .rig import digest_of, free_port, in_memory, until


def test_embedded_broker_gives_the_events_of_the_run_in_memory():
    assert run(load("outage"), broker="embedded") == in_memory("outage")


@pytest.mark.parametrize("broker", [None, "embedded"])
def test_pace_holds_the_clock_back_and_changes_nothing(broker):
    began = time.monotonic()
    assert run(load("outage"), broker=broker, speed=1200) == in_memory("outage")
    assert time.monotonic() - began >= 0.49


def test_mosquitto_sub_shows_wires_and_lamps_of_a_run_with_the_same_digest(
    mosquitto, name, tmp_path, cleanup, outsider
):
    shown = tmp_path / "shown"
    port = mosquitto.rsplit(":", 1)[1]
    command = [program("mosquitto_sub"), "-h", "127.0.0.1", "-p", port, "-v", "-t", "trolleywire/#"]
    watching = subprocess.Popen(command, stdout=cleanup.enter_context(shown.open("w")))
    cleanup.callback(watching.wait)
    cleanup.callback(watching.kill)
    outsider(mosquitto).publish("ready", "yes", retain=True)
    until(lambda: f"{name}/ready" in shown.read_text(), "mosquitto_sub")

    assert run(load("outage"), broker=mosquitto, name=name) == in_memory("outage")

    until(lambda: f'{name}/clock {{"t":600.0' in shown.read_text(), "the end")
    lines = [line.partition(" ") for line in shown.read_text().splitlines()]
    for topic in {event["topic"] for event in in_memory("outage").events}:
        sent = [each["payload"] for each in in_memory("outage").events if each["topic"] == topic]
        whole = f"trolleywire/{name}/{topic}"
        assert [json.loads(body) for each, _, body in lines if each == whole] == sent
    assert any("wire/s1.line1/reading" in topic for topic, _, _ in lines)
    assert any('"lit":["red"]' in body for _, _, body in lines)


def test_two_workers_on_the_embedded_broker_under_another_hash_seed(launch):
    running = launch("embedded", "run", "outage", "--json", "--workers", 2, PYTHONHASHSEED="7")
    assert running.summary()["digest"] == digest_of("outage")


def test_the_two_boxes_of_a_section_can_be_on_different_workers(mosquitto, launch):
    remote = ["--remote", "box/s1.city", "--remote", "box/s1.park"]
    workers = [
        launch(mosquitto, "worker", "--agents", "box/s1.park", PYTHONHASHSEED="1"),
        launch(mosquitto, "worker", "--agents", "box/s1.city", PYTHONHASHSEED="2"),
    ]
    running = launch(mosquitto, "run", "outage", "--json", *remote, PYTHONHASHSEED="3")
    assert running.summary()["digest"] == digest_of("outage")
    assert [worker.status() for worker in workers] == [0, 0]
    assert "as worker box/s1.park, with 1 agent" in workers[0].stderr


@pytest.mark.slow
@pytest.mark.wide
@pytest.mark.parametrize("workers", [1, 2, 4])
def test_ballarat_has_one_digest_with_any_number_of_workers(mosquitto, name, workers):
    options = {"broker": mosquitto, "name": name, "workers": workers, "keep_events": False}
    assert run(load("ballarat-1937"), **options).summary == in_memory("ballarat-1937").summary


async def scattered(scenario, url, name, seed, **options):
    """Run with the agents dealt at random among three workers, all in this process."""
    plan = load_plan(scenario)
    agents = [agent.name for agent in make_agents(plan) if agent.name != "monitor"]
    random.Random(seed).shuffle(agents)
    remote = [",".join(agents[start::3]) for start in range(3)]
    summary, *_ = await asyncio.gather(
        play(plan, broker=url, name=name, remote=remote, **options),
        *(work(url, name, wants=None, patience=60) for _ in remote),
    )
    return summary["digest"]


SHORT = [name for name in bundled_scenarios() if name != "ballarat-1937"]


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [wide(s) if n % 4 else s for n, s in enumerate(SHORT)])
def test_any_placement_gives_the_same_digest(mosquitto, name, scenario):
    assert asyncio.run(scattered(scenario, mosquitto, name, seed=scenario)) == digest_of(scenario)


@pytest.mark.parametrize(
    ("seed", "lost"),
    [(0, 0.005), *(pytest.param(seed, 0.03, marks=pytest.mark.slow) for seed in (1, 2, 3))],
)
def test_a_broker_that_loses_repeats_and_reorders_changes_nothing(
    mosquitto, name, monkeypatch, seed, lost
):
    chance, deliver, dropped = random.Random(seed), Client._deliver, []

    def unreliably(client, batch):
        kept = []
        for message in batch:
            # A run that cannot get its first probes back does not start, and the last pulse is final.
            spared = message.topic.endswith("probe") or b'"finished"' in message.payload
            if not spared and chance.random() < lost:
                dropped.append(message)
            else:
                kept += [message] * chance.choice([1, 1, 1, 2])
        chance.shuffle(kept)
        deliver(client, kept)

    monkeypatch.setattr(Client, "_deliver", unreliably)
    assert asyncio.run(scattered("outage", mosquitto, name, seed)) == digest_of("outage")
    assert dropped


def test_an_agent_that_raises_stops_the_run_and_is_named(monkeypatch):
    monkeypatch.setattr(Substation, "_trip", lambda *_: 1 / 0)
    with pytest.raises(RunError, match=r"agent substation/main failed at 60\.001 s: ZeroDivision"):
        run(load("outage"), broker="embedded")


def test_an_unreachable_broker_exits_3_and_leaves_an_old_log_alone(tmp_path):
    log, url = tmp_path / "run.jsonl", f"mqtt://127.0.0.1:{free_port()}"
    log.write_text("yesterday\n")
    done = trolleywire("run", "outage", "--broker", url, "--log", log)
    assert done.returncode == 3
    assert f"cannot reach the broker at {url}: connection refused" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["yesterday\n"]


def test_a_port_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr("trolleywire.broker.mqtt.client.CONNECT_S", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as mute, pytest.raises(RunError, match="no answer"):
        run(load("outage"), broker=f"mqtt://127.0.0.1:{mute.getsockname()[1]}")


async def test_a_cancelled_run_leaves_no_task_behind():
    before, began = asyncio.all_tasks(), asyncio.Event()
    playing = asyncio.create_task(
        play(load_plan("outage"), broker="embedded", speed=1, watchers=[lambda _: began.set()])
    )
    await began.wait()
    playing.cancel()
    with pytest.raises(asyncio.CancelledError):
        await playing
    await asyncio.sleep(0.05)
    assert asyncio.all_tasks() == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"speed": 0}, "the speed cannot be 0"),
        ({"speed": float("nan")}, "the speed cannot be nan"),
        ({"workers": 1000}, "there cannot be 1000 workers"),
        ({"name": "a/b"}, "a run cannot be called 'a/b'"),
        ({"patience": 0}, "the patience cannot be 0"),
        ({"remote": ["trams"]}, "need a broker that they can reach"),
        ({"broker": "127.0.0.1:1"}, "does not begin with mqtt://"),
        ({"broker": "mqtt://127.0.0.1:port"}, "bad host or port"),
        ({"broker": "mqtt://127.0.0.1:1", "remote": ["tramz"]}, "Did you mean 'trams'"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        run(load("outage"), **options)


def test_a_run_in_memory_loads_no_mqtt_library():
    script = (
        "import sys, trolleywire.cli.app; from trolleywire.simulation import load, run;"
        "run(load('outage'), speed=1e6); print([m for m in ('paho', 'amqtt') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.mark.parametrize("nodelay", [False, True])
def test_a_broker_that_holds_back_bursts_is_warned_of(own_broker, monkeypatch, caplog, nodelay):
    monkeypatch.setattr("trolleywire.broker.mqtt.connection._QUICKACK", None)  # as on other systems
    broker = own_broker(f"allow_anonymous true\nset_tcp_nodelay {str(nodelay).lower()}\n")
    run(load("outage").model_copy(update={"duration": 1, "expect": ()}), broker=broker.url)
    assert ("add `set_tcp_nodelay true`" in caplog.text) is not nodelay
