"""Turns a trace into a scenario for ordinary trains and signalmen.

Signalmen take their own time, so each train and fault is timed from a rehearsal of what goes before.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from ....circuits.mechanisms import describe
from ....files.load import validate
from ....schemas.netlist import Relay
from ....schemas.scenario import Scenario
from ....schemas.units import SPEED, ms
from ....simulation import run
from ..apparatus import Apparatus
from ..section import SectionUnderTest
from ..trace import Step, Trace
from .schedule import SIGHT, fault_events, in_order, span

TRANSIT_MS = 600_000
"""Trains are so slow that signalmen can do what they must while one stays in a block."""
SEEDS = 8
START_MS = 5000
SETTLING_MS = 5000
"""Left for the relays after the step before, unless somebody moves again sooner."""
LATE_MS = 400
AFTERWARDS_MS = 150_000


def scenarios(
    bench: SectionUnderTest, apparatus: Apparatus, trace: Trace
) -> Iterator[dict[str, Any]]:
    """Scenarios that may act a trace out, the likeliest first."""
    trace = _just_in_time(trace)
    # Two men begin together only if their random times for thinking allow it.
    for seed in range(1, 1 + (SEEDS if _together(trace) else 1)):
        yield _timed_scenario(bench, apparatus, trace, seed)
    # A real signalman does not wait for slow relays, so their moment may come after his next move.
    if any(isinstance(step, Step) and step.fault for step, _ in trace):
        yield _timed_scenario(bench, apparatus, trace, 1, LATE_MS)
    # A fault whose moment is hard to hit may do as well from the start.
    struck = [each for each in trace if isinstance(each[0], Step) and each[0].verb == "fault"]
    if struck and struck != trace[1 : len(struck) + 1]:
        yield _timed_scenario(
            bench, apparatus, [*struck, *(each for each in trace if each not in struck)], 1
        )


def _together(trace: Trace) -> list[int]:
    """The trains that come before the signalman has moved a hand for the one before."""
    steps = [
        (index, step)
        for index, (step, _) in enumerate(trace)
        if isinstance(step, Step) and (step.moves or step.verb == "come")
    ]
    return [
        index for (_, last), (index, step) in pairwise(steps) if last.verb == step.verb == "come"
    ]


def _just_in_time(trace: Trace) -> Trace:
    """A real signalman does not leave a train waiting, so each comes as he turns to it."""
    ordered: Trace = []
    waiting: dict[int, Trace] = {}
    for step, node in trace:
        if isinstance(step, Step) and step.verb == "come":
            waiting[step.route] = [(step, node)]
            continue
        if isinstance(step, Step) and step.verb in ("begin", "enter"):
            ordered += waiting.pop(step.route, [])
        ordered.append((step, node))
    return ordered + [each for last in waiting.values() for each in last]


def _timed_scenario(
    bench: SectionUnderTest, apparatus: Apparatus, trace: Trace, seed: int, late: int = 0
) -> dict[str, Any]:
    times: list[int] = []
    clock, since = START_MS, 0
    for index, (step, _) in enumerate([*trace, (Step("end"), trace[-1][1])]):
        if isinstance(step, Step) and (step.fault or step.verb in ("come", "switch", "end")):
            acted = [
                each for each, _ in trace[since:index] if isinstance(each, Step) and each.moves
            ]
            running = any(each.verb in ("enter", "advance") for each in acted)
            if acted and (running or step.verb != "end"):
                ahead = AFTERWARDS_MS + TRANSIT_MS * running
                rehearsal = _scenario(bench, apparatus, trace[:index], times, clock + ahead, seed)
                clock = max(clock + 1, _done_by(rehearsal, apparatus, trace[:index]))
            elif index not in _together(trace):
                clock += SETTLING_MS
            clock, since = clock + late * bool(step.fault), index
        times.append(clock)
    clock += TRANSIT_MS * any(isinstance(step, Step) and step.verb == "call" for step, _ in trace)
    return _scenario(bench, apparatus, trace, times[:-1], round(clock + AFTERWARDS_MS, -3), seed)


def _scenario(
    bench: SectionUnderTest,
    apparatus: Apparatus,
    trace: Trace,
    times: Sequence[int],
    duration: int,
    seed: int,
) -> dict[str, Any]:
    steps = [(step, t) for (step, _), t in zip(trace, times, strict=True) if isinstance(step, Step)]
    coming = [(step.route, time) for step, time in steps if step.verb == "come"]
    calling = {step.route for step, _ in steps if step.verb == "call"}
    keys: dict[str, Any] = {"duration": span(duration), "seed": seed}
    keys["trams"] = [
        {
            "id": f"t{number}",
            "route": list(bench.routes[route].places),
            "depart": span(time),
            "speed": SPEED.write(round(max(0.5, bench.length * 1000 / TRANSIT_MS), 2)),
            "reaction": "0 s",
            "timetabled": False,
            **({"dwell": f"{int(route in calling)} s"} if bench.system.sidings else {}),
        }
        for number, (route, time) in enumerate(coming, 1)
    ]
    events = fault_events(trace, times) + [
        {"at": span(time), "do": "lever", "target": apparatus.part(move), "position": move.to}
        for step, time in steps
        if step.verb == "switch"
        for move in step.moves
    ]
    rules: dict[str, Any] = {}
    if any(event["do"] == "power_off" for event in events):
        rules["restoration"] = "0 s"
    if not (
        bench.line.simple and all(route.gates[0].entry for route in bench.routes if route.gates)
    ):
        rules["regulation"] = False  # the office would keep trains apart where no signal does
    keys |= {key: each for key, each in (("events", in_order(events)), ("rules", rules)) if each}
    return bench.scenario(keys, sight=SIGHT)


def following_shown(scenario: dict[str, Any]) -> dict[str, Any] | None:
    """If two trains go one way on one section together, the scenario with that as its `expect`."""
    inside: dict[str, tuple[str, str]] = {}
    for event in run(validate(Scenario, scenario)).events:
        move, name = event["payload"], event["topic"].partition("/")[2].partition("/")[0]
        if event["topic"] == f"tram/{name}/status" and move["doing"] in ("piloted", "on_order"):
            return None  # that is no authority from the signals
        if event["topic"] != f"tram/{name}/section":
            continue
        if move["state"] != "entered":
            inside.pop(name, None)
            continue
        inside[name] = move["section"], move["from"]
        if len(together := [each for each, where in inside.items() if where == inside[name]]) > 1:
            at = span(ms(event["t"]) + 1000)
            return scenario | {
                "expect": [{"at": at, "tram": each, "on": move["section"]} for each in together]
            }
    return None


def _done_by(scenario: dict[str, Any], apparatus: Apparatus, trace: Trace) -> int:
    """When, in a run, the levers and track circuits have moved as in the trace, and had effect."""
    by_hand = {
        f"{box}.{part.id}"
        for box, circuit in zip(apparatus.names, apparatus.circuits, strict=True)
        for part in circuit.moving
        if not isinstance(part, Relay)
    }
    moved: dict[tuple[str, str], list[int]] = defaultdict(list)
    positions: dict[str, str] = {}
    for event in run(validate(Scenario, scenario)).events:
        if event["topic"].startswith("box/") and event["topic"].endswith("/state"):
            for part, position in event["payload"]["positions"].items():
                name = f"{event['topic'].split('/')[1]}.{part}"
                if name in by_hand and positions.setdefault(name, position) != position:
                    positions[name] = position
                    moved[name, position].append(ms(event["t"]))
    done, used = 0, Counter[tuple[str, str]]()
    for step, _ in trace:
        if isinstance(step, Step):
            for move in step.moves:
                used[key := (apparatus.part(move), describe(move.to))] += step.times
                done = max([done, *moved[key][: used[key]]])
    later = [t for when in moved.values() for t in when if t > done + 50]
    return min([done + SETTLING_MS, *((done + 9 * t) // 10 for t in later)])
