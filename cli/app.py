"""The `trolleywire` command: its subcommands, and its exit statuses.

Command modules import the simulator inside their functions, so that `--help` is quick.
"""

from __future__ import annotations

import os
import signal
import sys

import typer

from ..schemas.errors import InputError, RunError
from . import live, page, running, studies, timetables

app = typer.Typer(
    help="Simulate single-track signalling: solve the circuits, move the trams, break anything.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in (running, page, live, studies, timetables):
    app.add_typer(module.commands)


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's `&` has it ignored
    try:
        app(prog_name="trolleywire")
    except (InputError, RunError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Stop Python from flushing to it at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
