"""`trolleywire send` gives a live run one command."""

from __future__ import annotations

from typing import Annotated

import typer

from ...schemas.defaults import DEFAULT_RUN
from ...schemas.errors import InputError
from ..event_loop import until_stopped
from ..options import LOCAL_BROKER, Broker, RunName


def send(
    words: Annotated[
        list[str],
        # Its line in the help would show its Python type, so the text below describes it instead.
        typer.Argument(metavar="VERB [TARGET] [KEY=VALUE]", hidden=True),
    ],
    broker: Broker = LOCAL_BROKER,
    run: RunName = DEFAULT_RUN,
    json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
) -> None:
    """Give a live run a command: any event, or pause, resume, step or pace.

    Write it in words, like `break s1.line1 for=20s` or `pause`, or as one JSON object.
    """
    from ...broker.sync.commands import read_command, read_fields
    from ...broker.tools import send as sending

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
