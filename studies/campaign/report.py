"""A campaign's report: one HTML file, with its charts drawn as SVG and no scripts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from html import escape

from .results import MEASURES, RESULTS_FORMAT, Results, Row, written

_WIDTH, _HEIGHT, _LEFT, _TOP, _FOOT = 460, 260, 52, 12, 46
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#777777")
_DASHES = ("none", "6 3", "2 3")

_STYLE = """
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
.charts { display: grid; gap: 1.5rem;
  grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)) }
figure { margin: 0 } figcaption { font-weight: 600 }
svg text { fill: currentColor; font-size: 12px } .rule { stroke: #8884 }
.legend { display: flex; flex-wrap: wrap; gap: .3rem 1.5rem; list-style: none; padding: 0 }
.wide { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .7rem; text-align: left; border-bottom: 1px solid #8884; vertical-align: bottom }
td { white-space: nowrap }
"""


def report(results: Results) -> str:
    return "\n".join(_page(results)) + "\n"


def _page(results: Results) -> Iterator[str]:
    name, settings = escape(results.name), results.settings
    series: dict[str, list[Row]] = {}
    for row in results.rows:
        others = list(row.cell.settings.items())[:-1]
        series.setdefault(", ".join(f"{key}={value}" for key, value in others), []).append(row)
    yield '<!doctype html><html lang="en"><meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f'<meta name="trolleywire-format" content="{RESULTS_FORMAT}">'
    yield f"<title>Campaign: {name}</title><style>{_STYLE}</style><h1>{name}</h1>"
    yield f"<p>{escape(results.note)}</p>" * bool(results.note)
    yield f"<p>{results.sample()} In the charts, the intervals are the bars.</p>"
    if len(series) > 1:
        yield '<ul class="legend">'
        for number, label in enumerate(series):
            sample = f'<svg width="28" height="10"><path d="M0 5H28" {_pen(number)}/></svg>'
            yield f"<li>{sample} {escape(label)}</li>"
        yield "</ul>"
    yield '<div class="charts">'
    for measure, title in MEASURES.items():
        if any(row.estimates[measure].value for row in results.rows):
            yield f"<figure><figcaption>{title}</figcaption>"
            yield from _chart(list(series.values()), measure, settings[-1] if settings else "")
            yield "</figure>"
    yield '</div><h2>Every cell</h2><div class="wide"><table>'
    yield _cells("th", [*settings, *MEASURES.values(), "Scenario"])
    for row in results.rows:
        figures = (written(row.estimates[measure]) for measure in MEASURES)
        yield _cells("td", [*row.cell.settings.values(), *figures, row.file])
    yield "</table></div><p>A measure that was zero throughout has no chart. To repeat one run, find"
    yield "it in runs.csv, and give <code>trolleywire run SCENARIO --seed SEED</code>.</p></html>"


def _cells(tag: str, texts: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(text)}</{tag}>' for text in texts)}</tr>"


def _pen(number: int) -> str:
    lap, colour = divmod(number, len(_COLOURS))
    dashes = _DASHES[lap % len(_DASHES)]
    return f'fill="none" stroke="{_COLOURS[colour]}" stroke-width="2" stroke-dasharray="{dashes}"'


def _chart(series: Sequence[Sequence[Row]], measure: str, setting: str) -> Iterator[str]:
    """The last setting runs along the foot, and each combination of the others has a colour."""
    highest = max(each or 0 for rows in series for row in rows for each in row.estimates[measure])
    unit = 10 ** math.floor(math.log10(highest / 5))
    step = next(unit * each for each in (1, 2, 5, 10) if unit * each * 5 >= highest * 0.999)
    ticks = math.ceil(highest / step - 0.001)
    slot, floor = (_WIDTH - _LEFT) / len(series[0]), _HEIGHT - _FOOT

    def y(value: float) -> str:
        return f"{floor - (floor - _TOP) * value / (ticks * step):.1f}"

    yield f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{MEASURES[measure]}">'
    for value in (tick * step for tick in range(ticks + 1)):
        yield f'<path class="rule" d="M{_LEFT} {y(value)}H{_WIDTH}"/>'
        yield f'<text x="{_LEFT - 6}" y="{y(value)}" dy="4" text-anchor="end">{value:g}</text>'
    for index, row in list(enumerate(series[0]))[:: math.ceil(len(series[0]) / 8)]:
        label, x = escape(row.cell.settings.get(setting, "")), _LEFT + slot * (index + 0.5)
        yield f'<text x="{x:.1f}" y="{floor + 18}" text-anchor="middle">{label}</text>'
    middle = (_WIDTH + _LEFT) / 2
    yield f'<text x="{middle}" y="{_HEIGHT - 8}" text-anchor="middle">{escape(setting)}</text>'
    for number, rows in enumerate(series):
        shift, line = (number - (len(series) - 1) / 2) * min(8, slot / 2 / len(series)), []
        for index, row in enumerate(rows):
            estimate, x = row.estimates[measure], _LEFT + slot * (index + 0.5) + shift
            if estimate.value is None:
                continue
            line.append(f"{x:.1f},{y(estimate.value)}")
            if estimate.low is not None and estimate.high is not None:
                bar = f"M{x - 3:.1f} {y(estimate.low)}h6m-3 0V{y(estimate.high)}m-3 0h6"
                yield f'<path d="{bar}" {_pen(number % len(_COLOURS))}/>'
            dot = f'cx="{x:.1f}" cy="{y(estimate.value)}" r="4" fill="{_COLOURS[number % len(_COLOURS)]}"'
            yield f"<circle {dot}><title>{escape(row.cell.label)}: {written(estimate)}</title></circle>"
        if len(series) > 1:
            yield f'<polyline points="{" ".join(line)}" {_pen(number)} opacity=".5"/>'
    yield "</svg>"
