"""Hands a campaign's runs to local processes or to a Dask cluster, and collects them."""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from ...schemas.errors import InputError, RunError
from ..processes import local_pool
from .trial import Outcome, Trial, carry_out

CONNECT_S = 10
IDLE_S = 5.0
"""How often a campaign that hears of no finished run looks at its cluster."""

Outcomes = Generator[Outcome, None, None]


class TrialFailed(RunError):
    def __init__(self, trial: Trial, error: BaseException) -> None:
        super().__init__(str(error) or type(error).__name__)
        self.trial = trial


def locally(trials: Iterable[Trial], jobs: int) -> Outcomes:
    with local_pool(jobs) as pool:
        yield from _pump(trials, pool.submit, lambda: 2 * jobs, lambda: None)


def on_dask(trials: Iterable[Trial], address: str, say: Callable[[str], None]) -> Outcomes:
    """The scheduler gives the runs of a worker that dies to the others."""
    try:
        from distributed import Client
    except ImportError:
        remedy = "Install it with: pip install 'trolleywire[dask]'."
        raise InputError("--scheduler needs Dask", remedy) from None
    for name in ("distributed", "distributed.client"):  # failures are reported below, in a line
        logging.getLogger(name).setLevel(logging.CRITICAL)
    connect: Any = Client
    try:
        client = connect(address, timeout=CONNECT_S, set_as_default=False)
    except (ValueError, TypeError) as error:
        remedy = "Write it like tcp://127.0.0.1:8786."
        raise InputError(f"'{address}' is not a scheduler's address: {error}", remedy) from None
    except (OSError, RuntimeError):
        cause = f"no Dask scheduler answers at {address}"
        raise RunError(
            f"{cause}. Start one with `dask scheduler`, or leave out --scheduler"
        ) from None
    lost = RunError(f"the Dask scheduler at {address} was lost. Give the command again to resume")
    threads, warned = 0, False

    def look() -> None:
        nonlocal threads, warned
        if client.status != "running":
            raise lost
        threads = sum(client.nthreads().values())
        if not threads and not warned:
            say(f"The scheduler has no workers. Waiting for one: dask worker {address}")
        warned = not threads

    def submit(function: Callable[[Trial], Outcome], trial: Trial) -> Any:
        if client.status != "running":
            raise lost
        return client.submit(function, trial, pure=False)

    try:
        look()
        yield from _pump(trials, submit, lambda: 16 + 4 * threads, look)
    except (OSError, CancelledError):
        raise lost from None
    finally:
        client.close(timeout=CONNECT_S)


def _pump(
    trials: Iterable[Trial],
    submit: Callable[..., Any],
    window: Callable[[], int],
    idle: Callable[[], None],
) -> Outcomes:
    """Keep a window of runs under way, and yield each as it finishes."""
    waiting, running, finished = iter(trials), dict[Any, Trial](), SimpleQueue[Any]()
    while True:
        for trial in islice(waiting, max(0, window() - len(running))):
            running[future := submit(carry_out, trial)] = trial
            future.add_done_callback(finished.put)
        if not running:
            return
        try:
            future = finished.get(timeout=IDLE_S)
        except Empty:
            idle()
            continue
        trial = running.pop(future)
        try:
            outcome = future.result()
        except (BrokenProcessPool, CancelledError, OSError):
            raise  # no fault of this run
        except Exception as error:
            raise TrialFailed(trial, error) from error
        yield outcome
