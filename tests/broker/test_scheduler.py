"""The clock and the agents' tasks, with toy agents."""

import asyncio
import gc
from contextlib import suppress
from contextvars import ContextVar

import pytest

from trolleywire.agents.lineside.substation import Substation
from trolleywire.agents.monitor.agent import Monitor
from trolleywire.broker.kernel.agent import Agent
from trolleywire.broker.kernel.memory import run_in_memory
from trolleywire.broker.kernel.scheduler import Scheduler
from trolleywire.schemas.errors import RunError
from trolleywire.schemas.messages import Contact
from trolleywire.simulation.loading.scenario import load_plan
from trolleywire.simulation.runtime.run import play


class Toy(Agent):
    def __init__(self, name, life):
        super().__init__(name)
        self.life = life

    async def run(self):
        await self.life(self)


async def run(**lives):
    sent = []
    await run_in_memory(
        Scheduler([Toy(*each) for each in lives.items()], seed=1), 10_000, sent.extend
    )
    return sent


async def test_messages_due_together_come_once_in_order_of_sender_and_sequence():
    heard = []

    async def talk(agent):
        await agent.wait(5)
        for closed in (True, False):
            agent.publish(f"contactor/{agent.name}/contact", Contact(closed=closed))

    async def listen(agent):
        agent.subscribe("contactor/+/contact")
        agent.subscribe("contactor/#")
        heard.extend((agent.now, each.sender, each.seq) for each in await agent.wait())

    await run(z=talk, listener=listen, a=talk)
    assert heard == [(6, "a", 1), (6, "a", 2), (6, "z", 1), (6, "z", 2)]


async def test_late_subscriber_gets_the_retained_value():
    found = []

    async def talk(agent):
        agent.publish("contactor/c/contact", Contact(closed=False))
        agent.publish("contactor/c/contact", Contact(closed=True))

    async def join(agent):
        await agent.wait(100)
        found.extend(each.message.closed for each in agent.subscribe("contactor/+/contact"))

    await run(talker=talk, late=join)
    assert found == [True]


async def test_each_agent_runs_in_a_task_of_its_own_and_none_outlives_the_run():
    tasks = {}

    async def note(agent):
        await agent.wait(7)
        tasks[agent.name] = asyncio.current_task()
        await agent.wait()

    await run(one=note, two=note)
    assert {name: task.get_name() for name, task in tasks.items()} == {"one": "one", "two": "two"}
    assert all(task.done() for task in tasks.values())


async def test_agent_that_raises_stops_the_run_and_is_named():
    async def fail(agent):
        await agent.wait(1500)
        raise ValueError("out of sand")

    with pytest.raises(RunError, match=r"agent sander failed at 1\.5 s: ValueError: out of sand"):
        await run(sander=fail)


@pytest.fixture
async def clean_shutdown(caplog):
    """Call this after a run, to check that it left no task behind and that asyncio logged nothing."""
    before = asyncio.all_tasks()

    def check():
        gc.collect()  # asyncio complains of a lost task or exception when it is freed
        assert asyncio.all_tasks() - before == {asyncio.current_task()}
        assert [each.getMessage() for each in caplog.records if each.name == "asyncio"] == []

    return check


async def in_a_task_group(agent):
    async with asyncio.TaskGroup() as group:
        group.create_task(asyncio.sleep(3600))


async def ignoring_cancellation(agent):
    with suppress(asyncio.CancelledError):
        await asyncio.sleep(3600)


async def spinning(agent):
    while True:  # noqa: ASYNC110
        await asyncio.sleep(0)


WRONG_WAITS = {
    "sleep(0)": lambda _: asyncio.sleep(0),
    "sleep(1)": lambda _: asyncio.sleep(1),
    "future": lambda _: asyncio.Future(),
    "event": lambda _: asyncio.Event().wait(),
    "gather": lambda _: asyncio.gather(asyncio.sleep(0), asyncio.sleep(3600)),
    "gather of its inbox": lambda agent: asyncio.gather(agent.wait(2000)),
    "task on its inbox": lambda agent: asyncio.ensure_future(agent.wait(2000)),
    "task group": in_a_task_group,
    "ignoring cancellation": ignoring_cancellation,
    "spinning": spinning,
}


@pytest.mark.parametrize("at", [0, 1500])
@pytest.mark.parametrize("wrong", WRONG_WAITS)
async def test_agent_that_awaits_anything_but_its_inbox_is_named(wrong, at, clean_shutdown):
    async def stray(agent):
        if at:
            await agent.wait(at)
        await WRONG_WAITS[wrong](agent)
        await agent.wait()

    async def behave(agent):
        while True:
            await agent.wait(agent.now + 500)

    cause = f"agent stray failed at {at / 1000} s: it awaited something other than its inbox"
    with pytest.raises(RunError, match=cause):
        await run(before=behave, stray=stray, with_it=behave)
    clean_shutdown()


@pytest.mark.parametrize("at", [0, 1500])
@pytest.mark.parametrize(("kind", "name"), [(Substation, "substation/main"), (Monitor, "monitor")])
@pytest.mark.parametrize(
    "options", [{"speed": 1e6}, {"broker": "embedded"}], ids=["paced", "broker"]
)
async def test_wrong_await_is_named_on_every_transport(
    options, kind, name, at, monkeypatch, clean_shutdown
):
    async def stray(agent):
        if at:
            await agent.wait(at)
        await asyncio.sleep(0)
        await agent.wait()

    monkeypatch.setattr(kind, "run", stray)
    with pytest.raises(RunError, match=f"agent {name} failed at {at / 1000} s: it awaited"):
        await play(load_plan("outage"), **options)
    await asyncio.sleep(0.05)  # the embedded broker's own tasks end a moment after it
    clean_shutdown()


async def test_agent_whose_task_is_cancelled_is_named(clean_shutdown):
    async def give_up(agent):
        await agent.wait(20)
        raise asyncio.CancelledError

    with pytest.raises(RunError, match=r"agent quitter failed at 0\.02 s: its task was cancelled"):
        await run(quitter=give_up)
    clean_shutdown()


async def test_second_task_cannot_take_over_an_inbox(clean_shutdown):
    second, woke = [], []

    async def share(agent):
        second.append(asyncio.ensure_future(agent.wait(30)))
        await agent.wait(30)
        woke.append(agent.now)

    await run(sharer=share)
    assert woke == [30]
    assert "only an agent's own task" in str(second[0].exception())
    clean_shutdown()


async def test_run_ends_though_agents_raise_or_wait_as_they_are_cancelled(clean_shutdown):
    async def raise_at_the_end(agent):
        try:
            await agent.wait()
        finally:
            raise ValueError("too late")

    async def wait_at_the_end(agent):
        try:
            await agent.wait()
        finally:
            await agent.wait()

    await run(one=raise_at_the_end, two=wait_at_the_end)
    clean_shutdown()


async def test_each_agent_keeps_its_own_context_across_waits():
    variable, seen = ContextVar("owner"), []
    variable.set("caller")

    async def write(agent):
        for t in (10, 20):
            variable.set(f"{agent.name} until {t}")
            await agent.wait(t)
            seen.append(variable.get())

    async def only_read(agent):
        await agent.wait(20)
        seen.append(variable.get())

    await run(a=write, b=write, c=only_read)
    assert seen == ["a until 10", "b until 10", "a until 20", "b until 20", "caller"]
    assert variable.get() == "caller"
