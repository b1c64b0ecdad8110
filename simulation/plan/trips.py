"""Works out a scenario's trips, and which tram works each."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from ...circuits.checks import need
from ...schemas import scenario as written
from ...schemas.errors import InputError, Where
from ...schemas.layout import Leg, Path, Tram, Trip
from ...schemas.limits import QUEUE, ROUTE_HALTS, TRIP_HALTS, TRIPS
from ...schemas.scenario import BUILD, Running, Scenario
from ...schemas.units import ms
from .routes import Routes
from .tracks import Tracks


class _Booking(NamedTuple):
    id: str
    car: str
    depart: int
    running: Running
    where: Where


class _Call(NamedTuple):
    at: str
    arrive: float | None
    depart: float | None
    where: Where


class Trips:
    """Builds and checks the trips of a scenario's `trams` and `services`.

    It owns `trips` in the order written, `trams` with each one's trips in order of time, and the
    `routes` that they follow. `written_at` says where each trip is in the scenario, for errors.
    """

    def __init__(self, scenario: Scenario, tracks: Tracks) -> None:
        if scenario.timetable:
            remedy = "Load the scenario from its file, which reads the sheet."
            raise InputError("the timetable has not been read", remedy, where=("timetable",))
        self._scenario = scenario
        self._tracks = tracks
        self.routes = Routes(tracks)
        self.written_at: dict[str, Where] = {}
        self._bookings: dict[str, _Booking] = {}
        duties: dict[str, list[_Booking]] = defaultdict(list)
        halts = 0
        for booking in self._book():
            paths = self.routes.find(booking.running.route, (*booking.where, "route"))
            halts += sum(len(path.halts) for path in paths)
            TRIP_HALTS.check(halts, booking.where)
            if self._bookings.setdefault(booking.id, booking) is not booking:
                cause = f"there is more than one trip '{booking.id}'"
                raise InputError(cause, "Rename one.", where=booking.where)
            self.written_at[booking.id] = booking.where
            duties[booking.car].append(booking)
        self.trams: dict[str, Tram] = {}
        trips = {}
        for car, duty in duties.items():
            duty.sort(key=lambda booking: booking.depart)
            self.trams[car] = self._tram(car, duty)
            last = None
            for booking in duty:
                trips[booking.id] = self._trip(booking, last)
                last = self.routes.paths[trips[booking.id].legs[-1].path]
            self._check_end(duty[-1])
        self.trips: dict[str, Trip] = {name: trips[name] for name in self._bookings}
        self._check_courses()
        self._check_queues()

    def longest(self) -> dict[tuple[str, int], float]:
        """The longest vehicle that runs over each section with each heading."""
        on_path: dict[str, float] = defaultdict(float)
        for trip in self.trips.values():
            for leg in trip.legs:
                on_path[leg.path] = max(on_path[leg.path], self.trams[trip.tram].length)
        found: dict[tuple[str, int], float] = defaultdict(float)
        for path, length in on_path.items():
            for step in self.routes.paths[path].steps:
                if (track := self._tracks.tracks[step.track]).kind != "loop":
                    going = track.of, track.direction or step.heading
                    found[going] = max(found[going], length)
        return found

    def _check_queues(self) -> None:
        """No loop could clear so many, and each tram in a queue must watch all the others."""
        due: dict[str, deque[float]] = defaultdict(deque)
        for trip in sorted(self.trips.values(), key=lambda trip: trip.depart):
            within_the_hour = due[trip.route[0]]
            within_the_hour.append(trip.depart)
            while within_the_hour[0] <= trip.depart - 3600:
                within_the_hour.popleft()
            QUEUE.check(len(within_the_hour), self.written_at[trip.id])

    def _check_courses(self) -> None:
        """A route is worked out afresh for each length of tram that takes it."""
        courses, halts = set(), 0
        for trip in self.trips.values():
            for leg in trip.legs:
                if (course := (leg.path, self.trams[trip.tram].length)) not in courses:
                    courses.add(course)
                    halts += len(self.routes.paths[leg.path].halts)
                    ROUTE_HALTS.check(halts, self.written_at[trip.id])

    def _book(self) -> Iterator[_Booking]:
        tick, count = self._scenario.tick, len(self._scenario.trams)
        TRIPS.check(count, ("trams", TRIPS.most))
        for index, tram in enumerate(self._scenario.trams):
            where: Where = ("trams", index)
            depart = tick(tram.depart, (*where, "depart"))
            yield _Booking(tram.id, tram.car or tram.id, depart, tram, where)
        for index, service in enumerate(self._scenario.services):
            where = ("services", index)
            first, last = (
                tick(service.first, (*where, "first")),
                tick(service.last, (*where, "last")),
            )
            if last < first:
                cause = f"service {service.id} has its last trip before its first"
                raise InputError(cause, "Correct `first` or `last`.", where=(*where, "last"))
            departures = range(first, last + 1, ms(service.every))
            count += len(departures)
            TRIPS.check(count, where)
            for number, depart in enumerate(departures):
                name = f"{service.id}-{number + 1}"
                car = service.cars[number % len(service.cars)] if service.cars else name
                yield _Booking(name, car, depart, service, where)

    def _tram(self, car: str, duty: list[_Booking]) -> Tram:
        build: dict[str, Any] = {}
        for key, usual in (*BUILD.items(), ("traction", "electric")):
            stated = [each for each in duty if getattr(each.running, key) is not None]
            values = {getattr(each.running, key) for each in stated} or {usual}
            if len(values) > 1:
                cause = f"the trips of car {car} disagree about its {key}"
                raise InputError(cause, "Give it once.", where=(*stated[-1].where, key))
            build[key] = values.pop()
        return Tram(id=car, trips=tuple(each.id for each in duty), **build)

    def _trip(self, booking: _Booking, last: Path | None) -> Trip:
        running, where = booking.running, booking.where
        listed = running if isinstance(running, written.Tram) else None
        calls = deque(self._calls(booking, listed.calls) if listed else ())
        legs = []
        for path in self.routes.find(running.route, (*where, "route")):
            arrives, departs = {}, {}
            for number, halt in enumerate(path.halts if calls else ()):
                if calls and calls[0].at == halt.place:
                    call = calls.popleft()
                    if call.arrive is not None and number:
                        arrives[number] = call.arrive
                    if call.depart is not None:
                        departs[number] = call.depart
            joins = self._join(booking, last, path)
            legs.append(Leg(path=path.id, joins=joins, departs=departs, arrives=arrives))
            last = path
        if calls:
            names = [*self._tracks.places, *self._tracks.stops]
            need("place or stop", calls[0].at, names, calls[0].where)
            raise InputError(
                f"trip {booking.id} does not reach {calls[0].at} at this point of its route",
                "List calls in the order in which they are reached.",
                where=calls[0].where,
            )
        return Trip(
            id=booking.id,
            tram=booking.car,
            service=None if listed else running.id,
            route=running.route,
            depart=booking.depart / 1000,
            legs=tuple(legs),
            speed=running.speed,
            dwell=running.dwell,
            dwell_spread=running.dwell_spread,
            reaction=running.reaction,
            timetabled=running.timetabled,
            leader=self._leader(booking, listed.duplicate_of if listed else None),
        )

    def _calls(self, booking: _Booking, calls: tuple[written.Timing, ...]) -> Iterator[_Call]:
        """A trip's calls in seconds since the start, checked to run forwards in time."""
        latest = booking.depart
        for index, call in enumerate(calls):
            where = (*booking.where, "calls", index)
            if call.arrive is None and call.depart is None:
                cause = f"the call at {call.at} has no time"
                raise InputError(cause, "Give `depart`, `arrive` or both.", where=where)
            times: list[float | None] = []
            for moment in (call.arrive, call.depart):
                time = latest if moment is None else self._scenario.tick(moment, where)
                if time < latest:
                    cause = f"the times of trip {booking.id} run backwards at {call.at}"
                    raise InputError(cause, "Correct this time or the one before.", where=where)
                times.append(None if moment is None else time / 1000)
                latest = time
            yield _Call(call.at, times[0], times[1], where)

    def _leader(self, booking: _Booking, name: str | None) -> str | None:
        if name is None:
            return None
        where = (*booking.where, "duplicate_of")
        need("trip", name, self._bookings, where)
        if self._bookings[name].car == booking.car:
            raise InputError("a tram cannot duplicate itself", "Name the trip ahead.", where=where)
        return self._bookings[name].car

    def _join(
        self, booking: _Booking, last: Path | None, path: Path
    ) -> Literal["appear", "turn", "continue"]:
        start, where = path.halts[0], (*booking.where, "route")
        if last and last.halts[-1].place != start.place:
            raise InputError(
                f"car {booking.car} is at {last.halts[-1].place} when trip {booking.id} "
                f"is to leave {start.place}",
                "Begin each of a car's trips where the one before it ends.",
                where=where,
            )
        if start.length:
            ends = (last.steps[-1], path.steps[0]) if last else ()
            through = len({(step.track, step.heading) for step in ends}) == 1
            return "continue" if through else "appear"
        if last is None or last.steps[-1].track != path.steps[0].track:
            raise InputError(
                f"trip {booking.id} cannot begin or turn at {start.place}, where there is no loop",
                "Begin at a loop or depot. At a junction a tram can only go back along a single track.",
                where=where,
            )
        return "turn"

    def _check_end(self, booking: _Booking) -> None:
        end = booking.running.route[-1]
        if not self._tracks.places[end].length:
            raise InputError(
                f"tram {booking.car} cannot leave the line at {end}, where there is no loop",
                "End its last trip at a loop or depot.",
                where=(*booking.where, "route"),
            )
