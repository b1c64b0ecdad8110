"""Finds a scenario, bundled or a user's, and loads it with everything that it refers to."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from .. import scenarios
from ..circuits.library import build_system
from ..schemas.errors import InputError, Where, suggest
from ..schemas.reading import Document, read, validate
from ..schemas.scenario import Scenario
from .planning import Plan, make_plan

_FOLDER = Path(scenarios.__file__).parent


def bundled_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.yaml"), key=lambda path: path.stem)}


def load(source: str | PathLike[str]) -> Scenario:
    """Load a YAML file, or a bundled scenario by name. Raises `InputError` if it cannot be run."""
    return load_plan(source).scenario


def load_plan(source: str | PathLike[str], *, signalling: str | None = None) -> Plan:
    """`load`, keeping the work of checking. `signalling` replaces the network's usual system."""
    path = _find(source)
    document = read(path)
    with document.located():
        scenario = validate(Scenario, document.data)
        netlists = dict(scenario.netlists)
        for name, data in netlists.items():
            _check_inline(name, data, document)
        for name, where in _systems_named(scenario):
            if is_netlist_file(name) and name not in netlists:
                netlists[name] = read_netlist(path.parent / name, where)
        network = scenario.network
        if signalling is not None:
            network = network.model_copy(update={"signalling": signalling})
            if is_netlist_file(signalling):
                netlists[signalling] = read_netlist(Path(signalling))
        changes = {"name": scenario.name or path.stem, "network": network, "netlists": netlists}
        return make_plan(scenario.model_copy(update=changes))


def is_netlist_file(signalling: str) -> bool:
    return signalling.lower().endswith((".yaml", ".yml"))


def read_netlist(path: Path, where: Where = ()) -> dict[str, object]:
    """A user's netlist, checked, in the form that a scenario's `netlists` holds."""
    if not path.is_file():
        remedy = "Give its path from the scenario's folder."
        raise InputError(f"there is no netlist file {path}", remedy, where=where)
    netlist = read(path)
    build_system(netlist)
    return dict(netlist.data)


def _find(source: str | PathLike[str]) -> Path:
    path, bundled = Path(source), bundled_scenarios()
    if path.is_file():
        return path
    if str(source) in bundled:
        return bundled[str(source)]
    if path.exists():
        return path
    remedy = "Check the path." if path.suffix else suggest(str(source), bundled)
    raise InputError(f"there is no file or bundled scenario '{source}'", remedy)


def _systems_named(scenario: Scenario) -> Iterator[tuple[str, Where]]:
    network = scenario.network
    yield network.signalling, ("network", "signalling")
    for key in ("sections", "circuits"):
        for index, user in enumerate(getattr(network, key)):
            if user.signalling:
                yield user.signalling, ("network", key, index, "signalling")


def _check_inline(name: str, data: object, scenario: Document) -> None:
    prefix = ("netlists", name)
    lines = {where[2:]: line for where, line in scenario.lines.items() if where[:2] == prefix}
    build_system(Document(scenario.file, data, lines))
