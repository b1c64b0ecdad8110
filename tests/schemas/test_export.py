"""Our own files and messages are valid by the schemas that we publish."""

import asyncio
import json
import re
import subprocess
from functools import cache
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator, Draft202012Validator
from typer.testing import CliRunner

from support import COMMAND, trolleywire
from trolleywire.broker.mqtt.client import Client
from trolleywire.circuits.library import bundled_netlist, bundled_systems
from trolleywire.cli.app import app
from trolleywire.schemas.envelope import model_for
from trolleywire.schemas.sync import SYNC
from trolleywire.simulation import load, run
from trolleywire.simulation.loading.scenario import bundled_scenarios, load_plan
from trolleywire.simulation.loading.template import starter


class AsAnEditor(yaml.BaseLoader):
    """Reads YAML 1.2, as editors do: `4` is a number, but `on` and `8:30` are text."""

    def construct_scalar(self, node):
        plain = r"true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?"
        return (
            json.loads(node.value)
            if not node.style and re.fullmatch(plain, node.value)
            else node.value
        )


@cache
def published(name):
    return json.loads(CliRunner().invoke(app, ["schema", name], catch_exceptions=False).stdout)


def problems(kind, text):
    found = Draft202012Validator(published(kind)).iter_errors(yaml.load(text, AsAnEditor))
    return [f"{each.json_path}: {each.message}" for each in found]


@cache
def channel_of(topic):
    """The address of the one channel that a topic belongs to, and a validator for its payloads."""
    document = published("asyncapi")
    (channel,) = (
        each
        for each in document["channels"].values()
        if re.fullmatch(re.sub(r"{\w+}", "[^/]+", each["address"]), f"trolleywire/run/{topic}")
    )
    payloads = [{"$ref": f"{each['$ref']}/payload"} for each in channel["messages"].values()]
    schema = {"oneOf": payloads, "components": document["components"]}
    return channel["address"], Draft7Validator(schema)


def validate(topic, payload):
    address, validator = channel_of(topic)
    validator.validate(payload)
    return address


@pytest.mark.parametrize("kind", ["scenario", "netlist", "bridge"])
def test_schema_is_json_schema(kind):
    Draft202012Validator.check_schema(published(kind))


def test_every_bundled_scenario_is_valid():
    texts = {name: path.read_text(encoding="utf-8") for name, path in bundled_scenarios().items()}
    texts |= {"new": starter(), "new with a sheet": starter("trips.csv")}
    texts["left to the sheet"] = "network: {signalling: k2}\ntimetable: trips.csv"
    assert {name: problems("scenario", texts[name]) for name in texts} == {
        name: [] for name in texts
    }


@pytest.mark.parametrize("name", bundled_systems())
def test_bundled_netlist_is_valid(name):
    assert problems("netlist", Path(bundled_netlist(name).file).read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("scenario", starter().replace("dwell", "dwel")),
        ("scenario", starter().replace("name: My line", "name: [My, line]")),
        ("scenario", "duration: 1 h\nnetwork: {signalling: k2}"),
        ("netlist", "name: x\ndesigns: {end: {parts: [{id: a, kind: lantern}]}}"),
        ("netlist", "name: x\ndesigns: {end: {parts: [{id: a, kind: lamp, picks_at: 1 A}]}}"),
        ("netlist", "name: x\ndesigns: {end: {parts: [{id: a, kind: magazine, holds: many}]}}"),
        ("netlist", "name: x\nboxes: [{id: a, design: end}]"),
    ],
    ids=range(7),
)
def test_schema_finds_a_mistake(kind, text):
    assert problems(kind, text)


def test_asyncapi_finds_a_mistake():
    _, validator = channel_of("command")
    assert validator.is_valid({"do": "pace", "speed": 60})
    assert not validator.is_valid({"do": "pace", "speed": "fast"})


def test_messages_and_layouts_of_bundled_scenarios_are_valid():
    addresses, shapes = set(), set()
    for name in bundled_scenarios().keys() - {"ballarat-1937"}:
        for event in run(load(name)).events:
            # Validating is slow, so messages that differ only in names and digits count as one.
            fields = [(k, v) for k, v in event["payload"].items() if k not in ("sender", "path")]
            shape = model_for(event["topic"]), re.sub(r"-?\d+", "0", repr(fields))
            if shape not in shapes:
                shapes.add(shape)
                addresses.add(validate(event["topic"], event["payload"]))
    for name in ("outage", "k2-counting", "queenscliff", "apb-searchlight", "grenville-shunt"):
        validate("layout", json.loads(load_plan(name).layout.model_dump_json()))
    assert len(addresses) >= 15


def test_live_run_and_the_commands_of_send_are_valid():
    typed = ["pace 2", "lose s1.line1 chance=0.5 for=20s", "break nothing"]
    command = [*COMMAND, "run", "outage", "--broker", "embedded", "--speed", "0.1", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as live:
        try:
            url = re.search(r"mqtt://[\d.:]+", live.stderr.readline())[0]
            heard = asyncio.run(hear_while_sending(url, typed))
        finally:
            live.kill()
    assert heard.count("command") == len(typed)
    assert {"layout", "clock", "command/result"} <= set(heard)


async def hear_while_sending(url, commands):
    """Validate all that a run says, and send each command once the last has been answered."""
    waiting, heard = list(commands), []
    async with asyncio.timeout(300), Client(url) as client:
        await client.subscribe("trolleywire/default/#")
        async for message in client.messages():
            topic = message.topic.removeprefix("trolleywire/default/")
            if topic.startswith(SYNC) or not message.payload:
                continue
            validate(topic, payload := json.loads(message.payload))
            heard.append(topic)
            begun = topic == "clock" and payload["state"] == "running" and waiting == commands
            if begun or topic == "command/result":
                if not waiting:
                    return heard
                await asyncio.to_thread(
                    trolleywire, "send", *waiting.pop(0).split(), "--broker", url
                )
