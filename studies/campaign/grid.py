"""Builds a campaign's grid: a whole scenario for each combination of the varied settings."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from itertools import product
from typing import Any, NamedTuple

from ...files.load import validate
from ...schemas.errors import InputError, unknown
from ...schemas.scenario import Scenario
from ...schemas.units import SPAN
from ...schemas.vehicles import Vehicles
from ...simulation.loading.scenario import system_for_option
from ...simulation.plan.build import make_plan

MOST_CELLS = 10_000
DEFAULT = "default"
"""The value that takes a key out of the scenario."""
FILE = "file"
"""The setting that tells apart the scenarios of a comparison."""


class Cell(NamedTuple):
    """One combination of settings, and the scenario that it gives."""

    settings: dict[str, str]
    scenario: str
    """As JSON, with every netlist of the user's inside it."""
    kinds: Sequence[str] = ()
    """Of its vehicles: `tram`, `train` or both."""

    @property
    def label(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.settings.items()) or "as written"


def grid(
    scenarios: Scenario | Mapping[str, Scenario], varied: Mapping[str, Sequence[str]]
) -> list[Cell]:
    """The cells, with the last setting changing fastest. Each is checked as `run` would check it.

    Scenarios to compare are given by name, and are the first setting.
    """
    bases = (
        [({}, scenarios)]
        if isinstance(scenarios, Scenario)
        else [({FILE: name}, each) for name, each in scenarios.items()]
    )
    for key, values in varied.items():
        if len(set(values)) < len(values) or not all(values):
            raise InputError(
                f"--vary {key} has a value that is empty or repeated", "Give each once."
            )
    if (count := len(bases) * math.prod(map(len, varied.values()))) > MOST_CELLS:
        raise InputError(f"the grid has {count:,} cells", f"Keep it to {MOST_CELLS:,}.")
    return [cell for named, scenario in bases for cell in _cells(named, scenario, varied)]


def _cells(
    named: Mapping[str, str], scenario: Scenario, varied: Mapping[str, Sequence[str]]
) -> Iterator[Cell]:
    # What is expected of one run does not hold for other seeds and settings.
    written = scenario.model_dump(mode="json", exclude_unset=True, exclude={"expect", "seed"})
    for values in product(*varied.values()):
        settings = dict(zip(varied, values, strict=True))
        cell, data = Cell({**named, **settings}, ""), deepcopy(written)
        try:
            for key, value in settings.items():
                _apply(data, key, value)
            kinds = Vehicles(make_plan(validate(Scenario, data)).layout).kinds()
        except InputError as error:
            if error.file is None:
                error.cause = f"with {cell.label}: {error.cause}"
            raise
        yield cell._replace(scenario=json.dumps({**data, "format": 1}), kinds=kinds)


def _apply(data: dict[str, Any], key: str, value: str) -> None:
    if key == "signalling":
        if all(each.get("signalling") for each in data["network"]["sections"]):
            remedy = "Vary network.sections.*.signalling instead."
            raise InputError("every section names its own system", remedy)
        key = "network.signalling"
    elif key == "headway":
        if not data.get("services"):
            raise InputError("the scenario has no `services`", "Add some, to have a headway.")
        key = "services.*.every"
    elif key == "fault_rate":
        _scale_faults(data, value)
        return
    elif key == "seed":
        raise InputError("the seed is no setting", "Use --seeds and --first-seed.")
    elif key in (FILE, "scenario"):
        remedy = "To compare scenarios, name them all, as in: trolleywire campaign a.yaml b.yaml."
        raise InputError(f"--vary cannot change the {key}", remedy)
    if key.endswith("signalling") and value not in (DEFAULT, *data.get("netlists", ())):
        value, netlist = system_for_option(value)
        if netlist:
            data.setdefault("netlists", {})[value] = netlist
    _set(data, key.split("."), value)


def _scale_faults(data: dict[str, Any], value: str) -> None:
    if not data.get("random_faults"):
        raise InputError("the scenario has no `random_faults`", "Add some, to have a rate.")
    try:
        factor = float(value)
    except ValueError:
        factor = math.nan
    if not 0 <= factor < math.inf:
        remedy = "Give a multiple of the scenario's rates, like 0, 1 or 2.5."
        raise InputError(f"'{value}' is not a fault rate", remedy)
    data["random_faults"] = [
        {**fault, "every": SPAN.write(SPAN.parse(fault["every"]) / factor)}
        for fault in data["random_faults"]
        if factor
    ]


def _set(data: Any, path: Sequence[str], value: str) -> None:
    """An entry of a list is picked by its id, by its number from 0, or with all others by `*`."""
    step, *rest = path
    if isinstance(data, list):
        names = [str(each.get("id", "")) if isinstance(each, dict) else "" for each in data]
        numbers = [str(index) for index in range(len(data))]
        chosen = [
            index
            for index, name in enumerate(names if step in names else numbers)
            if step in ("*", name)
        ]
        if not chosen:
            raise unknown("entry", step, [*filter(None, names), *numbers])
        for index in chosen:
            if rest:
                _set(data[index], rest, value)
            else:
                data[index] = value
    elif not isinstance(data, dict):
        raise InputError(f"'{data}' has no '{step}' within it", "Shorten the key.")
    elif rest:
        if data.get(step) is None:
            if rest[0] == "*":
                raise InputError(f"the scenario has no `{step}`", "Add some, or vary another key.")
            data[step] = {}
        _set(data[step], rest, value)
    elif value == DEFAULT:
        data.pop(step, None)
    else:
        data[step] = value
