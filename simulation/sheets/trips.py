"""Turns a timetable sheet into a scenario's trips."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...files.load import validate
from ...files.spreadsheet import plain_id, read_tables
from ...schemas.base import fold
from ...schemas.errors import InputError
from ...schemas.limits import CALLS, TRIP_HALTS, TRIPS
from ...schemas.scenario import Handling, Sheet, Tram
from ...schemas.units import DAY
from ..plan.tracks import Tracks
from .book import workings
from .clock import Clock, Moment
from .headings import WORDS, Headings
from .ids import Ids
from .journeys import Journeys
from .open_rails import NEXT_DAY
from .workings import Doubts, Entry, Working


class SheetTrip(NamedTuple):
    tram: Tram
    line: int


class Timetable(NamedTuple):
    trips: list[SheetTrip]
    warnings: list[InputError]


def read_sheet(path: Path, sheet: Sheet, tracks: Tracks, *, labels: bool = True) -> Timetable:
    """Without `labels`, rows of trips take no ids from a column such as `Train No.`."""
    headings, doubts = Headings(tracks), Doubts(str(path))
    tables = read_tables(path, encoding=sheet.encoding, names=[*headings.names, *WORDS])
    found, times = [], 0
    for working in workings(tables, sheet, headings, doubts):
        found.append(working)
        times += sum(bool(entry.heading.place) for entry in working.entries)
        TRIPS.check(len(found), file=doubts.file, line=working.line)
        CALLS.check(times, file=doubts.file, line=working.line)
    trips = _Reader(found, sheet, tracks, doubts, labels).trips()
    if not trips:
        line = max((table.rows[-1].line for table in tables if table.rows), default=1)
        remedy = "Add a row of times for each trip under the header."
        raise InputError("the timetable has no trips", remedy, file=doubts.file, line=line)
    return Timetable(trips, sorted(doubts, key=lambda doubt: doubt.line or 0))


class _Reader:
    """Makes a trip of each working, gives it its id, and counts its halts against the limit."""

    def __init__(
        self, found: list[Working], sheet: Sheet, tracks: Tracks, doubts: Doubts, labels: bool
    ) -> None:
        self._workings = found
        self._doubts = doubts
        self._labels = labels
        self._handling = {key: getattr(sheet, key) for key in Handling.model_fields}
        self._clock = Clock(found, doubts)
        self._journeys = Journeys(tracks, doubts)
        self._ids = Ids()
        self._trips: list[SheetTrip] = []
        self._forms: dict[int, Entry] = {}
        self._halts = 0

    def trips(self) -> list[SheetTrip]:
        for working in self._workings:
            with self._doubts.at(working.line):
                try:
                    for journey in self._journeys_of(working):
                        self._add(working, journey)
                except InputError as error:
                    if working.column:
                        error.cause = f"in column {working.column}, {error.cause}"
                    raise
        self._clock.warn_of_footnotes()
        self._form_cars()
        return self._trips

    def _journeys_of(self, working: Working) -> Iterator[dict[str, Any]]:
        """One, unless the stations are listed out and back and the times are not one trip's."""
        moments = self._moments(working.entries)
        timed = {moment.place for moment in moments if moment.seconds is not None}
        what = f"column {working.column}" if working.column else "this row"
        if not timed or (working.column and len(timed) < 2):
            cause = f"{what} does not give times at two places, so it is left out"
            remedy = "Add them if it is a trip, or else delete it."
            self._doubts.add(cause, remedy, working.line, kind=f"{what} {working.line}")
            return
        try:
            yield self._journeys.keys(moments)
        except InputError as error:
            ways = [
                [x for x in working.entries if x.heading.back == back or not x.heading.place]
                for back in (False, True)
            ]
            try:
                journeys = [self._journeys.keys(self._moments(way)) for way in ways]
            except InputError:
                raise error from None
            cause = f"the times back in {what} do not follow its times out, so they are two trips"
            remedy = "If that is right, give each way a header of its own."
            self._doubts.add(cause, remedy, working.line, kind="two trips")
            yield from journeys

    def _moments(self, entries: list[Entry]) -> list[Moment]:
        moments = self._clock.moments(entries)
        if not any(x.heading.key == "label" and x.text.endswith(NEXT_DAY) for x in entries):
            return moments
        return [x if x.seconds is None else x._replace(seconds=x.seconds + DAY) for x in moments]

    def _add(self, working: Working, journey: dict[str, Any]) -> None:
        self._halts += len(journey["route"])
        TRIP_HALTS.check(self._halts)
        keys: dict[str, Any] = {**self._handling, **journey}
        label = ""
        for entry in working.entries:
            heading, cell = entry.heading, entry.text
            if heading.key in ("speed", "dwell"):
                keys |= self._quantity(heading.key, entry)
            elif heading.key in ("id", "car", "duplicate_of"):
                keys[heading.key] = plain_id(cell)
            elif heading.key == "forms":
                self._forms[len(self._trips)] = entry
            elif heading.key == "label" and (self._labels or working.column):
                label = label or plain_id(cell.removesuffix(NEXT_DAY))
        if self._trips and self._trips[-1].line == working.line and not working.column:
            label = keys.pop("id", label)  # the second trip of a row may repeat its number
        if "id" in keys:
            self._ids.take(keys["id"])
        else:
            keys["id"] = self._ids.make(label or f"trip-{len(self._trips) + 1}")
            if label and keys["id"] != label:
                self._doubts.add(
                    f"trip '{label}' is called {keys['id']}, "
                    "since an id is used once and holds no /, + or #",
                    "Later ones are renamed likewise. Rename them in the sheet if you prefer.",
                    working.line,
                    kind="renamed",
                )
        self._trips.append(SheetTrip(validate(Tram, keys), working.line))

    def _quantity(self, key: str, entry: Entry) -> dict[str, str]:
        heading, cell = entry.heading, entry.text
        given = {key: f"{cell} {heading.unit}" if cell[-1].isdigit() else cell}
        if heading.loose:
            try:
                validate(Handling, given)
            except InputError as error:
                cause = f"'{cell}' for '{heading.text}' is not understood and is ignored"
                self._doubts.add(cause, error.remedy, entry.line, kind=heading.text)
                return {}
        return given

    def _form_cars(self) -> None:
        """A trip that `forms` another hands its vehicle on to it."""
        trips = self._trips
        named = {fold(trip.tram.id): index for index, trip in enumerate(trips)}
        formed: set[int] = set()
        for index in sorted(self._forms, key=lambda index: trips[index].tram.depart):
            entry, tram = self._forms[index], trips[index].tram
            onward = named.get(fold(plain_id(entry.text)), index)
            after = trips[onward].tram
            ends = tram.calls[-1].arrive or tram.depart
            if after.route[0] != tram.route[-1] or after.depart < ends or onward in formed:
                cause = (
                    f"trip {tram.id} is to form '{entry.text}', "
                    f"but no such trip is waiting to leave {tram.route[-1]} after it"
                )
                self._doubts.add(cause, "Each has a vehicle of its own.", entry.line)
                continue
            formed.add(onward)
            car = after.car or tram.car or tram.id
            trips[onward] = trips[onward]._replace(tram=after.model_copy(update={"car": car}))
