"""Hosts agents in one process and takes them through simulated time, an instant at a time."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterable
from heapq import heappop
from operator import attrgetter
from typing import TypeVar

from ...schemas.envelope import Envelope
from ...schemas.errors import RunError
from .agent import NEVER, Agent, Inbox
from .router import Router

T = TypeVar("T")

_by_rank = attrgetter("_rank")


class Host:
    """Some or all of a run's agents, each in its own task.

    A transport calls `start`, then `step` for each instant that has an alarm or mail, and carries
    what each returns to every host of the run for the next millisecond. All mail of an instant is
    routed before any agent runs, so nothing depends on which agents share a host.
    """

    def __init__(self, agents: Iterable[Agent], seed: int) -> None:
        self.seed = seed
        self.agents = sorted(agents, key=attrgetter("name"))
        self.router: Router[Agent] = Router()
        self.outbox: list[Envelope] = []
        self.alarms: list[tuple[int, int]] = []
        self._tasks: list[asyncio.Task[None]] = []
        self._failure: tuple[Agent, Exception] | None = None

    async def start(self) -> list[Envelope]:
        """Run instant 0. Returns what was sent, in order of sender and sequence number."""
        for rank, agent in enumerate(self.agents):
            agent._host, agent._rank, agent._inbox = self, rank, Inbox()
            self._tasks.append(asyncio.create_task(self._live(agent), name=agent.name))
        await asyncio.sleep(0)
        self._check()
        sent, self.outbox = self.outbox, []
        return sent

    def next_alarm(self) -> int:
        """The earliest time at which an agent here has asked to wake, or `NEVER`."""
        alarms = self.alarms
        while alarms:
            time, rank = alarms[0]
            if self.agents[rank]._alarm == time:
                return time
            heappop(alarms)
        return NEVER

    def step(self, now: int, mail: Iterable[Envelope]) -> list[Envelope]:
        """Deliver what was sent at `now - 1`, ring alarms, and return what is sent at `now`.

        `mail` and the result are in order of sender and sequence number. This resumes tasks
        directly, so it must be called from a callback and not from a task: see `outside_tasks`.
        """
        router, routes, alarms = self.router, self.router.routes, self.alarms
        woken: list[Agent] = []
        for envelope in mail:
            _, sender, _, topic, message = envelope
            route = routes.get(topic) or router.route(topic)
            for channel in route:
                for agent in channel.subscribers:
                    if agent.name == sender:
                        continue
                    inbox = agent._inbox.mail
                    if not agent._woken:
                        agent._woken = True
                        woken.append(agent)
                    elif inbox[-1] is envelope:  # two of its filters overlap
                        continue
                    inbox.append(envelope)
            if message.remembered:
                router.remember(envelope, route)
        while alarms and alarms[0][0] <= now:
            time, rank = heappop(alarms)
            agent = self.agents[rank]
            if agent._alarm == time and not agent._woken:
                agent._woken = True
                woken.append(agent)
        if len(woken) > 1:
            woken.sort(key=_by_rank)
        for agent in woken:
            agent._woken = False
            agent.now = now
            waiting = agent._inbox
            waiting.resume(waiting)
        if self._failure:
            self._check()
        sent, self.outbox = self.outbox, []
        return sent

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        if self._tasks:
            await asyncio.wait(self._tasks)

    async def _live(self, agent: Agent) -> None:
        try:
            await agent.run()
        except Exception as error:
            self._failure = self._failure or (agent, error)
        while True:  # mail may still come for an agent that has finished
            await agent.wait()

    def _check(self) -> None:
        if self._failure:
            agent, error = self._failure
            cause = f"{type(error).__name__}: {error}"
            raise RunError(f"agent {agent.name} failed at {agent.now / 1000} s: {cause}") from error


async def outside_tasks(work: Callable[[], T]) -> T:
    """Run `work` as a callback of the event loop, where it may call `Host.step`."""
    loop = asyncio.get_running_loop()
    done: asyncio.Future[T] = loop.create_future()

    def call() -> None:
        # Ctrl-C can cancel `done` at any moment, the middle of the work included.
        try:
            result = work()
        except Exception as error:
            if not done.cancelled():
                done.set_exception(error)
        else:
            if not done.cancelled():
                done.set_result(result)

    handle = loop.call_soon(call)
    try:
        return await done
    finally:
        handle.cancel()
