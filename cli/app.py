"""The `trolleywire` command: its subcommands, and its exit statuses.

The files in `commands/` import the simulator inside their functions, so that `--help` is quick.
"""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from ..schemas.errors import InputError, RunError
from .commands import (
    bridge,
    campaign,
    capacity,
    check,
    demo,
    import_gtfs,
    list_bundled,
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
from .signals import treat_as_ctrl_c
from .streams import guarded_streams


def _examples(*lines: str) -> str:
    """The foot of a command's help. A paragraph that begins with a backspace is not wrapped."""
    heading = "Example:" if len(lines) == 1 else "Examples:"
    return "\n".join(["\b", heading, *(f"  trolleywire {line}" for line in lines)])


def _add(command: Callable[..., None], *examples: str, to: typer.Typer | None = None) -> None:
    """Add a command, under the name that its examples call it by."""
    name = examples[0].split()[1 if to else 0]
    summary = (command.__doc__ or "").partition("\n")[0]  # or the list of commands would cut it off
    (to or app).command(name, short_help=summary, epilog=_examples(*examples))(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"trolleywire {version('trolleywire')}")
        raise typer.Exit


app = typer.Typer(
    help="Simulate single-track signalling: solve the circuits, move the trams, break anything.",
    epilog=_examples("run outage", "demo", "run --help"),
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


_add(list_bundled.list_bundled, "list", "list systems")
_add(run.run, "run outage", "run my-line.yaml --seed 2 --log run.jsonl --report run.html")
_add(demo.demo, "demo", "demo outage --speed 1")
_add(report.report, "report run.jsonl --out run.html --csv trips.csv")
_add(worker.worker, "worker --broker mqtt://127.0.0.1:1883 --agents signalling")
_add(tap.tap, "tap --broker mqtt://127.0.0.1:1883 --topic box/+/aspect")
_add(send.send, "send break s1.line1 for=20s", "send pace 60 --broker mqtt://127.0.0.1:1883")
_add(replay.replay, "replay run.jsonl --check", "replay run.jsonl --speed 10")
_add(bridge.bridge, "bridge model.yaml --broker mqtt://127.0.0.1:1883")
_add(schema.schema, "schema", "schema netlist")
_add(verify.verify, "verify ballarat", "verify my-signal.yaml --faults 0")
_add(
    campaign.campaign,
    "campaign chaos-stormy-day --seeds 20 --vary signalling=ballarat,k2",
    "campaign today.yaml with-new-loop.yaml --on-time 3min",
)
_add(capacity.capacity, "capacity my-line.yaml", "capacity my-line.yaml --report capacity.html")
_add(spice.spice, "spice outage --at 08:00:30 --out outage.cir")
_add(check.check, "check my-line.yaml", "check my-signal.yaml")
_add(
    new.new,
    "new my-line.yaml",
    "new --from outage",
    "new line.yaml --from timetable.csv",
    "new my-signal.yaml --system ballarat",
)

_IMPORTS = (
    "import gtfs feed.zip",
    "import gtfs feed.zip --route 3 --date 2024-06-08 --out line.yaml",
    "import gtfs feed.zip --route 3 --date 2024-06-08 --loops quay,hill --out line.yaml",
)
importers = typer.Typer(
    help="Make a scenario from another format.", epilog=_examples(*_IMPORTS), no_args_is_help=True
)
_add(import_gtfs.gtfs, *_IMPORTS, to=importers)
app.add_typer(importers, name="import")


def main() -> None:
    gc.set_threshold(100_000)  # loading makes many objects and little garbage
    treat_as_ctrl_c()
    try:
        with guarded_streams():
            app(prog_name="trolleywire")
    except (InputError, RunError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3)
    finally:
        gc.freeze()  # or Python would look through everything for garbage as it exits
