"""The fault injector: scheduled events, random faults and outside commands."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from heapq import heappop, heappush
from itertools import count

from ..broker.kernel.agent import NEVER, Agent
from ..schemas.errors import Where, unknown
from ..schemas.events import ORDERS, Action, RandomFault
from ..schemas.messages import Command, Fault, Faults, Order, TripMark
from ..schemas.scenario import Scenario
from ..schemas.targets import Target, Targets, is_for_trams
from ..schemas.units import ms

TOUCH_S = 0.4
"""A `touch` that gives no `for` lasts as long as a wheel's."""

Chooser = Callable[[], Action | None]


def victims(fault: RandomFault, targets: Targets, where: Where = ()) -> list[Action]:
    """Everything that a random fault may turn out to be. Raises `InputError` if there is nothing."""
    names = targets.names(fault.do)
    chosen = [
        name for name in names if name == fault.target or fnmatchcase(name, fault.target or "*")
    ]
    actions = [
        _plain(fault).model_copy(update={"target": name, "other": other})
        for name in chosen
        for other in (
            targets.fellows(name) if fault.do == "cross" and not fault.other else [fault.other]
        )
    ]
    if not actions:
        noun = f"target for {fault.do} that matches"
        raise unknown(noun, fault.target or "*", names, (*where, "target"))
    for action in actions:
        targets.resolve(action, where)
    return actions


def _plain(action: Action) -> Action:
    """An event or random fault without its timing."""
    return Action.model_construct(**{name: getattr(action, name) for name in Action.model_fields})


class Injector(Agent):
    """Keeps the list of conditions in force, and tells each owner whenever its own change.

    It also knows which trams are on a trip, if a random fault is to strike them.
    """

    def __init__(self, scenario: Scenario, targets: Targets) -> None:
        super().__init__("injector")
        self._scenario = scenario
        self._targets = targets
        self._agenda: list[tuple[int, int, Callable[[], None]]] = []
        self._order = count()
        self._active: dict[tuple[str, str], list[Fault]] = defaultdict(list)
        self._running: dict[str, None] = {}
        """The trams that are on a trip, in the order in which they began it."""

    async def run(self) -> None:
        scenario = self._scenario
        self.subscribe(Command.topic)
        for event in scenario.events:
            self._plan(scenario.tick(event.at), partial(self._act, _plain(event)))
        for fault in scenario.random_faults:
            # A stream to each, so that adding one fault does not move the others.
            stream = random.Random(self.random.getrandbits(64))
            first = scenario.tick(fault.first) if fault.first else 0
            self._draw(fault, self._chooser(fault, stream), stream, first)
        while True:
            while self._agenda and self._agenda[0][0] <= self.now:
                heappop(self._agenda)[2]()
            for envelope in await self.wait(self._agenda[0][0] if self._agenda else NEVER):
                if isinstance(envelope.message, Command):
                    self._forget_repeat(envelope.message.action)
                    self._act(envelope.message.action)
                elif isinstance(envelope.message, TripMark):
                    self._running.pop(envelope.subject, None)
                    if envelope.message.state == "started":
                        self._running[envelope.subject] = None

    def _plan(self, time: int, deed: Callable[[], None]) -> None:
        heappush(self._agenda, (time, next(self._order), deed))

    def _chooser(self, fault: RandomFault, stream: random.Random) -> Chooser:
        """How a random fault picks its victim. One aimed at trams picks among those on a trip."""
        actions = victims(fault, self._targets)
        if not is_for_trams(fault.do):
            return partial(stream.choice, actions)
        self.subscribe(TripMark.topic_for("+"))
        by_tram = {action.target: action for action in actions}

        def choose() -> Action | None:
            # Drawn even if none is running, so that traffic cannot move the times.
            share = stream.random()
            running = [by_tram[tram] for tram in self._running if tram in by_tram]
            return running[int(share * len(running))] if running else None

        return choose

    def _draw(self, fault: RandomFault, choose: Chooser, stream: random.Random, after: int) -> None:
        time = after + 1 + ms(stream.expovariate(1 / fault.every))

        def strike() -> None:
            if action := choose():
                self._act(action)
            self._draw(fault, choose, stream, time)

        if fault.last is None or time <= self._scenario.tick(fault.last):
            self._plan(time, strike)

    def _forget_repeat(self, action: Action) -> None:
        """Drop the supply fault that a command is about to renew.

        Each message lists all of an owner's faults, so repeats would make them ever longer. Two
        alike do no more to a substation than the later one alone.
        """
        if action.do in ("power_off", "power_dip", "low_voltage"):
            for kind, owner, _ in self._targets.resolve(action):
                active = self._active[kind, owner]
                active[:] = [each for each in active if each.action != action]

    def _act(self, action: Action) -> None:
        if action.do == "touch" and action.lasts is None:
            action = action.model_copy(update={"lasts": TOUCH_S})
        for target in self._targets.resolve(action):
            kind, owner, part = target
            if action.do not in ORDERS:
                fault = Fault(action=action, part=part)
                self._active[kind, owner].append(fault)
                self._tell(target, began=fault)
                if action.lasts is not None:
                    self._plan(self.now + ms(action.lasts), partial(self._end, target, [fault]))
                continue
            if action.do == "repair":
                faults = self._active[kind, owner]
                self._end(target, [each for each in faults if part in (None, each.part)])
            if kind in ("box", "tram"):
                self.publish(Order.topic_for(kind, owner), Order(action=action, part=part))

    def _end(self, target: Target, faults: list[Fault]) -> None:
        active = self._active[target.kind, target.owner]
        ending = set(map(id, faults))
        ended = tuple(each for each in active if id(each) in ending)
        if ended:
            active[:] = [each for each in active if id(each) not in ending]
            self._tell(target, ended=ended)

    def _tell(
        self, target: Target, began: Fault | None = None, ended: tuple[Fault, ...] = ()
    ) -> None:
        active = tuple(self._active[target.kind, target.owner])
        message = Faults(active=active, began=began, ended=ended)
        self.publish(Faults.topic_for(target.kind, target.owner), message)
