"""Outside tools can watch a run, and can learn its formats."""

import asyncio
import json
import re

import pytest

from support import trolleywire
from trolleywire.broker.mqtt.client import Client, Received
from trolleywire.broker.mqtt.embedded import embedded_broker
from trolleywire.broker.tools.tap import Gap, Heard, Tap
from trolleywire.cli.tap_output import Printer
from trolleywire.schemas.export import asyncapi
from trolleywire.schemas.messages import MESSAGES
from trolleywire.simulation import InputError, load, run

from .rig import in_memory, until


def test_tap_prints_the_chosen_topics_as_json_lines_until_the_run_ends(mosquitto, launch, name):
    tap = launch(mosquitto, "tap", "--json", "--topic", "box/+/aspect", "--topic", "incident")
    until(lambda: "watching" in tap.stderr, "the tap")
    run(load("outage"), broker=mosquitto, name=name)
    assert tap.status() == 0
    shown = [json.loads(line) for line in tap.stdout.splitlines()]
    assert {each["topic"].split("/")[0] for each in shown} == {"box", "incident"}
    assert sorted(
        ({key: each[key] for key in ("t", "topic", "payload")} for each in shown),
        key=lambda each: each["t"],
    ) == [e for e in in_memory("outage").events if re.fullmatch(".*/aspect|incident", e["topic"])]
    assert "gap" not in tap.stderr


def test_a_late_tap_gets_the_present_state_in_words(mosquitto, launch, name):
    run(
        load("outage").model_copy(update={"duration": 30, "expect": ()}),
        broker=mosquitto,
        name=name,
    )
    tap = launch(mosquitto, "tap", "--once")
    assert tap.status() == 0
    assert re.search(r"08:00:14\.\d+ +box/s1.park/aspect  s1.park shows red\n", tap.stdout)
    assert re.search(r'wire/s1.line1/reading  {"volts": 4\d\d', tap.stdout)
    assert "power is on at 600 V" in tap.stdout


def test_tap_reports_a_gap(mosquitto, launch, outsider):
    tap, client = launch(mosquitto, "tap", "--count", 2), outsider(mosquitto)
    until(lambda: "watching" in tap.stderr, "the tap")
    for seq in (4, 8):
        client.publish("box/b/aspect", aspect(seq).payload)
    assert tap.status() == 0
    assert "gap: missed seq 5 to 7 of box/b" in tap.stderr


def aspect(seq, *, retained=False):
    payload = f'{{"t":1.0,"sender":"box/b","seq":{seq},"lit":[]}}'
    return Received("trolleywire/r/box/b/aspect", payload.encode(), retained)


def clock(run_id):
    fields = {"t": 0, "seq": 1, "speed": None, "paused": False, "state": "waiting", "id": run_id}
    return Received("trolleywire/r/clock", json.dumps(fields).encode(), False)


def test_repeats_are_dropped_and_a_new_run_is_counted_afresh():
    tap = Tap(Client("mqtt://127.0.0.1:1"), None)

    def kinds(message):
        return [type(each) for each in tap.sift(message)]

    assert kinds(aspect(3, retained=True)) == [Heard]
    assert kinds(aspect(9)) == [Heard]
    assert kinds(aspect(9)) == kinds(aspect(9, retained=True)) == []
    tap.sift(clock("second"))
    assert tap.sift(aspect(2))[0] == Gap("r", "box/b", 1, 1)
    assert kinds(aspect(3)) == [Heard]


@pytest.mark.parametrize(
    "payload", [b"\xff\x1b[2J", b"[1]", b'{"t": "noon"}', b'{"t": 1e999}', b'{"t": 1, "lit": 2}']
)
def test_a_strangers_payload_is_printed_harmlessly(payload, capsys):
    (heard,) = Tap(Client("mqtt://127.0.0.1:1"), None).sift(aspect(1)._replace(payload=payload))
    assert Printer([], as_json=False, name_runs=True).show(heard)
    line = capsys.readouterr().out
    assert "r/box/b/aspect" in line
    assert line[:-1].isprintable()


@pytest.mark.parametrize("pattern", ["box/#/aspect", "box/s1+"])
def test_a_bad_filter_is_refused(pattern):
    with pytest.raises(InputError, match="is not a topic filter"):
        Printer([pattern], as_json=False, name_runs=False)


async def test_the_embedded_broker_gives_a_client_only_what_it_asked_for(outsider):
    async with embedded_broker() as url, Client(url) as first:
        await first.subscribe("#")
        for topic in ("other/thing", "wanted/thing"):
            first.publish(topic, "1", retain=True)
            await anext(first.messages())
        second = await asyncio.to_thread(outsider, url, "wanted/")
        await asyncio.to_thread(until, lambda: second.heard, "the retained message")
        assert second.heard == [("thing", b"1", True)]


async def test_a_client_resubscribes_when_its_broker_comes_back():
    back = asyncio.Event()
    async with asyncio.timeout(60):
        async with embedded_broker() as url:
            client = await Client(url).__aenter__()
            client.on_reconnect = back.set
            await client.subscribe("a/+")
        async with embedded_broker(client.address.port):
            await back.wait()
            client.publish("a/b", "x" * 1_000_000)
            assert await anext(client.messages()) == ("a/b", b"x" * 1_000_000, False)
            await client.__aexit__()


def test_schema_describes_scenarios():
    schema = json.loads(trolleywire("schema").stdout)
    assert schema["$schema"].endswith("2020-12/schema")
    assert schema["if"] == {"required": ["timetable"]}  # which can give the line and its hours
    assert schema["else"]["required"] == ["duration", "network"]
    assert {"from", "to", "length"} <= set(schema["$defs"]["Section"]["required"])


def test_asyncapi_describes_every_message_of_a_run():
    document = asyncapi()

    def follow(reference):
        found = document
        for key in reference.removeprefix("#/").split("/"):
            found = found[key]
        return found

    assert document["asyncapi"] == "3.0.0"
    references = re.findall(r'"\$ref": "([^"]+)"', json.dumps(document))
    assert references and all(map(follow, references))
    assert len(document["channels"]) == len(MESSAGES) + 5
    assert document["operations"]["Aspect"]["bindings"]["mqtt"]["retain"] is True
    assert document["operations"]["command"]["action"] == "receive"
    for event in in_memory("outage").events:
        (channel,) = (
            each
            for each in document["channels"].values()
            if re.fullmatch(
                re.sub(r"{\w+}", "[^/]+", each["address"]), f"trolleywire/r/{event['topic']}"
            )
        )
        (message,) = channel["messages"].values()
        payload = follow(message["$ref"])["payload"]
        assert set(payload["required"]) <= event["payload"].keys() <= payload["properties"].keys()
