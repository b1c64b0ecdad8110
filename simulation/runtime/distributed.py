"""Runs a plan on a broker: its conductor here, and its agents here or in other processes."""

from __future__ import annotations

import asyncio
import json
import logging
import sys
import tempfile
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import NamedTuple

from ...broker.kernel.agent import Agent
from ...broker.kernel.memory import Sink
from ...broker.kernel.scheduler import Host
from ...broker.mqtt.client import Client
from ...broker.sync.coordinator import Conductor, Score
from ...broker.sync.observers import Follower, Source
from ...broker.sync.run_name import claim, new_id
from ...broker.sync.slots import Seat
from ...broker.sync.spool import History
from ...schemas.errors import RunError
from ...schemas.live import prefix_for
from ..plan.build import Plan
from . import worker_process as worker
from .placement import WATCHERS, place
from .registry import cast

MOST_RESTARTS = 5

logger = logging.getLogger("trolleywire")


class Venue(NamedTuple):
    """A name on a broker, claimed for one run."""

    url: str
    client: Client
    prefix: str
    id: str

    async def conduct(self, score: Score, source: Source, sink: Sink) -> None:
        with tempfile.TemporaryFile() as spool:
            await Conductor(self.client, self.prefix, score, source, History(spool), sink).conduct()


@asynccontextmanager
async def venue(broker: str, name: str) -> AsyncIterator[Venue]:
    """`broker` is a URL, or `embedded`."""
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
            await claim(client, prefix, run_id)
        yield Venue(url, client, prefix, run_id)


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
    agents = {agent.name: agent for agent in cast(plan)}
    shares = place(agents, plan.layout, workers or 1, remote)
    if not workers and not shares["1"]:
        del shares["1"]
    seats = [Seat(share, remote=share in remote) for share in shares]
    placement = {name: seat for seat, share in enumerate(shares.values(), 1) for name in share}
    watchers = Host([agents[name] for name in WATCHERS], plan.scenario.seed)
    async with venue(broker, name) as here, AsyncExitStack() as stack:
        score = Score(
            id=here.id,
            scenario=plan.scenario,
            layout=plan.layout,
            fingerprint=worker.fingerprint(plan),
            digest=digest,
            seats=seats,
            placement=placement,
            check=plan.targets.resolve,
            speed=speed,
            patience=patience,
        )
        follower = Follower(watchers)
        stack.push_async_callback(watchers.close)
        await follower.start()
        crew = [
            asyncio.create_task(
                _keep_child(seat, here.url, name, patience)
                if workers
                else _work_here([agents[name] for name in shares[seat.name]], here.url, name)
            )
            for seat in seats
            if not seat.remote
        ]
        stack.push_async_callback(_dismiss, crew)
        await here.conduct(score, follower, sink)
        if crew:  # after an outage they may still be giving the broker its retained messages
            await asyncio.wait(crew, timeout=3)


async def _dismiss(crew: list[asyncio.Task[None]]) -> None:
    for task in crew:
        task.cancel()
    for outcome in await asyncio.gather(*crew, return_exceptions=True):
        if isinstance(outcome, Exception):
            raise outcome


async def _work_here(agents: list[Agent], url: str, name: str) -> None:
    with suppress(RunError):  # the conductor is told, or notices
        await worker.work(url, name, wants="1", patience=float("inf"), hire=lambda _: agents)


async def _keep_child(seat: Seat, url: str, name: str, patience: float) -> None:
    """Keep a process in a seat, replacing one that dies."""
    orders = json.dumps({"url": url, "name": name, "wants": seat.name, "patience": patience})
    deaths = 0
    while deaths <= MOST_RESTARTS:
        # In a session of its own, the child gets no Ctrl-C but is ended by us.
        child = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", worker.__name__),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.DEVNULL,
            start_new_session=True,
        )
        assert child.stdin
        try:
            child.stdin.write(orders.encode() + b"\n")
            status = await child.wait()
        finally:
            child.stdin.close()
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()
        if status == 0:
            return
        seat.token = None
        if status == worker.GAVE_UP:
            await asyncio.sleep(1)
        else:
            deaths += 1
            logger.warning("worker %s died with status %d", seat.name, status)
