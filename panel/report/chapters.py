"""Works out the numbers and words in each chapter of the report. The templates lay them out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from math import fsum
from typing import NamedTuple

from ...schemas.describe import clock, describe_incident
from ...schemas.layout import Circuit
from ...schemas.netlist import Lamp
from ...schemas.vehicles import Vehicles
from .charts import Row, Timeline, timeline
from .delays import Delay
from .history import History, Spell
from .train_graph import place_names
from .wording import ABSENT, span_of_time

MOST_LISTED = 12
"""How many rows a ranking has, and how many chains of knock-on delays are shown."""
DEEPEST_CHAIN = 8

_COLOURS = ("red", "green", "yellow")


class ExplainedIncident(NamedTuple):
    t: float
    text: str
    steps: list[tuple[float, str]]
    """The time and words of each cause, and lastly of the incident itself."""


class Rank(NamedTuple):
    """A row of a ranking: the waits that have one reason, or one pair of trams."""

    labels: tuple[str, ...]
    times: int
    seconds: int
    share: float
    """Its seconds as a share of those in the top row."""


class Chain(NamedTuple):
    """A wait, and the waits that it caused."""

    t: float
    text: str
    seconds: float
    total: float
    """Seconds lost here and in all that followed."""
    following: list[Chain]
    unlisted: float | None
    """Seconds lost in what followed, if the chain is too deep to list any further."""


class DelaySummary(NamedTuple):
    reasons: list[Rank]
    pairs: list[Rank]
    chains: list[Chain]
    """The costliest, out of `chain_count`."""
    chain_count: int


class SectionUse(NamedTuple):
    name: str
    between: str
    passages: int
    longest: float
    share: float
    """The share of the run for which a tram was in the section."""


class Occupancy(NamedTuple):
    timeline: Timeline
    sections: list[SectionUse]


class TripRow(NamedTuple):
    trip: str
    tram: str
    route: str
    booked: str
    started: str
    completed: str
    delay: str


def figures(history: History, waits: list[Delay]) -> dict[str, str]:
    """The figures at the head of the page, by their captions."""
    late = [max(0.0, each.delay) for each in history.trips.values() if each.delay is not None]
    return {
        "Trips completed": f"{len(late)} of {len(history.trips)}",
        "Mean delay": span_of_time(fsum(late) / len(late)) if late else ABSENT,
        "Worst delay": span_of_time(max(late)) if late else ABSENT,
        "Spent waiting": span_of_time(fsum(each.wait.length for each in waits)),
        "Outages": str(sum(map(len, history.outages.values()))),
        "Incidents": str(len(history.incidents)),
    }


def incidents(history: History) -> list[ExplainedIncident]:
    explained, renamed = [], Vehicles(history.layout).renamed
    for t, incident in history.incidents:
        text = describe_incident(incident, history.layout)
        causes = [(each.t, renamed(each.text)) for each in incident.why]
        explained.append(ExplainedIncident(t, text, [*causes, (t, text)]))
    return explained


def delay_summary(waits: list[Delay], vehicles: Vehicles) -> DelaySummary | None:
    """Why trams waited, and for whom. None if no wait lasted as long as a second."""
    if not (waits := [each for each in waits if each.wait.length >= 1]):
        return None
    pairs: dict[tuple[str, ...], list[float]] = defaultdict(list)
    reasons: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for delay in waits:
        wait = delay.wait
        if delay.blocker:
            pairs[wait.tram, delay.blocker].append(wait.length)
        reason = wait.what.removeprefix(f"{vehicles.one(wait.tram)} ")
        if other := wait.status.other:
            kind = vehicles.kind(other)
            article = "another" if kind == vehicles.kind(wait.tram) else "a"
            reason = reason.replace(vehicles.one(other), f"{article} {kind}")
        reasons[(reason,)].append(wait.length)
    roots = [each for each in waits if each.passed_on and not each.inherited]
    roots.sort(key=lambda each: -each.total)
    chains = [_chain(each, vehicles) for each in roots[:MOST_LISTED]]
    return DelaySummary(_ranked(reasons), _ranked(pairs), chains, len(roots))


def occupancy(history: History) -> Occupancy | None:
    """How each single track was used. None if no tram entered one."""
    if not history.passages:
        return None
    names, rows, uses = place_names(history.layout), [], []
    for section in history.layout.sections.values():
        if section.double:
            continue
        passages = history.passages.get(section.id, [])
        ways: dict[str, list[Spell]] = {"down": [], "low": []}
        for passage in passages:
            ways["down" if passage.origin == section.origin else "low"].append(passage)
        rows.append(Row(section.name, ways))
        uses.append(
            SectionUse(
                name=section.name,
                between=f"{names[section.origin]} – {names[section.to]}",
                passages=len(passages),
                longest=max((each.length for each in passages), default=0),
                share=_covered(passages) / history.end,
            )
        )
    return Occupancy(timeline(history, rows, ()), uses)


def circuits(history: History) -> list[tuple[Circuit, Timeline]]:
    """Each circuit, with a timeline of its lamps and moving parts."""
    layout, found = history.layout, []
    for circuit in layout.circuits.values():
        feeds = (layout.boxes[box].feed for box in circuit.boxes)
        found.append((circuit, timeline(history, list(_circuit_rows(history, circuit)), feeds)))
    return found


def trips(history: History) -> list[TripRow]:
    """Every trip, in order of departure."""
    layout, names, rows = history.layout, place_names(history.layout), []

    def when(t: float | None) -> str:
        return ABSENT if t is None else clock(layout.start, t)

    for trip in sorted(layout.trips.values(), key=lambda trip: trip.depart):
        times = history.trips[trip.id]
        rows.append(
            TripRow(
                trip=trip.id,
                tram=trip.tram,
                route=f"{names[trip.route[0]]} – {names[trip.route[-1]]}",
                booked=when(trip.depart),
                started=when(times.started),
                completed=when(times.completed),
                delay=ABSENT if times.delay is None else span_of_time(times.delay),
            )
        )
    return rows


def _ranked(waits: Mapping[tuple[str, ...], list[float]]) -> list[Rank]:
    totals = Counter({labels: round(fsum(lengths)) for labels, lengths in waits.items()})
    worst = totals.most_common(MOST_LISTED)
    return [Rank(labels, len(waits[labels]), total, total / worst[0][1]) for labels, total in worst]


def _chain(delay: Delay, vehicles: Vehicles, depth: int = 0) -> Chain:
    wait = delay.wait
    named = (
        f", for {vehicles.one(delay.blocker)}" if delay.blocker and not wait.status.other else ""
    )
    cut_short = depth == DEEPEST_CHAIN and bool(delay.passed_on)
    return Chain(
        t=wait.start,
        text=wait.what + named,
        seconds=wait.length,
        total=delay.total,
        following=[]
        if cut_short
        else [_chain(each, vehicles, depth + 1) for each in delay.passed_on],
        unlisted=delay.total - wait.length if cut_short else None,
    )


def _circuit_rows(history: History, circuit: Circuit) -> Iterator[Row]:
    """A row for each lamp and relay, and for any other part that moved."""
    layout = history.layout
    for box in circuit.boxes:
        parts = layout.designs[layout.boxes[box].design].parts
        name = box.removeprefix(f"{circuit.id}.")
        lamps = (part.shows or part.id for part in parts if isinstance(part, Lamp))
        for lamp in dict.fromkeys(lamps):
            style = next((colour for colour in _COLOURS if colour in lamp), "lamp")
            yield Row(f"{name} · {lamp}", {style: history.lamps.get((box, lamp), [])})
        for part in parts:
            spells: dict[str, list[Spell]] = defaultdict(list)
            for spell in history.parts.get((box, part.id), ()):
                spells["low" if spell.what == "reverse" else "part"].append(spell)
            if spells or part.kind == "relay":
                yield Row(f"{name} · {part.id}", spells)


def _covered(spells: Iterable[Spell]) -> float:
    """The time for which at least one of these, given in order of starting, was going on."""
    covered = reached = 0.0
    for spell in spells:
        covered += max(0.0, spell.end - max(spell.start, reached))
        reached = max(reached, spell.end)
    return covered
