"""Decides which worker hosts each agent. Any placement gives the same run; some give it sooner."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from ...schemas.errors import InputError, suggest
from ...schemas.layout import Layout

WATCHERS = ("monitor",)
"""Agents that influence nothing. They stay with the coordinator, and no worker waits for them."""
MOST_WORKERS = 64

_GROUPS = {"tram": "trams", "substation": "power"}


def place(
    names: Iterable[str], layout: Layout, workers: int, remote: Sequence[str]
) -> dict[str, list[str]]:
    """The agents of each worker, by its name.

    A remote worker is named by what it takes: groups and patterns, with commas between. The rest
    of the agents are shared among workers numbered from 1.
    """
    everyone = [name for name in names if name not in WATCHERS]
    left = everyone
    placed = {}
    for wanted in remote:
        patterns = [pattern.strip() for pattern in wanted.split(",")]
        for pattern in patterns:
            if not any(_takes(pattern, name) for name in left):
                known = dict.fromkeys([*map(_group, left), *left])
                cause = f"no agent is left for the remote worker that asks for '{pattern}'"
                raise InputError(cause, suggest(pattern, known))
        placed[wanted] = [name for name in left if any(_takes(each, name) for each in patterns)]
        left = sorted(set(left).difference(placed[wanted]))
    shares = _share(left, layout, workers)
    return {str(number): share for number, share in enumerate(shares, 1)} | placed


def _group(name: str) -> str:
    return _GROUPS.get(name.split("/")[0], "signalling")


def _takes(pattern: str, name: str) -> bool:
    return pattern in (name, _group(name)) or fnmatchcase(name, pattern)


def _share(names: list[str], layout: Layout, workers: int) -> list[list[str]]:
    """Trams go in turn to half the workers, and circuits in runs along the line to the others.

    A circuit's boxes and contactors talk mostly among themselves, so they stay together.
    """
    shares: list[list[str]] = [[] for _ in range(workers)]
    for_trams, for_circuits = shares[(workers + 1) // 2 :] or shares, shares[: (workers + 1) // 2]
    order = {circuit: number for number, circuit in enumerate(layout.circuits)}
    circuit_of = {f"box/{box.id}": box.circuit for box in layout.boxes.values()} | {
        f"contactor/{each.id}": layout.boxes[each.box].circuit
        for each in layout.contactors.values()
    }
    for number, name in enumerate(name for name in names if _group(name) == "trams"):
        for_trams[number % len(for_trams)].append(name)
    for name in names:
        if _group(name) != "trams":
            along = order[circuit_of[name]] / len(order) if name in circuit_of else 0
            for_circuits[int(along * len(for_circuits))].append(name)
    return shares
