"""`trolleywire list` names the bundled scenarios or signalling systems."""

from __future__ import annotations

import sys
from enum import StrEnum
from typing import Annotated, NamedTuple

import typer

from ..subjects import SUBJECTS, subject_of_scenario, subject_of_system


class Bundled(StrEnum):
    scenarios = "scenarios"
    systems = "systems"


class _Entry(NamedTuple):
    name: str
    title: str
    subject: str


_NEXT = {
    Bundled.scenarios: "Play one with `trolleywire run NAME`, or copy it with `new --from NAME`.",
    Bundled.systems: "Name one as `signalling`, or copy it with `trolleywire new --system NAME`.",
}


def list_bundled(
    what: Annotated[Bundled, typer.Argument(help="What to list.")] = Bundled.scenarios,
) -> None:
    """List the bundled scenarios or signalling systems, by subject.

    Into a pipe or a file there are no headings: each line is a name, a title and a [subject].
    """
    found = _scenarios() if what is Bundled.scenarios else _systems()
    width = max(len(each.name) for each in found)
    headed = sys.stdout.isatty()
    for subject in SUBJECTS:
        lines = [f"{each.name:{width}}  {each.title}" for each in found if each.subject == subject]
        if not headed:
            for line in lines:
                print(f"{line}  [{subject}]")
        elif lines:
            print(f"{subject}:", *lines, sep="\n  ", end="\n\n")
    if headed:
        print(_NEXT[what])


def _scenarios() -> list[_Entry]:
    from ...files.load import read
    from ...simulation.loading.scenario import bundled_scenarios

    return [
        _Entry(name, data.get("name", ""), subject_of_scenario(name, data))
        for name, path in bundled_scenarios().items()
        for data in [read(path).data]
    ]


def _systems() -> list[_Entry]:
    from ...circuits.library import bundled_netlist, bundled_systems

    return [
        _Entry(name, bundled_netlist(name).data.get("title", ""), subject_of_system(name))
        for name in bundled_systems()
    ]
