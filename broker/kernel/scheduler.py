"""Takes the agents of one process through simulated time, an instant at a time."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterable
from heapq import heappop
from operator import attrgetter
from typing import NoReturn, TypeVar

from ...schemas.envelope import Envelope
from ...schemas.errors import RunError
from .agent import NEVER, Agent, Environment
from .inbox import Inbox
from .router import Router

T = TypeVar("T")

_by_rank = attrgetter("_rank")


class Scheduler:
    """Runs some or all of a run's agents. It owns their tasks, alarms and subscriptions.

    A transport calls `start`, then `step` for each instant that has an alarm or mail, and at last
    `close`. It carries what each call returns to every scheduler of the run, for the next
    millisecond. All mail of an instant is routed before any agent runs, so nothing depends on
    which agents share a scheduler.

    Each task runs in its own `contextvars` context. If an agent raises an exception, or awaits
    anything but its inbox, `start` or `step` raises `RunError`. Only `close` may follow that.
    """

    def __init__(
        self, agents: Iterable[Agent], seed: int, router: Router[Agent] | None = None
    ) -> None:
        self._agents = sorted(agents, key=attrgetter("name"))
        self._environment = Environment(seed, router or Router())
        self._tasks: list[asyncio.Task[None]] = []

    async def start(self) -> list[Envelope]:
        """Run instant 0. Returns what was sent, in order of sender and sequence number."""
        environment = self._environment
        for rank, agent in enumerate(self._agents):
            agent._environment, agent._rank, agent._inbox = environment, rank, Inbox()
            self._tasks.append(asyncio.create_task(_run_agent(agent), name=agent.name))
        await asyncio.sleep(0)  # each task takes exactly one step before this one goes on
        for agent in self._agents:
            if agent._inbox._asyncio_future_blocking is None:
                self._fail(agent)
        sent, environment.outbox = environment.outbox, []
        return sent

    def next_alarm(self) -> int:
        """The earliest time at which an agent here has asked to wake, or `NEVER`."""
        alarms = self._environment.alarms
        while alarms:
            time, rank = alarms[0]
            if self._agents[rank]._alarm == time:
                return time
            heappop(alarms)
        return NEVER

    def step(self, now: int, mail: Iterable[Envelope]) -> list[Envelope]:
        """Deliver what was sent at `now - 1`, ring alarms, and return what is sent at `now`.

        `mail` and the result are in order of sender and sequence number. This resumes tasks
        directly, so it must be called from a callback and not from a task: see `outside_tasks`.
        """
        environment = self._environment
        router, alarms = environment.router, environment.alarms
        routes = router.routes
        woken: list[Agent] = []
        for envelope in mail:
            _, sender, _, topic, message = envelope
            route = routes.get(topic) or router.route(topic)
            for channel in route:
                for agent in channel.subscribers:
                    if agent.name == sender:
                        continue
                    unread = agent._inbox.mail
                    if not agent._woken:
                        agent._woken = True
                        woken.append(agent)
                    elif unread[-1] is envelope:  # two of its filters overlap
                        continue
                    unread.append(envelope)
            if message.remembered:
                router.remember(envelope, route)
        while alarms and alarms[0][0] <= now:
            time, rank = heappop(alarms)
            agent = self._agents[rank]
            if agent._alarm == time and not agent._woken:
                agent._woken = True
                woken.append(agent)
        if len(woken) > 1:
            woken.sort(key=_by_rank)
        for agent in woken:
            agent._woken = False
            agent.now = now
            inbox = agent._inbox
            inbox.context.run(inbox.resume, inbox)
            if inbox._asyncio_future_blocking is None:
                self._fail(agent)
        sent, environment.outbox = environment.outbox, []
        return sent

    async def close(self) -> None:
        """End every task. One that waits again as it is being cancelled is cancelled again."""
        while [task for task in self._tasks if task.cancel()]:  # noqa: ASYNC110
            await asyncio.sleep(0)
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def _fail(self, agent: Agent) -> NoReturn:
        """Raise the error for an agent whose task has run, and is not waiting on its inbox."""
        task, error = self._tasks[agent._rank], None
        if not task.done():
            cause = "it awaited something other than its inbox. An agent may await only `wait`."
        elif task.cancelled():
            cause = "its task was cancelled"
        else:
            error = task.exception()
            cause = f"{type(error).__name__}: {error}"
        raise RunError(f"agent {agent.name} failed at {agent.now / 1000} s: {cause}") from error


async def _run_agent(agent: Agent) -> None:
    await agent.run()
    while True:  # mail may still come for an agent that has finished
        await agent.wait()


async def outside_tasks(work: Callable[[], T]) -> T:
    """Run `work` as a callback of the event loop, where it may call `Scheduler.step`."""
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
