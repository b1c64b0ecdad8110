"""Runs a scenario: checks the options, chooses the transport, and writes the log."""

from __future__ import annotations

import asyncio
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ...broker.kernel.memory import Sink, run_in_memory
from ...broker.kernel.pace import run_paced
from ...broker.kernel.scheduler import Scheduler
from ...files.atomic_write import replacing, warn_of_drafts
from ...files.log import Header
from ...schemas.defaults import DEFAULT_RUN, PATIENCE_S
from ...schemas.envelope import Envelope, log_lines
from ...schemas.errors import InputError
from ...schemas.live import check_patience, check_speed, prefix_for
from ...schemas.scenario import Scenario
from ...schemas.units import ms
from ..plan.build import Plan, make_plan
from .fingerprint import fingerprint, version
from .placement import MOST_WORKERS
from .recorder import Recorder, Summary
from .registry import make_agents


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
    broker: str | None = None,
    workers: int | None = None,
    speed: float | None = None,
    name: str | None = None,
    remote: Sequence[str] = (),
    patience: float = PATIENCE_S,
) -> Result:
    """Run a scenario to its end, with the options of `play`. Raises `InputError` or `RunError`."""
    events: list[dict[str, Any]] = []

    def keep(envelopes: Sequence[Envelope]) -> None:
        events.extend(map(json.loads, log_lines(envelopes).split("\n")[:-1]))

    playing = play(
        make_plan(scenario),
        seed=seed,
        log=None if log is None else Path(log),
        watchers=[keep] if keep_events else [],
        broker=broker,
        workers=workers,
        speed=speed,
        name=name,
        remote=remote,
        patience=patience,
    )
    return Result(asyncio.run(playing), events)


async def play(
    plan: Plan,
    *,
    seed: int | None = None,
    log: Path | None = None,
    watchers: Iterable[Sink] = (),
    broker: str | None = None,
    workers: int | None = None,
    speed: float | None = None,
    name: str | None = None,
    remote: Sequence[str] = (),
    patience: float = PATIENCE_S,
) -> Summary:
    """Run a plan, showing its messages to `watchers` as it goes. It may be cancelled.

    `broker` is a URL or `embedded`; without one the run is in memory, unless it has `workers`,
    which are child processes. Each of `remote` keeps agents for a `trolleywire worker` to take.
    `speed` is simulated seconds per second, and `name` is the run's level in its topics. A lost
    worker or broker is waited for during `patience` seconds.
    """
    _check(broker, workers, remote, patience)
    check_speed(speed)
    prefix_for(name := DEFAULT_RUN if name is None else name)
    if seed is not None:
        plan = plan._replace(scenario=plan.scenario.model_copy(update={"seed": seed}))
    scenario = plan.scenario
    with _logging(log, plan) as write:
        recorder = Recorder(plan, write)
        sinks: list[Sink] = [recorder, *watchers]

        def record(envelopes: Sequence[Envelope]) -> None:
            for sink in sinks:
                sink(envelopes)

        if broker is not None or workers:
            from .distributed import run_on_broker

            await run_on_broker(
                plan,
                record,
                lambda: recorder.summary()["digest"],
                broker="embedded" if broker is None else broker,
                name=name,
                workers=workers or 0,
                remote=remote,
                speed=speed,
                patience=patience,
            )
        elif speed:
            await run_paced(
                Scheduler(make_agents(plan), scenario.seed), ms(scenario.duration), record, speed
            )
        else:
            await run_in_memory(
                Scheduler(make_agents(plan), scenario.seed), ms(scenario.duration), record
            )
    return recorder.summary()


def _check(broker: str | None, workers: int | None, remote: Sequence[str], patience: float) -> None:
    if not 0 <= (workers or 0) <= MOST_WORKERS:
        raise InputError(f"there cannot be {workers} workers", f"Give 1 to {MOST_WORKERS}.")
    if remote and broker in (None, "embedded"):
        remedy = "Add --broker mqtt://host:port, and give the workers the same."
        raise InputError("remote workers need a broker that they can reach", remedy)
    check_patience(patience)


@contextmanager
def _logging(path: Path | None, plan: Plan) -> Iterator[Callable[[str], object] | None]:
    """A run that is cut short, by whatever cause, leaves its log so far.

    One that never began, or whose log could not be written, leaves the old file.
    """
    if path is None:
        yield None
        return
    began, unwritable, cut_short = False, False, None

    def write(text: str) -> None:
        nonlocal began, unwritable
        began = True
        try:
            stream.write(text)
            stream.flush()  # so that the draft of a killed run is a log up to that moment
        except InputError:
            unwritable = True
            raise

    header = Header(
        version=version(),
        fingerprint=fingerprint(),
        seed=plan.scenario.seed,
        scenario=plan.scenario,
        layout=plan.layout,
    )
    warn_of_drafts(path)
    with replacing(path) as stream:
        stream.write(header.line())
        try:
            yield write
        except BaseException as error:
            if not began or unwritable:
                raise
            cut_short = error
    if cut_short:
        raise cut_short
