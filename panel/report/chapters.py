"""Works out the numbers and words in each chapter of the report. The templates lay them out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import fsum
from typing import NamedTuple

from ...schemas.describe import clock, describe_incident
from ...schemas.layout import Circuit
from ...schemas.netlist import Lamp
from ...schemas.vehicles import Vehicles
from .charts import Row, Timeline, timeline
from .history import History, Spell
from .routes import place_names
from .trip_times import outcome
from .waits import Wait, waits
from .wording import ABSENT, span_of_time

_COLOURS = ("red", "green", "yellow")


class ExplainedIncident(NamedTuple):
    t: float
    text: str
    steps: list[tuple[float, str]]
    """The time and words of each cause, and lastly of the incident itself."""


class SectionUse(NamedTuple):
    name: str
    between: str
    passages: int
    longest: str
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


def figures(history: History) -> dict[str, str]:
    """The figures at the head of the page, by their captions."""
    late = [max(0.0, each.delay) for each in history.trips.values() if each.delay is not None]
    so_far = " so far" if history.is_cut_short else ""
    return {
        f"Trips completed{so_far}": f"{len(late)} of {len(history.trips)}",
        "Mean delay": span_of_time(fsum(late) / len(late)) if late else ABSENT,
        "Worst delay": span_of_time(max(late)) if late else ABSENT,
        "Spent waiting": span_of_time(fsum(each.length for each in waits(history))),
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
                longest=_longest(history, passages),
                share=_covered(passages) / (history.end or 1),
            )
        )
    return Occupancy(timeline(history, rows, ()), uses)


def interventions(history: History) -> list[tuple[float, str, str]]:
    """Each step's time and words, and for a hold, how long it really kept the tram waiting."""
    held: dict[str, list[Wait]] = defaultdict(list)
    for wait in waits(history):
        if wait.status.doing == "held_back":
            held[wait.tram].append(wait)
    rows = []
    for t, text, hold in history.interventions:
        cost = ""
        if hold:
            overlaps = (min(hold.end, each.end) - max(t, each.start) for each in held[hold.what])
            seconds = fsum(each for each in overlaps if each > 0)
            cost = _lasted(history, seconds, hold.end) if seconds >= 0.5 else "no wait"
        rows.append((t, text, cost))
    return rows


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
                completed=outcome(history, trip)
                if times.completed is None
                else when(times.completed),
                delay=ABSENT if times.delay is None else span_of_time(times.delay),
            )
        )
    return rows


def _longest(history: History, passages: Iterable[Spell]) -> str:
    longest = max(passages, key=lambda each: each.length, default=None)
    return _lasted(history, longest.length, longest.end) if longest else ABSENT


def _lasted(history: History, seconds: float, until: float) -> str:
    return span_of_time(seconds) + (", and not over" if until >= history.end else "")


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
