"""Cancellations, full disks and floods of commands neither hang a run nor lose its log."""

import asyncio
import json
import signal
import socket
from itertools import count
from pathlib import Path

import pytest

from trolleywire.broker.mqtt.client import Client
from trolleywire.broker.mqtt.embedded import embedded_broker
from trolleywire.broker.sync.run_name import claim, new_id
from trolleywire.broker.sync.wide_commands import WideCommands
from trolleywire.cli import demo
from trolleywire.schemas.errors import InputError
from trolleywire.schemas.events import Action
from trolleywire.simulation import RunError, load, run
from trolleywire.simulation.loading.scenario import load_plan

from ..panel.browsing import Demo, eventually
from .rig import DEADLINE_S, in_memory, until


async def test_a_claim_can_be_cancelled_just_as_any_of_its_echoes_arrives(own_broker):
    url = own_broker().url

    async def is_cancelled_by(number):
        """Whether the claim ends cancelled, or None if it heard fewer batches than this."""
        async with Client(url) as client:
            claiming = asyncio.create_task(claim(client, "trolleywire/a/", new_id(), 30))
            await asyncio.sleep(0)
            hear, batches = client.on_messages, count(1)

            def hear_and_cancel(batch):
                hear(batch)
                if next(batches) == number:
                    asyncio.get_running_loop().call_soon(claiming.cancel)

            client.on_messages = hear_and_cancel
            await asyncio.wait([claiming])
            return claiming.cancelled()

    assert [await is_cancelled_by(number) for number in range(1, 7)] == [True] * 6


async def test_the_demo_can_be_stopped_while_it_is_ending_one_run_for_the_next(monkeypatch):
    started, ending = asyncio.Event(), asyncio.Event()

    async def slow_to_end(*_, **__):
        started.set()
        try:
            await asyncio.Event().wait()
        finally:
            if not ending.is_set():
                ending.set()
                await asyncio.Event().wait()

    monkeypatch.setattr(demo, "play", slow_to_end)
    async with embedded_broker() as url:
        options = demo.Options(url, "default", 1, None, (), 30, None, False, ())
        show = demo.Demo("outage", load_plan("outage"), options)
        with socket.create_server(("127.0.0.1", 0)) as listener:
            serving = asyncio.create_task(show.serve(listener, lambda _: None))
            await started.wait()
            await show.choose("race")
            await ending.wait()
            serving.cancel()
            await asyncio.wait([serving], timeout=DEADLINE_S)
            assert serving.cancelled()


@pytest.mark.slow
def test_scenarios_chosen_quickly_end_with_the_last_and_ctrl_c_still_works():
    with Demo("outage", "--speed", 1) as page:
        for name in ["race", "meeting", "duplicate"] * 20 + ["k2-counting"]:
            assert page.ask("scenario", {"name": name})[0] == 200
        last = load_plan("k2-counting").layout.name
        eventually(lambda: (page.state()["layout"] or {}).get("name") == last, DEADLINE_S)
        assert page.ask("scenario", {"name": "race"})[0] == 200
        page.process.send_signal(signal.SIGINT)
        assert page.process.wait(DEADLINE_S) == 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_under_the_history_is_named_and_the_log_is_valid_so_far(
    own_broker, tmp_path, monkeypatch
):
    monkeypatch.setattr("trolleywire.broker.sync.spool.PAGE", len(in_memory("outage").events) - 5)
    monkeypatch.setattr("tempfile.TemporaryFile", lambda: Path("/dev/full").open("r+b"))  # noqa: SIM115
    log = tmp_path / "run.jsonl"
    with pytest.raises(RunError, match=r"history cannot be kept in .*: no space left.*TMPDIR"):
        run(load("outage"), broker=own_broker().url, log=log)
    _, *events = map(json.loads, log.read_text().splitlines())
    assert 0 < len(events) < len(in_memory("outage").events)
    assert events == in_memory("outage").events[: len(events)]


def test_whole_network_commands_are_limited_by_the_boxes_that_they_reach(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("trolleywire.broker.sync.wide_commands.monotonic", lambda: now[0])
    layout = load_plan("ballarat-1937").layout
    limit, boxes = WideCommands(layout), len(layout.boxes)

    def accepted(**fields):
        for number in range(100):
            try:
                limit.check(Action(**fields))
            except InputError:
                return number
            limit.count(Action(**fields))
        return 100

    assert accepted(do="reset") == 400 // boxes
    assert accepted(do="power_off") == accepted(do="repair") == 0
    assert accepted(do="reset", target=next(iter(layout.boxes))) == 100
    now[0] += 2
    assert accepted(do="repair") == (400 % boxes + 100) // boxes


@pytest.mark.slow
def test_a_burst_of_whole_network_commands_is_cut_short_and_does_not_pile_up(
    own_broker, launch, outsider
):
    url = own_broker().url
    watcher = outsider(url)
    launch(url, "run", "ballarat-1937", "--speed", 10)
    watcher.await_clock()
    for _ in range(40):
        watcher.publish("command", '{"do": "low_voltage", "volts": 550}', qos=0)
    until(lambda: len(watcher.on("command/result")) == 40, "every answer")
    results = watcher.on("command/result")
    assert results[0]["ok"] and results[1]["ok"]
    assert any("whole network. Try again in" in each.get("error", "") for each in results)
    assert watcher.ask({"do": "pace", "speed": 100})["ok"]
    watcher.await_clock(results[-1]["t"] + 30)
    faults = [json.loads(e[1]) for e in watcher.heard if e[0].startswith("fault/substation/")]
    assert {len(each["active"]) for each in faults} == {1}
