"""Works out the track that a sheet's trips need: its loops, its halts, and any double track."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ...schemas.scenario import Tram
from ...schemas.units import write_time_of_day
from .ids import Ids
from .stations import Station
from .workings import Doubts

ROUNDING = 30
"""Seconds by which a printed time may be out."""
SHORTEST_SECTION = 20
COUNTING = "k2"


class _Stay(NamedTuple):
    place: str
    soonest: float
    """When it can be there. A sheet of departures does not show a long wait for a crossing."""
    arrive: float
    depart: float


class _Run(NamedTuple):
    """One trip's passage from a station to another."""

    enters: float
    leaves: float
    origin: str
    trip: Tram


class Survey:
    """Owns the ids of a sheet's stations, and the distance from each to the next."""

    def __init__(self, lines: list[list[Station]]) -> None:
        ids = Ids()
        names = {each.name: each for line in reversed(lines) for each in line}
        self.id = {name: ids.make(name) for name in names}
        self.stations = {self.id[name]: each for name, each in names.items()}
        self.lines = [[self.id[each.name] for each in line] for line in lines]
        self.gap = {
            frozenset((self.id[one.name], self.id[other.name])): abs(other.metres - one.metres)
            for line in lines
            for one, other in pairwise(line)
        }

    def metres(self, places: Sequence[str]) -> list[float]:
        """How far each of some neighbouring stations is from the first."""
        return list(accumulate((self.gap[frozenset(hop)] for hop in pairwise(places)), initial=0))

    def named(self, place: str) -> dict[str, Any]:
        name = self.stations[place].name
        return {"id": place} | ({"name": name} if name != place else {})

    def all_loops(self) -> dict[str, Any]:
        """A network with a loop at every station, against which the trips can be read."""
        hops = [hop for line in self.lines for hop in pairwise(line)]
        sections = [
            {"id": number, "from": hop[0], "to": hop[1], "length": max(1, self.metres(hop)[1])}
            for number, hop in enumerate(hops)
        ]
        return {"sections": sections, "places": [self.named(place) for place in self.stations]}


class Line:
    """Decides where the loops are, from when each trip is at each station."""

    def __init__(self, survey: Survey, trips: Sequence[tuple[Tram, float]], doubts: Doubts) -> None:
        """Each trip comes with the seconds to add to its times: a day, if it is after midnight."""
        self._survey = survey
        self._doubts = doubts
        timed = [(tram, _timed(tram, shift)) for tram, shift in trips]
        self.fastest = max(self._fastest(tram, times) for tram, times in timed)
        """The highest mean speed between two calls."""
        self._journeys = [(tram, list(self._stays(tram, times))) for tram, times in timed]
        self._at: dict[str, list[tuple[Tram, list[_Stay], int]]] = defaultdict(list)
        for tram, stays in self._journeys:
            for index, stay in enumerate(stays):
                self._at[stay.place].append((tram, stays, index))
        self._given = any(each.loop is not None for each in survey.stations.values())
        self._provided: dict[str, list[tuple[str, int]]] = defaultdict(list)
        """For each thing that a section may be given, why each was, and the line of its station."""
        needed = self._ends()
        self.stretches = [each for line in survey.lines for each in self._divide(line, needed)]
        """The stations of each section, from loop to loop."""
        self.loops = list(dict.fromkeys(each[end] for each in self.stretches for end in (0, -1)))

    def sections(self, loop_length: float, *, counting: bool) -> Iterator[dict[str, Any]]:
        """With `counting`, a section in which trips follow one another gets signals that let them."""
        for number, places in enumerate(self.stretches, 1):
            *along, whole = self._survey.metres(places)
            length = max(SHORTEST_SECTION, round(whole - loop_length))
            section = {"id": f"s{number}", "from": places[0], "to": places[-1]}
            stops = [
                self._survey.named(place)
                | {"at": f"{min(max(1, round(at - loop_length / 2)), length - 1)} m"}
                for place, at in zip(places[1:-1], along[1:], strict=True)
            ]
            more = self._working(places, counting) | ({"stops": stops} if stops else {})
            yield section | {"length": f"{length} m"} | more
        for (cause, line), *others in self._provided.values():
            more_of_them = f"; so {'are' if others[1:] else 'is'} {len(others)} more" * bool(others)
            remedy = (
                "If the line is otherwise, check their times, or write it out with `new --from`."
            )
            self._doubts.add(cause + more_of_them, remedy, line)

    def has_overtaking(self) -> bool:
        for place in self.loops:
            latest: dict[str, _Stay] = {}
            through = [
                (stays[at].arrive, stays[at], stays[at - 1].place)
                for _, stays, at in self._at[place]
                if 0 < at < len(stays) - 1 and stays[at - 1].place != stays[at + 1].place
            ]
            for _, stay, behind in sorted(through):
                ahead = latest.setdefault(behind, stay)
                if ahead.arrive < stay.arrive and stay.depart < ahead.depart:
                    return True
                latest[behind] = max(ahead, stay, key=lambda each: each.depart)
        return False

    def most_at(self, place: str) -> int:
        """How many trips are at a station together."""
        stays = [stays[at] for _, stays, at in self._at[place]]
        changes = [(each.arrive, 1) for each in stays] + [(each.depart + 1, -1) for each in stays]
        return max(accumulate(change for _, change in sorted(changes)), default=0)

    def runs_through_a_loop(self) -> bool:
        loops = set(self.loops)
        return any(
            loops.intersection(tram.route[1:]) - {call.at for call in tram.calls}
            for tram, _ in self._journeys
        )

    def _fastest(self, tram: Tram, times: dict[int, tuple[float | None, float]]) -> float:
        along = self._survey.metres(tram.route)
        return max(
            (along[high] - along[low]) / ((arrive or depart) - left + ROUNDING)
            for (low, (_, left)), (high, (arrive, depart)) in pairwise(times.items())
        )

    def _stays(self, tram: Tram, times: dict[int, tuple[float | None, float]]) -> Iterator[_Stay]:
        """At every station of a trip's route. Where it has no time, that is shared by distance."""
        along, start = self._survey.metres(tram.route), times[0][1]
        yield _Stay(tram.route[0], start, start, start)
        for (low, (_, left)), (high, (arrive, depart)) in pairwise(times.items()):
            metres, due = along[high] - along[low], arrive or depart
            soonest = arrive or min(due, left + metres / self.fastest)
            for index in range(low + 1, high):
                share = (along[index] - along[low]) / (metres or 1)
                passes = left + (due - left) * share
                yield _Stay(tram.route[index], left + (soonest - left) * share, passes, passes)
            yield _Stay(tram.route[high], soonest, due, depart)

    def _ends(self) -> set[str]:
        """The stations that must be loops: junctions, and wherever a trip begins, turns or ends."""
        lines = Counter(place for line in self._survey.lines for place in line)
        needed = {place for place, count in lines.items() if count > 1}
        for tram, _ in self._journeys:
            route = tram.route
            turns = [
                at
                for before, at, after in zip(route, route[1:], route[2:], strict=False)
                if before == after
            ]
            needed.update((route[0], route[-1], *turns))
        return needed

    def _divide(self, line: list[str], needed: set[str]) -> Iterator[list[str]]:
        """A station is a halt if no two trips are ever between the loops on either side of it."""
        stretch = line[:1]
        for place, following in pairwise(line[1:]):
            stretch.append(place)
            station = self._survey.stations[place]
            if self._given:
                loop = station.loop or place in needed
                if loop and not station.loop:
                    cause = (
                        f"{station.name} is given a loop, since trips begin, end or branch there"
                    )
                    self._doubts.add(cause, "Mark it as a loop.", station.line)
            else:
                loop = place in needed or any(_together(self._runs([*stretch, following])))
            if loop:
                yield stretch
                stretch = [place]
        yield [*stretch, line[-1]]

    def _runs(self, places: list[str]) -> list[_Run]:
        runs, hops = [], len(places) - 1
        for origin, to in ((places[0], places[-1]), (places[-1], places[0])):
            for tram, stays, at in self._at[origin]:
                if at + hops < len(stays) and (end := stays[at + hops]).place == to:
                    runs.append(_Run(stays[at].depart, end.soonest, origin, tram))
        return sorted(runs, key=lambda run: run.enters)

    def _working(self, places: list[str], counting: bool) -> dict[str, Any]:
        """What a section needs beyond one trip at a time on a single track."""
        pairs = list(_together(self._runs(places)))
        opposing = [pair for pair in pairs if pair[0].origin != pair[1].origin]
        if opposing and not self._given:
            (first, second), keys, so = (
                opposing[0],
                {"track": "double"},
                "that section is made double",
            )
        elif counting and (following := [pair for pair in pairs if pair not in opposing]):
            (first, second), keys = following[0], {"signalling": COUNTING}
            so = f"that section is given {COUNTING} signals, to let one follow another"
        else:
            return {}
        cause = (
            f"trips {first.trip.id} and {second.trip.id} are both between {places[0]} and "
            f"{places[-1]} at {write_time_of_day(round(second.enters))}, so {so}"
        )
        self._provided[so].append((cause, self._survey.stations[places[0]].line))
        return keys


def _timed(tram: Tram, shift: float) -> dict[int, tuple[float | None, float]]:
    """The arrival, if it is given, and the departure, by their place in the route."""
    times: dict[int, tuple[float | None, float]] = {0: (None, tram.depart.seconds + shift)}
    at = 0
    for call in tram.calls:
        at = tram.route.index(call.at, at + 1)
        depart = call.depart or call.arrive or tram.depart
        times[at] = call.arrive.seconds + shift if call.arrive else None, depart.seconds + shift
    return times


def _together(runs: list[_Run]) -> Iterator[tuple[_Run, _Run]]:
    """Each run that enters well before another is out, after that other."""
    last_out: dict[str, _Run] = {}
    for run in runs:
        for other in last_out.values():
            same = (other.trip.car or other.trip.id) == (run.trip.car or run.trip.id)
            if other.leaves - ROUNDING > run.enters and not same:
                yield other, run
        if run.leaves > last_out.setdefault(run.origin, run).leaves:
            last_out[run.origin] = run
