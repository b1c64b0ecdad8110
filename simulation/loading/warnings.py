"""What `check` warns of: things that will run, but perhaps not as their author means."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from ...agents.line.timetable import Occupation
from ...circuits.library import build_system
from ...circuits.slips import netlist_slips
from ...files.load import Document
from ...files.normalise import normalise
from ...schemas.base import fold_key
from ...schemas.errors import InputError, Where
from ...schemas.layout import Trip
from ...schemas.netlist import System
from ...schemas.units import ms
from .bookings import Bookings
from .lateness import lateness
from .overtakes import overtakes
from .room import crowded_loops, impossible_crossings, unused_roads
from .scenario import Located
from .slips import network_slips
from .turn_backs import turn_backs

LATE = 60
"""Seconds behind its own timetable at which an unhindered trip earns a warning."""


def warnings(located: Located) -> Iterator[InputError]:
    """The warnings for a scenario, as `InputError`s with file and line, to print and not raise."""
    bookings = Bookings(located.plan)
    checks = _Warnings(bookings)
    # Clashes may be many, and only the first warnings are printed.
    found = (
        located.sources.doubts,
        network_slips(located.plan.scenario),
        *(netlist_warnings(*each) for each in located.sources.netlists),
        checks.unsignalled(),
        turn_backs(bookings),
        unused_roads(bookings),
        impossible_crossings(bookings),
        crowded_loops(bookings),
        overtakes(bookings),
        checks.opposing(),
        checks.too_fast(),
        checks.after_the_end(),
    )
    return (located.sources.place(warning) for kind in found for warning in kind)


def netlist_warnings(document: Document, within: Where = ()) -> Iterator[InputError]:
    """The warnings for a netlist, which is the whole of a document or lies `within` it."""
    data = document.data
    for key in within:
        data = next(value for name, value in data.items() if key in (name, fold_key(name)))
    data = normalise(System, data)
    for warning in netlist_slips(build_system(Document(document.file, data)), data):
        warning.file, warning.line = document.file, document.line((*within, *warning.where))
        yield warning


class _Warnings:
    """Finds opposing trips, and times that cannot be kept or never come."""

    def __init__(self, bookings: Bookings) -> None:
        self._bookings = bookings
        self._plan = bookings.plan
        self._where = bookings.where
        self._clock = bookings.clock

    def unsignalled(self) -> Iterator[InputError]:
        """Whatever their times, since any delay may bring them together."""
        layout = self._plan.layout
        users: dict[str, dict[str, Trip]] = defaultdict(dict)
        for trip in layout.trips.values():
            for leg in trip.legs:
                if len(users[leg.path]) < 2:  # of two vehicles, one is not any given other
                    users[leg.path].setdefault(trip.tram, trip)
        ways: dict[tuple[str, int], dict[str, Trip]] = defaultdict(dict)
        for path, trips in users.items():
            for step in layout.paths[path].steps:
                if len(way := ways[step.track, step.heading]) < 2:
                    way.update(trips)
        for index, section in enumerate(layout.sections.values()):
            if section.circuit or section.double:
                continue
            pairs = product(ways[section.id, 1].values(), ways[section.id, -1].values())
            pair = next(((one, other) for one, other in pairs if one.tram != other.tram), None)
            if pair and section.length > layout.tracks[section.id].sight:
                yield InputError(
                    f"opposing trips {pair[0].id} and {pair[1].id} use section {section.id}, "
                    "a single track with no signalling to keep them apart",
                    "Give it `signalling`, or `track: double`.",
                    where=("network", "sections", index),
                )

    def opposing(self) -> Iterator[InputError]:
        """Two services that clash in a section again and again get one warning."""
        for section, booked in self._plan.timetable.occupations.items():
            clashes: dict[tuple[Where, Where], list[tuple[Occupation, Occupation]]] = {}
            for first, second in _clashes(booked):
                lines = self._where(first.trip), self._where(second.trip)
                clashes.setdefault(lines, []).append((first, second))
            for (_, where), ((first, second), *more) in clashes.items():
                again = f", and their services clash there {len(more)} more times" * bool(more)
                yield InputError(
                    f"opposing trips {first.trip.id} and {second.trip.id} are both timetabled in "
                    f"section {section} from {self._clock(second.enters)} "
                    f"to {self._clock(min(first.leaves, second.leaves))}{again}",
                    "One must wait for the other; time them to cross at a loop.",
                    where=where,
                )

    def too_fast(self) -> Iterator[InputError]:
        for trip in self._plan.layout.trips.values():
            if any(leg.departs or leg.arrives for leg in trip.legs):
                late, place = max(lateness(self._plan.timetable, trip, trip.speed))
                if late > LATE:
                    yield InputError(
                        f"trip {trip.id} cannot keep its times at {trip.speed * 3.6:.3g} km/h: "
                        f"unhindered, it is {late:.0f} s late at {place}",
                        "Raise its `speed`, or allow it longer.",
                        where=self._where(trip),
                    )

    def after_the_end(self) -> Iterator[InputError]:
        scenario, remedy = self._plan.scenario, "Check its time, or lengthen `duration`."
        ends = f"after the scenario ends at {self._clock(scenario.duration)}"
        warned = set()
        for trip in self._plan.layout.trips.values():
            if trip.depart >= scenario.duration and self._where(trip) not in warned:
                warned.add(self._where(trip))
                cause = f"trip {trip.id} leaves at {self._clock(trip.depart)}, {ends}"
                yield InputError(cause, remedy, where=self._where(trip))
        for index, event in enumerate(scenario.events):
            if (time := scenario.tick(event.at)) > ms(scenario.duration):
                cause = f"this {event.do} is at {self._clock(time / 1000)}, {ends}"
                yield InputError(cause, remedy, where=("events", index))


def _clashes(booked: list[Occupation]) -> Iterator[tuple[Occupation, Occupation]]:
    """Each trip that is booked in before an opposing one is out, after the last such to leave."""
    last_out: dict[int, Occupation] = {}
    for each in sorted(booked, key=lambda each: each.enters):
        other = last_out.get(-each.heading)
        if other and other.leaves > each.enters and other.trip.tram != each.trip.tram:
            yield other, each
        if each.leaves > last_out.setdefault(each.heading, each).leaves:
            last_out[each.heading] = each
