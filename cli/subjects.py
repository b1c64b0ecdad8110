"""Sorts the bundled scenarios and systems by subject."""

from __future__ import annotations

from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Any

FAULTS, OTHERS = "Faults", "Others"
_SYSTEMS = {
    "Ballarat": ("ballarat*",),
    "Counting signals": ("k", "k2*"),
    "Absolute Permissive Block": ("apb-*", "station-limits"),
    "Staffs and tokens": ("*staff*", "*token*", "*tablet*"),
    "Block instruments": ("*-block", "*-double", "signal-repeaters"),
}
SUBJECTS = (*_SYSTEMS, FAULTS, OTHERS)
"""In the order in which they are listed."""


def subject_of_system(name: str) -> str:
    return _first_subject([name])


def subject_of_scenario(name: str, data: dict[str, Any]) -> str:
    """A scenario is about the signalling that it uses, so a new one needs no entry here."""
    if name.startswith("chaos-"):
        return FAULTS
    network = data["network"]
    usual = network.get("signalling", "ballarat")
    systems = [each.get("signalling", usual) for each in network["sections"]]
    return _first_subject([*systems, *(each["signalling"] for each in network.get("circuits", ()))])


def _first_subject(systems: Iterable[str]) -> str:
    for system in systems:
        for subject, patterns in _SYSTEMS.items():
            if any(fnmatchcase(system, pattern) for pattern in patterns):
                return subject
    return OTHERS
