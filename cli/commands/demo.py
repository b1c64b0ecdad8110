"""`trolleywire demo` serves the live page, and runs scenarios for it."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from ...schemas.defaults import DEFAULT_RUN, PATIENCE_S
from ...schemas.errors import InputError
from .. import completion
from ..event_loop import until_stopped
from ..options import RunName

if TYPE_CHECKING:
    import socket


USUAL_PORT = 8000


def demo(
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO",
            help="A bundled name, or a YAML file.",
            autocompletion=completion.scenario,
        ),
    ] = "ballarat-1937",
    port: Annotated[
        int | None,
        typer.Option(help=f"For the page. Without it, {USUAL_PORT} or any that is free."),
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A domain name by which the page may be asked for."),
    ] = None,
    broker: Annotated[str, typer.Option(help="`embedded`, or mqtt://host:port.")] = "embedded",
    run: RunName = DEFAULT_RUN,
    speed: Annotated[float, typer.Option(help="Simulated seconds per second.")] = 10,
    seed: Annotated[int | None, typer.Option(help="Replace the scenario's seed.")] = None,
    workers: Annotated[int | None, typer.Option(help="Host the agents in N processes.")] = None,
    remote: Annotated[
        list[str] | None,
        typer.Option(metavar="AGENTS", help="Keep these agents for a `trolleywire worker`."),
    ] = None,
    patience: Annotated[
        float, typer.Option(help="Seconds to wait for a lost broker or worker.")
    ] = PATIENCE_S,
    skip: Annotated[bool, typer.Option(help="Open a long run with trams already about.")] = True,
    browser: Annotated[bool, typer.Option(help="From a terminal, open the page.")] = True,
) -> None:
    """Show a scenario live in the browser."""
    with _listen(host, port) as listener:
        from ...schemas.live import check_patience, check_speed, prefix_for
        from ...simulation.loading.scenario import load_plan
        from ..demo import Demo, Options

        check_speed(speed)
        check_patience(patience)
        prefix = prefix_for(run)
        hosts = [host, *(allow_host or ())]
        options = Options(broker, run, speed, workers, remote or (), patience, seed, skip, hosts)
        show = Demo(scenario, load_plan(scenario), options)
        name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        address = f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}/"

        def ready(bus: str) -> None:
            print(f"The panel is at {address}", flush=True)
            print(f"The run is on {bus}, under {prefix}. Ctrl-C ends it.", flush=True)
            if browser:
                _open(address)

        with suppress(KeyboardInterrupt):  # it has no other end
            until_stopped(show.serve(listener, ready))


def _listen(host: str, port: int | None) -> socket.socket:
    import socket

    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, OverflowError, TypeError) as error:
        if port is None:
            return _listen(host, 0)
        reason = str(getattr(error, "strerror", error)).split(" (while")[0].lower().rstrip(".")
        cause = f"the panel cannot listen on {host}, port {port}: {reason}"
        raise InputError(cause, "Choose another --port or --host.") from None


def _open(address: str) -> None:
    """Open a browser only for a person at a desktop: elsewhere a text browser might take over."""
    import threading
    import webbrowser

    desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if desktop and sys.stdout.isatty():
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
