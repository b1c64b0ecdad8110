"""The report on a line's capacity: one HTML file, with no scripts."""

from __future__ import annotations

from ...files.html_templates import render
from ..charts import Axis, Chart, Dot, Frame, pens
from ..output import TEMPLATES
from .answer import ANSWER_FORMAT, AS_IT_IS, Answer, Run
from .wording import loop_table, questions, run_table, span


def report(answer: Answer) -> str:
    runs = _telling(answer)
    return render(
        TEMPLATES / "capacity.html",
        answer=answer,
        format=ANSWER_FORMAT,
        questions=questions(answer),
        loops=loop_table(answer),
        runs=run_table(answer),
        limits={answer.bottleneck, *answer.equal_bottlenecks},
        chart=_chart(runs) if runs else None,
        legend=[f"every {span(run.headway_s)}" for run in runs],
        pens=pens(len(runs)),
        span=span,
    )


def _telling(answer: Answer) -> list[Run]:
    """The run at the headway, the one just short of it, and the most overloaded."""
    runs = [run for run in answer.runs if run.line == AS_IT_IS and len(run.delays_s) > 1]
    shown = {answer.headway_s, answer.too_short_s, *(run.headway_s for run in runs[:1])}
    return [run for run in reversed(runs) if run.headway_s in shown]


def _chart(runs: list[Run]) -> Chart:
    frame = Frame()
    across = Axis(0, max(5, *(len(run.delays_s) for run in runs)), frame.left, frame.right)
    up = Axis(0, max(60, *(max(run.delays_s) for run in runs)) / 60, frame.floor, frame.top)
    series = [
        [Dot(across.at(number), up.at(delay / 60)) for number, delay in enumerate(run.delays_s, 1)]
        for run in runs
    ]
    return Chart(
        "Mean delay on arrival, min", "trip of each service", across.ticks, up.ticks, series
    )
