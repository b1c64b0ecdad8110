"""Hosts some of a run's agents. Run as a module, it is a child process of `run --workers`."""

from __future__ import annotations

import asyncio
import gc
import json
import logging
import os
import sys
import threading
from collections.abc import Callable
from math import inf

from ...broker.kernel.agent import Agent
from ...broker.mqtt.client import Client
from ...broker.sync.worker import Worker
from ...schemas.errors import InputError, RunError
from ...schemas.live import prefix_for
from ...schemas.sync import Welcome
from ..plan.build import Plan, make_plan
from .fingerprint import fingerprint
from .registry import make_agents

GAVE_UP = 3

logger = logging.getLogger("trolleywire")


def plan_fingerprint(plan: Plan) -> str:
    """Differs between hosts that have other code, or that work out another layout with it."""
    return fingerprint(plan.layout.model_dump_json())


def _agents_for(welcome: Welcome) -> list[Agent]:
    try:
        plan = make_plan(welcome.scenario)
    except InputError:
        plan = None
    if plan is None or plan_fingerprint(plan) != welcome.fingerprint:
        raise RunError(
            "Trolleywire is not the same as the run's. Install one version on every host."
        )
    agents = [agent for agent in make_agents(plan) if welcome.slots.get(agent.name) == welcome.slot]
    slot, many = welcome.names[welcome.slot], f"{len(agents)} agent" + "s" * (len(agents) != 1)
    logger.info("joined '%s' as worker %s, with %s", plan.layout.name, slot, many)
    return agents


async def work(
    url: str,
    name: str,
    *,
    wants: str | None,
    patience: float,
    stay: bool = False,
    patient: bool = False,
    agents_for: Callable[[Welcome], list[Agent]] = _agents_for,
    alive: Callable[[], None] | None = None,
) -> None:
    """Serve one run, or if it is to `stay`, every run of that name that comes.

    `patience` is for finding a slot in a run. After that the run's own applies. A `patient`
    worker waits for a broker that is not there at first.
    """
    prefix = prefix_for(name)
    async with Client(url, patient=patient) as client:
        if not stay:
            await Worker(
                client, prefix, agents_for, wants=wants, patience=patience, alive=alive
            ).serve()
        while stay:
            try:
                await Worker(
                    client, prefix, agents_for, wants=wants, patience=inf, alive=alive
                ).serve()
            except RunError as error:
                logger.warning("%s", error)
                await asyncio.sleep(1)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _main() -> None:
    """The settings come on standard input, since a command line would show the password to all."""
    settings = json.loads(sys.stdin.readline() or "null")
    if settings:
        gc.set_threshold(100_000)  # as in memory: a run makes many tuples and hardly any cycles
        threading.Thread(target=_exit_with_parent, daemon=True).start()
        try:
            asyncio.run(work(**settings))
        except RunError:  # the parent is told or notices, and tells the user
            sys.exit(GAVE_UP)


if __name__ == "__main__":
    _main()
