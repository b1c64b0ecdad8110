"""`trolleywire replay` publishes a log, or checks it against a new run."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...schemas.defaults import DEFAULT_RUN
from ..event_loop import until_stopped
from ..options import RunName, Speed
from ..streams import outlast_standard_output

if TYPE_CHECKING:
    from ...simulation.runtime.replay import Comparison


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
    from ...simulation.runtime import replay as replaying

    if check:
        comparison = until_stopped(replaying.check(log))
        outlast_standard_output()  # for the exit status
        print(_verdict(comparison))
        if comparison.logged != comparison.replayed:
            if comparison.origin:
                print(comparison.origin)
            raise typer.Exit(1)
    if broker or not check:
        publishing = replaying.publish(log, broker=broker or "embedded", name=run, speed=speed)
        print(f"published {until_stopped(publishing):,} messages")


def _verdict(comparison: Comparison) -> str:
    agreed = f"{comparison.agreed:,} messages"
    if comparison.logged == comparison.replayed:
        return f"same digest over {agreed}: {comparison.logged}"
    lines = [f"the digests differ: {comparison.logged} logged, {comparison.replayed} replayed"]
    if not comparison.difference:
        return f"{lines[0]}\nall {agreed} mean the same, but are not written the same"
    if comparison.difference[0] is None:
        return f"{lines[0]}\nthe log was cut short, and is right for all of its {agreed}"
    lines.append(f"they part after {agreed}")
    for side, text in zip(("logged", "replayed"), comparison.difference, strict=True):
        lines.append(f"  {side:9} {text.rstrip() if text else 'nothing more'}")
    return "\n".join(lines)
