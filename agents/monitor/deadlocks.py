"""Who waits for whom, and whether any of them can ever move."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ...schemas.layout import Layout
from ...schemas.messages import Status
from ...schemas.vehicles import Vehicles

_FOR_A_SIGNAL = ("waiting_red", "waiting_green", "waiting_authority", "waiting_pilot")
_FOR_A_TRAM = ("waiting_behind", "waiting_oncoming", "waiting_room", "facing", "held_back")
_DISABLED = {"failed": "a repair", "dewired": "its pole to be put back", "wrecked": "a repair"}


class Wait(NamedTuple):
    trams: tuple[str, ...]
    words: str
    for_ever: bool = False
    """It waits for something other than a tram, which nothing in the scenario will bring."""
    held: bool = False
    """The traffic office holds it, and will think again unless the other is stuck for good."""


def waiting_for(
    tram: str, status: Status, inside: list[str], lasting: bool, layout: Layout | None = None
) -> Wait | None:
    """What a tram waits for, or None if time alone will free it.

    `inside` are the trams on the sections that its signal protects, and `lasting` is whether a
    fault on it, or on that signal, has no end. The `layout` says which vehicles are trains.
    """
    vehicles = Vehicles(layout)
    if status.doing in _FOR_A_TRAM and status.other:
        # One that waits for room names one tram, though any road would do. A controller sees to it.
        regulated = status.doing == "waiting_room" and bool(layout and layout.rules.regulation)
        held = regulated or status.doing == "held_back"
        return Wait((status.other,), vehicles.one(status.other), held=held)
    if status.doing in _FOR_A_SIGNAL:
        if others := tuple(name for name in inside if name != tram):
            return Wait(others, " and ".join(map(vehicles.one, others)))
        if status.doing != "waiting_pilot" and lasting:
            signal = f"the signal at {status.box or status.section}"
            return Wait((), f"{signal}, with no {vehicles.kind(tram)} to clear it", True)
    if status.doing in _DISABLED and lasting:
        return Wait((), _DISABLED[status.doing], True)
    return None


def jammed(waits: Mapping[str, Wait], *, rings_only: bool) -> list[dict[str, str]]:
    """Groups of trams that can never move, each tram with what it waits for."""
    waits = {name: wait for name, wait in waits.items() if not (rings_only and wait.for_ever)}
    held: set[str] = set()
    while True:
        stuck = _unable(
            {name: wait for name, wait in waits.items() if not wait.held or name in held}
        )
        more = {name for name, wait in waits.items() if wait.held and wait.trams[0] in stuck}
        if more <= held:
            break
        held |= more
    groups: list[set[str]] = []
    for name, wait in stuck.items():
        group = {name, *wait.trams}
        joined = [each for each in groups if each & group]
        groups = [each for each in groups if each not in joined] + [group.union(*joined)]
    return [
        {name: stuck[name].words for name in sorted(group)}
        for group in groups
        # A disabled tram that holds nobody up is no jam.
        if any(stuck[name].words not in _DISABLED.values() for name in group)
    ]


def _unable(stuck: dict[str, Wait]) -> dict[str, Wait]:
    """What is left when every tram that waits for a free one is taken as free too."""
    while free := [name for name, wait in stuck.items() if not stuck.keys() >= set(wait.trams)]:
        for name in free:
            del stuck[name]
    return stuck
