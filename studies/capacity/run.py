"""Studies a line's capacity: searches for its headway, then for the headway with each new loop."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import suppress
from dataclasses import replace
from math import sqrt

from ...schemas.errors import InputError, unknown
from ...schemas.layout import Layout
from ...schemas.scenario import Scenario
from ...schemas.vehicles import Vehicles
from ...simulation.plan.build import make_plan
from ..processes import local_pool
from .answer import AS_IT_IS, Answer, Busy, NewLoop, Run, Together
from .arithmetic import Stretch, Sums, stretches, sums
from .limit import EQUAL, NEAR, Limit, limit
from .loops import NoRoom, Proposal, propose, with_loop
from .offer import offer
from .pattern import Pattern
from .search import Search
from .trial import Outcome, try_headway

MOST_LOOPS = 3
"""How many sites are simulated, besides any that the user asks for.

If more sections than this are equal bottlenecks, one of them stands for the rest."""
MOST_AT_ONCE = 2 * (MOST_LOOPS + 1)
TELLING = 0.05
"""A difference of headway, as a share of it, that shows where the limit lies."""
LEAST_GAIN = 0.02

Progress = Callable[[int, int], None]


def capacity(
    scenario: Scenario,
    *,
    loops_in: Sequence[str] = (),
    thorough: bool = False,
    jobs: int = 1,
    progress: Progress = lambda done, total: None,
) -> Answer:
    """Find the shortest headway, what limits it, and the best new loops. Raises `InputError`.

    A loop is also tried in each section of `loops_in`. A `thorough` study follows platoons
    however late they run. `progress` is told how many runs are done and how many are expected,
    which can change. The answer is the same for any number of `jobs`.
    """
    plan = make_plan(scenario)
    for name in loops_in:
        if name not in plan.layout.sections:
            raise unknown("section", name, plan.layout.sections)
    pattern, assumed = offer(plan)
    with local_pool(min(jobs, MOST_AT_ONCE + 2 * len(loops_in))) as pool:
        study = _Study(pattern, thorough, pool, progress)
        answer = Answer(
            name=scenario.name,
            note=scenario.note,
            vehicles=Vehicles(study.layout).all(),
            services=[each.trip.id for each in pattern.workings],
            assumed=assumed,
            runs=[],
        )
        answer = replace(study.complete(answer, loops_in), runs=study.runs())
    progress(len(answer.runs), len(answer.runs))
    return answer


class _Study:
    """Owns the searches, and takes them forward together so that their trials share the pool."""

    def __init__(
        self, pattern: Pattern, thorough: bool, pool: Executor, progress: Progress
    ) -> None:
        self._thorough = thorough
        self._pattern = pattern
        self._pool = pool
        self._progress = progress
        self._sums = sums(pattern)
        self._searches: list[Search] = []
        cycles = 2 + int(max(each.lag + len(each.cars) for each in pattern.workings))
        self.layout: Layout = pattern.plan(3600, cycles).layout

    def complete(self, answer: Answer, loops_in: Sequence[str]) -> Answer:
        line = track = self._begin(AS_IT_IS, self._pattern, self._sums)
        if self._pattern.has_cars:
            with suppress(InputError):  # a trip that begins at a dead end needs the car that came
                free = self._pattern.without_cars()
                track = self._begin("with enough cars", free, sums(free))
        self._finish(later=4)
        found, too_short = line.found, line.too_short
        if too_short:
            answer = replace(answer, too_short_s=too_short.headway, crowded=too_short.crowded)
        if found is None:
            return replace(answer, incidents=list(too_short.incidents if too_short else ()))
        fullest = track.found or found
        pressed = limit(fullest, self._sums)
        answer = replace(
            answer,
            headway_s=found.headway,
            mean_delay_s=found.mean_delay and round(found.mean_delay, 1),
            incidents=list(found.incidents),
            track_headway_s=min(found.headway, fullest.headway),
            busy=[Busy(list(s), round(100 * use.busy, 1)) for s, use in fullest.stretches.items()],
        )
        if too_short is None:  # it carries all that a scenario may offer
            return answer
        answer = self._with_new_loops(answer, line, pressed, loops_in)
        return self._with_bottleneck(answer, pressed)

    def runs(self) -> list[Run]:
        return [
            _run(search.title, each)
            for search in self._searches
            for each in sorted(search.outcomes, key=lambda each: each.headway)
        ]

    def _with_new_loops(
        self, answer: Answer, line: Search, pressed: Limit, loops_in: Sequence[str]
    ) -> Answer:
        no_room: dict[str, str] = {}
        equal = pressed.within(EQUAL)
        best: dict[Stretch, Proposal] = {}
        for stretch in pressed.within(NEAR):
            if len(best) < (MOST_LOOPS if len(equal) <= MOST_LOOPS else 1):
                used = [name for name in stretch if name in self._sums.sections]
                if sites := self._propose(used, no_room):
                    best[stretch] = min(sites, key=lambda each: max(each.sides))
        chosen = list(best.values())
        tried = {each.site.section for each in chosen}
        chosen += self._propose([n for n in dict.fromkeys(loops_in) if n not in tried], no_room)
        searches = [
            self._begin(f"a loop in {each.site.section}", each.pattern, each.sums, line)
            for each in chosen
        ]
        sites_together = [best[stretch].site for stretch in equal if stretch in best]
        combined = None
        if len(sites_together) == len(equal) > 1:
            pattern = self._pattern
            for site in sites_together:
                pattern = with_loop(pattern, site)[0]
            combined = self._begin(f"{len(equal)} loops together", pattern, sums(pattern), line)
        self._finish(later=2)
        loops = [
            NewLoop(*proposal.site, self._ends(proposal.site.section)[0], *_gain(line, search))
            for proposal, search in zip(chosen, searches, strict=True)
        ]
        loops.sort(key=lambda each: each.headway_s or float("inf"))
        order = list(self.layout.sections)
        places = sorted((each[:2] for each in sites_together), key=lambda at: order.index(at[0]))
        together = Together(places, *_gain(line, combined)) if combined else None
        return replace(answer, new_loops=loops, together=together, no_room=no_room)

    def _propose(self, sections: Sequence[str], no_room: dict[str, str]) -> list[Proposal]:
        proposals = []
        for name in sections:
            try:
                proposals.append(propose(self._pattern, self.layout, name))
            except NoRoom as reason:
                no_room[name] = f"{name} {reason}"
        return proposals

    def _with_bottleneck(self, answer: Answer, pressed: Limit) -> Answer:
        assert answer.headway_s and answer.track_headway_s
        layout, enough = self.layout, TELLING * answer.headway_s
        by_cars = answer.headway_s - answer.track_headway_s > enough
        equal = pressed.within(EQUAL)
        best = answer.new_loops[0] if answer.new_loops else None
        if (
            best and best.gain_s > 2 * enough and not by_cars
        ):  # what one loop relieves was the limit
            equal = [stretches(layout)[best.section]]
        elif pressed.loop:
            return replace(
                answer,
                limited_by="cars" if by_cars else "loop",
                bottleneck=pressed.loop,
                bottleneck_name=f"the loop at {layout.places[pressed.loop].name}",
            )
        first, *others = (max(s, key=lambda n: self._sums.sections.get(n, 0)) for s in equal)
        return replace(
            answer,
            limited_by="cars" if by_cars else "section",
            bottleneck=first,
            bottleneck_name=f"section {first} ({' to '.join(self._ends(first))})",
            equal_bottlenecks=[name for name in layout.sections if name in others],
        )

    def _ends(self, name: str) -> list[str]:
        section = self.layout.sections[name]
        return [self.layout.places[each].name for each in (section.origin, section.to)]

    def _begin(
        self, title: str, pattern: Pattern, worked: Sums, like: Search | None = None
    ) -> Search:
        """Start near what arithmetic gives, put right by how far out it was for a line `like` this."""
        low, high = (0.6, 0.85) if worked.may_do_better else (0.94, 1.04)
        first = low * worked.headway, high * worked.headway
        rough = False
        if like and like.found:
            ratio, found = worked.headway / self._sums.headway, like.found.headway
            if abs(ratio - 1) < LEAST_GAIN and like.too_short:
                first, rough = (like.too_short.headway, found), True
            elif worked.may_do_better == self._sums.may_do_better:
                low, high = 0.96, 1.02
                if like.found.followed:  # platoons gain less from a loop
                    low, high, ratio = 0.94, 1.06, sqrt(ratio)
                first = low * ratio * found, high * ratio * found
        self._searches.append(Search(title, pattern, first, rough=rough))
        return self._searches[-1]

    def _finish(self, later: int) -> None:
        """Run trials until no search wants more. About `later` will follow these."""
        while going := [search for search in self._searches if search.wanted]:
            done = sum(len(search.outcomes) for search in self._searches)
            futures = [
                [
                    self._pool.submit(try_headway, search.pattern, each, self._thorough)
                    for each in search.wanted
                ]
                for search in going
            ]
            running = [future for own in futures for future in own]
            expected = done + len(running) + later
            self._progress(done, expected)
            for count, _ in enumerate(as_completed(running), done + 1):
                self._progress(count, expected)
            for search, own in zip(going, futures, strict=True):
                search.learn([future.result() for future in own])


def _gain(line: Search, changed: Search) -> tuple[int | None, int]:
    """The changed line's headway, and how much shorter it surely is."""
    assert line.found
    if changed.found is None:
        return None, 0
    before, after = line.found.headway, changed.found.headway
    sure = after <= (line.too_short or line.found).headway and after < (1 - LEAST_GAIN) * before
    return after, before - after if sure else 0


def _run(title: str, outcome: Outcome) -> Run:
    return Run(
        line=title,
        headway_s=outcome.headway,
        steady=outcome.steady,
        crowded=outcome.crowded,
        growth_s=round(outcome.growth, 1) + 0.0,
        simulated_s=outcome.simulated,
        delays_s=[round(each, 1) for each in outcome.delays],
    )
