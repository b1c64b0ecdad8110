"""Finds the tables of a sheet that has its stations down the side.

They may stand one under another, side by side, or on either side of one column of stations.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...files.spreadsheet import Row
from ...schemas.errors import InputError
from .cells import half_of, holds_time, is_blank, is_time, read_cell, side_of
from .headings import Headings, key_heading
from .workings import Doubts

DITTO = ('"', "”", "“", "„", "〃", "''", ",,", "do", "do.", "ditto")
_LONGEST_STAND = 3600
"""Between a row and an unmarked one beneath, if that is to pass for the same station's."""


class Line(NamedTuple):
    """The cells of a row that hold anything, by column."""

    number: int
    cells: dict[int, str]
    named_in: int | None = None
    """The column in which it names a station."""


class Block(NamedTuple):
    """One table."""

    head: list[Line]
    body: list[Line]
    """The rows of its stations. One that names none belongs with its neighbour."""
    others: list[Line]
    """The other rows among and beneath those."""


def station_columns(rows: list[Row], headings: Headings) -> dict[int, set[str]]:
    """The columns that name two or more places beside times, and those places."""
    named: dict[int, set[str]] = defaultdict(set)
    for _, cells in rows:
        names = {at: cell for at, cell in enumerate(cells) if cell and headings.place(cell)}
        if names and any(holds_time(cell) for at, cell in enumerate(cells) if at not in names):
            for at, cell in names.items():
                named[at].add(cell)
    found = {
        at: places
        for at, cells in sorted(named.items())
        if len(places := {headings.place(cell) or "" for cell in cells}) > 1
    }
    # A line may have places called a and d, or 1 and 2, and so may a column of sides or platforms.
    sure = [at for at in found if not all(side_of(each) or each.isdigit() for each in named[at])]
    return {at: found[at] for at in sure or sorted(found, key=lambda at: -len(found[at]))[:1]}


def blocks(rows: list[Row], headings: Headings, doubts: Doubts) -> Iterator[Block]:
    columns = station_columns(rows, headings)
    filled = [Line(line, {at: x for at, x in enumerate(cells) if x}) for line, cells in rows]
    named = [[at for at in each.cells if at in columns] for each in filled]
    named = [
        [at for at in found if headings.place(each.cells[at])]
        for found, each in zip(named, filled, strict=True)
    ]
    with doubts.at(rows[0].line):
        cuts = _cuts(filled, named, headings)
    for low, high in pairwise((0, *cuts, max(len(row.cells) for row in rows))):
        strip = [
            Line(each.number, cells, next((at for at in found if low <= at < high), None))
            for found, each in zip(named, filled, strict=True)
            if (cells := {at: cell for at, cell in each.cells.items() if low <= at < high})
        ]
        yield from _stacked(strip, headings)


def has_key(line: Line, *keys: str) -> bool:
    return any(key_heading(cell).key in keys for cell in line.cells.values())


def _cuts(lines: list[Line], named: list[list[int]], headings: Headings) -> list[int]:
    """The first column of each further table to the right."""
    timed = [
        (line, found)
        for line, found in zip(lines, named, strict=True)
        if found and any(map(holds_time, line.cells.values()))
    ]
    stations = max((found for _, found in timed), key=len, default=[])
    used = {at for line, _ in timed for at in line.cells}
    times = {at for line, _ in timed for at, cell in line.cells.items() if holds_time(cell)}
    cuts = []
    for left, right in pairwise(stations):
        between = [at for at in range(left, right) if at in times]
        if not between:
            cuts.append(right)
            continue
        gaps = [at for at in range(between[0], right) if at not in used]
        differ = any(
            headings.place(line.cells[left]) != headings.place(line.cells[right])
            for line, found in timed
            if left in found and right in found
        )
        mirrored = differ and max(times) < right
        if mirrored and not gaps:
            cause = "the times stand between two lists of stations, and could belong to either"
            raise InputError(cause, "Put an empty column between the two tables.")
        by_gap = gaps and (mirrored or min(times) < stations[0])
        cuts.append(gaps[-1] if by_gap else right)
    return cuts


def _stacked(lines: list[Line], headings: Headings) -> Iterator[Block]:
    places = [
        None if each.named_in is None else headings.place(each.cells[each.named_in])
        for each in lines
    ]
    block, gap, seen = Block([], [], []), list[Line](), dict[str, None]()
    for index, (line, place) in enumerate(zip(lines, places, strict=True)):
        if place is None and not (block.body and _continues(line, block, gap)):
            gap.append(line)
            continue
        if not block.body:
            block.head.extend(gap)
        elif place and _begins_anew(line, block, gap, _comes_back(places, index, seen)):
            cut = _first_of_head(block, gap)
            block.others.extend(gap[:cut])
            yield block
            block, seen = Block(gap[cut:], [], []), {}
        else:
            block.others.extend(gap)
        if place:
            seen.pop(place, None)
            seen[place] = None
        block.body.append(line)
        gap = []
    if block.body:
        block.others.extend(gap)
        yield block


def _comes_back(places: list[str | None], index: int, seen: dict[str, None]) -> bool:
    """Whether the next station, other than the latest, is one that the table has had."""
    latest = next(reversed(seen))
    following = (each for each in places[index : index + 8] if each and each != latest)
    return next(following, None) in seen


def _begins_anew(line: Line, block: Block, gap: list[Line], comes_back: bool) -> bool:
    if line.named_in != block.body[0].named_in or any(has_key(x, "id", "label") for x in gap):
        return True
    parted = any(not _is_halves(each) for each in gap)
    return comes_back and (parted or line.number > block.body[-1].number + len(gap) + 1)


def _first_of_head(block: Block, gap: list[Line]) -> int:
    """How many of the rows between two tables are the foot of the first."""
    above = {key_heading(cell).key for each in block.head for cell in each.cells.values()}
    keys = ("id", "label", *(key for key in above if key))
    for index, (before, line) in enumerate(pairwise((block.body[-1], *gap))):
        title = len(line.cells) == 1 and not _is_halves(line)
        if line.number > before.number + 1 or title or has_key(line, *keys):
            return index
    return 0


def _is_halves(line: Line) -> bool:
    return any(half_of(cell) is not None for cell in line.cells.values())


def _continues(line: Line, block: Block, gap: list[Line]) -> bool:
    """Whether a row that names no station is the second row of one, and not a row of ids."""
    name = line.cells.get(block.body[0].named_in or 0, "")
    if not (is_blank(name) or side_of(name) or name.casefold() in DITTO):
        return False
    if has_key(line, "id", "label") or any(has_key(each, "id", "label") for each in gap):
        return False
    times = {at: cell for at, cell in line.cells.items() if holds_time(cell)}
    if any(map(side_of, line.cells.values())):
        return bool(times)
    if gap or not times:
        return False
    above = block.body[-1].cells
    pairs = [(above.get(at, ""), cell) for at, cell in times.items()]
    return any(map(is_time, times.values())) or all(_is_near(*pair) for pair in pairs)


def _is_near(one: str, other: str) -> bool:
    times = [time for text in (one, other) if (cell := read_cell(text)) for time in cell.times]
    return not is_time(one) and abs(times[0].seconds - times[-1].seconds) <= _LONGEST_STAND
