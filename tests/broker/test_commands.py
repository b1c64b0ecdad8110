"""Commands from outside steer a live run, and the log holds enough to play it again."""

import asyncio
import json
import subprocess
import time

import pytest

from support import program, trolleywire
from trolleywire.broker.mqtt.embedded import embedded_broker
from trolleywire.broker.sync.commands import BURST, CommandReader
from trolleywire.schemas.errors import InputError
from trolleywire.simulation import load, run
from trolleywire.simulation.loading.scenario import load_plan
from trolleywire.simulation.runtime import replay as replaying
from trolleywire.simulation.runtime.run import play

from .rig import digest_of, in_memory, until

WHEEL = "contactor/s1.city.setting/wheel"
TOUCH = {"do": "touch", "target": "s1.a.setting"}


@pytest.fixture
def live(name, outsider):
    """Play a scenario on an embedded broker while `script(outsider, url)` acts on it."""

    async def both(scenario, script, options):
        async with embedded_broker() as url:
            client = await asyncio.to_thread(outsider, url)
            playing = asyncio.create_task(
                play(load_plan(scenario), broker=url, name=name, **options)
            )
            await asyncio.to_thread(client.await_clock)
            await asyncio.to_thread(script, client, url)
            await asyncio.to_thread(client.ask, {"do": "pace"})
            return await playing

    return lambda scenario, script, **options: asyncio.run(both(scenario, script, options))


def test_send_and_mosquitto_pub_act_on_a_run_that_then_replays_exactly(live, bench, name, tmp_path):
    publisher, log = program("mosquitto_pub"), tmp_path / "run.jsonl"

    def script(client, url):
        aim = ["--broker", url, "--run", name]
        sent = trolleywire("send", "touch", "s1.a.setting", "for=0.5s", *aim)
        assert (sent.returncode, sent.stdout[:11]) == (0, "accepted at")
        client.await_lit("s1.b", ["red"])
        port, topic = url.rsplit(":", 1)[1], f"trolleywire/{name}/command"
        command = ["-h", "127.0.0.1", "-p", port, "-t", topic, "-m", '{"do": "power_off"}']
        subprocess.run([publisher, *command], check=True)
        client.await_lit("s1.b", [])

    summary = live(bench, script, speed=10, log=log)
    assert log.read_text().count('"topic":"command/accepted"') == 2
    assert summary["digest"] != digest_of(bench)
    checked = trolleywire("replay", log, "--check")
    assert checked.returncode == 0
    assert summary["digest"] in checked.stdout


def test_pause_step_resume_and_pace_change_only_the_clock(live):
    def script(client, _):
        paused = client.ask({"do": "pause", "id": 7})
        assert (paused["ok"], paused["id"]) == (True, 7)
        seen = len(client.on("clock"))
        until(lambda: len(client.on("clock")) > seen + 2, "the clock to be refreshed")
        assert {(c["t"], c["paused"]) for c in client.on("clock")[seen:]} == {(paused["t"], True)}
        for t in (10.002, 11.08):  # the tram appears, and then moves off
            client.ask({"do": "step"})
            assert client.await_clock(t)["t"] == t
        assert client.latest("tram/27/motion")["t"] == 11.08
        assert not client.on(WHEEL)
        client.ask({"do": "pace", "speed": 30})
        client.ask({"do": "resume"})
        assert client.await_clock(20)["speed"] == 30
        until(lambda: client.on(WHEEL), "the wheel that the pause held back")

    assert live("outage", script, speed=0.1)["digest"] == digest_of("outage")


def test_bad_commands_get_an_error_and_the_run_goes_on(live, bench):
    def script(client, _):
        for command, cause in [
            (b"power off", "not JSON"),
            (b"\xff\xfe\xfd", "not JSON"),
            (b"[" * 4000, "not JSON"),
            (b'{"do": "\\ud800"}', "not JSON"),
            (b"[]", "not a JSON object"),
            (b" " * 100_000, "too large"),
            ({}, "'do' is missing"),
            ({"do": ["pause"]}, "do cannot be"),
            ({"do": "power_of"}, "Did you mean 'power_off'?"),
            ({"do": "break", "target": "s9.line1"}, "there is no wire 's9.line1'"),
            ({"do": "power_off", "at": "10 s"}, "Remove `at`"),
            ({"do": "power_off", "for": "soon"}, "soon"),
            ({"do": "pace", "speed": -1}, "speed"),
            (b'{"do": "pace", "speed": NaN}', "speed"),
            ({"do": "pause", "speed": 2}, "means nothing for pause"),
            ({"do": "pause", "id": {}}, "`id`"),
        ]:
            result = client.ask(command)
            assert result["ok"] is False
            assert cause in result["error"]

    assert live(bench, script, speed=1)["digest"] == digest_of(bench)


def test_a_flood_of_commands_is_answered_and_mostly_refused(live, bench):
    def script(client, _):
        for _ in range(6 * BURST):
            client.publish("command", '{"do": "resume"}', qos=0)
        until(lambda: len(client.on("command/result")) == 6 * BURST, "every answer")
        results = client.on("command/result")
        assert all(result["ok"] for result in results[:BURST])
        assert any("too many commands" in result.get("error", "") for result in results)
        time.sleep(0.2)

    assert live(bench, script, speed=1)["digest"] == digest_of(bench)


def test_the_allowance_of_commands_comes_back(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("trolleywire.broker.sync.commands.monotonic", lambda: now[0])
    reader = CommandReader()

    def accepted(tries):
        read = (reader.read(json.dumps(TOUCH).encode())[1] for _ in range(tries))
        return sum(not isinstance(each, InputError) for each in read)

    assert accepted(100) == 50
    now[0] += 1
    assert accepted(100) == 20


@pytest.mark.slow
def test_send_exits_2_when_refused_and_3_when_nobody_answers(mosquitto, launch, bench, outsider):
    unheard = launch(mosquitto, "send", "pause")
    assert unheard.status() == 3
    assert "answered" in unheard.stderr
    launch(mosquitto, "run", bench, "--speed", 1)
    outsider(mosquitto).await_clock()
    refused = launch(mosquitto, "send", '{"do": "break", "target": "s1.line9"}')
    assert refused.status() == 2
    assert "there is no wire 's1.line9'" in refused.stderr


@pytest.fixture
def log(tmp_path):
    run(load("outage"), log=tmp_path / "run.jsonl")
    return tmp_path / "run.jsonl"


def test_a_log_that_was_altered_fails_its_check(log):
    log.write_text(log.read_text().replace('"lit":["red"]}}', '"lit":["green"]}}', 1))
    checked = trolleywire("replay", log, "--check")
    assert checked.returncode == 1
    logged, replayed = checked.stdout.splitlines()[-2:]
    assert ('["green"]' in logged, '["red"]' in replayed) == (True, True)


def test_a_log_with_a_message_too_many_fails_its_check(log):
    log.write_text(log.read_text() + log.read_text().splitlines(keepends=True)[-1])
    comparison = asyncio.run(replaying.check(log))
    assert comparison.agreed == len(in_memory("outage").events)
    assert comparison.difference[1] is None


def test_replay_publishes_a_log_and_takes_only_commands_for_the_clock(
    log, mosquitto, launch, outsider
):
    client = outsider(mosquitto)
    replay = launch(mosquitto, "replay", log, "--speed", 1)
    client.await_clock()
    assert "a replay cannot be changed" in client.ask({"do": "power_off"})["error"]
    client.ask({"do": "pace", "speed": 2000})
    assert replay.status() == 0
    client.await_clock(600, "finished")
    heard = [(topic, json.loads(body)) for topic, body, _ in client.heard if b'"sender"' in body]
    assert heard == [(each["topic"], each["payload"]) for each in in_memory("outage").events]
    assert client.latest("layout")["name"] == "The minute and a half"
