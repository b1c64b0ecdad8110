"""Judges one case, a set of faults, by searches of growing reach, and a replay."""

from __future__ import annotations

import gc
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from typing import Any

from ...rules.base import Procedure, rule_book
from ...schemas.units import ms
from .alike import act_alike
from .apparatus import Apparatus
from .cases import Bounds, Case, Faults, Hands, Shown, Verdict, name_of
from .models.base import SearchModel
from .models.hands import AnyHands
from .models.railway import Railway
from .models.tramway import Tramway
from .nodes import Node
from .pendulums import AnyOrderWithPendulums
from .search import Reach, Search
from .section import BRIEF, SectionUnderTest
from .stories import race, story
from .symmetry import mirror_images
from .timing import AnyOrder, OneAtATime, RealTimes
from .trace import settled

_Model = Callable[[SectionUnderTest, Apparatus], SearchModel[Any]]
MODELS: Mapping[Procedure, Mapping[Hands, _Model]] = {
    "contactor": {"method": Tramway, "any": Tramway},
    "signal": {"method": Railway, "any": AnyHands},
}
"""A rule book is searched with a model of its procedure, which asks the book for decisions."""

ENOUGH = 12
"""How many ways to opposing trams one search looks for, in case a replay cannot follow the first."""
MOST_REPLAYS = 16
AFFORDED = (50_000, 150_000)
"""The states allowed for every order of a large system's relays: with all vehicles, then the fewest.

Those of zones cost four times as much, so a quarter as many are allowed.
"""
COINCIDENCES = 1_000_000
"""The most that a large system's faults, times its fault-free states with coincidences, may be."""
SOUND: Faults = frozenset()


class Judge:
    """Gives each case its verdict, for one system within one set of bounds.

    It owns the apparatus, the model of those who work it, a search for each view of time, and the
    cases judged so far, from which it answers others when it can. It calls a case dangerous only
    once the simulator has played a counterexample.
    """

    def __init__(
        self, bench: SectionUnderTest, bounds: Bounds, like: Apparatus | None = None
    ) -> None:
        self.bench, self.bounds = bench, bounds
        self.apparatus = Apparatus(bench.layout, like)
        models = MODELS[rule_book(bench.circuit.working).procedure]
        self.model = models[bounds.hands](bench, self.apparatus)
        self.slack = sum(ms(cable.delay) for cable in bench.layout.cables.values())
        self.real_times = RealTimes(self.slack)
        self.sparing = self.model.large and not bounds.every_order
        search = partial(
            Search, self.model, trams=bounds.trams, most=bounds.states, sparing=self.sparing
        )
        swings = bench.system.strip_pulse
        self.untimed = AnyOrderWithPendulums(self.apparatus) if swings else AnyOrder()
        one_at_a_time = partial(OneAtATime, through_chatter=self.sparing)
        self._plain = search(one_at_a_time(coincidences=False), enough=None)
        self._quick = partial(search, one_at_a_time(coincidences=True), enough=ENOUGH)
        self._overlapping = self._quick()
        self._timed = search(self.real_times, enough=ENOUGH)
        self._any_orders = [search(self.untimed, enough=1)]
        if self.sparing:
            self._timed = search(
                self.real_times, most=min(AFFORDED[0] // 4, bounds.states), enough=ENOUGH
            )
            fewest = min(bounds.trams, self.model.fewest)
            self._any_orders = [
                search(self.untimed, trams=trams, most=min(most, bounds.states), enough=1)
                for trams, most in {bounds.trams: AFFORDED[0], fewest: AFFORDED[1]}.items()
            ]
        self.judged: dict[Faults, Case] = {}
        self._searched: dict[Hashable, list[Faults]] = defaultdict(list)
        self._litter = self._reported = 0
        layout, circuit = bench.layout, bench.circuit
        read = {box for each in layout.entries for box in each.boxes}
        read.update(*(each.boxes for each in layout.guards))
        self.heeded = self.apparatus.working | sum(
            bit
            for (box, lamp), bit in self.apparatus.solver.lamps.items()
            if self.apparatus.names[box] in read
            and (lamp in (*circuit.stop, *circuit.proceed) or not bench.line.railway)
        )
        """The bits of an effect that a verdict can depend on."""

    @cached_property
    def _under_faults(self) -> Search:
        """The search for coincidences. With none allowed it is the plain one."""
        if self.coinciding == self.bounds.trams:
            return self._overlapping
        return self._quick(trams=self.coinciding) if self.coinciding else self._plain

    @cached_property
    def coinciding(self) -> int:
        """How many vehicles there may be when things coincide under a fault. It may be 0."""
        if not (self.sparing and self.model.seeks_hazards):
            return self.bounds.trams
        most = COINCIDENCES // len(self.bench.every_fault)
        counts = dict.fromkeys((self.bounds.trams, min(self.bounds.trams, self.model.fewest)))
        return next((n for n in counts if self._quick(trams=n, most=most).reach(SOUND).complete), 0)

    @cached_property
    def _images(self) -> dict[Any, Any]:
        return mirror_images(self.bench)

    def mirror(self, faults: Faults) -> Faults:
        """The same faults at the other end, if the two ends are alike."""
        on_wires = [fault for fault in faults if fault.target.kind == "wire"]
        # A break is to one side of another fault on its wire, and that has no mirror image.
        lopsided = len(on_wires) > 1 and any(fault.verb == "break" for fault in on_wires)
        if lopsided or not all(f in self._images or f.target.kind == "substation" for f in faults):
            return faults
        return frozenset(self._images.get(fault, fault) for fault in faults)

    def likeness(self, faults: Faults) -> Hashable:
        """What some faults do to the sound apparatus at rest. Faults that act alike have the same."""
        condition = self.apparatus.condition(faults)
        effects = (condition.solve(closed)[0] & self.heeded for closed in self._samples)
        brief = any(fault.name in BRIEF for fault in faults)
        return condition.volts > 0, brief, condition.damage.seized & self.heeded, *effects

    @cached_property
    def _samples(self) -> list[int]:
        resting = (
            (self._plain if self.model.seeks_hazards else self._overlapping).reach(SOUND).resting
        )
        found = sorted({sum(box.closed for box in node.boxes) for node, _ in resting})
        return found[:: len(found) // 16 + 1]

    def judge(self, faults: Faults) -> Case:
        if faults not in self.judged:
            case = self._known(faults) or self._alike(faults) or self._search(faults)
            met = {SOUND: self._newly_met(), **case.met}
            if faults and case.states:
                met[faults] = tuple(self.apparatus.condition(faults).solved)
            shows = self._shows(faults)
            self.judged[faults] = replace(case, fault=name_of(faults), shows=shows, met=met)
            if len(faults) == self.bounds.faults > 0:
                self._forget(faults, case.states)
        return self.judged[faults]

    def _newly_met(self) -> tuple[int, ...]:
        solved = self.apparatus.condition(SOUND).solved
        met, self._reported = tuple(islice(solved, self._reported, None)), len(solved)
        return met

    def _known(self, faults: Faults) -> Case | None:
        """The answer, if it follows from that of another case."""
        for fault in sorted(faults):
            fewer = self.judge(faults - {fault})
            if fewer.safe is False:
                return replace(fewer, states=0, met={}, because=fewer.because or fewer.fault)
        for fault in sorted(faults):
            if not self.apparatus.matters(fault):
                return replace(self.judge(faults - {fault}), states=0, met={})
        if sorted(mirror := self.mirror(faults)) < sorted(faults):
            twin = self.judge(mirror)
            if twin.safe and not twin.race:
                return replace(twin, states=0, met={})
        return None

    def _alike(self, faults: Faults) -> Case | None:
        """The answer for a single fault that does just what a safe one did, wherever that one led.

        A search with this fault would then visit the same states. The other may be no fault at all.
        """
        if len(faults) != 1:
            return None
        likeness, own = self.likeness(faults), self.apparatus.condition(faults)
        for other in [SOUND] * (likeness == self.likeness(SOUND)) + self._searched[likeness]:
            case, theirs = self.judged[other], self.apparatus.condition(other)
            usable = case.safe and not (case.race and other)  # a race's story names its fault
            if usable and act_alike(own, theirs, met := self._met_by(other), self.heeded):
                return replace(case, states=0, met={faults: met})
        self._searched[likeness].append(faults)
        return None

    def _met_by(self, faults: Faults) -> tuple[int, ...]:
        return self.judged[faults].met[faults]

    def _search(self, faults: Faults) -> Case:
        """The first two searches are quick, and their counterexamples need no split-second timing.

        It is for the others to show a case safe, unless they are being spared.
        """
        plain, real_times = self._plain, self._timed
        overlapping = self._under_faults if faults else self._overlapping
        case, found = Case(name_of(faults), "safe", 0), dict[Search, Reach]()

        def tried(search: Search) -> Case | None:
            nonlocal case
            if search in found:
                return None
            reach = found[search] = search.reach(faults)
            case = replace(case, states=case.states + len(reach.states))
            return self._replay(search, reach, case)

        def at_real_times_only() -> Case:
            if shown := tried(overlapping):
                return shown
            if any(reach.opposed for reach in found.values()):
                return self._unconfirmed(case, found)
            verdict = case.verdict if found[overlapping].complete else "undecided"
            return replace(case, verdict=verdict, every_order=False)

        if self.model.seeks_hazards:
            hazards = self._hazards(faults, plain.reach(faults))
            verdict: Verdict = "stops traffic" if "stops" in hazards else "harmless"
            case = replace(case, verdict=verdict, hazards=hazards)
        if shown := tried(plain if self.model.seeks_hazards else overlapping):
            return shown
        if faults and self.sparing:
            return at_real_times_only()
        if self._safe_already(faults):
            return case
        for any_order in self._any_orders:
            untimed = any_order.reach(faults)
            case = replace(case, states=case.states + len(untimed.states))
            if untimed.complete or untimed.opposed:
                break
        if not untimed.opposed and not any(reach.opposed for reach in found.values()):
            if untimed.complete and any_order.trams == self.bounds.trams:
                return case
            if not self.sparing:
                return replace(case, verdict="undecided")
            fewer = any_order.trams if untimed.complete else None
            return replace(at_real_times_only(), every_order_trams=fewer)
        if shown := tried(overlapping) or tried(real_times):
            return shown
        if any(reach.opposed for reach in found.values()):
            return self._unconfirmed(case, found)
        if not found[real_times].complete:
            if not self.sparing:
                return replace(case, verdict="undecided")
            case = at_real_times_only()
        trace = any_order.trace(untimed, untimed.opposed[0])
        told = story(self.apparatus, trace, relays=True)
        return replace(case, story=told, race=race(self.apparatus, self.real_times, trace))

    def _unconfirmed(self, case: Case, found: Mapping[Search, Reach]) -> Case:
        trace = next(
            s.trace(reach, reach.opposed[0]) for s, reach in found.items() if reach.opposed
        )
        return replace(case, verdict="unconfirmed", story=story(self.apparatus, trace, relays=True))

    def _safe_already(self, faults: Faults) -> bool:
        """Whether it is safe without trying every order. Only a judge who has been told can know."""
        return False

    def _hazards(self, faults: Faults, reach: Reach) -> tuple[str, ...]:
        found = {name for fault in faults for name in self.judge(faults - {fault}).hazards}
        for name, applies in (
            ("stops", self.model.refuses),
            ("unprotected", self.model.unprotected),
        ):
            if name not in found and any(
                applies(world.value, node) for node, world in reach.resting
            ):
                found.add(name)
        return tuple(sorted(found))

    def _replay(self, search: Search, reach: Reach, case: Case) -> Case | None:
        """The case as dangerous, if the simulator plays one of the ways found to the danger."""
        tried: list[dict[str, Any]] = []
        for state in reach.opposed[:ENOUGH]:
            trace = search.trace(reach, state)
            for scenario in self.model.replays(trace):
                if len(tried) == MOST_REPLAYS:
                    return None
                if scenario in tried:
                    continue
                tried.append(scenario)
                if played := self.model.played(scenario):
                    steps = story(self.apparatus, trace, relays=False)
                    told = "; ".join(steps)
                    head = {
                        "format": scenario["format"],
                        "name": f"{self.model.danger} under {self.bench.system.name}: {case.fault}",
                        "description": f"{told[0].upper()}{told[1:]}.",
                    }
                    return replace(case, verdict="dangerous", story=steps, scenario=head | played)
        return None

    @cached_property
    def _situations(self) -> dict[str, Node]:
        rest = settled(self.apparatus.rest)
        return {"empty": rest} | {
            f"from {end}": self.model.entering(end, rest) for end in self.bench.ends
        }

    def _shows(self, faults: Faults) -> dict[str, Shown]:
        shows = {}
        for situation, node in self._situations.items():
            node = settled(node.under(self.apparatus.condition(faults)))
            flicker = ["flickering"] * bool(node.pulls)
            lamps = (flicker or list(each) for each in self.model.shows(node))
            shows[situation] = dict(zip(self.bench.ends, lamps, strict=True))
        return shows

    def _forget(self, faults: Faults, states: int) -> None:
        for search in (self._plain, self._under_faults, self._timed, *self._any_orders):
            search.forget(faults)
        self.apparatus.forget(faults)
        self._litter += states
        if self._litter > 300_000:  # states refer to one another, and the collector is off
            self._litter = 0
            gc.collect(0)
