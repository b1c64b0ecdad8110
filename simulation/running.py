"""Runs a scenario."""

from __future__ import annotations

import asyncio
import json
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..broker.host import Host
from ..broker.memory import Sink, run_in_memory
from ..schemas.envelope import Envelope, log_lines
from ..schemas.errors import InputError
from ..schemas.log import Header
from ..schemas.scenario import Scenario
from ..schemas.units import ms
from .cast import cast
from .planning import Plan, make_plan
from .recorder import Recorder, Summary


class Result(NamedTuple):
    summary: Summary
    events: list[dict[str, Any]]
    """The lines of the log after its first: each has `t`, `topic` and `payload`."""


def run(
    scenario: Scenario,
    *,
    seed: int | None = None,
    log: str | PathLike[str] | None = None,
    keep_events: bool = True,
) -> Result:
    """Run a scenario to its end. Raises `InputError` or `RunError`."""
    events: list[dict[str, Any]] = []

    def keep(envelopes: Sequence[Envelope]) -> None:
        events.extend(map(json.loads, log_lines(envelopes).split("\n")[:-1]))

    playing = play(
        make_plan(scenario),
        seed=seed,
        log=None if log is None else Path(log),
        watchers=[keep] if keep_events else [],
    )
    return Result(asyncio.run(playing), events)


async def play(
    plan: Plan, *, seed: int | None = None, log: Path | None = None, watchers: Iterable[Sink] = ()
) -> Summary:
    """Run a plan, showing its messages to `watchers` as it goes."""
    if seed is not None:
        plan = plan._replace(scenario=plan.scenario.model_copy(update={"seed": seed}))
    scenario = plan.scenario
    with ExitStack() as stack:
        write = None
        if log is not None:
            try:
                write = stack.enter_context(log.open("w", encoding="utf-8", newline="\n")).write
            except OSError as error:
                raise InputError(f"cannot be written: {error.strerror}", file=str(log)) from error
            write(Header(seed=scenario.seed, scenario=scenario, layout=plan.layout).line())
        recorder = Recorder(plan, write)
        sinks: list[Sink] = [recorder, *watchers]

        def record(envelopes: Sequence[Envelope]) -> None:
            for sink in sinks:
                sink(envelopes)

        await run_in_memory(Host(cast(plan), scenario.seed), ms(scenario.duration), record)
    return recorder.summary()
