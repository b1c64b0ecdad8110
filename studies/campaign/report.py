"""A campaign's report: one HTML file, with its charts drawn as SVG and no scripts."""

from __future__ import annotations

from ...files.html_templates import render
from ..charts import pens
from ..output import TEMPLATES
from .charts import charts, series_of
from .results import RESULTS_FORMAT, Results, figure


def report(results: Results) -> str:
    legend = list(series_of(results))
    return render(
        TEMPLATES / "campaign.html",
        results=results,
        format=RESULTS_FORMAT,
        tables={"Running": results.running, "Incidents": results.safety},
        legend=legend,
        pens=pens(len(legend)),
        charts=charts(results),
        figure=figure,
    )
