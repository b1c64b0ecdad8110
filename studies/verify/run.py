"""The exhaustive check of a signalling system: every case, and a file for each counterexample."""

from __future__ import annotations

import gc
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...schemas.errors import InputError
from ..output import make_folder, write_yaml
from ..processes import local_pool
from .cases import Bounds, Case, Faults
from .locks import has_locks
from .margin import Change, Margins
from .results import Margin, Verification, label
from .section import SectionUnderTest
from .variants import Variant, variants
from .verdicts import SOUND, Judge

_SPARING = (
    "On a railway or a line of several sections, relays move in any order only in the fault-free "
    "case. With faults they take their real times, and nothing happens while they move, unless they "
    "chatter. --every-order lifts this."
)
_ASSUMPTIONS = (
    "A fault may come at any moment, once. It stays, or ends when no wheel is on a contactor and no "
    "relay is moving; a power_dip may end at any moment. Nobody resets the circuit.",
    "Relays have answered a contact before it ends, unless they chatter or it is a pendulum's. "
    "Two moves are taken at once if no driver and no other relay notices them: that of a relay "
    "that only switches lamps, and the fall of a counting-in magnet.",
    "A leak is 2,000 ohm and low_voltage is half the voltage. Bouncing contactors, and late or lost "
    "messages, are not tried.",
    "Currents and timings are the netlist's; those of the bundled systems are mostly assumed.",
)


Progress = Callable[[int, int], None]
T = TypeVar("T")
R = TypeVar("R")


class _Recipe(NamedTuple):
    """What another process needs to take a share of the work."""

    system: str
    bounds: Bounds
    values: Mapping[str, str]
    judged: dict[Faults, Case]


class _Worker:
    """Does one process's share. It has the cases that were judged before it was made."""

    def __init__(self, recipe: _Recipe, judge: Judge | None = None) -> None:
        system, bounds, values, judged = recipe
        self._judge = judge or Judge(SectionUnderTest(system, bounds.length, values), bounds)
        self._judge.judged |= judged
        self._margins = Margins(self._judge, judged)

    def cases(self, batch: list[Faults]) -> list[Case]:
        return [self._judge.judge(each) for each in batch]

    def changes(self, variant: Variant) -> dict[Faults, Change] | None:
        found = self._margins.changes(variant)
        gc.collect(0)
        return found


def verify(
    system: str,
    out: Path,
    bounds: Bounds = Bounds(),  # noqa: B008 (immutable)
    *,
    values: Mapping[str, str] | None = None,
    only: Sequence[str] = (),
    margin: float | None = None,
    jobs: int = 1,
    progress: Progress = lambda done, total: None,
) -> Verification:
    """Check a bundled system or a netlist file, and write its counterexamples into `out`.

    `margin` is the share by which each assumed value is then made higher and lower.
    """
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is not a folder", "Give --out a folder for the counterexamples.")
    bench = SectionUnderTest(system, bounds.length, values or {})
    faults = bench.faults(only)
    wanted = [
        frozenset(each) for size in range(bounds.faults + 1) for each in combinations(faults, size)
    ]
    varied, left = variants(bench, margin) if margin else ([], {})
    total, changes = len(wanted) * (1 + len(varied)), defaultdict[str, list[Change]](list)
    with _uncollected():
        judge = Judge(bench, bounds)
        recipe = _Recipe(system, bounds, bench.values, {SOUND: judge.judge(SOUND)})
        judged, batches = dict(recipe.judged), _batches(judge, wanted[1:])
        for batch, found in _shared(_Worker.cases, batches, jobs, recipe, judge):
            judged |= zip(batch, found, strict=True)
            progress(len(judged), total)
        shares = _shared(_Worker.changes, varied, jobs, recipe._replace(judged=judged), judge)
        for done, (variant, changed) in enumerate(shares, 2):
            if changed is None:
                left[f"{variant.value} {variant.now}"] = "the netlist cannot have it"
            for each, change in (changed or {}).items():
                changes[judged[each].fault].append(change)
            progress(len(wanted) * done, total)
    cases, model = tuple(judged[each] for each in wanted), judge.model
    shown = [(case.fault, case.because, case) for case in cases] + [
        (
            label(each.case.fault, each),
            each.case.because and label(each.case.because, each),
            each.case,
        )
        for case in cases
        for each in changes[case.fault]
    ]
    names = list(dict.fromkeys(variant.value for variant in varied))
    return Verification(
        bench.system.name,
        bench.circuit.title,
        bounds,
        tuple(only),
        (*[_SPARING, *_spared(cases[0], judge)] * judge.sparing, *model.assumptions, *_ASSUMPTIONS),
        cases,
        _write(shown, bench.system.name, out),
        tuple(bench.ends),
        tuple(model.movements()),
        model.safety,
        has_locks(bench.layout),
        Margin(margin, names, left, dict(changes)) if margin else None,
    )


def _spared(sound: Case, judge: Judge) -> Iterator[str]:
    """What else was left out, because the system is so large."""
    if sound.safe and not sound.every_order:
        trams = sound.every_order_trams
        tried = "with no train" if trams == 0 else f"with up to {trams} vehicles"
        yield (
            f"This system is so large that even with no fault every order was tried only {tried}."
            if trams is not None
            else "This system is so large that even with no fault relays took their real times."
        )
    if judge.bounds.faults and sound.safe and judge.coinciding < judge.bounds.trams:
        unless = f", unless there are at most {judge.coinciding} vehicles" * bool(judge.coinciding)
        yield (
            "With a fault, no vehicle moves and no job is begun while a signalman is busy or a wheel "
            f"is on a contactor{unless}. --every-order lifts this too."
        )


def _batches(judge: Judge, wanted: Sequence[Faults]) -> list[list[Faults]]:
    """Cases that may share their work go to one process: mirror images, and faults that act alike."""
    batches: dict[Hashable, list[Faults]] = defaultdict(list)
    for each in wanted:
        first = min(each, judge.mirror(each), key=sorted)
        batches[judge.likeness(first) if len(first) == 1 else first].append(each)
    return list(batches.values())


_worker: _Worker


def _shared(
    work: Callable[[_Worker, T], R], tasks: Sequence[T], jobs: int, recipe: _Recipe, judge: Judge
) -> Iterator[tuple[T, R]]:
    """Each task with its result, from this process alone or from a pool."""
    if min(jobs, len(tasks)) > 1:
        with local_pool(min(jobs, len(tasks)), _prepare, (recipe,)) as pool:
            yield from zip(tasks, pool.map(_do, [work] * len(tasks), tasks), strict=True)
    elif tasks:
        worker = _Worker(recipe, judge)
        yield from ((task, work(worker, task)) for task in tasks)


def _prepare(recipe: _Recipe) -> None:
    global _worker
    gc.disable()
    _worker = _Worker(recipe)


def _do(work: Callable[[_Worker, T], R], task: T) -> R:
    return work(_worker, task)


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


def _write(
    cases: Iterable[tuple[str, str | None, Case]], system: str, out: Path
) -> dict[str, Path]:
    """Each case comes with its name, and that of the case whose file will do for it."""
    files: dict[str, Path] = {}
    taken: set[str] = set()
    for title, because, case in cases:
        if because in files:
            files[title] = files[because]
        elif case.scenario:
            stem = name = re.sub(r"\W+", "-", f"{system} {title}").strip("-")[:150]
            while name.casefold() in taken:
                name = f"{stem}-{len(taken)}"
            taken.add(name.casefold())
            make_folder(out)
            files[title] = out / f"{name}.yaml"
            write_yaml(files[title], case.scenario)
    return files
