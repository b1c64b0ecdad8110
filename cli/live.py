"""Commands that join, watch and steer a run on a broker."""

from __future__ import annotations

from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..schemas.defaults import DEFAULT_RUN, PATIENCE_S
from ..schemas.errors import InputError
from .running import RunName, Speed, until_stopped

if TYPE_CHECKING:
    from ..simulation.runtime.replay import Comparison

commands = typer.Typer()

LOCAL_BROKER = "mqtt://127.0.0.1:1883"

Broker = Annotated[
    str, typer.Option(envvar="TROLLEYWIRE_BROKER", metavar="URL", help="The run's broker.")
]


@commands.command()
def worker(
    broker: Broker = LOCAL_BROKER,
    run: RunName = DEFAULT_RUN,
    agents: Annotated[
        str | None, typer.Option(help="One of the run's --remote. Without this, any vacant one.")
    ] = None,
    patience: Annotated[float, typer.Option(help="Seconds to wait for a slot.")] = PATIENCE_S,
    stay: Annotated[bool, typer.Option("--stay", help="Serve run after run of this name.")] = False,
    alive: Annotated[
        Path | None, typer.Option(help="Touch this file while connected, for a health check.")
    ] = None,
) -> None:
    """Host agents for a run that was started with --remote."""
    from ..schemas.live import check_patience
    from ..simulation.runtime.worker_process import work

    def touch() -> None:
        try:
            if alive:
                alive.touch()
        except OSError as error:
            raise InputError(f"cannot be touched: {error.strerror}", file=str(alive)) from None

    check_patience(patience)
    with suppress(KeyboardInterrupt):
        until_stopped(work(broker, run, wants=agents, patience=patience, stay=stay, alive=touch))


@commands.command()
def tap(
    broker: Broker = LOCAL_BROKER,
    run: Annotated[
        str | None, typer.Option(help="Watch this run until it ends. Without this, every run.")
    ] = None,
    topic: Annotated[
        list[str] | None, typer.Option(help="Show only this, as in box/+/aspect. May be repeated.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON Lines.")] = False,
    once: Annotated[bool, typer.Option("--once", help="Print only the present state.")] = False,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many.")] = None,
) -> None:
    """Watch a run: its present state, and then each message."""
    from .tap_output import Printer, watch

    printer = Printer(topic or (), as_json=json, name_runs=run is None)
    with suppress(KeyboardInterrupt):
        until_stopped(watch(broker, run, printer, once=once, count=count))


@commands.command()
def send(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="VERB [TARGET] [KEY=VALUE]...",
            help="Like `break s1.line1 for=20s`, `pause` or `pace 60`; or one JSON object.",
        ),
    ],
    broker: Broker = LOCAL_BROKER,
    run: RunName = DEFAULT_RUN,
    json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
) -> None:
    """Give a live run a command: any event, or pause, resume, step or pace."""
    from ..broker.sync.commands import read_command, read_fields
    from ..broker.tools import send as sending

    text = " ".join(words)
    fields = read_fields(text.encode(errors="replace")) if text.startswith("{") else _fields(words)
    fields.pop("id", None)
    read_command(fields)
    result = until_stopped(sending.send(broker, run, fields))
    if json:
        print(result.model_dump_json(exclude_none=True, exclude={"id"}))
    elif result.ok:
        print(f"accepted at {result.t:.3f} s")
    if not result.ok:
        raise InputError(result.error or "the run refused this command")


def _fields(words: list[str]) -> dict[str, object]:
    verb, *rest = words
    fields: dict[str, object] = {"do": verb}
    for word in rest:
        key, equals, value = word.partition("=")
        if not equals:
            key, value = "speed" if verb == "pace" else "target", word
        if key in fields:
            remedy = "Write the other keys like for=20s, and quote any that holds a space."
            raise InputError(f"'{word}' would be a second `{key}`", remedy)
        fields[key] = value
    return fields


@commands.command()
def replay(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A file written by `run --log`.")],
    check: Annotated[
        bool, typer.Option("--check", help="Run it again in memory, and compare the digests.")
    ] = False,
    broker: Annotated[
        str | None, typer.Option(metavar="URL", help="Where to publish. Without it, embedded.")
    ] = None,
    run: RunName = DEFAULT_RUN,
    speed: Speed = None,
) -> None:
    """Publish a recorded run, or check it."""
    from ..simulation.runtime import replay as replaying

    if check:
        comparison = until_stopped(replaying.check(log))
        print(_verdict(comparison))
        if comparison.difference:
            if comparison.origin:
                print(comparison.origin)
            raise typer.Exit(1)
    if broker or not check:
        publishing = replaying.publish(log, broker=broker or "embedded", name=run, speed=speed)
        print(f"published {until_stopped(publishing):,} messages")


def _verdict(comparison: Comparison) -> str:
    agreed = f"{comparison.agreed:,} messages"
    if not comparison.difference:
        return f"same digest over {agreed}: {comparison.logged}"
    lines = [f"the digests differ: {comparison.logged} logged, {comparison.replayed} replayed"]
    if comparison.difference[0] is None:
        return f"{lines[0]}\nthe log was cut short, and is right for all of its {agreed}"
    lines.append(f"they part after {agreed}")
    for side, envelope in zip(("logged", "replayed"), comparison.difference, strict=True):
        text = f"{envelope.topic} {envelope.payload()}" if envelope else "nothing more"
        lines.append(f"  {side:9} {text}")
    return "\n".join(lines)


@commands.command()
def bridge(
    hookup: Annotated[
        Path, typer.Argument(metavar="FILE", help="YAML that pairs JMRI's names with ours.")
    ],
    broker: Broker = LOCAL_BROKER,
    run: RunName = DEFAULT_RUN,
    jmri: Annotated[
        str | None, typer.Option(metavar="URL", help="JMRI's broker, if it is another.")
    ] = None,
) -> None:
    """Let a model tramway's sensors work the contactors, and its lights follow the lamps."""
    from ..broker.mqtt.client import Client
    from ..broker.tools.jmri import Bridge
    from ..files.load import read, validate
    from ..schemas.bridge import Hookup
    from ..schemas.live import prefix_for

    async def serve(names: Hookup, prefix: str) -> None:
        async with Client(broker) as ours, Client(jmri or broker) as theirs:
            with document.located():
                await Bridge(names, ours, prefix, theirs).serve()

    document = read(hookup)
    with document.located():
        names = validate(Hookup, document.data)
    with suppress(KeyboardInterrupt):
        until_stopped(serve(names, prefix_for(run)))


class Format(StrEnum):
    scenario = "scenario"
    bridge = "bridge"
    asyncapi = "asyncapi"


@commands.command()
def schema(
    of: Annotated[Format, typer.Argument(help="What to describe.")] = Format.scenario,
) -> None:
    """Print JSON Schema for scenarios, or an AsyncAPI document for the topics."""
    import json

    from ..schemas.bridge import Hookup
    from ..schemas.export import asyncapi, json_schema
    from ..schemas.scenario import Scenario

    if of is Format.asyncapi:
        document = asyncapi()
    else:
        document = json_schema(Scenario if of is Format.scenario else Hookup)
    print(json.dumps(document, indent=2))
