"""`trolleywire worker` hosts some of the agents of a run on a broker."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ...schemas.defaults import DEFAULT_RUN, PATIENCE_S
from ...schemas.errors import InputError
from ..event_loop import until_stopped
from ..options import LOCAL_BROKER, Broker, RunName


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
    from ...schemas.live import check_patience
    from ...simulation.runtime.worker_process import work

    def touch() -> None:
        try:
            if alive:
                alive.touch()
        except OSError as error:
            raise InputError(f"cannot be touched: {error.strerror}", file=str(alive)) from None

    check_patience(patience)
    with suppress(KeyboardInterrupt):
        until_stopped(work(broker, run, wants=agents, patience=patience, stay=stay, alive=touch))
