"""Gives each name in a scenario one spelling: the letter case of its first definition."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ...circuits.library import bundled_systems
from ...circuits.mechanisms import positions
from ...schemas.base import Model, fold
from ...schemas.layout import Layout
from ...schemas.netlist import Lamp
from ...schemas.scenario import MAIN, UNSIGNALLED, Scenario

M = TypeVar("M", bound=Model)
Change = Callable[[Any], Any]


class Spelling:
    """Maps a name in any letter case, or a tuple of names, to the defined spelling."""

    def __init__(self, names: Iterable[str | None]) -> None:
        self._usual: dict[str, str] = {}
        for name in filter(None, names):
            self._usual.setdefault(fold(name), name)

    def __call__(self, name: Any) -> Any:
        if isinstance(name, tuple):
            return tuple(map(self, name))
        return name and self._usual.get(fold(name), name)


def respell(scenario: Scenario) -> Scenario:
    """The scenario with one spelling for each place, substation, system, trip and car."""
    network = scenario.network
    ends = (name for each in network.sections for name in (each.origin, each.to))
    stops = (stop.id for each in network.sections for stop in each.stops)
    place = Spelling([*ends, *stops])
    feed = Spelling([MAIN, *(each.id for each in network.substations)])
    system = Spelling([*scenario.netlists, *bundled_systems(), UNSIGNALLED])
    trip = Spelling(tram.id for tram in scenario.trams)
    car = Spelling(
        [
            *(tram.car or tram.id for tram in scenario.trams),
            *(name for service in scenario.services for name in service.cars),
        ]
    )

    def roles(places: dict[str, str]) -> dict[str, str]:
        return {role: place(name) for role, name in places.items()}

    return _changing(
        network=_changing(
            signalling=system,
            sections=_each(
                origin=place, to=place, feed=feed, signalling=system, stops=_each(id=place)
            ),
            places=_each(id=place, feed=feed),
            circuits=_each(signalling=system, places=roles),
            substations=_each(id=feed),
        ),
        trams=_each(id=trip, route=place, car=car, duplicate_of=trip, calls=_each(at=place)),
        services=_each(route=place, cars=car),
    )(scenario)


def respell_targets(scenario: Scenario, layout: Layout) -> Scenario:
    """The scenario with its events and expectations spelling things as its layout does."""
    parts = [part for design in layout.designs.values() for part in design.parts]
    names = [
        *layout.substations,
        *layout.circuits,
        *layout.boxes,
        *layout.contactors,
        *layout.trams,
        *(wire.id for cable in layout.cables.values() for wire in cable.wires),
        *(
            f"{box.id}.{part.id}"
            for box in layout.boxes.values()
            for part in layout.designs[box.design].parts
        ),
    ]
    target = _unless_known(names)
    position = _unless_known([name for part in parts for name in positions(part)])
    actions = _each(target=target, other=target, position=position)
    return _changing(
        events=actions,
        random_faults=actions,
        expect=_each(
            box=target,
            tram=target,
            position=position,
            part=_unless_known([part.id for part in parts]),
            lit=_unless_known([each.shows or each.id for each in parts if isinstance(each, Lamp)]),
            on=_unless_known([*layout.sections, *layout.places]),
        ),
    )(scenario)


def _unless_known(names: list[str]) -> Change:
    """A netlist may tell a part `C` from a part `c`, so a name that is exactly right is kept."""
    known, spelling = set(names), Spelling(names)

    def change(name: Any) -> Any:
        if isinstance(name, tuple):
            return tuple(map(change, name))
        return name if name in known else spelling(name)

    return change


def _changing(**changes: Change) -> Callable[[M], M]:
    def apply(model: M) -> M:
        update = {
            key: new
            for key, change in changes.items()
            if (old := getattr(model, key)) and (new := change(old)) != old
        }
        return model.model_copy(update=update) if update else model

    return apply


def _each(**changes: Change) -> Change:
    apply: Change = _changing(**changes)
    return lambda models: tuple(map(apply, models))
