"""Uses a log again: publishes it to a broker, or runs its scenario and compares the messages."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...broker.kernel.agent import NEVER, Agent
from ...broker.kernel.memory import run_in_memory
from ...broker.kernel.scheduler import Scheduler
from ...files.log import Header, read_log, read_log_lines
from ...schemas.defaults import PATIENCE_S
from ...schemas.envelope import Envelope, log_lines
from ...schemas.errors import InputError
from ...schemas.events import Action
from ...schemas.live import OUTSIDE, check_speed
from ...schemas.messages import Command
from ...schemas.units import ms
from ..plan.build import make_plan
from .fingerprint import fingerprint, version
from .registry import make_agents

Pair = tuple[str | None, str | None]


class Comparison(NamedTuple):
    """How a log compares with a new run of its scenario."""

    logged: str
    replayed: str
    """The digests. The first is of the log's own lines, and so is the one that its run printed."""
    agreed: int
    """How many messages are the same before any differs."""
    difference: Pair | None
    """The first lines that differ, logged and replayed. None stands for the end of either.

    A field that a logged line lacks is no difference, if the replay gives it its default.
    """
    origin: str | None
    """A sentence about what made the log, unless this same simulator did."""


class _Outside(Agent):
    """Gives the commands of a live run again, each at the time that it was stamped."""

    def __init__(self, commands: list[Envelope]) -> None:
        super().__init__(OUTSIDE)
        self._commands = commands

    async def run(self) -> None:
        for command in self._commands:
            while self.now < command.t:
                await self.wait(command.t)
            self.publish(command.topic, command.message)


async def check(path: Path) -> Comparison:
    """Run a log's scenario in memory with its seed and commands. Raises `InputError`."""
    header, lines = read_log_lines(path, any_order=True)
    logged, replayed = hashlib.sha256(), hashlib.sha256()
    commands = []
    for envelope, text, _ in lines:
        logged.update(text.encode())
        if isinstance(envelope.message, Command):
            commands.append(envelope)
    try:
        plan = make_plan(header.scenario)
        for command in commands:
            assert isinstance(command.message, Command)
            plan.targets.resolve(command.message.action)
    except InputError as error:
        error.file = str(path)
        raise
    _, expected = read_log_lines(path, any_order=True)
    agreed = 0
    difference: Pair | None = None

    def compare(sent: Sequence[Envelope]) -> None:
        nonlocal agreed, difference
        replayed.update(log_lines(sent).encode())
        for envelope in () if difference else sent:
            twin, text = next(expected, None), log_lines([envelope])
            if twin is None or text not in (twin.text, log_lines([twin.envelope])):
                difference = twin.text if twin else None, text
                return
            agreed += 1

    scheduler = Scheduler([*make_agents(plan), _Outside(commands)], header.seed)
    await run_in_memory(scheduler, ms(header.scenario.duration), compare)
    if not difference and (extra := next(expected, None)):
        difference = extra.text, None
    return Comparison(logged.hexdigest(), replayed.hexdigest(), agreed, difference, _origin(header))


def _origin(header: Header) -> str | None:
    if header.version is None:
        return f"the log records no version, so another may have made it; this is {version()}"
    if header.version != version():
        return f"the log was made by another version, {header.version}; this is {version()}"
    if header.fingerprint != fingerprint():
        return (
            f"the log was made by another build of version {version()}, with the fingerprint "
            f"{header.fingerprint or 'left out'}; this one's is {fingerprint()}"
        )
    return None


class _Playback:
    """A log as the coordinator's `Source`."""

    def __init__(self, envelopes: Iterator[Envelope]) -> None:
        self._envelopes = envelopes
        self._next = next(envelopes, None)
        self.count = 0

    @property
    def due(self) -> int:
        return self._next.t if self._next else NEVER

    def advance(self, mail: Sequence[Envelope], until: int) -> list[Envelope]:
        sent = []
        while self._next and self._next.t < until:
            sent.append(self._next)
            self._next = next(self._envelopes, None)
        self.count += len(sent)
        return sent


def _refuse(action: Action) -> None:
    raise InputError(
        f"a replay cannot be changed by {action.do}", "It takes pause, resume, step and pace."
    )


async def publish(path: Path, *, broker: str, name: str, speed: float | None) -> int:
    """Publish a log as if its run were live. Returns how many messages it held."""
    from ...broker.sync.coordinator import RunSpec
    from .distributed import claimed_name

    check_speed(speed)
    header, envelopes = read_log(path)
    playback = _Playback(envelopes)
    async with claimed_name(broker, name) as claimed:
        spec = RunSpec(claimed.id, header.scenario, header.layout, _refuse, speed, PATIENCE_S)
        await claimed.coordinate(spec, playback, lambda _: None)
    return playback.count
