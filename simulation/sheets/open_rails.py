"""Rewrites a timetable of Open Rails as an ordinary sheet with its stations down the side."""

from __future__ import annotations

import re
from itertools import takewhile

from ...files.spreadsheet import Row
from ...schemas.errors import listed
from .cells import holds_time
from .workings import Doubts

NEXT_DAY = "$next"
"""Left in the label of a train that runs after the midnight at the end of the timetable."""
_COMPULSORY = {"#path", "#consist", "#start"}
_SPEEDS = {"#speed": "m/s", "#speedkph": "km/h", "#speedmph": "mph"}
_COMMENTS = ("#comment", "#briefing")
_NOT_OURS = (*_COMPULSORY, "#note", "#restartdelay")
"""Rows that concern the game's own routes and rolling stock."""
_FORMS = re.compile(r"\$forms ?= ?([^$/]+)", re.IGNORECASE)
_TOP_SPEED = re.compile(r"\$max ?= ?([\d.]+)|^([\d.]+)", re.IGNORECASE)
_OBEYED = ("$forms", "$max", NEXT_DAY, "$static")


def is_open_rails(rows: list[Row]) -> bool:
    return (
        len(_COMPULSORY.intersection(row.cells[0].casefold().partition(" ")[0] for row in rows)) > 1
    )


def as_ordinary(rows: list[Row], doubts: Doubts) -> list[Row]:
    """Each cell stays in its column, so that a message can name it."""
    (top, names), *rest = _joined(rows)
    ordinary, commands = [], dict[str, int]()
    labels = ["Train", *map(_before_commands, names[1:])]
    for line, cells in rest:
        kind = _before_commands(cells[0]).casefold()
        for command in re.findall(r"\$\w+", " ".join(cells).casefold()):
            commands.setdefault(command, line)
        if kind in _SPEEDS:
            speeds = (_found(_TOP_SPEED, cell) for cell in cells[1:])
            ordinary.append(Row(line, [f"Speed ({_SPEEDS[kind]})", *speeds]))
        elif kind == "#dispose":
            ordinary.append(Row(line, ["Forms", *(_found(_FORMS, cell) for cell in cells[1:])]))
        elif kind == "#start":
            for at, cell in enumerate(cells):
                labels[at] += NEXT_DAY * (NEXT_DAY in cell.casefold())
        elif kind not in _NOT_OURS:
            ordinary.append(Row(line, list(map(_before_commands, cells))))
    if ignored := [command for command in commands if command not in _OBEYED]:
        doubts.add(
            f"these commands of Open Rails are ignored: {listed(ignored)}",
            "Trains run by their times and signals alone.",
            commands[ignored[0]],
        )
    timed = {at for _, cells in ordinary for at, cell in enumerate(cells) if holds_time(cell)}
    if idle := [label for at, label in enumerate(labels) if at and label and at not in timed]:
        cause = f"these trains have no time at any station, and are left out: {listed(idle)}"
        doubts.add(cause, "Give each a time at two stations, if it is to run.", top)
    return [Row(top, labels), *ordinary]


def _joined(rows: list[Row]) -> list[Row]:
    """The rows without comments. One with no heading goes on from the last, and so does a column."""
    above = takewhile(lambda row: not row.cells[0].startswith("#"), rows)
    rows = rows[
        next((at for at, row in enumerate(above) if not row.cells[0]), 0) :
    ]  # after a title
    names = rows[0].cells
    owners = [0]
    for at, name in enumerate(names[1:], 1):
        owners.append(at if name else owners[-1])
    joined: list[tuple[int, dict[int, str]]] = []
    for line, cells in rows:
        if cells[0] or not joined:
            joined.append((line, {}))
        kept = joined[-1][1]
        for at, cell in enumerate(cells):
            owner = owners[min(at, len(owners) - 1)]
            if cell and names[owner].casefold() not in _COMMENTS:
                kept[owner] = f"{kept.get(owner, '')} {cell}".strip()
    return [
        Row(line, [kept.get(at, "") for at in range(max(kept, default=0) + 1)])
        for line, kept in joined
        if not kept.get(0, "").casefold().startswith(_COMMENTS)
    ]


def _before_commands(cell: str) -> str:
    return re.split(r"\$| /binary", cell)[0].strip()


def _found(pattern: re.Pattern[str], cell: str) -> str:
    found = pattern.search(cell)
    return found[found.lastindex or 0].strip() if found else ""
