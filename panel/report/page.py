"""A run as one self-contained HTML file."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from io import StringIO
from pathlib import Path
from string import Template
from typing import TypeVar
from urllib.parse import quote

from ...schemas.describe import clock, describe_incident
from ...schemas.envelope import Envelope
from ...schemas.layout import Circuit, Layout
from ...schemas.netlist import Lamp
from .charts import Row, timeline
from .delays import Delay, delays
from .history import History, Spell
from .markup import Content, Markup, join, span_of_time, table, tag
from .train_graph import place_names, routes, train_graph
from .trip_times import write_trip_times

MOST_LISTED = 12
MOST_OPEN = 4
"""How many charts or incidents of a kind are unfolded to begin with."""
DEEPEST_CHAIN = 8

_TEMPLATES = Path(__file__).parent / "templates"
_COLOURS = ("red", "green", "yellow")

Key = TypeVar("Key", bound=tuple[str, ...])


class Report:
    """A sink for the bus. Ask for `html` or `csv` once the run is over."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._history = History(layout)

    def __call__(self, envelopes: Iterable[Envelope]) -> None:
        self._history(envelopes)

    def csv(self) -> str:
        """The times of every trip."""
        stream = StringIO()
        write_trip_times(self._history, stream)
        return stream.getvalue()

    def html(self) -> str:
        layout, waits = self._layout, delays(self._history)
        chapters = {
            "Time and distance": self._graphs(),
            "Incidents": self._incidents(),
            "Delays": self._delays(waits),
            "Occupancy": self._occupancy(),
            "Lamps and relays": self._circuits(),
            "Faults": self._faults(),
            "Trips": self._trips(),
        }
        written = {
            (title, title.split()[0].lower()): text
            for title, content in chapters.items()
            if (text := join(content))
        }
        page, style, script = (
            (_TEMPLATES / f"report.{kind}").read_text(encoding="utf-8")
            for kind in ("html", "css", "js")
        )
        return Template(page).substitute(
            style=style,
            script=script,
            name=join(layout.name),
            note=tag("p", layout.note, class_="note") if layout.note else "",
            start=layout.start,
            duration=layout.duration,
            period=f"{self._clock(0)} to {self._clock(layout.duration)}, "
            + span_of_time(layout.duration),
            figures=join(self._figures(waits)),
            contents=join(tag("a", title, href=f"#{key}") for title, key in written),
            chapters=join(
                tag("section", tag("h2", title), text, id=key)
                for (title, key), text in written.items()
            ),
        )

    def _clock(self, t: float | None) -> str:
        return "–" if t is None else clock(self._layout.start, t)

    def _figures(self, waits: list[Delay]) -> Iterator[Markup]:
        history = self._history
        late = [max(0.0, each.delay) for each in history.trips.values() if each.delay is not None]
        figures = {
            "Trips completed": f"{len(late)} of {len(history.trips)}",
            "Mean delay": span_of_time(sum(late) / len(late)) if late else "–",
            "Worst delay": span_of_time(max(late)) if late else "–",
            "Spent waiting": span_of_time(sum(each.wait.length for each in waits)),
            "Outages": str(sum(map(len, history.outages.values()))),
            "Incidents": str(len(history.incidents)),
        }
        for name, value in figures.items():
            yield tag("div", tag("dt", name), tag("dd", value))

    def _graphs(self) -> Iterator[Content]:
        traces, found = list(self._history.traces()), routes(self._layout)
        if found:
            yield _key(
                down="Tram running down the chart",
                up="Tram running up it",
                loop="Loop",
                double="Double track",
                outage="Power off",
                incident="Incident",
            )
        for number, route in enumerate(found):
            graph = train_graph(self._history, route, traces)
            yield _fold(route.name, _count(route.trips, "run"), graph, shown=number < MOST_OPEN)

    def _incidents(self) -> Iterator[Content]:
        incidents = self._history.incidents
        if not incidents:
            yield tag("p", "The safety monitor found nothing amiss.")
        for number, (t, incident) in enumerate(incidents, 1):
            steps = [(cause.t, cause.text) for cause in incident.why]
            steps.append((t, describe_incident(incident)))
            chain = (tag("li", tag("time", self._clock(at)), " ", text) for at, text in steps)
            yield _fold(
                f"{number}. {describe_incident(incident)}",
                self._clock(t),
                tag("ol", chain, class_="causes", id=f"incident-{number}"),
                shown=len(incidents) <= MOST_OPEN or number == 1,
            )

    def _delays(self, waits: list[Delay]) -> Iterator[Content]:
        if not self._layout.trips:
            return
        if not (waits := [each for each in waits if each.wait.length >= 1]):
            yield tag("p", "No tram was held up.")
            return
        pairs: dict[tuple[str, str], list[float]] = defaultdict(list)
        reasons: dict[str, list[float]] = defaultdict(list)
        for delay in waits:
            wait, status = delay.wait, delay.wait.status
            if delay.blocker:
                pairs[wait.tram, delay.blocker].append(wait.length)
            reason = wait.what.removeprefix(f"tram {wait.tram} ")
            reasons[reason.replace(f"tram {status.other}", "another tram")].append(wait.length)
        causes = _ranked(["A tram…"], {(key,): each for key, each in reasons.items()})
        columns = [tag("div", tag("h3", "Where the time went"), causes)]
        if pairs:
            whom = _ranked(["Tram", "Waited for"], pairs)
            columns.append(tag("div", tag("h3", "Who waited for whom"), whom))
        yield tag("div", columns, class_="columns")
        roots = [each for each in waits if each.passed_on and not each.inherited]
        if roots:
            yield tag("h3", "Knock-on delays")
            yield tag(
                "p",
                "Under each wait stand the trams that then had to wait for that tram, "
                f"later in the same trip. {_count(len(roots), 'chain')} in all, costliest first.",
            )
            roots.sort(key=lambda each: -each.total)
            yield tag("ul", (self._chain(each) for each in roots[:MOST_LISTED]), class_="chains")

    def _chain(self, delay: Delay, depth: int = 0) -> Markup:
        wait = delay.wait
        named = f", for tram {delay.blocker}" if delay.blocker and not wait.status.other else ""
        total = f"{span_of_time(delay.total)} lost in all" if not depth else ""
        following: Content = (self._chain(each, depth + 1) for each in delay.passed_on)
        if depth == DEEPEST_CHAIN:
            following = tag("li", f"and {span_of_time(delay.total - wait.length)} more")
        return tag(
            "li",
            tag("time", self._clock(wait.start)),
            f" {wait.what}{named}: ",
            tag("b", span_of_time(wait.length)),
            tag("small", total) if total else None,
            tag("ul", following) if delay.passed_on else None,
        )

    def _occupancy(self) -> Iterator[Content]:
        history, names = self._history, place_names(self._layout)
        sections = [each for each in self._layout.sections.values() if not each.double]
        if not history.passages:
            return
        rows, cells = [], []
        for section in sections:
            passages = history.passages.get(section.id, [])
            ways: dict[str, list[Spell]] = {"down": [], "low": []}
            for passage in passages:
                ways["down" if passage.origin == section.origin else "low"].append(passage)
            rows.append(Row(section.name, ways))
            share = _covered(passages) / history.end
            cells.append(
                (
                    section.name,
                    f"{names[section.origin]} – {names[section.to]}",
                    str(len(passages)),
                    span_of_time(max((each.length for each in passages), default=0)),
                    join(_bar(share), f"{share:.0%}"),
                )
            )
        yield _key(tall="Entered at the first end named", low="Entered at the other end")
        yield timeline(history, "Trams on each single track", rows, ())
        yield table(("Section", "Between", "Passages", "Longest", "Occupied"), cells)

    def _circuits(self) -> Iterator[Content]:
        layout = self._layout
        if layout.circuits:
            yield tag(
                "p",
                "A row stands high while its lamp is lit, or its part is away from where it began. "
                "A polarised relay stands half as high at reverse. Outages are shaded.",
            )
        for number, circuit in enumerate(layout.circuits.values()):
            rows = list(self._rows(circuit))
            feeds = (layout.boxes[box].feed for box in circuit.boxes)
            title = f"Lamps and relays of {circuit.id}"
            drawn = timeline(self._history, title, rows, feeds) if rows else None
            shown = number < (MOST_OPEN if len(rows) < 20 else 1)
            yield _fold(circuit.id, circuit.title, drawn or tag("p", "Nothing moved."), shown=shown)

    def _rows(self, circuit: Circuit) -> Iterator[Row]:
        history, layout = self._history, self._layout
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

    def _faults(self) -> Iterator[Content]:
        if faults := self._history.faults:
            rows = ((self._clock(t), text) for t, text in faults)
            listed = table(("Time", "What happened"), rows)
            count = _count(len(faults), "change")
            yield _fold("Faults and repairs", count, listed, shown=len(faults) <= 2 * MOST_LISTED)

    def _trips(self) -> Iterator[Content]:
        layout, names = self._layout, place_names(self._layout)
        if not layout.trips:
            return
        address = f"data:text/csv;charset=utf-8,{quote(self.csv(), safe=',:')}"
        yield tag("p", tag("a", "Save the trip times as CSV", href=address, download="trips.csv"))
        rows = (
            (
                trip.id,
                trip.tram,
                f"{names[trip.route[0]]} – {names[trip.route[-1]]}",
                *map(self._clock, (trip.depart, times.started, times.completed)),
                "–" if times.delay is None else span_of_time(times.delay),
            )
            for trip in sorted(layout.trips.values(), key=lambda trip: trip.depart)
            for times in [self._history.trips[trip.id]]
        )
        listed = table(("Trip", "Tram", "Route", "Booked", "Started", "Completed", "Delay"), rows)
        count = len(layout.trips)
        yield _fold("Every trip", _count(count, "trip"), listed, shown=count <= 2 * MOST_LISTED)


def _fold(title: str, aside: str, content: Content, *, shown: bool) -> Markup:
    summary = tag("summary", title, " ", tag("small", aside))
    return tag("details", summary, content, open="" if shown else None)


def _key(**meanings: str) -> Markup:
    items = (tag("li", tag("i", class_=style), text) for style, text in meanings.items())
    return tag("ul", items, class_="key")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _bar(share: float) -> Markup:
    return tag("span", tag("i", style=f"width:{share:.1%}"), class_="bar")


def _ranked(headings: list[str], waits: Mapping[Key, list[float]]) -> Markup:
    totals = Counter({key: round(sum(lengths)) for key, lengths in waits.items()})
    worst = totals.most_common(MOST_LISTED)
    rows = (
        (*key, str(len(waits[key])), join(_bar(total / worst[0][1]), span_of_time(total)))
        for key, total in worst
    )
    return table((*headings, "Times", "In all"), rows)


def _covered(spells: Iterable[Spell]) -> float:
    """The time for which at least one of these, given in order of starting, was going on."""
    covered = reached = 0.0
    for spell in spells:
        covered += max(0.0, spell.end - max(spell.start, reached))
        reached = max(reached, spell.end)
    return covered
