"""The demo: one run after another on a broker, and the live page that watches them."""

from __future__ import annotations

import asyncio
import socket
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Any, NamedTuple

from ..broker.mqtt.client import Client
from ..broker.sync import run_name
from ..broker.tasks import cancel_all
from ..panel.live.feed import Feed
from ..panel.live.server import make_app, serving
from ..schemas.envelope import Envelope
from ..schemas.errors import unknown
from ..simulation.loading.scenario import bundled_scenarios, load_plan
from ..simulation.plan.build import Plan
from ..simulation.runtime.placement import place
from ..simulation.runtime.registry import make_agents
from ..simulation.runtime.run import play

LONG_RUN_S = 2 * 3600
FAST_FORWARD = 500.0
"""The pace until a long run opens. Flat out, the page would be kept waiting for its files."""
LEAD_S = 300
"""A run that is opened part-way through ends its fast-forward this long before its first event."""


class Options(NamedTuple):
    """The options of `trolleywire demo` that apply to each run."""

    broker: str
    name: str
    speed: float
    workers: int | None
    remote: Sequence[str]
    patience: float
    seed: int | None
    skip: bool
    hosts: Sequence[str]


def opening(plan: Plan) -> float:
    """Seconds into a long run at which half its trams have set out. No scripted event is missed."""
    layout, scenario = plan.layout, plan.scenario
    firsts = sorted(layout.trips[tram.trips[0]].depart for tram in layout.trams.values())
    if layout.duration < LONG_RUN_S or not firsts:
        return 0.0
    events = (scenario.tick(event.at) / 1000 - LEAD_S for event in scenario.events)
    return max(0.0, min(firsts[(len(firsts) - 1) // 2], layout.duration / 10, *events))


class Demo:
    """Plays a scenario, and then whichever is chosen on the page, until it is cancelled."""

    def __init__(self, source: str, plan: Plan, options: Options) -> None:
        self._options = options
        self._current = Path(source).name
        self._plan = plan
        self._sources = {name: str(path) for name, path in bundled_scenarios().items()}
        self._sources[self._current] = source
        self._chosen = asyncio.Event()
        self._choosing = asyncio.Lock()

    def listing(self) -> dict[str, Any]:
        description = self._plan.scenario.description
        return {
            "names": sorted(self._sources),
            "current": self._current,
            "description": description,
        }

    async def choose(self, name: str) -> None:
        if name not in self._sources:
            raise unknown("scenario", name, self._sources)
        async with self._choosing:  # else a large scenario could displace one chosen after it
            plan = await asyncio.to_thread(load_plan, self._sources[name])
        if remote := self._options.remote:  # refuse it now if it has no work for one of them
            place((agent.name for agent in make_agents(plan)), plan.layout, 1, remote)
        self._current, self._plan = name, plan
        self._chosen.set()

    async def serve(self, listener: socket.socket, ready: Callable[[str], None]) -> None:
        """`ready` is told the broker's address. Raises `InputError` or `RunError` if a run does."""
        async with AsyncExitStack() as stack:
            url = self._options.broker
            if url == "embedded":
                from ..broker.mqtt.embedded import embedded_broker

                url = await stack.enter_async_context(embedded_broker())
                # Its own process can make it look slow, and it has no setting to put right.
                run_name.logger.addFilter(lambda record: record.pathname != run_name.__file__)
            client = await stack.enter_async_context(Client(url))
            feed = Feed(client, self._options.name)
            app = make_app(feed, self, self._options.hosts)
            await stack.enter_async_context(serving(feed, app, listener))
            ready(str(client.address))
            while True:
                await self._show(url, feed)

    async def _show(self, url: str, feed: Feed) -> None:
        """Play the present scenario, and return when another has been chosen."""
        options = self._options
        opens = opening(self._plan) if options.skip and options.speed < FAST_FORWARD else 0
        opened = asyncio.Event()

        def notice(envelopes: Sequence[Envelope]) -> None:
            if opens and envelopes and envelopes[-1].t >= opens * 1000:
                opened.set()

        async def settle() -> None:
            await opened.wait()
            while feed.clock and feed.clock.speed == FAST_FORWARD and not feed.clock.over:
                await feed.command({"do": "pace", "speed": options.speed})
                await asyncio.sleep(0.2)

        self._chosen.clear()
        playing = asyncio.create_task(
            play(
                self._plan,
                seed=options.seed,
                watchers=[notice],
                broker=url,
                workers=options.workers,
                speed=FAST_FORWARD if opens else options.speed,
                name=options.name,
                remote=options.remote,
                patience=options.patience,
            )
        )
        settling, chosen = asyncio.create_task(settle()), asyncio.create_task(self._chosen.wait())
        try:
            await asyncio.wait([playing, chosen], return_when=asyncio.FIRST_COMPLETED)
            if playing.done():
                playing.result()
                await chosen
        finally:
            await cancel_all([playing, settling, chosen])
