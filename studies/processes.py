"""Worker processes on this machine, which end when their parent does."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

from ..schemas.errors import RunError

MOST_ON_WINDOWS = 61
"""A pool there can wait for no more processes than this."""


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(
    jobs: int, prepare: Callable[..., None] | None = None, arguments: tuple[Any, ...] = ()
) -> Iterator[ProcessPoolExecutor]:
    """A pool that abandons its work if the block ends early, as on Ctrl-C."""
    if sys.platform == "win32":
        jobs = min(jobs, MOST_ON_WINDOWS)
    watched, held = multiprocessing.Pipe(duplex=False)
    pool = ProcessPoolExecutor(
        jobs, initializer=_begin, initargs=(watched, held, prepare, arguments)
    )
    try:
        yield pool
        pool.shutdown()
    except BrokenProcessPool:
        raise RunError("a worker process died. If memory ran out, give fewer --jobs") from None
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        watched.close()


def _begin(
    watched: Connection,
    held: Connection,
    prepare: Callable[..., None] | None,
    arguments: tuple[Any, ...],
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C does
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a fork has the parent's handler
    held.close()
    threading.Thread(target=_end_with_parent, args=(watched,), daemon=True).start()
    if prepare:
        prepare(*arguments)


def _end_with_parent(watched: Connection) -> None:
    """The pipe closes when the parent lets go of it, even by being killed."""
    try:
        watched.poll(None)
    finally:
        os._exit(1)
