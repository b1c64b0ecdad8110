"""Whether each verdict holds when one assumed value is higher or lower."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from ...schemas.errors import InputError
from .alike import act_alike
from .cases import Case, Faults, Shown
from .search import Reach, Search
from .variants import Variant
from .verdicts import Judge


class Change(NamedTuple):
    """A verdict that is not the same with one value changed."""

    variant: Variant
    case: Case


class Margins:
    """Judges the cases of a finished verification again, for one variant after another.

    It owns the settings of the contacts that each case's search met. Where a variant's currents do
    the same in all of those, and take the same times, that search would go the same way again.
    """

    def __init__(self, judge: Judge, cases: Mapping[Faults, Case]) -> None:
        self.judge, self.cases = judge, cases
        self.met: dict[Faults, list[tuple[int, ...]]] = defaultdict(list)
        for case in cases.values():
            for faults, settings in case.met.items():
                self.met[faults].append(settings)

    def changes(self, variant: Variant) -> dict[Faults, Change] | None:
        """None if the netlist cannot have the value, as when a relay would drop above its pick-up."""
        try:
            varied = _Varied(self, variant)
        except InputError:
            return None
        again = {faults: varied.judge(faults) for faults in self.cases}
        return {
            faults: Change(variant, replace(case, met={}))
            for faults, case in again.items()
            if case.verdict != self.cases[faults].verdict
        }


class _Varied(Judge):
    """A judge of a variant, who takes from the first verification whatever must still be so."""

    def __init__(self, margins: Margins, variant: Variant) -> None:
        first = margins.judge
        super().__init__(variant.applied(first.bench), first.bounds, first.apparatus)
        self._margins, self._first = margins, first
        self.real_times.share(first.real_times)
        self._same_currents = cache(self._currents_agree)

    @cached_property
    def _same_line(self) -> bool:
        """Whether vehicles and people meet the same things."""
        own, first = self.bench, self._first.bench
        return own.routes == first.routes and own.layout.methods == first.layout.methods

    @cached_property
    def _same_times(self) -> bool:
        solver, first = self.apparatus.solver, self._first.apparatus.solver
        return self.slack == self._first.slack and all(
            takes == first.takes[urge] or not solver.urges[urge] & self.heeded
            for urge, takes in solver.takes.items()
        )

    def _currents_agree(self, faults: Faults) -> bool:
        """Whether the search with these faults met nothing in which this variant acts otherwise."""
        met, first = self._margins.met, self._first.apparatus
        return (
            faults in met
            and all(self._same_currents(faults - {fault}) for fault in faults)
            and act_alike(
                self.apparatus.condition(faults),
                first.condition(faults),
                chain(*met[faults]),
                self.heeded,
            )
        )

    def _known(self, faults: Faults) -> Case | None:
        if known := super()._known(faults):
            return known
        same = self._same_line and self._same_times
        if same and faults in self._margins.cases and self._same_currents(faults):
            return replace(self._margins.cases[faults], states=0, met={})
        return None

    @cached_property
    def coinciding(self) -> int:
        return self._first.coinciding

    def _met_by(self, faults: Faults) -> tuple[int, ...]:
        """What was taken from the first verification rests on all that it met."""
        return tuple(
            chain(self.judged[faults].met.get(faults, ()), *self._margins.met.get(faults, ()))
        )

    def _safe_already(self, faults: Faults) -> bool:
        """Every order would end as it did before: in safety, or in a race for the timings to settle."""
        first = self._margins.cases.get(faults)
        if not (first and first.safe and first.every_order):
            return False
        if not (self._same_line and self._same_pendulums and self._same_currents(faults)):
            return False
        timed = self._timed.reach(faults) if first.race else None
        return timed is None or (timed.complete and not timed.opposed)

    @cached_property
    def _same_pendulums(self) -> bool:
        return self.untimed.assumes() == self._first.untimed.assumes()

    def _replay(self, search: Search, reach: Reach, case: Case) -> Case | None:
        """A case that was not safe, and has a way to the danger still, is not played again."""
        first = self._named.get(case.fault)
        if reach.opposed and first and first.verdict in ("dangerous", "unconfirmed"):
            return replace(case, verdict=first.verdict)
        return super()._replay(search, reach, case)

    @cached_property
    def _named(self) -> dict[str, Case]:
        return {case.fault: case for case in self._margins.cases.values()}

    def _shows(self, faults: Faults) -> dict[str, Shown]:
        return {}
