"""What `run` prints: the story or a progress bar, and then the summary."""

from __future__ import annotations

import json
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..broker.kernel.memory import Sink
from ..files.atomic_write import replacing, warn_of_drafts
from ..panel.story import Line, Story
from ..schemas.describe import clock, describe_incident
from ..schemas.envelope import Envelope, decode
from ..schemas.layout import Layout
from ..schemas.messages import Incident
from ..simulation.runtime.recorder import Summary

LONGEST_STORY = 60
"""A run whose trips cross more sections than this in all is summarised instead of told."""
MOST_LISTED = 10


@contextmanager
def watching(layout: Layout, *, quiet: bool, story: bool | None) -> Iterator[list[Sink]]:
    """Sinks that keep the user informed while a run lasts."""
    if quiet:
        yield []
        return
    print("\n".join(filter(None, (layout.name, layout.note))), end="\n\n", flush=True)
    with _telling(layout) if _is_told(layout, story) else _progress(layout) as watcher:
        yield [watcher]


@contextmanager
def reporting(layout: Layout, path: Path | None) -> Iterator[list[Sink]]:
    """Sinks that make a report. A path that cannot be written is refused before the run."""
    if path is None:
        yield []
        return
    from ..panel.report.page import Report

    warn_of_drafts(path)
    with replacing(path) as stream:
        report = Report(layout)
        yield [report]
        stream.write(report.html())


def _is_told(layout: Layout, story: bool | None) -> bool:
    crossings = sum(len(trip.route) - 1 for trip in layout.trips.values())
    return crossings <= LONGEST_STORY if story is None else story


@contextmanager
def _telling(layout: Layout) -> Iterator[Sink]:
    story = Story(layout)

    def say(lines: Iterable[Line]) -> None:
        for t, text, kind in lines:
            if kind == "cause":
                print(f"{'':9}| {text}", flush=True)
            else:
                print(
                    f"{clock(layout.start, t)} {'INCIDENT ' * (kind == 'incident')}{text}",
                    flush=True,
                )

    yield lambda envelopes: say(story.feed(envelopes))
    say(story.flush())
    print()


@contextmanager
def _progress(layout: Layout) -> Iterator[Sink]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(clock(layout.start, 0), total=layout.duration)

        def advance(envelopes: Sequence[Envelope]) -> None:
            if envelopes:
                t = envelopes[-1].t / 1000
                progress.update(task, completed=t, description=clock(layout.start, t))

        yield advance


def print_summary(summary: Summary, layout: Layout, *, as_json: bool, story: bool | None) -> None:
    verdicts = summary["expectations"]
    if as_json:
        print(json.dumps(summary))
    else:
        if not _is_told(layout, story):
            _print_incidents(summary, layout)
        _print_table(summary, layout)
    for verdict in verdicts:
        if not verdict["ok"]:
            print(
                f"FAILED: expected {verdict['expected']}; found {verdict['found']}", file=sys.stderr
            )


def _print_incidents(summary: Summary, layout: Layout) -> None:
    incidents = summary["incidents"]
    gravest = sorted(incidents, key=lambda each: each["kind"] == "unprotected")[:MOST_LISTED]
    for payload in sorted(gravest, key=lambda each: each["t"]):
        incident = decode(Incident.topic, payload).message
        assert isinstance(incident, Incident)
        print(f"{clock(layout.start, payload['t'])} INCIDENT {describe_incident(incident, layout)}")
    if incidents:
        more = len(incidents) - len(gravest)
        print(f"{f'... and {more} more. ' * bool(more)}--story, --json and --report say why.\n")


def _print_table(summary: Summary, layout: Layout) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def some(names: list[str]) -> str:
        more = len(names) - MOST_LISTED
        return ", ".join(names[:MOST_LISTED]) + (
            f" and {more} more (see --json)" if more > 0 else ""
        )

    kinds = Counter(incident["kind"] for incident in summary["incidents"])
    verdicts = summary["expectations"]
    delay = f"{summary['mean_delay_s']:g} s on average, {summary['max_delay_s']:g} s at most"
    rows = {
        "Simulated": f"{clock(layout.start, 0)} to {clock(layout.start, layout.duration)}",
        "Trips completed": f"{summary['trips_completed']} of {summary['trips_planned']}",
        "Never started": some(summary["trips_not_started"]),
        "Unfinished": some(summary["trips_unfinished"]),
        "Delay": delay if summary["trips_completed"] else "",
        "Incidents": ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "none",
        "Expectations": f"{sum(each['ok'] for each in verdicts)} of {len(verdicts)} met"
        * bool(verdicts),
        "Messages": f"{summary['messages']:,}",
        "Seed": str(summary["seed"]),
        "Digest": summary["digest"][:16],
    }
    table = Table(show_header=False, box=box.SQUARE)
    for heading, value in rows.items():
        if value:
            table.add_row(heading, Text(value))
    Console().print(table)
