"""Finds the stations of a sheet, and how far apart they are, with no network to go by."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...files.spreadsheet import Table
from ...schemas.errors import InputError
from ...schemas.limits import SECTIONS
from .blocks import DITTO
from .cells import half_of, holds_time, is_blank, is_time, side_of
from .headings import key_heading, rough
from .mileage import MILES_AND_CHAINS, distance_unit, metres
from .workings import Doubts

_SIDE = re.compile(
    r"^(?i:arr|arrive|dep|depart|ar|lv|dp)\b\.? +"
    r"|[ .…,]+\(?(?:(?i:arr|arrives?|arrival|dep|departs?|departure|ar|lv|dp)|a|d|an|ab)[.)]*$"
)
_NO = ("no", "n", "false", "0", "halt", "stop")
_YES = ("yes", "y", "true", "1", "x", "✓", "✔", "*", "loop")
_SHORTEST_LINE = 100
"""Metres. Less than this under `m` means miles."""


class Station(NamedTuple):
    name: str
    metres: float
    line: int
    loop: bool | None = None
    """None if the sheet does not say where its loops are."""


class _Item(NamedTuple):
    """A row, or a column where the stations run across the top."""

    cells: dict[int, str]
    line: int | None


class _Listed(NamedTuple):
    name: str
    distance: str
    line: int
    loop: bool | None
    dashed: bool
    """Whether it has a dash for a distance, as is usual at the station that they are from."""


def lines_of(tables: list[Table], doubts: Doubts) -> list[list[Station]]:
    """The main line and then any branches, each of which has one station of an earlier line."""
    lines: list[list[Station]] = []
    for table in tables:
        for unit, listed in _lists(table, doubts):
            known = {rough(each.name) for line in lines for each in line}
            fresh = any(rough(each.name) not in known and each.distance for each in listed)
            if fresh and len(stations := _measured(listed, unit, doubts)) > 1:
                _add(lines, stations, doubts)
                SECTIONS.check(sum(map(len, lines)) - len(lines), file=doubts.file)
    return lines


def _lists(table: Table, doubts: Doubts) -> Iterator[tuple[str, list[_Listed]]]:
    """Each list of stations that has a heading of distances over it or beside it."""
    rows = [_Item({at: x for at, x in enumerate(cells) if x}, line) for line, cells in table.rows]
    headed = [
        (index, at)
        for index, row in enumerate(rows)
        for at, cell in row.cells.items()
        if _heads_distances(cell, row)
    ][:100]
    if not headed:
        return
    columns: dict[int, _Item] = {}
    for index, row in enumerate(rows):
        for at, cell in row.cells.items():
            columns.setdefault(at, _Item({}, None)).cells[index] = cell
    across = [columns.get(at, _Item({}, None)) for at in range(max(columns) + 1)]
    for index, at in headed:
        line = table.rows[index].line
        found = list(_beneath(rows, index, at, line, doubts))
        yield from found or _beneath(across, at, index, line, doubts)


def _heads_distances(cell: str, row: _Item) -> bool:
    """A station may be called C or M."""
    if distance_unit(cell) is None or cell.casefold() == "c":
        return False
    return len(cell) > 1 or not any(map(is_time, row.cells.values()))


def _beneath(
    items: list[_Item], top: int, at: int, line: int, doubts: Doubts
) -> Iterator[tuple[str, list[_Listed]]]:
    """The lists under one heading. Another begins where a station comes again."""
    heading, head = items[top].cells[at], items[max(0, top - 3) : top + 2]
    unit = distance_unit(heading) or ""
    if unit == "ch" and distance_unit(items[top].cells.get(at - 1, "")) in ("m", "mi"):
        return
    below = []
    for item in items[top + 1 :]:
        if distance_unit(item.cells.get(at, "")) is not None:
            break
        below.append(item)
    measured = [item for item in below if re.match(r"[-.]?[\d¼½¾]", item.cells.get(at, ""))]
    names = _column_of_names(measured, at)
    if names is None or any(re.fullmatch(r"\d+:\d\d", x.cells[at]) for x in measured[:1]):
        return
    paired = _has_chains(items[top], measured, at, unit)
    loops = next(
        (x for item in head for x, cell in item.cells.items() if key_heading(cell).key == "loop"),
        None,
    )
    loops = None if loops == names else loops
    listed: list[_Listed] = []
    seen: set[str] = set()
    for item in below:
        name, distance = _name(item.cells.get(names, "")), item.cells.get(at, "")
        dashed = bool(distance) and is_blank(distance)
        if dashed or distance.casefold() in DITTO:
            distance = ""
        if paired and (chains := item.cells.get(at + 1, "")).isdigit():
            distance = f"{distance or 0} {chains}"
        timed = any(holds_time(cell) for x, cell in item.cells.items() if x != at)
        if not name and distance and listed and not listed[-1].distance:
            listed[-1] = listed[-1]._replace(distance=distance)
        if not name or (len(name) > 1 and key_heading(name).key):
            continue
        if not (timed or re.search(r"[\d¼½¾]", distance)):
            continue
        with doubts.at(item.line or line):
            loop = None if loops is None else _is_loop(item.cells.get(loops, ""))
        entry = _Listed(name, distance, item.line or line, loop, dashed)
        if listed and _is_second_row(entry, last := listed[-1]):
            listed[-1] = last._replace(distance=last.distance or distance, loop=last.loop or loop)
            continue
        if rough(name) in seen:
            yield (MILES_AND_CHAINS if paired else unit), listed
            listed, seen = [], set()
        listed.append(entry)
        seen.add(rough(name))
    yield (MILES_AND_CHAINS if paired else unit), listed


def _is_second_row(entry: _Listed, above: _Listed) -> bool:
    agree = not above.distance or entry.distance in ("", above.distance)
    return agree and rough(entry.name) == rough(above.name)


def _column_of_names(measured: list[_Item], at: int) -> int | None:
    """Of the columns with the most different names, the nearest to the distances."""
    names: dict[int, set[str]] = {}
    for item in measured:
        for column, cell in item.cells.items():
            if column != at and (name := _name(cell)) and name.casefold() not in (*_YES, *_NO):
                names.setdefault(column, set()).add(name)
    most = max(map(len, names.values()), default=0)
    best = [column for column in names if len(names[column]) == most > 1]
    return min(best, key=lambda column: (abs(column - at), -column), default=None)


def _has_chains(heading: _Item, measured: list[_Item], at: int, unit: str) -> bool:
    """Whether the miles have their chains in the next column."""
    beside = heading.cells.get(at + 1, "")
    if beside:
        return unit in ("m", "mi") and distance_unit(beside) == "ch"
    pairs = [(item.cells[at], item.cells.get(at + 1, "")) for item in measured]
    return unit in ("mi", MILES_AND_CHAINS) and all(
        miles.isdigit() and re.fullmatch(r"[0-7]?\d", chains) for miles, chains in pairs
    )


def _name(cell: str) -> str:
    """A station's name without its `arr` or `dep`, its leader of dots and its footnote."""
    if holds_time(cell) or half_of(cell) is not None or cell.casefold() in DITTO:
        return ""
    if side_of(cell) and not (len(cell) == 1 and cell.isupper()):
        return ""
    name = re.sub(r"(?: ?[.…]){2,}$|[ …*†‡§¶¹²³⁴-⁹]+$", "", _SIDE.sub("", cell[:200])).strip()
    return name if any(map(str.isalpha, name)) else ""


def _is_loop(cell: str) -> bool:
    if cell.casefold() not in (*_YES, *_NO) and not is_blank(cell):
        raise InputError(f"'{cell}' does not say whether there is a loop", "Write yes or no.")
    return cell.casefold() in _YES


def _measured(listed: list[_Listed], unit: str, doubts: Doubts) -> list[Station]:
    """The stations from the first that has a distance to the last."""
    known: dict[int, float] = {}
    for index, each in enumerate(listed):
        if each.distance:
            with doubts.at(each.line):
                known[index] = metres(each.distance, unit)
    first, values = min(known), list(known.values())
    if first and values[0] > 0 and values == sorted(values):  # where they are measured from
        known = {first - 1: 0.0} | known
        if not (origin := listed[first - 1]).dashed:
            cause = f"{origin.name} has no distance, and is taken to be at 0"
            doubts.add(cause, "Give it one.", origin.line)
    _check(listed, known, unit, doubts)
    for (low, start), (high, end) in list(pairwise(known.items())):
        for index in range(low + 1, high):
            known[index] = start + (end - start) * (index - low) / (high - low)
            cause = (
                f"{listed[index].name} has no distance, so it is spaced evenly from its neighbours"
            )
            doubts.add(cause, "Give it one.", listed[index].line)
    return [
        Station(listed[at].name, known[at], listed[at].line, listed[at].loop)
        for at in sorted(known)
    ]


def _check(listed: list[_Listed], known: dict[int, float], unit: str, doubts: Doubts) -> None:
    values, line = list(known.values()), listed[min(known)].line
    for (before, start), (index, end) in pairwise(known.items()):
        if (end - start) * (values[1] - values[0]) <= 0:
            raise InputError(
                f"the distance of {listed[index].name}, {listed[index].distance}, does not go on "
                f"from that of {listed[before].name}, {listed[before].distance or 0}",
                "Measure every station from one end of the line.",
                file=doubts.file,
                line=listed[index].line,
            )
    if unit == "m" and max(values) - min(values) < _SHORTEST_LINE:
        cause = "the distances are too short for metres, and may be miles"
        raise InputError(cause, "Head them `Miles`.", file=doubts.file, line=line)
    cells = [each.distance for each in listed if each.distance.strip("0.")]
    like_chains = all(re.fullmatch(r"\d+\.[0-7]\d", cell) for cell in cells)
    if unit == "mi" and like_chains and any(int(cell[-2:]) % 25 for cell in cells):
        cause = f"distances such as {cells[-1]} are taken for decimal miles"
        doubts.add(cause, "If they are miles and chains, head them `M Ch`.", line)


def _add(lines: list[list[Station]], stations: list[Station], doubts: Doubts) -> None:
    """A list that has two stations of a line adds to it. One that has just one is a branch."""
    for line in lines:
        on_it = {rough(each.name): each for each in line}
        shared = [(each, on_it[rough(each.name)]) for each in stations if rough(each.name) in on_it]
        if len(shared) > 1:
            (first, here), (last, there) = shared[0], shared[-1]
            scale = (there.metres - here.metres) / (last.metres - first.metres)
            line += [
                each._replace(metres=here.metres + (each.metres - first.metres) * scale)
                for each in stations
                if rough(each.name) not in on_it
            ]
            line.sort(key=lambda each: each.metres)
            return
    spelt = {rough(each.name): each.name for line in lines for each in line}
    if lines and not any(rough(each.name) in spelt for each in stations):
        cause = f"the line from {stations[0].name} shares no station with those before it"
        doubts.add(cause, "Check the spelling of the junction.", stations[0].line)
    lines.append([each._replace(name=spelt.get(rough(each.name), each.name)) for each in stations])
