"""Turns a trace into a scenario in which ordinary trams and motormen act it out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, product
from typing import Any, NamedTuple

from ....files.load import validate
from ....schemas.layout import Strip
from ....schemas.scenario import Scenario
from ....schemas.units import MPH, SPEED, ms
from ....simulation import run
from ..apparatus import Apparatus
from ..routes import Route
from ..section import SectionUnderTest
from ..trace import Step, Trace, held
from .schedule import SIGHT, Schedule, fault_events, in_order, span

PAUSES = (10_000, 50)
FASTEST = 6 * MPH
"""Trams run no faster, so that several can be in a section at once, and can stop in a loop."""
READING_MS = 1200
RUN_UP_MS = 6000
"""From a signal clearing to the wheel of a waiting tram reaching the contactor, at the most."""
AFTERWARDS_MS = 60_000
BEHIND_MS = 2000
"""How long after its leader a duplicate is due away."""

Points = Sequence[tuple[float, Strip | None]]
"""Where each thing happens on a route, with the contactor if there is one."""


class _Running(NamedTuple):
    """How an unhindered tram runs, in milliseconds."""

    reaches: list[int]
    """From its departure to each point."""
    pulse: int


@dataclass
class _Try:
    """A tram's setting out, or setting back, with what came of it, as places in the trace."""

    route: int
    on: int
    step: Step
    proceeds: bool = False
    duplicated: bool = False
    at_red: int | None = None
    passes: list[int] = field(default_factory=list)
    """When it came to each later point."""


class TramwayReplay:
    """Writes scenarios for the traces of one line.

    It owns the running times of a tram on each route, which it measures once in the simulator.
    """

    def __init__(
        self,
        bench: SectionUnderTest,
        apparatus: Apparatus,
        routes: Sequence[Route],
        points: Sequence[Points],
    ) -> None:
        self._bench, self._apparatus, self._routes, self._points = bench, apparatus, routes, points
        self._speed = min(FASTEST, bench.system.strip_speed)
        self._transit = ms(bench.length / self._speed)
        self._plain = bench.line.simple and len(routes) == 2
        self._running = cache(self._rehearse)

    def _tram(self, name: str, route: int, depart: int) -> dict[str, Any]:
        places = self._routes[route].places
        return {
            "id": name,
            "route": list(places),
            "depart": span(depart),
            "speed": SPEED.write(self._speed),
            "reaction": "0 s",
            "timetabled": False,
            **({} if self._plain else {"dwell": "0 s"}),
        }

    def _rehearse(self, route: int) -> _Running:
        """Run one tram alone, and note when its wheel meets each contactor. The rest is by distance."""
        points = self._points[route]
        lasts = ms(points[-1][0] / self._speed) + self._transit
        keys = {"duration": span(lasts), "trams": [self._tram("t", route, 0)]}
        wheels = [
            (event["topic"].split("/")[1], ms(event["t"]))
            for event in run(validate(Scenario, self._bench.scenario(keys))).events
            if event["topic"].endswith("/wheel")
        ]
        pulse = wheels[1][1] - wheels[0][1] if wheels else 0
        reaches, time, last, met = [], 0, self._routes[route].start, iter(wheels[::2])
        for x, strip in points:
            time, last = time + ms((x - last) / self._speed), x
            if strip:
                time = next((when for name, when in met if name == strip.contactor), time)
            reaches.append(time)
        return _Running(reaches, pulse)

    def scenarios(self, trace: Trace) -> Iterator[dict[str, Any]]:
        """Scenarios that may act a trace out, the most natural first."""
        tries = self._tries(trace)
        by_hand = (False, True) if not all(each.proceeds for each in tries) else (False,)
        punctual = (True,) if self._plain else (True, False)
        for strict, touched, pause in product(punctual, by_hand, PAUSES):
            trams = [each for each in tries if each.proceeds] if touched else _first_tries(tries)
            schedule = self._schedule(trace, tries, trams, pause, strict=strict)
            lead = max(self._running(each.route).reaches[0] for each in tries)
            if times := schedule.solve(start=max(RUN_UP_MS + pause, lead)):
                touches = [each for each in tries if touched and not each.proceeds]
                yield self._scenario(trace, times, trams, touches)

    def _scenario(
        self, trace: Trace, times: list[int], trams: list[_Try], touches: list[_Try]
    ) -> dict[str, Any]:
        line, events = self._bench.line, fault_events(trace, times)
        # With a proceed for sections further on, two trams may have a long way to go to meet.
        afterwards = AFTERWARDS_MS + 2 * self._transit * (not line.simple)
        keys: dict[str, Any] = {"duration": span(round(times[-1] + afterwards, -3)), "trams": []}
        for number, each in enumerate(trams, 1):
            name, depart = f"t{number}", times[each.on] - self._running(each.route).reaches[0]
            keys["trams"].append(self._tram(name, each.route, depart))
            events += self._dawdling(name, each, times)
            if each.duplicated:
                second = self._tram(f"{name}d", each.route, depart + BEHIND_MS)
                keys["trams"].append(second | {"duplicate_of": name})
            if each.at_red is not None:  # the expectation shows that the circuit lit the green
                contact = max(on for on in (each.on, *each.passes) if on < each.at_red)
                events.append({"at": span(times[contact]), "do": "pass_red", "target": name})
                lit = zip(self._apparatus.names, trace[each.at_red][1].lit, strict=True)
                keys["expect"] = [
                    {"at": span(times[each.at_red]), "box": box, "lit": list(lamps)}
                    for box, lamps in lit
                ]
        for each in touches:
            events += self._touch(each, times[each.on])
            keys["note"] = "Each `touch` stands for a tram that gets no proceed and stays out."
        if events:
            keys["events"] = in_order(events)
        if not line.simple:
            keys["rules"] = {"regulation": False}
        if any(each.duplicated for each in trams):  # he must see his leader
            return self._bench.scenario(keys)
        return self._bench.scenario(keys, sight=SIGHT)

    def _dawdling(self, name: str, each: _Try, times: list[int]) -> Iterator[dict[str, Any]]:
        """Hold a tram wherever it would come to its next point too soon."""
        due = zip((each.on, *each.passes), self._running(each.route).reaches, strict=False)
        for (one, reached), (other, reaches) in pairwise(due):
            spare = times[other] - times[one] - (reaches - reached)
            if spare > READING_MS and not self._plain:
                at = times[one] + (reaches - reached) // 4
                yield {"at": span(at), "do": "hold", "target": name, "for": span(spare)}

    def _touch(self, each: _Try, time: int) -> Iterator[dict[str, Any]]:
        contact, *selecting = each.step.moves
        for move in selecting:
            target = self._apparatus.part(move)
            yield {
                "at": span(time - READING_MS),
                "do": "lever",
                "target": target,
                "position": move.to,
            }
        name = self._apparatus.part(contact)
        lasts = (
            ms(self._bench.layout.contactors[name].pulse or 0) or self._running(each.route).pulse
        )
        yield {"at": span(time), "do": "touch", "target": name, "for": span(lasts)}

    def _tries(self, trace: Trace) -> list[_Try]:
        tries: list[_Try] = []
        for index, (step, _) in enumerate(trace):
            if not isinstance(step, Step):
                continue
            own = [each for each in tries if each.route == step.route]
            going = [each for each in own if each.proceeds]
            if step.verb in ("set", "overrun", "back", "go") and not step.point:
                tries.append(_Try(step.route, index, step, proceeds=step.verb == "go"))
            elif step.verb == "duplicate":
                going[-1].duplicated = True
            elif step.verb in ("proceed", "proceed_at_red"):
                there = [each for each in own if len(each.passes) == step.point][-1]
                there.proceeds = True
                there.at_red = index if step.verb == "proceed_at_red" else there.at_red
            elif step.verb in ("set", "overrun", "go", "pass", "leave"):
                for each in [each for each in going if len(each.passes) == step.point - 1][:1]:
                    each.passes.append(index)
        return tries

    def _schedule(
        self, trace: Trace, tries: list[_Try], trams: list[_Try], pause: int, *, strict: bool
    ) -> Schedule:
        """Unless it is `strict`, a tram may take longer than it needs between two points."""
        layout = self._bench.layout
        schedule = Schedule(trace, layout, pause)
        steps = [(index, step) for index, (step, _) in enumerate(trace) if isinstance(step, Step)]
        looked, holding = 0, held(trace)
        for index, step in steps:
            if step.verb == "look":
                looked = index
            elif step.verb in ("proceed", "proceed_at_red", "refusal"):
                schedule.at_least(index - 1, index, READING_MS)
            elif step.verb == "set" and not step.point:
                schedule.at_least(looked, index, RUN_UP_MS)
            elif step.verb == "off" and not self._bench.system.strip_pulse:
                on = holding[index][step.moves[0]]
                schedule.exactly(on, index, self._running(step.route).pulse)
        outages = [index for index, step in steps if step.text == "power_off ends"]
        for each in tries:
            due = zip((each.on, *each.passes), self._running(each.route).reaches, strict=False)
            for (one, reached), (other, reaches) in pairwise(due):
                stood = sum(one < outage < other for outage in outages)
                takes = reaches - reached + stood * ms(layout.rules.restoration)
                (schedule.exactly if strict else schedule.at_least)(one, other, takes)
        for end in self._bench.ends:
            own = [each for each in trams if self._routes[each.route].places[0] == end]
            for ahead, behind in pairwise(own):
                apart = self._transit // max(3, len(own)) if ahead.route == behind.route else 0
                schedule.at_least(ahead.on, behind.on, max(30_000, apart))
        return schedule


def _first_tries(tries: Sequence[_Try]) -> list[_Try]:
    """Those that bring a new tram. A motorman who is refused makes the next try on his route."""
    waiting, first = set[int](), []
    for each in tries:
        if each.route not in waiting:
            first.append(each)
        (waiting.discard if each.proceeds else waiting.add)(each.route)
    return first
