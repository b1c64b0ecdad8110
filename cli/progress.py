"""Shows on standard error how far a long study has got."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(noun: str, *, logged: bool = False) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. Elsewhere, if `logged`, a line for each tenth of the work.

    The total may change as the work goes on.
    """
    if not sys.stderr.isatty():
        told = -1, -1

        def tell(done: int, total: int) -> None:
            nonlocal told
            if logged and (done != told[0] or done == total) and done * 10 // total != told[1]:
                told = done, done * 10 // total
                say(f"{done} of {total} {noun}")

        yield tell
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # It is drawn only when told to: a thread that draws would be unsafe as workers are forked.
    parts = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*parts, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(noun, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=True)
