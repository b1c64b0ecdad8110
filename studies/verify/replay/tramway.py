"""Turns a trace into a scenario in which ordinary trams and motormen act it out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any, NamedTuple

from ....files.load import validate
from ....schemas.layout import Strip
from ....schemas.scenario import Scenario
from ....schemas.units import SPEED, ms
from ....simulation import run
from ..apparatus import Apparatus
from ..section import ENDS, SectionUnderTest
from ..trace import Step, Trace, held
from .schedule import SIGHT, Schedule, fault_events, span

PAUSES = (10_000, 50)
READING_MS = 1200
RUN_UP_MS = 6000
"""From a signal clearing to the wheel of a waiting tram reaching the contactor, at the most."""
AFTERWARDS_MS = 60_000


class _Running(NamedTuple):
    """How an unhindered tram runs, in milliseconds."""

    lead: int
    """From its departure to the setting contactor."""
    pulse: int
    onward: list[int]
    """From the setting contactor to each later one."""


@dataclass
class _Try:
    """A pass under the setting contactor, with what came of it, as places in the trace."""

    end: int
    on: int
    contactor: str
    proceeds: bool = False
    at_red: int | None = None
    passes: list[int] = field(default_factory=list)


class TramwayReplay:
    """Writes scenarios for the traces of one section.

    It owns the running times of a tram from each end, which it measures once in the simulator.
    """

    def __init__(
        self, bench: SectionUnderTest, apparatus: Apparatus, strips: Sequence[Sequence[Strip]]
    ) -> None:
        self._bench, self._apparatus, self._strips = bench, apparatus, strips
        self._speed = strips[0][0].speed
        self._transit = ms(bench.length / self._speed)
        self._running = [self._rehearse(end) for end in (0, 1)]

    def _tram(self, name: str, end: int, depart: int) -> dict[str, Any]:
        return {
            "id": name,
            "route": [ENDS[end], ENDS[1 - end]],
            "depart": span(depart),
            "speed": SPEED.write(self._speed),
            "reaction": "0 s",
            "timetabled": False,
        }

    def _rehearse(self, end: int) -> _Running:
        """Run one tram alone, and note when its wheel meets each contactor."""
        keys = {"duration": span(2 * self._transit), "trams": [self._tram("t", end, 0)]}
        events = run(validate(Scenario, self._bench.scenario(keys))).events
        wheels = [ms(event["t"]) for event in events if event["topic"].endswith("/wheel")]
        onward = [time - wheels[0] for time in wheels[2::2]]
        onward += [self._transit] * (len(self._strips[end]) - len(onward))
        return _Running(wheels[0], wheels[1] - wheels[0], onward)

    def scenarios(self, trace: Trace) -> Iterator[dict[str, Any]]:
        """Scenarios that may act a trace out, the most natural first."""
        tries = self._tries(trace)
        by_hand = (False, True) if not all(each.proceeds for each in tries) else (False,)
        for touched, pause in product(by_hand, PAUSES):
            trams = [each for each in tries if each.proceeds] if touched else _first_tries(tries)
            times = self._schedule(trace, tries, trams, pause).solve(start=RUN_UP_MS + pause)
            if times is None:
                continue
            events = fault_events(trace, times) + [
                {
                    "at": span(times[each.on]),
                    "do": "touch",
                    "target": each.contactor,
                    "for": span(self._running[each.end].pulse),
                }
                for each in tries
                if touched and not each.proceeds
            ]
            keys: dict[str, Any] = {
                "duration": span(round(times[-1] + AFTERWARDS_MS, -3)),
                "trams": [
                    self._tram(
                        f"t{number}", each.end, times[each.on] - self._running[each.end].lead
                    )
                    for number, each in enumerate(trams, 1)
                ],
            }
            for number, each in enumerate(trams, 1):
                if each.at_red is not None:  # the expectation shows that the circuit lit the green
                    events.append(
                        {"at": span(times[each.on]), "do": "pass_red", "target": f"t{number}"}
                    )
                    lit = zip(self._apparatus.names, trace[each.at_red][1].lit, strict=True)
                    keys["expect"] = [
                        {"at": span(times[each.at_red]), "box": box, "lit": list(lamps)}
                        for box, lamps in lit
                    ]
            if touched:
                keys["note"] = "Each `touch` stands for a tram that gets no proceed and stays out."
            if events:
                keys["events"] = sorted(events, key=lambda event: float(event["at"].split()[0]))
            yield self._bench.scenario(keys, sight=SIGHT)

    def _tries(self, trace: Trace) -> list[_Try]:
        tries: list[_Try] = []
        for index, (step, _) in enumerate(trace):
            if not isinstance(step, Step):
                continue
            own = [each for each in tries if each.end == step.end]
            if step.verb in ("set", "overrun", "back"):
                tries.append(_Try(step.end, index, self._apparatus.part(step.moves[0])))
            elif step.verb in ("proceed", "proceed_at_red"):
                own[-1].proceeds = True
                own[-1].at_red = index if step.verb == "proceed_at_red" else None
            elif step.verb in ("pass", "leave"):
                ahead = [strip.contactor for strip in self._strips[step.end][1:]] + [None]
                meets = self._apparatus.part(step.moves[0]) if step.moves else None
                next(
                    each
                    for each in own
                    if each.proceeds and ahead[len(each.passes) : len(each.passes) + 1] == [meets]
                ).passes.append(index)
        return tries

    def _schedule(self, trace: Trace, tries: list[_Try], trams: list[_Try], pause: int) -> Schedule:
        schedule = Schedule(trace, self._bench.layout, pause)
        steps = [(index, step) for index, (step, _) in enumerate(trace) if isinstance(step, Step)]
        looked, holding = 0, held(trace)
        for index, step in steps:
            if step.verb == "look":
                looked = index
            elif step.verb in ("proceed", "proceed_at_red", "refusal"):
                schedule.at_least(index - 1, index, READING_MS)
            elif step.verb == "set":
                schedule.at_least(looked, index, RUN_UP_MS)
            elif step.verb == "off":
                schedule.exactly(
                    holding[index][step.moves[0]], index, self._running[step.end].pulse
                )
        outages = [index for index, step in steps if step.text == "power_off ends"]
        for each in tries:
            for index, takes in zip(each.passes, self._running[each.end].onward, strict=False):
                stood = sum(each.on < outage < index for outage in outages)
                schedule.exactly(
                    each.on, index, takes + stood * ms(self._bench.layout.rules.restoration)
                )
        for end in (0, 1):
            ons = [each.on for each in trams if each.end == end]
            for ahead, behind in pairwise(ons):
                schedule.at_least(ahead, behind, max(30_000, self._transit // max(3, len(ons))))
        return schedule


def _first_tries(tries: Sequence[_Try]) -> list[_Try]:
    """Those that bring a new tram. A motorman who is refused makes the next try at his end."""
    waiting, first = set[int](), []
    for each in tries:
        if each.end not in waiting:
            first.append(each)
        (waiting.discard if each.proceeds else waiting.add)(each.end)
    return first
