"""Finds where along a course a driver needs a signal, and where he speaks to the traffic office."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from ...schemas.layout import Entry
from .features import CLEARANCE, STAND_OFF, Checkpoint, Gate, Touch, Way
from .survey import Survey

RUN_UP = 5.0
"""A motorman waits with his wheel this far short of a setting contactor, if there is room."""
DECIDING = 4.0
"""Metres before the waiting place at which he must brake if he is to stop there."""
LONGEST_RUN = 20
"""No signal governs more sections than this."""


def find_gates(
    survey: Survey,
    ways: Sequence[Way],
    touches: Sequence[Touch],
    berths: dict[Way, float],
    *,
    turned: bool,
) -> list[Gate]:
    """Every gate, in order. `berths` is where the tram stands in each loop.

    A train that has `turned` on its first track has that to itself, and its signals face the wrong
    way for it, so they are left out.
    """
    runs = [way for way in ways if way.track.kind != "loop"]
    setting = {(touch.way, touch.strip.contactor): touch for touch in touches}
    gates = []
    for index, way in enumerate(runs):
        if way.index and (gate := _gate(survey, ways[way.index - 1], runs, index, berths)):
            if gate.entry and gate.entry.contactor:
                nearby = runs[max(0, index - 1) : index + 1]
                found = (setting.get((each, gate.entry.contactor)) for each in reversed(nearby))
                _wait_for(gate, next(filter(None, found), None))
            gates.append(gate)
        if way.index or not turned:
            gates += _intermediates(survey, way)
    return sorted(gates, key=lambda gate: gate.limit)


def find_checkpoints(
    survey: Survey,
    ways: Sequence[Way],
    gates: Sequence[Gate],
    berths: dict[Way, float],
    short_of_contactors: Callable[[float], float],
) -> list[Checkpoint]:
    """One at each gate, and wherever trams converge or a road is chosen.

    What a signal locks is asked for all at once, as is a track where he could not wait.
    """
    found: list[Checkpoint] = []
    entering = {gate.way: gate for gate in gates if not (gate.entry and gate.entry.intermediate)}
    covered: set[tuple[str, int]] = set()
    for before, way in pairwise(ways):
        gate = entering.get(way)
        if gate and not (gate.entry.retires if gate.entry else way.going in covered):
            found.append(Checkpoint(way, gate.wait, gate))
            covered = set(gate.sections)
        elif gate:
            covered |= set(gate.sections)
        elif way.going not in covered or way.track.kind == "loop":
            covered = set()
            chosen = any(_is_chosen(survey, each) for each in (before, way))
            if chosen or way.junction or way.track.kind == "single" or survey.converges(way.step):
                stop = berths.get(before) or short_of_contactors(way.low - STAND_OFF)
                found.append(Checkpoint(way, stop, None))
    for later, earlier in pairwise(reversed(found)):
        if earlier.gate is None:  # he must have leave for this before he deals with the next
            earlier.stop = min(earlier.stop, later.stop - (DECIDING + 1) * bool(later.gate))
    return found


def _is_chosen(survey: Survey, way: Way) -> bool:
    return way.track.kind == "loop" and survey.layout.places[way.track.of].free_roads


def _gate(
    survey: Survey, behind: Way, runs: list[Way], index: int, berths: dict[Way, float]
) -> Gate | None:
    """The gate before `runs[index]`: the best fitting entry, or else a look before going."""
    way, entry = runs[index], _entry(survey, runs, index)
    run = [way]
    for last, following in pairwise(runs[index : index + LONGEST_RUN]):
        if following.track.kind != "single" or following.index != last.index + 1:
            break
        run.append(following)
    on_sight = set()
    if behind.track.kind != "single" or behind.track.of in survey.guarded:
        for each in run:
            if each.track.kind != "single" or each.track.of in survey.guarded:
                break
            on_sight.add(each.track.id)
    if entry is None and not on_sight:
        return None
    limit = round(way.low + (entry.limit if entry else 0) - CLEARANCE, 4)
    return Gate(
        way=way,
        wait=min(limit, berths.get(behind, limit)),
        limit=limit,
        sections=entry.going if entry else tuple(each.going for each in run[: len(on_sight)]),
        on_sight=frozenset(on_sight),
        refuge=(behind if limit < way.low else way).track.kind != "single",
        entry=entry,
        circuit=survey.layout.circuits[entry.circuit] if entry else None,
    )


def _entry(survey: Survey, runs: list[Way], index: int) -> Entry | None:
    before = runs[index - 1].track.of if index else None
    fitting = (
        each
        for each in survey.entries[runs[index].going]
        if not each.intermediate
        and each.coming_from in (None, before)
        and each.going == tuple(way.going for way in runs[index : index + len(each.going)])
    )
    return max(fitting, key=lambda each: len(each.going), default=None)


def _wait_for(gate: Gate, touch: Touch | None) -> None:
    """Give a gate its setting contactor, and a waiting place just short of it."""
    gate.touch = touch
    if touch and not touch.low - RUN_UP * 4 < gate.wait < touch.low:
        gate.wait = round(touch.low - RUN_UP, 4)


def _intermediates(survey: Survey, way: Way) -> Iterator[Gate]:
    """The fixed signals within a section."""
    for entry in survey.entries[way.going]:
        if entry.intermediate:
            limit = round(way.low + entry.limit - CLEARANCE, 4)
            circuit = survey.layout.circuits[entry.circuit]
            yield Gate(way, limit - RUN_UP, limit, entry.going, frozenset(), False, entry, circuit)
