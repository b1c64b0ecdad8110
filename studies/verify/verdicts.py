"""Judges one case, a set of faults, by searches of growing reach, and a replay."""

from __future__ import annotations

import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple

from ...circuits.mechanisms import describe
from ...files.load import validate
from ...rules.base import Procedure, rule_book
from ...schemas.scenario import Scenario
from ...schemas.units import ms
from ...simulation import run
from .apparatus import Apparatus, Move
from .models.base import SearchModel
from .models.railway import Railway
from .models.tramway import Tramway
from .search import Reach, Search
from .section import ENDS, Fault, SectionUnderTest, short
from .timing import AnyOrder, OneAtATime, RealTimes
from .trace import Step, Trace, held, settled

MODELS: Mapping[Procedure, Callable[[SectionUnderTest, Apparatus], SearchModel[Any]]] = {
    "contactor": Tramway,
    "signal": Railway,
}
"""A rule book is searched with the model of its procedure, which asks the book for decisions."""

ENOUGH = 12
"""How many ways to opposing trams one search looks for, in case a replay cannot follow the first."""
MOST_REPLAYS = 16

Verdict = Literal["harmless", "stops traffic", "dangerous", "unconfirmed", "undecided"]
Shown = dict[str, list[str]]


class Bounds(NamedTuple):
    """How far the search goes. A safe verdict says nothing of what lies beyond these."""

    trams: int = 3
    faults: int = 1
    states: int = 1_000_000
    """The most that one search of one case may visit."""
    length: float = 600.0
    every_order: bool = False
    """Whether relays move in any order under faults too, even on a railway."""


@dataclass(frozen=True)
class Case:
    """The verdict on one set of faults, with the evidence for it."""

    fault: str
    verdict: Verdict
    states: int
    hazards: tuple[str, ...] = ()
    """Of `stops` and `unprotected`."""
    shows: dict[str, Shown] | None = None
    """The lamps at each end once the faults have come: `empty`, or with a tram `from a` or `from b`."""
    story: tuple[str, ...] = ()
    scenario: dict[str, Any] | None = None
    because: str | None = None
    """The case with fewer faults that is dangerous already."""
    every_order: bool = True
    """False if relays moved only at their real timings, and only while nothing else happened."""
    race: str | None = None
    """The overtaking on which `story` rests, if real relay timings rule it out."""

    @property
    def safe(self) -> bool | None:
        """None if the search was cut short, or found what no replay confirmed."""
        return {"harmless": True, "stops traffic": True, "dangerous": False}.get(self.verdict)


class Judge:
    """Gives each case its verdict, for one system within one set of bounds.

    It owns the apparatus, the model of those who work it, a search for each view of time, and the
    cases judged so far, from which it answers others when it can. It calls a case dangerous only
    once the simulator has played a counterexample.
    """

    def __init__(self, bench: SectionUnderTest, bounds: Bounds) -> None:
        self.bench, self._bounds = bench, bounds
        self._apparatus = Apparatus(bench.layout)
        self.model = MODELS[rule_book(bench.circuit.working).procedure](bench, self._apparatus)
        self._real_times = RealTimes(sum(ms(cable.delay) for cable in bench.layout.cables.values()))
        search = partial(Search, self.model, trams=bounds.trams, most=bounds.states)
        self._searches = [
            search(OneAtATime(coincidences=False), enough=None),
            search(OneAtATime(coincidences=True), enough=ENOUGH),
            search(AnyOrder(), enough=1),
            search(self._real_times, enough=ENOUGH),
        ]
        self._judged: dict[frozenset[Fault], Case] = {}
        self._litter = 0
        self.sparing = self.model.large and not bounds.every_order
        circuits = self._apparatus.circuits
        self._symmetrical = len(circuits) == 2 and circuits[0] is circuits[1] and self.model.alike()

    def mirror(self, faults: frozenset[Fault]) -> frozenset[Fault]:
        """The same faults at the other end, if the two ends are alike."""
        if not self._symmetrical:
            return faults
        boxes = [short(box) for box in self._apparatus.names]

        def twin(fault: Fault) -> Fault:
            kind, owner, part = fault.target
            if kind == "contactor":
                contactor = self.bench.layout.contactors[owner]
                owner, part = contactor.box, contactor.part
            elif kind != "box":
                return fault
            return self.bench.every_fault[f"{fault.verb} {boxes[short(owner) == boxes[0]]}.{part}"]

        return frozenset(map(twin, faults))

    def judge(self, faults: frozenset[Fault]) -> Case:
        if faults not in self._judged:
            case = self._known(faults) or self._search(faults)
            self._judged[faults] = replace(case, fault=name_of(faults), shows=self._shows(faults))
            if len(faults) == self._bounds.faults > 0:
                self._forget(faults, case.states)
        return self._judged[faults]

    def _known(self, faults: frozenset[Fault]) -> Case | None:
        """The answer, if it follows from that of another case."""
        for fault in sorted(faults):
            fewer = self.judge(faults - {fault})
            if fewer.safe is False:
                return replace(fewer, states=0, because=fewer.because or fewer.fault)
        for fault in sorted(faults):
            if not self._apparatus.matters(fault):
                return replace(self.judge(faults - {fault}), states=0)
        if sorted(mirror := self.mirror(faults)) < sorted(faults):
            twin = self.judge(mirror)
            if twin.safe and not twin.race:
                return replace(twin, states=0)
        return None

    def _search(self, faults: frozenset[Fault]) -> Case:
        """The first two searches are quick, and their counterexamples need no split-second timing.

        It is for the other two to show a case safe, unless they are being spared.
        """
        plain, overlapping, any_order, real_times = self._searches
        ordinary = plain.reach(faults)
        hazards = {name for fault in faults for name in self.judge(faults - {fault}).hazards}
        for node, world in ordinary.resting:
            hazards.update(self.model.hazards(world.value, node))
        verdict: Verdict = "stops traffic" if "stops" in hazards else "harmless"
        case = Case(name_of(faults), verdict, len(ordinary.states), tuple(sorted(hazards)))
        if shown := self._replay(plain, ordinary, case):
            return shown
        if faults and self.sparing:
            reach = overlapping.reach(faults)
            case = replace(case, states=case.states + len(reach.states))
            if shown := self._replay(overlapping, reach, case):
                return shown
            if not (reach.chatters or reach.opposed or ordinary.opposed):
                case = replace(case, every_order=False)
                return case if reach.complete else replace(case, verdict="undecided")
        untimed = any_order.reach(faults)
        case = replace(case, states=case.states + len(untimed.states))
        if not untimed.opposed and not ordinary.opposed:
            return case if untimed.complete else replace(case, verdict="undecided")
        found = [(plain, ordinary)]
        for search in (overlapping, real_times):
            found.append((search, reach := search.reach(faults)))
            case = replace(case, states=case.states + len(reach.states))
            if shown := self._replay(search, reach, case):
                return shown
        for search, reach in found:
            if reach.opposed:
                story = self._tell(search.trace(reach, reach.opposed[0]), relays=True)
                return replace(case, verdict="unconfirmed", story=story)
        if not reach.complete:
            return replace(case, verdict="undecided")
        trace = any_order.trace(untimed, untimed.opposed[0])
        return replace(case, story=self._tell(trace, relays=True), race=self._race(trace))

    def _replay(self, search: Search, reach: Reach, case: Case) -> Case | None:
        """The case as dangerous, if the simulator plays one of the ways found to `opposing`."""
        tried: list[dict[str, Any]] = []
        for state in reach.opposed[:ENOUGH]:
            trace = search.trace(reach, state)
            for scenario in self.model.replays(trace):
                if len(tried) == MOST_REPLAYS:
                    return None
                if scenario in tried:
                    continue
                tried.append(scenario)
                summary = run(validate(Scenario, scenario), keep_events=False).summary
                met = all(verdict["ok"] for verdict in summary["expectations"])
                if met and any(each["kind"] == "opposing" for each in summary["incidents"]):
                    story = self._tell(trace, relays=False)
                    told = "; ".join(story)
                    head = {
                        "format": scenario["format"],
                        "name": f"Opposing movements under {self.bench.system.name}: {case.fault}",
                        "description": f"{told[0].upper()}{told[1:]}.",
                    }
                    return replace(case, verdict="dangerous", story=story, scenario=head | scenario)
        return None

    def _tell(self, trace: Trace, *, relays: bool) -> tuple[str, ...]:
        lines = []
        for (step, _), holding in zip(trace, held(trace), strict=True):
            if not isinstance(step, Step):
                lines += [self._moved(step)] * relays
            elif step.text and (relays or step.verb != "off"):
                lines.append(step.text + " during the contact" * bool(step.fault and holding))
        return tuple(lines)

    def _moved(self, move: Move) -> str:
        to = describe(move.to)
        verb = {"up": "picks up", "down": "drops", "blown": "blows"}.get(to, f"goes {to}")
        return f"{short(self._apparatus.part(move))} {verb}"

    def _race(self, trace: Trace) -> str:
        if (found := self._real_times.overtaking(trace)) is None:
            return "the relays move in an order that their timings do not allow"
        early, node = found
        others = [
            f"{self._moved(move)} ({takes} ms)"
            for move, takes in node.pulls.items()
            if move != early
        ]
        return (
            f"{self._moved(early)} ({node.pulls[early]} ms) before {', and before '.join(others)}"
        )

    def _shows(self, faults: frozenset[Fault]) -> dict[str, Shown]:
        rest, condition = settled(self._apparatus.rest), self._apparatus.condition(faults)
        before = {"empty": rest} | {
            f"from {name}": self.model.entering(end, rest) for end, name in enumerate(ENDS)
        }
        shows = {}
        for situation, node in before.items():
            node = settled(node.under(condition))
            flicker = ["flickering"] * bool(node.pulls)
            lamps = (flicker or list(each) for each in self.model.shows(node))
            shows[situation] = dict(zip(ENDS, lamps, strict=True))
        return shows

    def _forget(self, faults: frozenset[Fault], states: int) -> None:
        for search in self._searches:
            search.forget(faults)
        self._apparatus.forget(faults)
        self._litter += states
        if self._litter > 500_000:  # states refer to one another, and the collector is off
            self._litter = 0
            gc.collect(0)


def name_of(faults: frozenset[Fault]) -> str:
    return " + ".join(fault.name for fault in sorted(faults)) or "none"
