"""`trolleywire tap` prints the messages of runs on a broker."""

from __future__ import annotations

from contextlib import suppress
from typing import Annotated

import typer

from ..event_loop import until_stopped
from ..options import LOCAL_BROKER, Broker


def tap(
    broker: Broker = LOCAL_BROKER,
    run: Annotated[
        str | None, typer.Option(help="Watch this run until it ends. Without this, every run.")
    ] = None,
    topic: Annotated[
        list[str] | None,
        typer.Option(metavar="FILTER", help="Show only this, as in box/+/aspect. May be repeated."),
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON Lines.")] = False,
    once: Annotated[bool, typer.Option("--once", help="Print only the present state.")] = False,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many.")] = None,
) -> None:
    """Watch a run: its present state, and then each message."""
    from ..tap_output import Printer, watch

    printer = Printer(topic or (), as_json=json, name_runs=run is None)
    with suppress(KeyboardInterrupt):
        until_stopped(watch(broker, run, printer, once=once, count=count))
