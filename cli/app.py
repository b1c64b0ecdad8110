"""The `trolleywire` command: its subcommands, and its exit statuses.

The files in `commands/` import the simulator inside their functions, so that `--help` is quick.
"""

from __future__ import annotations

import gc
import os
import signal
import sys

import typer

from ..schemas.errors import InputError, RunError
from .commands import (
    bridge,
    campaign,
    check,
    demo,
    import_gtfs,
    list_scenarios,
    new,
    replay,
    report,
    run,
    schema,
    send,
    spice,
    tap,
    verify,
    worker,
)

app = typer.Typer(
    help="Simulate single-track signalling: solve the circuits, move the trams, break anything.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command("list")(list_scenarios.list_scenarios)
app.command()(run.run)
app.command()(demo.demo)
app.command()(report.report)
app.command()(worker.worker)
app.command()(tap.tap)
app.command()(send.send)
app.command()(replay.replay)
app.command()(bridge.bridge)
app.command()(schema.schema)
app.command()(verify.verify)
app.command()(campaign.campaign)
app.command()(spice.spice)
app.command()(check.check)
app.command()(new.new)

importers = typer.Typer(help="Make a scenario from another format.", no_args_is_help=True)
importers.command()(import_gtfs.gtfs)
app.add_typer(importers, name="import")


def main() -> None:
    gc.set_threshold(100_000)  # loading makes many objects and little garbage
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's `&` has it ignored
    try:
        app(prog_name="trolleywire")
    except (InputError, RunError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Stop Python from flushing to it at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.freeze()  # or Python would look through everything for garbage as it exits
