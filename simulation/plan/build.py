"""Builds a scenario's `Plan` from its tracks, trips and wiring, and checks that they fit."""

from __future__ import annotations

from typing import NamedTuple

from ...agents.injector import victims
from ...agents.line.course import Courses
from ...agents.line.timetable import Timetable
from ...schemas.errors import InputError, Where
from ...schemas.layout import Layout
from ...schemas.scenario import Scenario
from ...schemas.targets import Targets
from ...schemas.units import Moment, ms
from .expectations import check_expectation
from .roads import with_free_roads, with_variants
from .tracks import Tracks
from .trips import Trips
from .vehicles import naming_trains, with_trains
from .wiring import Wiring


class Plan(NamedTuple):
    """What agents are configured from. Nothing in it changes during a run."""

    scenario: Scenario
    layout: Layout
    timetable: Timetable
    targets: Targets


def make_plan(scenario: Scenario) -> Plan:
    """Raises `InputError`, with `where` set, for anything that could not be run."""
    with naming_trains(scenario):
        return _make_plan(scenario)


def _make_plan(scenario: Scenario) -> Plan:
    tracks = Tracks(scenario.network)
    trips = Trips(scenario, tracks)
    wiring = Wiring(scenario, tracks, trips.longest())
    places = with_free_roads(tracks.places, wiring.on_a_railway)
    layout = Layout(
        name=scenario.name,
        note=scenario.note,
        start=scenario.start,
        duration=scenario.duration,
        rules=scenario.rules,
        substations=tracks.substations,
        places=places,
        sections=tracks.sections,
        tracks=tracks.tracks,
        designs=wiring.designs,
        circuits=wiring.circuits,
        boxes=wiring.boxes,
        cables=wiring.cables,
        contactors=wiring.contactors,
        signalmen=wiring.signalmen,
        methods=wiring.methods,
        strips=tuple(wiring.strips),
        entries=tuple(wiring.entries),
        guards=tuple(wiring.guards),
        paths=with_variants(trips.routes.paths, places, tracks.tracks),
        trips=trips.trips,
        trams=trips.trams,
    )
    layout = with_trains(layout, scenario)
    timetable, targets = Timetable(Courses(layout)), Targets(layout)
    for trip in layout.trips.values():
        try:
            for leg in trip.legs:
                timetable.course(trip, leg)
        except InputError as error:
            error.where = (*trips.written_at[trip.id], "length")
            raise
    for index, event in enumerate(scenario.events):
        scenario.tick(event.at, ("events", index, "at"))
        targets.resolve(event, ("events", index))
    for index, fault in enumerate(scenario.random_faults):
        for key, moment in (("first", fault.first), ("last", fault.last)):
            if moment:
                scenario.tick(moment, ("random_faults", index, key))
        victims(fault, targets, ("random_faults", index))
    for index, expectation in enumerate(scenario.expect):
        if expectation.at:
            _check_within(scenario, expectation.at, ("expect", index, "at"))
        check_expectation(expectation, layout, ("expect", index))
    return Plan(scenario, layout, timetable, targets)


def _check_within(scenario: Scenario, moment: Moment, where: Where) -> None:
    if scenario.tick(moment, where) > ms(scenario.duration):
        remedy = "Give an earlier time or a longer `duration`."
        raise InputError("this is after the scenario ends", remedy, where=where)
