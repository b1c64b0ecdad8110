"""Runs a plan on a broker: its coordinator here, and its agents here or in other processes."""

from __future__ import annotations

import asyncio
import json
import logging
import subprocess
import sys
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import NamedTuple

from ...broker.kernel.agent import Agent
from ...broker.kernel.memory import Sink
from ...broker.kernel.scheduler import Scheduler
from ...broker.kernel.stepper import Stepper
from ...broker.mqtt.client import Client
from ...broker.sync.coordinator import Coordinator, RunSpec
from ...broker.sync.run_name import claim, new_id
from ...broker.sync.slots import Slot
from ...broker.sync.source import Source
from ...broker.sync.spool import temporary_spool
from ...broker.tasks import cancel_all
from ...schemas.defaults import PATIENCE_S
from ...schemas.errors import RunError
from ...schemas.live import prefix_for
from ..plan.build import Plan
from . import worker_process as worker
from .placement import WATCHERS, place
from .registry import make_agents

MOST_RESTARTS = 5

logger = logging.getLogger("trolleywire")


class ClaimedName(NamedTuple):
    """A connection to a broker, and the topic prefix that one run has claimed there."""

    url: str
    client: Client
    prefix: str
    id: str

    async def coordinate(self, spec: RunSpec, source: Source, sink: Sink) -> None:
        with temporary_spool() as spool:
            await Coordinator(self.client, self.prefix, spec, source, spool, sink).coordinate()


@asynccontextmanager
async def claimed_name(
    broker: str, name: str, patience: float = PATIENCE_S
) -> AsyncIterator[ClaimedName]:
    """Connect and claim a run's name. `broker` is a URL, or `embedded` to start one here."""
    prefix, run_id = prefix_for(name), new_id()
    async with AsyncExitStack() as stack:
        url = broker
        if broker == "embedded":
            from ...broker.mqtt.embedded import embedded_broker

            url = await stack.enter_async_context(embedded_broker())
            logger.info("the run is on %s, under %s", url, prefix)
        client = await stack.enter_async_context(Client(url))
        if broker == "embedded":
            await client.subscribe(prefix + "#")
        else:
            await claim(client, prefix, run_id, patience)
        yield ClaimedName(url, client, prefix, run_id)


async def run_on_broker(
    plan: Plan,
    sink: Sink,
    digest: Callable[[], str],
    *,
    broker: str,
    name: str,
    workers: int,
    remote: Sequence[str],
    speed: float | None,
    patience: float,
) -> None:
    """With no `workers`, the agents that no remote worker takes stay in this process."""
    agents = {agent.name: agent for agent in make_agents(plan)}
    shares = place(agents, plan.layout, workers or 1, remote)
    if not workers and not shares["1"]:
        del shares["1"]
    slots = [Slot(share, remote=share in remote) for share in shares]
    placement = {name: slot for slot, share in enumerate(shares.values(), 1) for name in share}
    watchers = Scheduler([agents[name] for name in WATCHERS], plan.scenario.seed)
    async with claimed_name(broker, name, patience) as claimed, AsyncExitStack() as stack:
        spec = RunSpec(
            id=claimed.id,
            scenario=plan.scenario,
            layout=plan.layout,
            fingerprint=worker.plan_fingerprint(plan),
            digest=digest,
            slots=slots,
            placement=placement,
            check=plan.targets.resolve,
            speed=speed,
            patience=patience,
        )
        stepper = Stepper(watchers)
        stack.push_async_callback(watchers.close)
        await stepper.start()
        local_workers = [
            asyncio.create_task(
                _keep_child(slot, claimed.url, name, patience)
                if workers
                else _work_here([agents[name] for name in shares[slot.name]], claimed.url, name)
            )
            for slot in slots
            if not slot.remote
        ]
        stack.push_async_callback(cancel_all, local_workers)
        await claimed.coordinate(spec, stepper, sink)
        # After an outage they may still be giving the broker its retained messages.
        if local_workers:
            await asyncio.wait(local_workers, timeout=3)


async def _work_here(agents: list[Agent], url: str, name: str) -> None:
    with suppress(RunError):  # the coordinator is told, or notices
        await worker.work(
            url, name, wants="1", patience=float("inf"), patient=True, agents_for=lambda _: agents
        )


async def _keep_child(slot: Slot, url: str, name: str, patience: float) -> None:
    """Keep a process in a slot, replacing one that dies."""
    settings = json.dumps({"url": url, "name": name, "wants": slot.name, "patience": patience})
    deaths = 0
    while deaths <= MOST_RESTARTS:
        # In a session (on Windows, a group) of its own, the child gets no Ctrl-C but is ended by us.
        child = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", worker.__name__),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert child.stdin
        try:
            child.stdin.write(settings.encode() + b"\n")
            status = await child.wait()
        finally:
            child.stdin.close()
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()
        if status == 0:
            return
        slot.token = None
        if status == worker.GAVE_UP:
            await asyncio.sleep(1)
        else:
            deaths += 1
            logger.warning("worker %s died with status %d", slot.name, status)
