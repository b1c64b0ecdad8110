"""Reads a sheet that has its stations down the side, and a column for each trip."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ...files.spreadsheet import Row, column_letter
from .blocks import DITTO, Block, Line, blocks
from .cells import Side, half_of, holds_time, is_blank, is_time, side_of
from .headings import Heading, Headings, is_direction, key_heading, rough, with_way_back
from .workings import HALF, Doubts, Entry, Working

_LABEL = Heading("", key="label")
_OVER_THE_STATIONS = ("", "station", "stations", "stop", "stops", "place", "location")
_NO_TRIP = ("distance", "loop", "note")


def read_down(rows: list[Row], headings: Headings, doubts: Doubts) -> Iterator[Working]:
    above: _Table | None = None
    for block in blocks(rows, headings, doubts):
        above = _Table(block, headings, doubts, above, rows[0].line)
        yield from above.workings()


class _Table:
    """Sorts the columns of one table into stations, sides, trips and the rest, and reads its rows."""

    def __init__(
        self, block: Block, headings: Headings, doubts: Doubts, above: _Table | None, top: int
    ) -> None:
        self._block, self._headings, self._doubts, self._top = block, headings, doubts, top
        self._names: int = block.body[0].named_in or 0
        self._columns: dict[int, dict[int, str]] = defaultdict(dict)
        """The cells beside the stations, by column and then by their row's place in the body."""
        for index, line in enumerate(block.body):
            for at, cell in line.cells.items():
                if at != self._names and not is_blank(cell):
                    self._columns[at][index] = cell
        self._known: set[int] = self._described(above)
        rest = {at: cells for at, cells in sorted(self._columns.items()) if at not in self._known}
        self._trips = [at for at, cells in rest.items() if any(map(holds_time, cells.values()))]
        self._is_trip = set(self._trips)
        self._sides = {at: sides for at, cells in rest.items() if (sides := _sides(cells))}
        self._strange = [at for at in rest if at not in self._is_trip and at not in self._sides]

    def workings(self) -> Iterator[Working]:
        if not self._trips:
            return
        body, stations = self._block.body, self._stations()
        facts, over = self._facts({each.place for each in stations})
        self._warn_of_columns()
        for columns in self._grouped(facts, over):
            entries = facts[columns[0]]
            for at in columns:
                beside = self._sides_for(at)
                for index, cell in self._columns[at].items():
                    side = over.get(at) or stations[index].side or beside.get(index, "")
                    entries.append(
                        Entry(stations[index]._replace(side=side), cell, body[index].number)
                    )
            entries.sort(key=lambda entry: entry.line)
            line = next(entry.line for entry in entries if entry.heading.place)
            yield Working(entries, line, column_letter(columns[0]))

    def _described(self, above: _Table | None) -> set[int]:
        """The columns of distances, loops and notes. A later table need not head them again."""
        known, headed = set(), set()
        for line in self._block.head:
            for at, cell in line.cells.items():
                key = key_heading(cell).key
                times = [*filter(holds_time, self._columns.get(at, {}).values())]
                headed.add(at)
                if key in _NO_TRIP and (len(cell) > 1 or not times or _has_zero(self._columns[at])):
                    known.add(at)
                if key == "distance" and not any(
                    at + 1 in each.cells for each in self._block.head if each.number >= line.number
                ):  # chains, under a heading that they share with the miles
                    cells = self._columns.get(at + 1, {}).values()
                    known |= {at + 1} if all(x.isdigit() and len(x) < 3 for x in cells) else set()
        if above and above._names == self._names:
            known |= above._known - headed
        return known

    def _stations(self) -> list[Heading]:
        """The heading of each row of the body."""
        body = self._block.body
        named: list[Heading | None] = []
        for line in body:
            with self._doubts.at(line.number):
                text = line.cells.get(self._names, "")
                named.append(None if line.named_in is None else self._headings.read(text))
        own = [side_of(line.cells.get(self._names, "")) for line in body]
        first = next(iter(self._sides.values()), {})
        sides = [
            (each.side if each else own[index]) or first.get(index, "")
            for index, each in enumerate(named)
        ]
        stations: list[Heading] = []
        for index, each in enumerate(named):
            if each is None:
                # Some tables print the name on the second of its two rows.
                early = [sides[0], *sides[index - 1 : index + 2]] == [
                    "depart", "depart", "arrive", "depart",
                ]  # fmt: skip
                each = (early and named[index + 1]) or stations[-1]
                each = each._replace(side=own[index])
            stations.append(each)
        return with_way_back(stations)

    def _facts(self, present: set[str | None]) -> tuple[dict[int, list[Entry]], dict[int, Side]]:
        """What the other rows say of each column, and any `arr` or `dep` that heads it."""
        facts: dict[int, list[Entry]] = defaultdict(list)
        over: dict[int, Side] = {}
        ids = self._row_of_ids()
        for line in (*self._block.head, *self._block.others):
            heading, cells = self._heading(line), self._of_trips(line)
            if not cells or heading.key in _NO_TRIP or all(map(is_direction, cells.values())):
                continue
            if halves := self._halves(line, cells):
                heading, cells = HALF, halves
            elif all(map(side_of, cells.values())):
                over |= {at: side_of(cell) for at, cell in cells.items()}
                continue
            elif line is ids:
                heading = _LABEL
            elif heading.key in (None, "id", "label"):
                if not self._is_title(line, ids):
                    at = next((at for at in cells if is_time(cells[at])), min(cells))
                    entry = Entry(heading, cells[at], line.number)
                    self._doubts.not_understood("row", entry, self._headings, present)
                continue
            for at, cell in cells.items():
                facts[at].append(Entry(heading, cell, line.number))
        return facts, over

    def _heading(self, line: Line) -> Heading:
        """Of a row that is no station's. It need not stand in the column of the stations."""
        beside = [
            key_heading(cell)
            for at, cell in sorted(line.cells.items(), key=lambda each: each[0] != self._names)
            if at not in self._is_trip and at not in self._known and not side_of(cell)
        ]
        beside += [
            heading
            for at, cell in line.cells.items()
            if at in self._known and (heading := key_heading(cell)).key not in (None, *_NO_TRIP)
        ]
        keyed = (each for each in beside if each.key)
        return next(keyed, key_heading(line.cells.get(self._names, "")))

    def _of_trips(self, line: Line) -> dict[int, str]:
        return {at: x for at, x in line.cells.items() if at in self._is_trip and not is_blank(x)}

    def _row_of_ids(self) -> Line | None:
        """The row that is headed as such. Failing that, the one that is most like it."""

        def merit(line: Line) -> tuple[bool, bool, bool, bool, int]:
            heading, cells = self._heading(line), self._of_trips(line).values()
            plain = rough(heading.text) in _OVER_THE_STATIONS or is_direction(heading.text)
            numbered = all(any(map(str.isdigit, cell)) for cell in cells)
            return heading.key == "id", heading.key == "label", plain, numbered, line.number

        def may_be(line: Line) -> bool:
            key, cells = self._heading(line).key, self._of_trips(line)
            if key is not None or not cells:
                return key in ("id", "label") and bool(cells)
            texts = cells.values()
            other = any(is_time(x) or side_of(x) or half_of(x) is not None for x in texts)
            most = len(set(texts)) * 2 >= len(self._trips) and len(set(texts)) == len(texts)
            alone = len(line.cells) == 1 and len(self._trips) > 1
            return most and not (other or alone or all(map(is_direction, texts)))

        return max(filter(may_be, self._block.head), key=merit, default=None)

    def _halves(self, line: Line, cells: dict[int, str]) -> dict[int, str]:
        """The cells of a row of am and pm. Over a table, each holds until the next."""
        halves = {at: "pm" if x.casefold() == "noon" else x for at, x in cells.items()}
        if any(half_of(cell) is None for cell in halves.values()):
            return {}
        if line.number < self._block.body[0].number:
            for before, at in zip(self._trips, self._trips[1:], strict=False):
                if before in halves and not before < self._names < at:
                    halves.setdefault(at, halves[before])
        return halves

    def _is_title(self, line: Line, ids: Line | None) -> bool:
        """JMRI's title fills three cells, over a row of ids that has no heading."""
        if any(map(is_time, self._of_trips(line).values())):
            return False
        over_ids = ids is not None and line.number < ids.number and self._names not in ids.cells
        first = line.number == self._top or (over_ids and len(line.cells) == 3)
        return len(line.cells) == 1 or (first and self._names in line.cells)

    def _warn_of_columns(self) -> None:
        for at in self._strange:
            index, cell = next(iter(self._columns[at].items()))
            titles = [line.cells[at] for line in self._block.head if at in line.cells]
            name = f"'{titles[-1]}'" if titles else column_letter(at)
            self._doubts.add(
                f"the column {name}, which holds '{cell}', is not understood and is ignored",
                "If that is right, head it `note`.",
                self._block.body[index].number,
                kind=f"column {name}",
            )

    def _grouped(self, facts: dict[int, list[Entry]], over: dict[int, Side]) -> list[list[int]]:
        """The columns of each trip. A working timetable gives it one for `arr` and one for `dep`."""

        def label(at: int) -> str:
            return next((each.text for each in facts[at] if each.heading is _LABEL), "")

        groups: list[list[int]] = []
        for at in self._trips:
            paired = {over.get(at - 1), over.get(at)} == {"arrive", "depart"}
            if paired and groups[-1:] == [[at - 1]] and label(at) in ("", label(at - 1)):
                groups[-1].append(at)
            else:
                groups.append([at])
                if not label(at):  # its `arr` column may be empty, and its id stand over that
                    facts[at] += self._from_empty_twin(at)
        return groups

    def _from_empty_twin(self, at: int) -> list[Entry]:
        head, twin = self._block.head, at - 1
        if twin in self._columns or not any(side_of(each.cells.get(twin, "")) for each in head):
            return []
        return [
            Entry(_LABEL, line.cells[twin], line.number)
            for line in head
            if twin in line.cells and self._heading(line).key in ("id", "label")
        ]

    def _sides_for(self, trip: int) -> dict[int, Side]:
        """Where the stations are in the middle, each half has its own column of sides."""
        low, high = sorted((trip, self._names))
        nearest = min(
            self._sides, key=lambda at: (not low < at < high, abs(at - self._names)), default=None
        )
        return {} if nearest is None else self._sides[nearest]


def _has_zero(cells: dict[int, str]) -> bool:
    return any(not cell.strip("0.,") for cell in cells.values())


def _sides(cells: dict[int, str]) -> dict[int, Side]:
    """The side of each row, if this is a column of `arr` and `dep`."""
    sides: dict[int, Side] = {}
    latest: Side = ""
    for index, cell in cells.items():
        if cell.casefold() not in DITTO and not (latest := side_of(cell)):
            return {}
        sides[index] = latest
    return sides
