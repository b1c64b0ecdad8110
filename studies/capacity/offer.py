"""Decides which trips of a scenario make its pattern, and says what that assumes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from math import ceil, fsum

from ...schemas.errors import InputError
from ...schemas.layout import Trip
from ...schemas.scenario import Handling, Running, Service, Timing, Tram
from ...schemas.units import Moment
from ...schemas.vehicles import listed
from ...simulation.plan.build import Plan
from ...simulation.plan.tracks import Tracks
from .pattern import Pattern, Working

RARE = 0.25
"""A route with less than this share of the busiest one's trips is no part of the regular service."""
MOST_NAMED = 6

Route = tuple[str, ...]


def offer(plan: Plan) -> tuple[Pattern, list[str]]:
    """A scenario's pattern, and a sentence for each assumption. Raises `InputError`."""
    scenario, assumed = plan.scenario, list[str]()
    left_out = dict.fromkeys(("trams", "services", "events", "random_faults", "expect"), ())
    line = scenario.model_copy(update=left_out)
    if scenario.services:
        pattern = _with_usable_cars(Pattern(line, _from_services(plan, assumed)), assumed)
    elif scenario.trams:
        pattern = Pattern(line, _from_trips(plan, assumed))
    else:
        pattern = Pattern(line, _end_to_end(plan, assumed))
    if scenario.events or scenario.random_faults:
        assumed.append("Nothing goes wrong: events and random faults are left out.")
    return pattern, assumed


def journey_time(plan: Plan, trip: Trip) -> float:
    """Seconds from end to end, with nothing in the way."""
    return plan.timetable.booked(trip)[-1][-1].arrive - trip.depart


def some(names: Iterable[str]) -> str:
    """`a, b and c`, cut short if there are many."""
    every = list(names)
    if len(every) > MOST_NAMED:
        every[MOST_NAMED - 1 :] = [f"{len(every) - MOST_NAMED + 1} others"]
    return listed(every)


def _template(plan: Plan, running: Running, trip: Trip) -> Tram:
    """A trip at time 0. Its car's build is stated, since another trip may have given that."""
    car = plan.layout.trams[trip.tram]
    handling = {name: getattr(running, name) for name in Handling.model_fields}
    build = car.model_dump(include={"length", "acceleration", "braking", "traction"})

    def span(moment: Moment | None) -> Moment | None:
        return moment and Moment(plan.scenario.tick(moment) / 1000 - trip.depart, of_day=False)

    written = running.calls if isinstance(running, Tram) else ()
    calls = [Timing(at=c.at, arrive=span(c.arrive), depart=span(c.depart)) for c in written]
    return Tram(id=running.id, route=running.route, calls=tuple(calls), **handling | build)


def _from_services(plan: Plan, assumed: list[str]) -> tuple[Working, ...]:
    scenario = plan.scenario
    services = _running_together(plan)
    if absent := [each.id for each in scenario.services if each not in services]:
        assumed.append(f"Services that run at other times of day are left out: {some(absent)}.")
    if scenario.trams:
        names = some(each.id for each in scenario.trams)
        assumed.append(f"Only the services run. The trips that are listed singly do not: {names}.")
    if len({each.every for each in services}) > 1:
        assumed.append("The services have different intervals. Here all are given the same one.")
    firsts = {each.id: scenario.tick(each.first) / 1000 for each in services}
    workings = []
    for service in services:
        fleet = [each.id for each in services if set(each.cars) & set(service.cars)]
        begins = min(firsts[name] for name in (service.id, *fleet))
        trip = _template(plan, service, plan.layout.trips[f"{service.id}-1"])
        lag = (firsts[service.id] - begins) / service.every
        workings.append(Working(trip, begins - min(firsts.values()), service.cars, lag))
    return tuple(workings)


def _running_together(plan: Plan) -> list[Service]:
    """The services of the busiest time of day. One that takes over another's route is not added."""
    scenario, trips = plan.scenario, plan.layout.trips
    first = {each.id: scenario.tick(each.first) / 1000 for each in scenario.services}
    last = {each.id: scenario.tick(each.last) / 1000 for each in scenario.services}
    takes = {name: journey_time(plan, trips[f"{name}-1"]) for name in first}

    def running_at(time: float) -> list[Service]:
        begun = [each for each in scenario.services if first[each.id] <= time]
        return [
            each
            for each in begun
            if time < last[each.id] + max(each.every, takes[each.id])
            and not any(
                other.route == each.route
                and first[other.id] > first[each.id]
                and first[other.id] >= last[each.id]
                for other in begun
            )
        ]

    periods = map(running_at, sorted(set(first.values())))
    return max(periods, key=lambda services: fsum(takes[each.id] for each in services))


def _with_usable_cars(pattern: Pattern, assumed: list[str]) -> Pattern:
    if not pattern.has_cars:
        return pattern
    cycles = max(ceil(each.lag) + 2 * len(each.cars) for each in pattern.workings) + 2
    try:
        pattern.plan(3600, cycles)
    except InputError:
        assumed.append(
            "Each trip has a vehicle of its own, since the cars of these services cannot keep "
            "their rotation at one common interval."
        )
        return pattern.without_cars()
    assumed.append("The cars keep their rotation, and turn round with no time to spare.")
    return pattern


def _from_trips(plan: Plan, assumed: list[str]) -> tuple[Working, ...]:
    """One working for each regular route. A short working counts towards the route that covers it."""
    by_route: dict[Route, list[tuple[Tram, float]]] = defaultdict(list)
    for trip, takes in _between_loops(plan):
        by_route[trip.route].append((trip, takes))
    counts: Counter[Route] = Counter()
    for route in sorted(by_route, key=len, reverse=True):
        covering = (each for each in counts if set(pairwise(route)) <= set(pairwise(each)))
        counts[next(covering, route)] += len(by_route[route])
    regular = [route for route, count in counts.items() if count >= RARE * max(counts.values())]
    trips = [_typical(by_route[route]) for route in regular]
    models = some(f"{each.id} ({_ends(plan, each.route)})" for each in trips)
    assumed.append(
        f"The scenario has no services, so these trips are repeated, with their own speeds and "
        f"times, and each with a vehicle of its own: {models}."
    )
    if others := [_ends(plan, route) for route in by_route if route not in regular]:
        assumed.append(f"Short workings and rare routes are left out: {some(others)}.")
    hops = {hop for route in regular for hop in pairwise(route)}
    starts = {route[0] for route in regular}
    for trip in list(trips):
        route = trip.route
        if route[-1] not in starts and hops.isdisjoint(pairwise(route[::-1])):
            trips.append(_return(plan, trip))
            assumed.append(f"Nothing runs from {_ends(plan, route[::-1])}, so a return is added.")
    return tuple(Working(trip) for trip in trips)


def _between_loops(plan: Plan) -> Iterator[tuple[Tram, float]]:
    """Each trip and its time. One that ends at a junction is joined to its car's next."""
    layout, written = plan.layout, {each.id: each for each in plan.scenario.trams}
    for car in layout.trams.values():
        begun: Tram | None = None
        for trip in (layout.trips[name] for name in car.trips):
            whole = _template(plan, written[trip.id], trip)
            if begun:
                route = (*begun.route, *trip.route[1:])
                whole = begun.model_copy(update={"route": route, "calls": ()})
            begun = None if layout.places[trip.route[-1]].length else whole
            if not begun:
                yield whole, journey_time(plan, trip)


def _typical(trips: list[tuple[Tram, float]]) -> Tram:
    """Of the commonest kind of trip, the quickest: it has the least waiting booked into it."""
    kinds: dict[object, list[tuple[Tram, float]]] = defaultdict(list)
    for trip, takes in trips:
        kinds[trip.speed, trip.length, tuple(call.at for call in trip.calls)].append((trip, takes))
    quickest = {kind: min(alike, key=lambda each: each[1]) for kind, alike in kinds.items()}
    return quickest[max(kinds, key=lambda kind: (len(kinds[kind]), quickest[kind][1]))][0]


def _return(plan: Plan, trip: Tram) -> Tram:
    """The same trip backwards, taking the same time between its calls."""
    times = [each.seconds for call in trip.calls for each in (call.arrive, call.depart) if each]

    def mirrored(moment: Moment | None) -> Moment | None:
        return moment and Moment(max(times) - moment.seconds, of_day=False)

    calls = [
        Timing(at=each.at, arrive=mirrored(each.depart), depart=mirrored(each.arrive))
        for each in reversed(trip.calls)
    ]
    if not calls or calls[0].at != trip.route[-1]:  # there is no time at the end to count back from
        calls = []
    elif calls[-1].at != trip.route[0]:
        calls.append(Timing(at=trip.route[0], arrive=mirrored(trip.depart)))
    name = f"{trip.id} back"
    while name in plan.layout.trips:
        name += "'"
    return trip.model_copy(update={"id": name, "route": trip.route[::-1], "calls": tuple(calls)})


def _end_to_end(plan: Plan, assumed: list[str]) -> tuple[Working, ...]:
    tracks = Tracks(plan.scenario.network)
    loops = [name for name, place in tracks.places.items() if place.length]
    ends = [name for name in loops if len(tracks.joined[name]) == 1]
    ways = (tracks.way(*pair) for pair in combinations(ends if len(ends) > 1 else loops, 2))
    route = max(map(tuple, ways), key=lambda way: len(way), default=Route())
    if not route:
        remedy = "Add `services`, and a loop at each end of their routes."
        raise InputError("the scenario has no trips, and no two loops to run between", remedy)
    assumed.append(
        f"The scenario has no trips, so one runs from {_ends(plan, route)} and one back, "
        "at the default speed and dwell."
    )
    return Working(Tram(id="out", route=route)), Working(Tram(id="back", route=route[::-1]))


def _ends(plan: Plan, route: Route) -> str:
    places = plan.layout.places
    origin, to = places[route[0]].name, places[route[-1]].name
    return f"{origin} and back" if route[0] == route[-1] else f"{origin} to {to}"
