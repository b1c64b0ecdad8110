"""Ends asyncio tasks without losing a cancellation of the task that ends them."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence


async def cancel_all(tasks: Sequence[asyncio.Task[object]]) -> None:
    """Cancel tasks and wait for them. Raises the first exception that any of them raised.

    Suppressing `CancelledError` round `await task` would also suppress the caller's own.
    """
    for task in tasks:
        task.cancel()
    for outcome in await asyncio.gather(*tasks, return_exceptions=True):
        if isinstance(outcome, Exception):
            raise outcome
