"""One section's boxes, signalmen and lineman, with bare trains in place of drivers and the office.

The trains run at a steady speed, come when a test says whatever the timetable has, and do nothing
to help. So a section that dies, or lets trains in from both ends, shows at once.
"""

import asyncio
import random
from dataclasses import dataclass

from trolleywire.broker.kernel.agent import Agent
from trolleywire.broker.kernel.memory import run_in_memory
from trolleywire.broker.kernel.scheduler import Scheduler
from trolleywire.circuits.library import build_system, bundled_netlist, bundled_systems
from trolleywire.files.load import validate
from trolleywire.schemas.messages import Aspect, Errand, Presence, Train, Wheel, Word
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation.plan.build import make_plan
from trolleywire.simulation.runtime.registry import make_agents

RAILWAYS = [
    name
    for name in bundled_systems()
    if name != "station-limits"
    and (system := build_system(bundled_netlist(name))).working == "fixed-signals"
    and system.track == "single"
]
LINESIDE = ("box", "contactor", "signalman", "lineman", "substation", "injector")
TICK_MS = 100
ERRANDS = Errand.topic_for("s1")


@dataclass
class Run:
    """A train. Times are seconds, and it `comes` when it is booked unless told otherwise."""

    id: str
    end: str
    booked: float = 0
    comes: float | None = None
    speed: float = 20
    length: float = 40
    turns_at: float | None = None
    """A share of the way from its own end."""
    backs_out: bool = False
    """The timetable does not know that it turns."""
    held: tuple[float, float] | None = None
    """How long after first asking it is withdrawn, and for how long."""
    timetabled: bool = True
    on_order: bool = False
    """It asks, goes after a minute whatever it has, and tells nobody."""
    token: str | None = None
    turned: bool = False
    entered: float | None = None
    left: float | None = None


class Traffic(Agent):
    """Moves all the trains. It keeps only the promises that drivers and the office make."""

    def __init__(self, layout, runs, messages):
        super().__init__("office")
        self.layout, self.runs, self.messages = layout, runs, sorted(messages, key=lambda m: m[0])
        self.length = layout.sections["s1"].length
        self.off_since, self.called = {}, False
        self.asking, self.inside, self.fronts = {}, [], {}
        self.last_entry = {"a": -99, "b": -99}
        self.longest_stand, self.opposed = 0, False

    async def run(self):
        for topic in (Aspect.topic_for("+"), Word.topic_for("+"), ERRANDS):
            self.subscribe(topic)
        trains = [self._train(run) for run in self.runs]
        while trains or self.messages:
            tick = self.now + TICK_MS
            while self.now < tick:
                due = round(self.messages[0][0] * 1000) if self.messages else tick
                for envelope in await self.wait(min(tick, due)):
                    self._note(envelope)
                while self.messages and round(self.messages[0][0] * 1000) <= self.now:
                    self.publish(*self.messages.pop(0)[1:])
            trains = [train for train in trains if next(train, "done") is None]

    def _note(self, envelope):
        message, name = envelope.message, envelope.subject
        if isinstance(message, Word):
            next(run for run in self.runs if run.id == name).token = message.token
        elif isinstance(message, Errand):
            self.called = message.state == "called"
        elif set(message.lit) & set(self.layout.circuits["s1"].proceed):
            self.off_since.setdefault(name, self.now)
        else:
            self.off_since.pop(name, None)

    @property
    def t(self):
        return self.now / 1000

    def _tell(self, run, post, state, token=None):
        if post and (state == "waiting" or not run.on_order):
            train = Train(tram=run.id, trip=run.id, state=state, token=token)
            self.publish(Train.topic_for(post), train)

    def _may_pass(self, run, entry):
        """A driver takes a second to trust a signal, and another to reach it."""
        off = all(self.off_since.get(box, self.now) <= self.now - 2000 for box in entry.boxes)
        return off and (run.token or not entry.token)

    def _may_ask(self, run):
        """A turning train has the section to itself, and a follower leaves ten seconds."""
        same_way = [each for each in self.inside if each.end == run.end]
        alone = not (any(each.turns_at for each in self.inside) or (run.turns_at and same_way))
        return alone and run.end not in self.asking and self.t >= self.last_entry[run.end] + 10

    def _wait_at(self, run, entry):
        began, ask_at, stood, withdrawn = self.t, self.t, 0, False
        while not (self.t > began + 60 if run.on_order else self._may_pass(run, entry)):
            held = run.held and not entry.intermediate
            held = held and 0 < self.t - began - run.held[0] < run.held[1]
            if held or any(each.turns_at and each is not run for each in self.inside):
                if not withdrawn:
                    self._tell(run, entry.signalman, "withdrawn")
                withdrawn, ask_at, stood = True, 0, 0
            else:
                if self.t >= ask_at and not (entry.token and run.token):
                    self._tell(run, entry.signalman, "waiting")
                    ask_at = self.t + 60
                busy = self.called or any(each is not run for each in self.inside)
                stood = 0 if busy else stood + TICK_MS / 1000
                self.longest_stand = max(self.longest_stand, stood)
            yield
        self._tell(run, entry.signalman, "passed")

    def _train(self, run):
        heading, far = (1, "b") if run.end == "a" else (-1, "a")
        entries = [each for each in self.layout.entries if each.going[0][1] == heading]
        first, *signals = sorted(entries, key=lambda entry: entry.limit)
        while self.t < (run.booked if run.comes is None else run.comes) or not self._may_ask(run):
            yield
        self.asking[run.end] = run
        yield from self._wait_at(run, first)
        del self.asking[run.end]
        self.opposed |= any((each.end == run.end) == each.turned for each in self.inside)
        self.inside.append(run)
        run.entered = self.last_entry[run.end] = self.t
        self.publish(Presence.topic_for("s1", run.id), Presence(state="on"))
        goal = run.turns_at * self.length if run.turns_at else self.length + run.length
        shunted = set()
        for signal in signals:
            if signal.limit < goal and not run.on_order:
                yield from self._move(run, heading, signal.limit - 0.5, shunted)
                yield from self._wait_at(run, signal)
        yield from self._move(run, heading, goal, shunted)
        if run.turns_at:
            yield from [None] * (1000 // TICK_MS)  # no train stops and reverses in less
            run.turned = True
            yield from self._move(run, heading, 0, shunted)
        self.inside.remove(run)
        run.left = self.t
        self.publish(Presence.topic_for("s1", run.id), Presence(state="off"))
        place, state = (run.end, "returned") if run.turns_at else (far, "arrived")
        post = next(each.id for each in self.layout.signalmen.values() if each.place == place)
        self._tell(run, post, state, run.token)
        if run.on_order:
            self.messages.insert(0, (self.t + 1, ERRANDS, Errand(job="restore", state="done")))

    def _move(self, run, heading, goal, shunted):
        strips = [each for each in self.layout.strips if each.heading == heading]
        x, step = self.fronts.get(run.id, 0), run.speed * TICK_MS / 1000
        while x != goal:
            earlier = self.inside[: self.inside.index(run)]
            ahead = [self.fronts[e.id] - e.length for e in earlier if e.end == run.end]
            reach = min([goal, x + step, *(max(x, rear - 1) for rear in ahead)])
            x = self.fronts[run.id] = reach if goal > x else max(goal, x - step)
            under = {
                each.contactor
                for each in strips
                if each.offset < x < each.offset + each.length + run.length - 0.01
            }
            for name in sorted(under ^ shunted):
                wheel = Wheel(tram=run.id, on=name in under, speed=run.speed)
                self.publish(Wheel.topic_for(name), wheel)
            shunted.clear()
            shunted |= under
            yield


class Worked:
    """A finished run of the section `s1`, from `a` to `b`. `messages` are (time, topic, message)."""

    def __init__(
        self, system, runs, length=1000, seed=1, lasts=7200, messages=(), values=None, **keys
    ):
        stops = {run.id: run for run in runs if run.turns_at and not run.backs_out}
        section = {"id": "s1", "from": "a", "to": "b", "length": f"{length} m"}
        section |= {"values": values or {}, "stops": []}
        for run in stops.values():
            share = run.turns_at if run.end == "a" else 1 - run.turns_at
            section["stops"].append({"id": f"{run.id}_halt", "at": f"{share * length:.2f} m"})
        trams = [
            {
                "id": run.id,
                "route": [run.end, f"{run.id}_halt", run.end]
                if run.id in stops
                else [run.end, "b" if run.end == "a" else "a"],
                "depart": f"{run.booked:.1f} s",
                "speed": f"{run.speed * 3.6:.1f} km/h",
                "timetabled": run.timetabled,
            }
            for run in runs
        ]
        network = {"signalling": system, "sections": [section]}
        scenario = {"duration": f"{lasts} s", "network": network, "trams": trams, **keys}
        plan = make_plan(validate(Scenario, scenario))
        self.traffic, self.log = Traffic(plan.layout, runs, messages), []
        agents = [each for each in make_agents(plan) if each.name.split("/")[0] in LINESIDE]
        scheduler = Scheduler([*agents, self.traffic], seed)
        asyncio.run(run_in_memory(scheduler, lasts * 1000, self.log.extend))
        self.runs = {run.id: run for run in runs}

    def on(self, topic):
        """Each message of a topic, after its time."""
        return [(each.t / 1000, each.message) for each in self.log if each.topic == topic]

    def positions(self, box, t=float("inf")):
        return [state for at, state in self.on(f"box/s1.{box}/state") if at <= t][-1].positions

    def held(self, part, t=float("inf")):
        return tuple(int(self.positions(box, t)[part].split()[0]) for box in "ab")

    @property
    def carries(self):
        return [(t, errand.state) for t, errand in self.on(ERRANDS) if errand.job == "carry"]

    @property
    def tokens(self):
        return [run.token for run in self.runs.values()]

    @property
    def troubles(self):
        found = [f"{run.id} never got through" for run in self.runs.values() if run.left is None]
        found += ["opposing trains"] * self.traffic.opposed
        stand = self.traffic.longest_stand
        return found + [f"a train stood {stand:.0f} s at an empty section"] * (stand > 120)


def at_random(system, seed):
    """Ties, streams, turn-backs, holds and trains out of order, mostly on very short sections."""
    chance = random.Random(f"{system}/{seed}")
    length = chance.choice([100, 100, 150, 400, 1500])
    from_a, gap = chance.choice([0.5, 0.5, 0.9, 0.1]), chance.choice([0, 20, 90])
    runs, clock = [], 5
    for number in range(10):
        clock += chance.choice([0, chance.uniform(0, 2), chance.uniform(0, 2 * gap)])
        run = Run(f"t{number}", "a" if chance.random() < from_a else "b", clock, clock)
        run.speed, run.length = chance.choice([4.2, 15, 39, 39]), chance.choice([10, 10, 60, 150])
        run.timetabled = chance.random() < 0.85
        if chance.random() < 0.3:
            run.booked = chance.uniform(0, 600)
        if chance.random() < 0.2:
            run.turns_at = chance.uniform(0.15, 0.95)
        if chance.random() < 0.25:
            run.held = chance.uniform(0, 12), chance.choice([0.5, 5, 200])
        runs.append(run)
    few = "tokens" in build_system(bundled_netlist(system)).values and chance.random() < 0.4
    values = {"tokens": chance.choice("123")} if few else {}
    return Worked(system, runs, length, seed, values=values)
