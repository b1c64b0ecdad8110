"""Runs a scenario, and records the state of one circuit at chosen moments."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...files.load import validate
from ...schemas.envelope import Envelope
from ...schemas.errors import InputError, suggest, unknown
from ...schemas.events import Event
from ...schemas.layout import Circuit, Layout
from ...schemas.messages import BoxState, Fault, Faults, Supply, Terminals
from ...schemas.scenario import Scenario
from ...schemas.units import ms
from ...simulation.plan.build import Plan
from ...simulation.runtime.run import play


@dataclass(frozen=True)
class Snapshot:
    """One circuit's supply voltages, box states and faults at one moment."""

    layout: Layout
    circuit: Circuit
    t: int
    """Milliseconds since the start."""
    volts: dict[str, float]
    boxes: dict[str, BoxState]
    faults: dict[tuple[str, str], tuple[Fault, ...]]
    """By the kind and the name of their owner."""
    agreed: bool = True
    """False if news may still be on its way from one box to another."""


def find_circuit(layout: Layout, name: str | None) -> Circuit:
    """The circuit of a section, or one named itself, or the only one."""
    signalled = {each.id: each.circuit for each in layout.sections.values() if each.circuit}
    known = {**signalled, **{each: each for each in layout.circuits}}
    if not known:
        raise InputError("this scenario has no signals", "Give a section some `signalling`.")
    if name is None and len(layout.circuits) > 1:
        raise InputError(
            "this scenario has several circuits, so give --section", suggest("", known)
        )
    if name is not None and name not in known:
        raise unknown("signalled section", name, known)
    return layout.circuits[next(iter(layout.circuits)) if name is None else known[name]]


def moment(scenario: Scenario, text: str) -> int:
    """A time as a scenario's `at` would give it, in milliseconds since the start."""
    return scenario.tick(validate(Event, {"at": text, "do": "reset"}).at)


def snapshots(
    plan: Plan, circuit: Circuit, times: Sequence[int], *, seed: int | None = None
) -> list[Snapshot]:
    """Run a plan as far as is needed, and take the circuit at each of these milliseconds."""
    layout = plan.layout
    if max(times) > ms(layout.duration):
        raise InputError("this moment is after the scenario ends", "Give an earlier --at.")
    heard: list[Envelope] = []
    owners = {*circuit.boxes, *circuit.cables, *layout.substations, *_wires(layout, circuit)}

    def listen(envelopes: Sequence[Envelope]) -> None:
        heard.extend(
            each
            for each in envelopes
            if type(each.message) in (BoxState, Faults, Supply, Terminals)
            and not owners.isdisjoint(each.topic.split("/")[1:])
        )

    until = plan.scenario.model_copy(update={"duration": (max(times) + 1) / 1000, "expect": ()})
    asyncio.run(play(plan._replace(scenario=until), seed=seed, watchers=[listen]))
    return [_take(layout, circuit, heard, t) for t in times]


def _take(layout: Layout, circuit: Circuit, heard: Sequence[Envelope], t: int) -> Snapshot:
    taken = Snapshot(layout, circuit, t, dict(layout.substations), {}, {})
    lag = max((ms(layout.cables[name].delay) for name in circuit.cables), default=0)
    changed = 0
    for envelope in heard:
        message, names = envelope.message, envelope.topic.split("/")[1:]
        # A box tells its state as it stands, but hears of the rest a millisecond later.
        if envelope.t + isinstance(message, Faults | Supply) > t:
            continue
        changed = max(changed, envelope.t)
        if isinstance(message, BoxState):
            taken.boxes[names[0]] = message
        elif isinstance(message, Supply):
            taken.volts[names[0]] = message.volts
        elif isinstance(message, Faults):
            taken.faults[names[0], names[1]] = message.active
    muddled = any(
        fault.action.do in ("delay", "lose")
        for wire in _wires(layout, circuit)
        for fault in taken.faults.get(("wire", wire), ())
    )
    return replace(taken, agreed=t > changed + lag and not muddled)


def _wires(layout: Layout, circuit: Circuit) -> list[str]:
    return [wire.id for cable in circuit.cables for wire in layout.cables[cable].wires]
