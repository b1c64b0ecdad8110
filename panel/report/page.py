"""The report of a run: one self-contained HTML file, and a CSV file of trip times."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from io import StringIO
from pathlib import Path
from urllib.parse import quote

from ...files.encoding import for_excel
from ...files.html_templates import render
from ...files.log import Header
from ...schemas.describe import clock
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.vehicles import Vehicles
from . import chapters
from .delay_summary import delay_summary
from .ending import more_was_due
from .history import History
from .train_graph import train_graphs
from .trip_times import write_trip_times
from .waits import waits
from .wording import counted, span_of_time

_TEMPLATE = Path(__file__).parent / "templates" / "report.html"
LONG_SILENCE = 120.0
"""Seconds. The page remarks on so long a silence at the end, if a tram is held up."""


class Report:
    """Collects a run's messages in a `History`, and writes the report from it.

    Call it with every message in order. Ask for `html` or `csv` once the run is over.
    """

    def __init__(self, layout: Layout) -> None:
        self._history = History(layout)

    def __call__(self, envelopes: Iterable[Envelope]) -> None:
        self._history(envelopes)

    def end_log(self, header: Header, *, torn: bool) -> float | None:
        """Say that the messages came from a log, and whether its last line was `torn` off.

        If it was cut short the report ends at its last message, and this returns the time of that.
        """
        history = self._history
        if not (torn or more_was_due(history, header, history.end)):
            return None
        history.cut_short()
        return history.end

    def csv(self) -> str:
        """The times of every trip."""
        stream = StringIO()
        write_trip_times(self._history, stream)
        return stream.getvalue()

    def html(self) -> str:
        """The whole page, with its styles, script and charts inside it."""
        history, layout = self._history, self._history.layout
        silent = history.last + LONG_SILENCE < history.end
        stuck = silent and any(each.end == history.end for each in waits(history))
        return render(
            _TEMPLATE,
            layout=layout,
            vehicles=Vehicles(layout),
            end=history.end,
            span=max(history.end, 1),
            cut_short=history.is_cut_short,
            quiet_since=history.last if stuck else None,
            figures=chapters.figures(history),
            graphs=train_graphs(history),
            incidents=chapters.incidents(history),
            delays=delay_summary(history),
            occupancy=chapters.occupancy(history),
            circuits=chapters.circuits(history),
            faults=history.faults,
            interventions=chapters.interventions(history),
            trips=chapters.trips(history),
            trips_csv=quote(for_excel(self.csv()), safe=",:"),
            clock=partial(clock, layout.start),
            span_of_time=span_of_time,
            counted=counted,
        )
