"""Finds a scenario, bundled or a user's, and loads it with everything that it refers to."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ... import scenarios
from ...circuits.checks import need
from ...circuits.library import bundled_systems
from ...files.kinds import NETLIST, SCENARIO, SHEET, Kind, kind_of_file, refuse_other
from ...files.load import Document, read, validate
from ...files.normalise import normalise
from ...schemas.base import fold, fold_key
from ...schemas.errors import InputError, Where, suggest
from ...schemas.limits import EVENTS, RANDOM_FAULTS, STRIKES
from ...schemas.scenario import UNSIGNALLED, Scenario, Sheet
from ..plan.build import Plan, make_plan
from ..plan.tracks import Tracks
from .names import Spelling, respell, respell_targets
from .netlist_limits import check_installed, checked_netlist

_AIMED = ("events", "random_faults", "expect")
_FOLDER = Path(scenarios.__file__).parent


def bundled_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("*.yaml"), key=lambda path: path.stem)}


def load(source: str | PathLike[str]) -> Scenario:
    """Load a YAML file, a timetable with distances, or a bundled scenario by name.

    Raises `InputError` if it cannot be run. What was ignored or guessed in a timetable is logged.
    """
    return load_plan(source).scenario


def load_plan(source: str | PathLike[str], *, signalling: str | None = None) -> Plan:
    """Like `load`, but returns the plan. `signalling` replaces the network's usual system."""
    located = load_located(source, signalling=signalling)
    for doubt in located.sources.doubts:
        logging.getLogger("trolleywire").warning("warning: %s", doubt)
    return located.plan


class Located(NamedTuple):
    """A plan, and where its parts were written."""

    plan: Plan
    sources: Sources


class Sources:
    """The files of a scenario: its own, its netlists, and the sheet that its trams came from."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.rows: dict[Where, tuple[str, int]] = {}
        self.netlists: list[tuple[Document, Where]] = []
        """The user's own, each with its place in its file."""
        self.doubts: list[InputError] = []
        """What was ignored or guessed in reading the sheet."""
        self.made: dict[str, Any] | None = None
        """The scenario as it was filled in, if its line was made from the sheet."""

    def place(self, problem: InputError) -> InputError:
        """Give a problem the file and line of its `where`."""
        if problem.file is None:
            own = self.document.file, self.document.line(problem.where)
            problem.file, problem.line = self.rows.get(problem.where[:2], own)
        return problem


def load_located(source: str | PathLike[str], *, signalling: str | None = None) -> Located:
    path = find_scenario(source)
    return load_document(read_scenario(path), path, signalling=signalling)


def read_scenario(path: Path, *others: Kind) -> Document:
    """A file that is a scenario or one of the `others`. A sheet stands for one that only names it."""
    try:
        return read(path, SCENARIO, *others)
    except InputError:
        if kind_of_file(path) != SHEET:
            raise
    return Document(str(path), {"timetable": {"file": path.name}}, {(): 1})


def load_document(document: Document, path: Path, *, signalling: str | None = None) -> Located:
    """Load the scenario that `document` holds, as if it were the file at `path`."""
    sources = Sources(document)
    try:
        scenario = validate(Scenario, _completed(document, path, sources))
        _check_counts(scenario)
        scenario = _with_netlists(respell(scenario), path.parent, sources)
        if scenario.timetable:
            scenario = respell(_with_sheet(scenario, scenario.timetable, path.parent, sources))
    except InputError as error:
        raise sources.place(error) from None
    changes: dict[str, Any] = {"name": scenario.name or _stem(path)}
    if signalling is not None:
        if signalling not in scenario.netlists:
            signalling, netlist = system_for_option(signalling)
            changes["netlists"] = scenario.netlists | ({signalling: netlist} if netlist else {})
        changes["network"] = scenario.network.model_copy(update={"signalling": signalling})
    try:
        return Located(_plan(scenario.model_copy(update=changes)), sources)
    except InputError as error:
        raise sources.place(error) from None


def is_netlist_file(signalling: str) -> bool:
    return signalling.lower().endswith((".yaml", ".yml"))


def read_netlist(path: Path, where: Where = ()) -> dict[str, object]:
    """A user's netlist, checked, in the form that a scenario's `netlists` holds."""
    return checked_netlist(_netlist_file(path, where))


def _netlist_file(path: Path, where: Where) -> Document:
    return read(_existing(path, "netlist file", where), NETLIST)


def system_for_option(signalling: str) -> tuple[str, dict[str, object] | None]:
    """The system that `--signalling` names, and its netlist if that is a user's file."""
    if is_netlist_file(signalling):
        return signalling, read_netlist(Path(signalling))
    systems = [*bundled_systems(), UNSIGNALLED]
    name = Spelling(systems)(signalling)
    if name not in systems:
        refuse_other(kind_of_file(Path(signalling)), NETLIST, signalling)
        if fold(name) in bundled_scenarios():
            remedy = "`trolleywire list systems` names the systems."
            raise InputError(f"'{name}' is a scenario, not a signalling system", remedy)
    need("signalling system", name, systems, ())
    return name, None


def find_scenario(source: str | PathLike[str]) -> Path:
    """The file of this name, or else the bundled scenario. Raises `InputError`."""
    path = Path(source)
    if _exists(path) and not path.is_dir():
        return path
    bundled = bundled_scenarios()
    if (name := fold(str(source))) in bundled:
        return bundled[name]
    if _exists(path):
        raise InputError("this is a folder", "Name a scenario file in it.", file=str(source))
    if name in bundled_systems():
        remedy = f"Give a scenario with `--signalling {name}`; `trolleywire list` names them."
        raise InputError(f"'{source}' is a signalling system, not a scenario", remedy)
    remedy = _other_files(path)
    if not path.suffix:
        remedy = suggest(str(source), bundled, rest="`trolleywire list` names them all")
    raise InputError(f"there is no file or bundled scenario '{source}'", remedy)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # the name is too long, or its folder is closed to us
        return False


def _existing(path: Path, noun: str, where: Where) -> Path:
    if not _exists(path) or path.is_dir():
        remedy = _other_files(path, "Give its path from the scenario's folder." * bool(where))
        raise InputError(f"there is no {noun} {path}", remedy, where=where)
    return path


def _other_files(path: Path, otherwise: str = "") -> str:
    """The remedy for a missing file: one beside it with nearly its name, if there is one."""
    from difflib import get_close_matches

    with suppress(OSError, ValueError):
        names = {each.name.casefold(): each.name for each in path.parent.iterdir() if each != path}
        for near in get_close_matches(path.name.casefold()[:300], names, n=1, cutoff=0.8):
            return f"Did you mean '{names[near]}'?"
    return otherwise or "Check the path."


def _beside(folder: Path, name: str) -> Path:
    """The path of a file that a scenario names, with Windows backslashes accepted."""
    return folder / name.strip().replace("\\", "/")


def _stem(path: Path) -> str:
    """A file's name without its suffix, made valid Unicode so that it can go in a log."""
    return path.stem.encode(errors="surrogateescape").decode(errors="replace")


def _check_counts(scenario: Scenario) -> None:
    EVENTS.check(len(scenario.events), ("events", EVENTS.most))
    RANDOM_FAULTS.check(len(scenario.random_faults), ("random_faults", RANDOM_FAULTS.most))
    strikes = 0.0
    for index, fault in enumerate(scenario.random_faults):
        strikes += scenario.duration / fault.every
        STRIKES.check(strikes, ("random_faults", index, "every"))


def _with_netlists(scenario: Scenario, folder: Path, sources: Sources) -> Scenario:
    netlists, document = {}, sources.document
    for name, data in scenario.netlists.items():
        try:
            netlists[name] = checked_netlist(Document(document.file, data))
        except InputError as error:
            if error.file == document.file:
                error.line = document.line(("netlists", name, *error.where))
            raise
        sources.netlists.append((document, ("netlists", name)))
    for name, where in _systems_named(scenario):
        if is_netlist_file(name) and name not in netlists:
            file = _netlist_file(_beside(folder, name), where)
            netlists[name] = checked_netlist(file)
            sources.netlists.append((file, ()))
    return scenario.model_copy(update={"netlists": netlists})


def _systems_named(scenario: Scenario) -> Iterator[tuple[str, Where]]:
    network = scenario.network
    yield network.signalling, ("network", "signalling")
    for key in ("sections", "circuits"):
        for index, user in enumerate(getattr(network, key)):
            if user.signalling:
                yield user.signalling, ("network", key, index, "signalling")


def _completed(document: Document, path: Path, sources: Sources) -> Any:
    """A scenario's data, with the line and the hours that it leaves to its timetable."""
    data = document.data
    keys = {fold_key(str(key)): data[key] for key in data} if isinstance(data, dict) else {}
    network = keys.get("network") or {}
    if not keys.get("timetable") or not isinstance(network, dict):
        return data
    has_line = "sections" in (fold_key(str(key)) for key in network)
    if has_line and "duration" in keys:
        return data
    from ..sheets.trips import read_sheet
    from .from_sheet import with_hours, with_line

    data = normalise(Scenario, data)
    if isinstance(data["timetable"], str):
        data["timetable"] = {"file": data["timetable"]}
    section = {"id": "s1", "from": "a", "to": "b", "length": "1 km"}
    stand_in = {} if has_line else {"network": data.get("network", {}) | {"sections": [section]}}
    draft = validate(Scenario, {"duration": "1 h"} | data | stand_in)
    sheet = draft.timetable or Sheet(file="")
    file = _sheet_file(sheet, path.parent)
    if has_line:
        trips = read_sheet(file, sheet, Tracks(respell(draft).network)).trips
        return with_hours(data, draft, [trip.tram for trip in trips])

    def plan(trial: dict[str, Any]) -> Plan:
        return load_document(Document(document.file, trial, document.lines), path).plan

    sources.made, doubts = with_line(data, draft, sheet, file, plan)
    sources.doubts += doubts
    return sources.made


def _sheet_file(sheet: Sheet, folder: Path) -> Path:
    return _existing(_beside(folder, sheet.file), "timetable file", ("timetable", "file"))


def _with_sheet(scenario: Scenario, sheet: Sheet, folder: Path, sources: Sources) -> Scenario:
    from ..sheets.trips import read_sheet

    path = _sheet_file(sheet, folder)
    # Release 0.1.0 took no ids from `Train No.`, so a scenario may know those trips as trip-1.
    numbered = re.search(r"(?i)\btrip-(\d|\*)", str(sources.document.data))
    trips, doubts = read_sheet(path, sheet, Tracks(scenario.network), labels=not numbered)
    sources.doubts += doubts
    for index, trip in enumerate(trips, len(scenario.trams)):
        sources.rows["trams", index] = str(path), trip.line
    trams = (*scenario.trams, *(trip.tram for trip in trips))
    return scenario.model_copy(update={"trams": trams, "timetable": None})


def _plan(scenario: Scenario) -> Plan:
    check_installed(scenario)
    try:
        return make_plan(scenario)
    except InputError as error:
        if not error.where or error.where[0] not in _AIMED:
            raise
    # The fault may be only of letter case, and it takes the layout to tell.
    layout = make_plan(scenario.model_copy(update=dict.fromkeys(_AIMED, ()))).layout
    return make_plan(respell_targets(scenario, layout))
