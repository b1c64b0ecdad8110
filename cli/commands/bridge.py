"""`trolleywire bridge` joins a run to a model tramway, through JMRI."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ...schemas.defaults import DEFAULT_RUN
from ..event_loop import until_stopped
from ..options import LOCAL_BROKER, Broker, RunName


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
    from ...broker.bridge.bridge import Bridge
    from ...broker.mqtt.client import Client
    from ...files.load import read, validate
    from ...schemas.bridge import Hookup
    from ...schemas.live import prefix_for

    async def serve(names: Hookup, prefix: str) -> None:
        async with Client(broker) as ours, Client(jmri or broker) as theirs:
            with document.located():
                await Bridge(names, ours, prefix, theirs, jmri or broker).serve()

    document = read(hookup)
    with document.located():
        names = validate(Hookup, document.data)
    with suppress(KeyboardInterrupt):
        until_stopped(serve(names, prefix_for(run)))
