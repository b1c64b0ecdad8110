"""Fills in what a scenario leaves to its timetable: its line, its hours and its speed."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ...files.load import validate
from ...files.spreadsheet import read_tables
from ...schemas.base import fold
from ...schemas.errors import InputError
from ...schemas.layout import Trip
from ...schemas.scenario import BUILD, LOOP_LENGTH, Network, Scenario, Sheet, Tram
from ...schemas.units import DAY, LENGTH, write_time_of_day
from ..plan.build import Plan
from ..plan.tracks import Tracks
from ..sheets.book import offered
from ..sheets.headings import WORDS
from ..sheets.line import Line, Survey
from ..sheets.stations import lines_of
from ..sheets.trips import read_sheet
from ..sheets.workings import Doubts
from .lateness import lateness

Data = dict[str, Any]
BEFORE_THE_FIRST = 5 * 60
AFTER_THE_LAST = 30 * 60
SPEEDS: tuple[int, ...] = (*range(15, 60, 5), *range(60, 201, 10))
"""In km/h."""
NEAR_ENOUGH = 10
"""Seconds of lateness that are not worth a higher speed."""
FOR_OVERTAKING = "tyers-key-token"
NOTE = "Stations, distances and times are from a timetable. The rest is assumed."
_SMALL_HOURS, _EVENING = 4 * 3600, 18 * 3600


class Completed(NamedTuple):
    data: Data
    warnings: list[InputError]


def with_hours(data: Data, draft: Scenario, trams: Sequence[Tram]) -> Data:
    """The scenario with a `start` and `duration` that take in all its trips, if it has none."""
    listed = [tram.depart for tram in draft.trams]
    listed += [moment for each in draft.services for moment in (each.first, each.last)]
    own = [moment.seconds for moment in listed if moment.of_day]
    shifted = list(zip(trams, _days_on(trams), strict=True))
    first = min([*own, *(tram.depart.seconds + shift for tram, shift in shifted)])
    start = max(0.0, first // 60 * 60 - BEFORE_THE_FIRST)
    if "start" in data:
        start = draft.start
    own += [start + moment.seconds for moment in listed if not moment.of_day]
    longest = max(_ends(tram) - tram.depart.seconds for tram in trams)
    ends = [_ends(tram) + shift for tram, shift in shifted] + [each + longest for each in own]
    last = max(end + DAY * (end < start - DAY / 2) for end in ends)
    hours, minutes = divmod(math.ceil((max(0.0, last - start) + AFTER_THE_LAST) / 60), 60)
    written = write_time_of_day(start).removesuffix(":00")
    return {"start": written, "duration": f"{hours} h {minutes} min"} | data


def with_line(
    data: Data, draft: Scenario, sheet: Sheet, path: Path, plan: Callable[[Data], Plan]
) -> Completed:
    """The scenario with a line made from the sheet's distances.

    `draft` is `data` as a model, with a stand-in for what it lacks. `plan` loads a trial of it.
    """
    doubts = Doubts(str(path))
    tables = offered(read_tables(path, encoding=sheet.encoding, names=WORDS), sheet)
    if not (lines := lines_of(tables, doubts)):
        raise InputError(
            "this timetable gives no distances from which to make a line",
            "Add a column or row headed `km` or `Miles`, "
            "or name it as the `timetable` of a scenario that has a `network`.",
            file=str(path),
            line=1,
        )
    survey = Survey(lines)
    with doubts.at(lines[0][0].line):
        tracks = Tracks(validate(Network, survey.all_loops()))
    trams = [trip.tram for trip in read_sheet(path, sheet, tracks).trips]
    line = Line(survey, list(zip(trams, _days_on(trams), strict=True)), doubts)
    network = _network(data.get("network") or {}, sheet, survey, line)
    given = sheet.model_fields_set
    timetable = dict(data["timetable"])
    if "dwell" not in given and line.runs_through_a_loop():
        timetable["dwell"] = "0 s"  # any other is a stop at every loop
    data = (
        {"note": NOTE}
        | with_hours(data, draft, trams)
        | {"network": network, "timetable": timetable}
    )
    if "speed" not in given:
        timetable["speed"] = f"{_speed(plan(data), sheet.speed)} km/h"
    return Completed(data, list(doubts))


def _days_on(trams: Sequence[Tram]) -> list[float]:
    """A trip in the small hours that is listed after the evening's belongs to the next day."""
    morning = min((x.depart.seconds for x in trams if x.depart.seconds >= _SMALL_HOURS), default=0)
    shifts, latest = [], 0.0
    for tram in trams:
        early = tram.depart.seconds < _SMALL_HOURS and _ends(tram) < morning - BEFORE_THE_FIRST
        shifts.append(float(DAY * (early and latest >= _EVENING)))
        latest = max(latest, tram.depart.seconds)
    unshifted = [x.depart.seconds for x, shift in zip(trams, shifts, strict=True) if not shift]
    begins = min(unshifted) - BEFORE_THE_FIRST - 60
    return [shift * (_ends(x) < begins) for x, shift in zip(trams, shifts, strict=True)]


def _ends(tram: Tram) -> float:
    return (tram.calls[-1].arrive or tram.depart).seconds


def _network(given: Data, sheet: Sheet, survey: Survey, line: Line) -> Data:
    """What the scenario says of its network is kept."""
    overtaking = line.has_overtaking()
    signalling = FOR_OVERTAKING if overtaking else Network.model_fields["signalling"].default
    # On sight, a driver must be able to stop from well above the timetable's mean speed.
    stopping = (1.5 * line.fastest) ** 2 / 2 / (sheet.braking or BUILD["braking"])
    sight = max(Network.model_fields["sight"].default, min(2000, math.ceil(stopping / 50) * 50))
    loop = max(LOOP_LENGTH, math.ceil((sheet.length or 0) / 10) * 10 + 30)
    network = {"signalling": signalling, "sight": f"{sight} m", "loop_length": f"{loop:g} m"}
    loop = LENGTH.parse((network | given)["loop_length"])
    sections = list(line.sections(loop, counting="signalling" not in given and not overtaking))
    places = [
        survey.named(place) | ({"roads": min(most, 20)} if overtaking and most > 2 else {})
        for place in line.loops
        for most in [line.most_at(place)]
    ]
    taken = {fold(str(each["id"])) for each in given.get("places", ())}
    added = [each for each in places if len(each) > 1 and fold(str(each["id"])) not in taken]
    own = [*given.get("places", ()), *added]
    return network | given | {"sections": sections} | ({"places": own} if own else {})


def _speed(plan: Plan, usual: float) -> int:
    """The lowest round speed that keeps the times about as well as any."""
    patterns = {_pattern(trip): trip for trip in plan.layout.trips.values() if trip.speed == usual}

    @cache
    def late(speed: int) -> list[float]:
        trips = patterns.values()
        return [max(0, max(lateness(plan.timetable, trip, speed / 3.6))[0]) for trip in trips]

    def serves(speed: int) -> bool:
        pairs = zip(late(speed), late(SPEEDS[-1]), strict=True)
        return all(seconds <= least + NEAR_ENOUGH for seconds, least in pairs)

    return SPEEDS[bisect_left(SPEEDS, True, key=serves)]


def _pattern(trip: Trip) -> Hashable:
    """What is the same for trips that differ only in when they leave."""
    calls = (times for leg in trip.legs for times in (leg.arrives, leg.departs))
    since = (tuple((halt, at - trip.depart) for halt, at in times.items()) for times in calls)
    return trip.route, trip.dwell, *since
