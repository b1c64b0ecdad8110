"""The report of a run: one self-contained HTML file, and a CSV file of trip times."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from io import StringIO
from pathlib import Path
from urllib.parse import quote

from ...files.html_templates import render
from ...schemas.describe import clock
from ...schemas.envelope import Envelope
from ...schemas.layout import Layout
from ...schemas.vehicles import Vehicles
from . import chapters
from .delays import delays
from .history import History
from .train_graph import train_graphs
from .trip_times import write_trip_times
from .wording import counted, span_of_time

_TEMPLATE = Path(__file__).parent / "templates" / "report.html"


class Report:
    """Collects a run's messages in a `History`, and writes the report from it.

    Call it with every message in order. Ask for `html` or `csv` once the run is over.
    """

    def __init__(self, layout: Layout) -> None:
        self._history = History(layout)

    def __call__(self, envelopes: Iterable[Envelope]) -> None:
        self._history(envelopes)

    def csv(self) -> str:
        """The times of every trip."""
        stream = StringIO()
        write_trip_times(self._history, stream)
        return stream.getvalue()

    def html(self) -> str:
        """The whole page, with its styles, script and charts inside it."""
        history, layout = self._history, self._history.layout
        waits, vehicles = delays(history), Vehicles(layout)
        return render(
            _TEMPLATE,
            layout=layout,
            vehicles=vehicles,
            figures=chapters.figures(history, waits),
            graphs=train_graphs(history),
            incidents=chapters.incidents(history),
            delays=chapters.delay_summary(waits, vehicles),
            occupancy=chapters.occupancy(history),
            circuits=chapters.circuits(history),
            faults=history.faults,
            interventions=history.interventions,
            trips=chapters.trips(history),
            trips_csv=quote(self.csv(), safe=",:"),
            clock=partial(clock, layout.start),
            span_of_time=span_of_time,
            counted=counted,
        )
