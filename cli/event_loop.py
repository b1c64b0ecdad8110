"""Runs a command's coroutine, so that a signal lets it clean up."""

from __future__ import annotations

from collections.abc import Coroutine
from typing import Any, TypeVar

T = TypeVar("T")


def until_stopped(work: Coroutine[Any, Any, T]) -> T:
    """Run `work`, with its notices on standard error. Ctrl-C has it clean up first."""
    import asyncio
    import logging

    logger = logging.getLogger("trolleywire")
    logger.setLevel(logging.INFO)
    logger.handlers = [logging.StreamHandler()]
    return asyncio.run(work)
