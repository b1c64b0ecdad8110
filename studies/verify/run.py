"""The exhaustive check of a signalling system: every case, and a file for each counterexample."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from ...schemas.errors import InputError
from ..output import make_folder, write_yaml
from ..processes import local_pool
from .section import Fault, SectionUnderTest
from .verdicts import Bounds, Case, Judge

VERIFY_FORMAT = 1

_SPARING = (
    "On a railway, relays move in any order only in the fault-free case. With faults "
    "they take their real times, and nothing happens while they move. --every-order lifts this."
)
_ASSUMPTIONS = (
    "A fault may come at any moment, once. It stays, or ends when no wheel is on a contactor and no "
    "relay is moving; a power_dip may end at any moment. Nobody resets the circuit.",
    "Relays have answered a contact before it ends, unless they chatter. "
    "Two moves are taken at once if no lamp and no other relay notices them: that of a reserve "
    "lamp's relay, and the fall of a counting-in magnet.",
    "A leak is 2,000 ohm and low_voltage is half the voltage. Bouncing contactors, and late or lost "
    "messages, are not tried.",
    "Currents and timings are the netlist's; those of the bundled systems are mostly assumed.",
)


@dataclass(frozen=True)
class Verification:
    """The result of `verify`: every case, and the bounds and assumptions that they rest on."""

    system: str
    title: str
    bounds: Bounds
    only: tuple[str, ...]
    assumptions: tuple[str, ...]
    cases: tuple[Case, ...]
    files: dict[str, Path]
    """The counterexample of each dangerous case."""

    @property
    def states(self) -> int:
        return sum(case.states for case in self.cases)

    def as_json(self) -> dict[str, Any]:
        return {
            "format": VERIFY_FORMAT,
            "system": self.system,
            "states": self.states,
            "complete": all(case.safe is not None for case in self.cases),
            "bounds": {**self.bounds._asdict(), "only": list(self.only)},
            "assumptions": list(self.assumptions),
            "cases": [
                {
                    "fault": case.fault,
                    "safe": case.safe,
                    "scenario": str(self.files[case.fault]) if case.fault in self.files else None,
                    "verdict": case.verdict,
                    "stops_traffic": "stops" in case.hazards,
                    "unprotected": "unprotected" in case.hazards,
                    "shows": case.shows,
                    "because": case.because,
                    "every_order": case.every_order,
                    "race": case.race,
                    "story": list(case.story),
                    "states": case.states,
                }
                for case in self.cases
            ],
        }


def verify(
    system: str,
    out: Path,
    bounds: Bounds = Bounds(),  # noqa: B008 (immutable)
    *,
    values: Mapping[str, str] | None = None,
    only: Sequence[str] = (),
    jobs: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Verification:
    """Check a bundled system or a netlist file, and write its counterexamples into `out`."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is not a folder", "Give --out a folder for the counterexamples.")
    judge = Judge(SectionUnderTest(system, bounds.length, values or {}), bounds)
    faults = judge.bench.faults(only)
    wanted = [
        frozenset(each) for size in range(bounds.faults + 1) for each in combinations(faults, size)
    ]
    # A case and its mirror image share their work, so they go to one process.
    batches: dict[frozenset[frozenset[Fault]], list[frozenset[Fault]]] = {}
    for each in wanted:
        batches.setdefault(frozenset({each, judge.mirror(each)}), []).append(each)
    judged: dict[frozenset[Fault], Case] = {}
    with _uncollected():
        for batch, found in _judged(judge, list(batches.values()), jobs, (system, bounds, values)):
            judged |= zip(batch, found, strict=True)
            progress(len(judged), len(wanted))
    cases = tuple(judged[each] for each in wanted)
    return Verification(
        judge.bench.system.name,
        judge.bench.circuit.title,
        bounds,
        tuple(only),
        (*[_SPARING] * judge.sparing, *judge.model.assumptions, *_ASSUMPTIONS),
        cases,
        _write(cases, judge.bench.system.name, out),
    )


_Batch = list[frozenset[Fault]]
_judge: Judge


def _judged(
    judge: Judge, batches: list[_Batch], jobs: int, recipe: tuple[Any, ...]
) -> Iterator[tuple[_Batch, list[Case]]]:
    if min(jobs, len(batches)) == 1:
        for batch in batches:
            yield batch, [judge.judge(each) for each in batch]
        return
    with local_pool(min(jobs, len(batches)), _prepare, recipe) as pool:
        yield from zip(batches, pool.map(_judge_batch, batches), strict=True)


def _prepare(system: str, bounds: Bounds, values: Mapping[str, str] | None) -> None:
    global _judge
    gc.disable()
    _judge = Judge(SectionUnderTest(system, bounds.length, values or {}), bounds)


def _judge_batch(batch: _Batch) -> list[Case]:
    return [_judge.judge(each) for each in batch]


@contextmanager
def _uncollected() -> Iterator[None]:
    """A search makes millions of objects and drops few, so looking for garbage doubles its time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _write(cases: Sequence[Case], system: str, out: Path) -> dict[str, Path]:
    files: dict[str, Path] = {}
    taken: set[str] = set()
    for case in cases:
        if case.because in files:
            files[case.fault] = files[case.because]
        elif case.scenario:
            stem = name = re.sub(r"\W+", "-", f"{system} {case.fault}").strip("-")[:150]
            while name.casefold() in taken:
                name = f"{stem}-{len(taken)}"
            taken.add(name.casefold())
            make_folder(out)
            files[case.fault] = out / f"{name}.yaml"
            write_yaml(files[case.fault], case.scenario)
    return files
