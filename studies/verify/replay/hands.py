"""Turns a trace of any hands into a scenario of `lever` events, whose `expect` lines show the danger."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ....circuits.mechanisms import describe
from ..apparatus import Apparatus
from ..nodes import Node
from ..section import SectionUnderTest
from ..trace import Step, Trace
from .schedule import Schedule, fault_events, in_order, span

PAUSE_MS = 2000
"""Left after the relays have come to rest."""
STEADY_MS = (2000, 4500, 7000)
"""When, after the last step, the danger must still be there."""


def scenarios(
    bench: SectionUnderTest, apparatus: Apparatus, trace: Trace
) -> Iterator[dict[str, Any]]:
    """First with the signalmen there, and then with none to answer a bell or put a lever back."""
    schedule = Schedule(trace, bench.layout, PAUSE_MS)
    for index, (step, _) in enumerate(trace):
        if isinstance(step, Step) and step.moves and not trace[index - 1][1].pulls:
            schedule.at_least(index - 1, index, PAUSE_MS)
    if (times := schedule.solve(start=PAUSE_MS)) is None:
        return
    last, node = trace[-1]
    tokens = isinstance(last, Step) and last.verb == "tokens_out"
    keys: dict[str, Any] = {
        "duration": span(round(times[-1] + STEADY_MS[-1] + 2000, -3)),
        "events": in_order([*fault_events(trace, times), *_events(apparatus, trace, times)]),
        "expect": [
            {"at": span(times[-1] + after), **each}
            for after in STEADY_MS
            for each in (_magazines(apparatus, trace) if tokens else _signals(apparatus, node))
        ],
    }
    if any(event["do"] == "touch" for event in keys["events"]):
        keys["note"] = "Each `touch` stands for a train on a track circuit."
    if any(event["do"] == "power_off" for event in keys["events"]):
        keys["rules"] = {"restoration": "0 s"}
    yield bench.scenario(keys)
    idle: dict[str, Any] = {name: {"routines": []} for name in bench.system.methods}
    yield bench.changed(methods=idle).scenario(keys)


def _events(apparatus: Apparatus, trace: Trace, times: Sequence[int]) -> list[dict[str, Any]]:
    events: list[dict[str, Any]] = []
    touched: dict[str, tuple[int, dict[str, Any]]] = {}
    for (step, _), time in zip(trace, times, strict=True):
        for move in step.moves if isinstance(step, Step) else ():
            assert isinstance(step, Step)
            event = {"at": span(time), "do": "lever", "target": (name := apparatus.part(move))}
            if step.verb != "train":
                position = describe(move.to) if step.verb == "lever" else step.verb
                events.append(event | {"position": position})
            elif move.to == "closed":
                events.append(event | {"do": "touch", "for": "1 h"})
                touched[name] = time, events[-1]
            else:
                since, touch = touched[name]
                touch["for"] = span(time - since)
    return events


def _magazines(apparatus: Apparatus, trace: Trace) -> Iterator[dict[str, Any]]:
    deeds = Counter(
        (step.verb, apparatus.part(step.moves[0]))
        for step, _ in trace
        if isinstance(step, Step) and step.moves
    )
    for number, part in apparatus.handles():
        if part.kind == "magazine":
            box = apparatus.names[number]
            held = part.holds + deeds["put", f"{box}.{part.id}"] - deeds["take", f"{box}.{part.id}"]
            yield {"box": box, "part": part.id, "position": str(held)}


def _signals(apparatus: Apparatus, node: Node) -> Iterator[dict[str, Any]]:
    entries = (entry for entry in apparatus.layout.entries if not entry.intermediate)
    for box in dict.fromkeys(box for entry in entries for box in entry.boxes):
        yield {"box": box, "lit": list(node.lit[apparatus.names.index(box)])}
