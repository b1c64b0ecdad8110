"""A campaign's report: one HTML file, with its charts drawn as SVG and no scripts."""

from __future__ import annotations

from pathlib import Path

from ...files.html_templates import render
from .charts import FRAME, charts, series_of
from .results import MEASURES, RESULTS_FORMAT, Results, written

_TEMPLATE = Path(__file__).parent / "templates" / "report.html"


def report(results: Results) -> str:
    return render(
        _TEMPLATE,
        results=results,
        results_format=RESULTS_FORMAT,
        measures=MEASURES,
        legend=list(series_of(results)),
        charts=charts(results),
        frame=FRAME,
        written=written,
    )
