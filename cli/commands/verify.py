"""`trolleywire verify` searches every state of a signalling system."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from ...schemas.errors import InputError
from .. import completion
from ..options import Jobs, assignments
from ..progress import progress_bar


def verify(
    system: Annotated[
        str,
        typer.Argument(
            metavar="SYSTEM",
            help="A bundled system, or a netlist file.",
            autocompletion=completion.system,
        ),
    ],
    out: Annotated[Path, typer.Option(help="Where counterexamples go.")] = Path("counterexamples"),
    trams: Annotated[int, typer.Option(min=2, max=40, help="How many may come, in all.")] = 3,
    faults: Annotated[int, typer.Option(min=0, max=2, help="How many faults together.")] = 1,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="FAULT", help="Try only this fault or kind of fault. Repeatable."),
    ] = None,
    value: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Replace one of the netlist's values. Repeatable."),
    ] = None,
    length: Annotated[str, typer.Option(help="Of each signalled section.")] = "600 m",
    hands: Annotated[
        Literal["method", "any"],
        typer.Option(help="Signalmen follow their method, or any hand does what the locks allow."),
    ] = "method",
    margin: Annotated[
        str | None,
        typer.Option(metavar="30%", help="Also try each assumed value this much higher and lower."),
    ] = None,
    every_order: Annotated[
        bool, typer.Option("--every-order", help="Of relays under faults, even on a railway.")
    ] = False,
    max_states: Annotated[int, typer.Option(min=1, help="Cut a search short here.")] = 1_000_000,
    jobs: Jobs = None,
    json: Annotated[bool, typer.Option("--json", help="Print only the result, as JSON.")] = False,
) -> None:
    """Explore every state of a system, with each fault."""
    import gc
    from json import dumps

    from ...schemas.units import LENGTH
    from ...studies.processes import cores
    from ...studies.verify import run as study
    from ...studies.verify.cases import Bounds
    from ...studies.verify.report import failure_modes

    try:
        metres = LENGTH.parse(length)
    except ValueError as error:
        raise InputError(f"--length: {error}.") from None
    gc.disable()
    with progress_bar("cases") as progress:
        result = study.verify(
            system,
            out,
            Bounds(trams, faults, max_states, metres, every_order, hands),
            values=assignments("--value", value or (), "lock_picks_in='40 ms'"),
            only=only or (),
            margin=None if margin is None else _share(margin),
            jobs=jobs or cores(),
            progress=progress,
        )
    print(dumps(result.as_json()) if json else failure_modes(result))


def _share(margin: str) -> float:
    found = re.fullmatch(r"\s*±?\s*(\d+(?:[.,]\d+)?)\s*%\s*", margin)
    share = float(found[1].replace(",", ".")) / 100 if found else 0
    if not 0 < share < 1:
        cause = f"--margin: '{margin}' is not a percentage between 0 and 100"
        raise InputError(cause, "Write it like 30%.")
    return share
