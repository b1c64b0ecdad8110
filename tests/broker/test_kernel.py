"""The clock, the router and the agents' tasks, with toy agents."""

import asyncio

import pytest

from trolleywire.broker.kernel.agent import Agent
from trolleywire.broker.kernel.memory import run_in_memory
from trolleywire.broker.kernel.router import Router, matches
from trolleywire.broker.kernel.scheduler import Host
from trolleywire.schemas.envelope import Envelope
from trolleywire.schemas.errors import RunError
from trolleywire.schemas.messages import Contact


class Toy(Agent):
    def __init__(self, name, life):
        super().__init__(name)
        self.life = life

    async def run(self):
        await self.life(self)


async def run(**lives):
    sent = []
    await run_in_memory(Host([Toy(*each) for each in lives.items()], seed=1), 10_000, sent.extend)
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


@pytest.mark.parametrize("first", ["subscribe", "publish"])
@pytest.mark.parametrize(
    ("pattern", "taken"),
    [
        ("a/b/c", True), ("a/+/c", True), ("+/+/+", True), ("a/#", True), ("#", True), ("a/b/c/#", True),
        ("a/b", False), ("a/+", False), ("a/+/d", False), ("b/#", False), ("a/b/c/+", False),
    ],
)  # fmt: skip
def test_wildcards_follow_mqtt(pattern, taken, first):
    router, envelope = Router(), Envelope(0, "s", 1, "a/b/c", Contact(closed=True))
    if first == "publish":
        router.remember(envelope, router.route("a/b/c"))
        assert bool(router.subscribe(pattern, "me")) == taken
    router.subscribe(pattern, "me")
    assert any("me" in channel.subscribers for channel in router.route("a/b/c")) == taken
    assert matches(pattern, "a/b/c") == taken
