"""The arguments and options that several commands share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import typer

from ..schemas.errors import InputError
from . import completion

LOCAL_BROKER = "mqtt://127.0.0.1:1883"


ScenarioName = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A bundled name, a YAML file, or a timetable with distances.",
        autocompletion=completion.scenario,
    ),
]


Signalling = Annotated[
    str | None,
    typer.Option(
        metavar="SYSTEM",
        help="Replace the network's usual system, as with k2.",
        autocompletion=completion.system,
    ),
]


RunName = Annotated[
    str, typer.Option("--run", metavar="NAME", help="The run's name in its topics.")
]


Speed = Annotated[
    float | None, typer.Option(help="Simulated seconds per second. Without this, unpaced.")
]


Broker = Annotated[
    str, typer.Option(envvar="TROLLEYWIRE_BROKER", metavar="URL", help="The run's broker.")
]


Jobs = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Local processes. Without it, one to a core.")
]


def assignments(option: str, texts: Sequence[str], example: str) -> dict[str, str]:
    """Read the NAME=VALUE texts of a repeated option. Raises `InputError`."""
    found = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise InputError(
                f"{option} '{text}' gives no name and value", f"Write it like {example}."
            )
        if name in found:
            raise InputError(f"{option} {name} is given twice", "Keep one.")
        found[name] = value
    return found
