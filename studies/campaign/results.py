"""What a campaign found: a row of estimates for each cell, as data, CSV and text."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TextIO

from ...schemas.cells import inert
from ..output import columns
from .grid import Cell
from .intervals import CONFIDENCE, Estimate, mean, rate, share
from .trial import KINDS, Outcome

RESULTS_FORMAT = 1

_PRINTED = {
    "mean_delay_s": "Delay, s",
    "punctual_percent": "On time, %",
    "completed_percent": "Completed, %",
    "trips_per_hour": "Trips an hour",
    **{f"{kind}_per_1000_trips": kind.capitalize() for kind in KINDS},
}


class Row(NamedTuple):
    cell: Cell
    file: str
    """The cell's scenario, from the campaign's folder."""
    outcomes: list[Outcome]
    estimates: dict[str, Estimate]


def estimate(outcomes: Sequence[Outcome], margin: int) -> dict[str, Estimate]:
    """Each measure, from the runs of one cell. A trip is punctual within `margin` minutes."""
    punctual = [each.punctual_percent(margin) for each in outcomes]
    planned, hours = outcomes[0].trips_planned, outcomes[0].simulated_s / 3600
    completed = mean([each.trips_completed for each in outcomes], planned)
    dangerous = sum(
        each.incidents["opposing"] + each.incidents["collision"] > 0 for each in outcomes
    )
    return {
        "mean_delay_s": mean(
            [each.mean_delay_s for each in outcomes if each.mean_delay_s is not None]
        ),
        "max_delay_s": mean(
            [each.max_delay_s for each in outcomes if each.max_delay_s is not None]
        ),
        "completed_percent": completed.times(100 / planned) if planned else Estimate(),
        "trips_per_hour": completed.times(1 / hours),
        **{
            f"{kind}_per_1000_trips": rate([each.incidents[kind] for each in outcomes]).times(
                1000 / planned
            )
            if planned
            else Estimate()
            for kind in KINDS
        },
        "dangerous_runs_percent": share(dangerous, len(outcomes)).times(100),
        "punctual_percent": mean([each for each in punctual if each is not None], 100),
    }


@dataclass(frozen=True)
class Results:
    """A finished campaign: a `Row` for each cell, which it gives as records, JSON or text."""

    name: str
    note: str
    seeds: range
    rows: list[Row]
    margin: int
    """How many minutes late a punctual trip may be."""

    @property
    def running(self) -> dict[str, str]:
        """The titles of the measures of how the trips ran."""
        return {
            "mean_delay_s": "Mean delay of a completed trip, s",
            "max_delay_s": "Longest delay in a run, s",
            "punctual_percent": f"Trips within {self.margin} min of time, %",
            "completed_percent": "Trips completed, %",
            "trips_per_hour": "Trips completed an hour",
        }

    @property
    def safety(self) -> dict[str, str]:
        """The titles of the measures of incidents."""
        kinds = sorted({kind for row in self.rows for kind in row.cell.kinds}, reverse=True)
        vehicles = " or ".join(f"{kind}s" for kind in kinds)
        return {
            **{f"{kind}_per_1000_trips": f"{kind.capitalize()} per 1,000 trips" for kind in KINDS},
            "dangerous_runs_percent": f"Runs with opposing {vehicles} or a collision, %",
        }

    @property
    def measures(self) -> dict[str, str]:
        return self.running | self.safety

    @property
    def settings(self) -> list[str]:
        return list(self.rows[0].cell.settings)

    def table(self) -> Iterator[dict[str, Any]]:
        for row in self.rows:
            figures = {
                name + suffix: None if figure is None else round(float(figure), 4)
                for name, estimate in row.estimates.items()
                for suffix, figure in zip(("", "_low", "_high"), estimate, strict=True)
            }
            yield {**row.cell.settings, "runs": len(row.outcomes), **figures, "scenario": row.file}

    def runs(self) -> Iterator[dict[str, Any]]:
        for row in self.rows:
            for outcome in row.outcomes:
                figures = outcome.model_dump(exclude={"key", "incidents", "digest", "lateness"})
                punctual = outcome.punctual_percent(self.margin)
                last = {
                    "punctual_percent": punctual and round(punctual, 4),
                    "digest": outcome.digest,
                    "scenario": row.file,
                }
                yield {**row.cell.settings, **figures, **outcome.incidents, **last}

    def as_json(self) -> dict[str, Any]:
        return {
            "format": RESULTS_FORMAT,
            "name": self.name,
            "first_seed": self.seeds.start,
            "seeds": len(self.seeds),
            "confidence": CONFIDENCE,
            "on_time_s": 60 * self.margin,
            "settings": self.settings,
            "table": list(self.table()),
        }

    def as_text(self) -> str:
        """The chief measures, less the kinds of incident that no run had."""
        absent = [kind for kind in KINDS if not any(each[kind] for each in self.runs())]
        shown = [name for name in _PRINTED if name.removesuffix("_per_1000_trips") not in absent]
        table = columns(
            [[*self.settings, *(_PRINTED[name] for name in shown)]]
            + [
                [*row.cell.settings.values(), *(written(row.estimates[name]) for name in shown)]
                for row in self.rows
            ]
        )
        legend = f"On time is within {self.margin} min. Incidents are per 1,000 trips."
        never = [f"No run had an incident of these kinds: {', '.join(absent)}."] * bool(absent)
        heading = filter(None, (self.name, self.note))
        return "\n".join([*heading, "", *table, "", self.sample(), legend, *never])

    def sample(self) -> str:
        return (
            f"Each row is from seeds {self.seeds[0]} to {self.seeds[-1]}, "
            f"with {CONFIDENCE:.0%} confidence intervals in brackets."
        )


def written(estimate: Estimate) -> str:
    if estimate.value is None:
        return "-"
    if estimate.low is None or estimate.high is None:
        return figure(estimate.value)
    return f"{figure(estimate.value)} ({figure(estimate.low)} to {figure(estimate.high)})"


def figure(value: float) -> str:
    """To three figures or so, and never with an exponent."""
    places = max(0, min(3, 2 - math.floor(math.log10(value)))) if value > 0 else 0
    return f"{value:.{places}f}"


def write_csv(stream: TextIO, records: Iterable[Mapping[str, Any]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    for number, record in enumerate(records):
        if not number:
            writer.writerow(map(_cell, (*record, "format")))
        writer.writerow(map(_cell, (*record.values(), RESULTS_FORMAT)))


def _cell(value: object) -> object:
    return inert(value) if isinstance(value, str) else value
