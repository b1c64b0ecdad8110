"""The motorman: he works his trips stop by stop, and gets a signal wherever he must."""

from __future__ import annotations

from bisect import bisect_left
from typing import Literal

from ...broker.kernel.agent import NEVER
from ...schemas.layout import Leg, Trip
from ...schemas.messages import Call, Presence, Report, Status, TripMark, Word
from ...schemas.units import ms
from ..line.course import Course, Gate
from ..line.motion import NEAR
from ..line.timetable import Booked, Timetable
from .cab import Cab, TakenOver
from .car import Car
from .contactor_procedure import Approach
from .controls import GAP, GLANCE_MS, RUNNING, Driving, GiveWay
from .outages import Outages
from .signal_procedure import Driver

_STABLED = Status(doing="stabled")
_CAUTION = Status(doing="caution")


class Motorman:
    trip: Trip

    def __init__(self, car: Car, timetable: Timetable, turns: dict[str, int]) -> None:
        self.car = car
        self.driving = Driving(car, self._attend)
        self.outages = Outages(car, timetable)
        self.manner = RUNNING
        """How he is to run until he is next clear of the single track."""
        self.greens: set[str] = set()
        """Boxes whose green he set himself."""
        self.advised = self.understood = self.pilot_came = False
        self._timetable = timetable
        self._turns = turns
        self._cab = Cab(self)
        self._driver = Driver(self)
        self._gate = 0
        """How many gates of this leg he has leave to pass."""
        self._reported: tuple[str, ...] = ()
        self._inside = self._at_a_stop = self._under_way = False

    async def work(self) -> None:
        car = self.car
        car.listen()
        self.driving.status = _STABLED
        for number, name in enumerate(car.build.trips, 1):
            self.trip = trip = car.layout.trips[name]
            await self._work_trip(trip)
            if number == len(car.build.trips) or car.layout.places[trip.route[-1]].siding:
                car.take_off()
                self.driving.status = _STABLED
        while True:
            await self.driving.pause()

    async def react(self) -> None:
        """Take a moment before moving off, as anyone does."""
        await self.driving.pause_until(self.car.now + self._moment())

    def enter(self, gate: Gate) -> None:
        """After an outage: "proceed very cautiously, and by use of gong and reduced speed"."""
        if self.outages.calls_for_caution(gate):
            self._take_care()

    def report(self, sections: tuple[str, ...]) -> None:
        self._reported, self.pilot_came = sections, False
        self.car.publish(Report.topic, Report(tram=self.car.id, sections=sections, state="failed"))

    def _moment(self) -> int:
        return ms(self.car.random.random() * self.trip.reaction)

    async def _work_trip(self, trip: Trip) -> None:
        self.driving.top = trip.speed
        self.advised = self.understood = False
        await self._lay_over(ms(trip.depart))
        legs = self._timetable.booked(trip)
        for number, (leg, stops) in enumerate(zip(trip.legs, legs, strict=True)):
            await self._join(leg, self._timetable.course(trip, leg))
            if number == 0:
                self._mark("started", trip.route[0], trip.depart)
            await self._work_leg(leg, stops, final=number == len(legs) - 1)
        self._mark("completed", trip.route[-1], legs[-1][-1].arrive)

    def _mark(self, state: Literal["started", "completed"], place: str, due: float) -> None:
        mark = TripMark(trip=self.trip.id, state=state, place=place, due=due)
        self.car.publish(TripMark.topic_for(self.car.id), mark)

    async def _lay_over(self, until: int) -> None:
        self._at_a_stop = True
        while self.car.now < until or "hold" in self.car.faults:
            try:
                await self.driving.pause(until if self.car.now < until else NEVER)
            except GiveWay as way:
                await self._give_way(way)

    async def _join(self, leg: Leg, course: Course) -> None:
        car, x = self.car, course.stops[0]
        if not car.on_line:
            await self._await_room(course)
        elif leg.joins == "appear":  # it changes ends and crosses to the other road
            car.take_off()
            await self._await_room(course)
        elif leg.joins == "continue":
            x = car.x - car.way.low
        else:
            x += car.course.stops[-1] - car.x
        car.put(course, x)
        self.greens.clear()
        self._gate = 0
        self.driving.begin()
        self.driving.status = self.manner
        self.outages.notice(at_the_controls=False)

    async def _await_room(self, course: Course) -> None:
        """Queue for the berth of a loop. Trams that are due together take it in turn."""
        car, road = self.car, course.ways[0]
        track, turn = road.track.id, (car.now, self._turns[self.trip.id])
        car.lookout.watch({track: road.step})
        car.publish(Presence.topic_for(track, car.id), Presence(state="claim", turn=turn))
        await self.driving.pause_until(car.now + 2)  # time for rival claims to arrive
        while True:
            rivals = [
                (other, name) for (_, name), other in car.lookout.claims.items() if other < turn
            ]
            if rivals:
                ahead = max(rivals)[1]
                self.driving.status = Status(doing="waiting_room", other=ahead)
                while (track, ahead) in car.lookout.claims:
                    await self.driving.pause()
                continue
            there = [
                each for each in car.lookout.neighbours() if each.clear_to < course.stops[0] + GAP
            ]
            if not there:
                return
            self.driving.status = Status(doing="waiting_room", other=there[0].name)
            moving = any(car.now < each.trajectory.end for each in there)
            await self.driving.pause(car.now + GLANCE_MS // 2 if moving else NEVER)

    async def _work_leg(self, leg: Leg, stops: list[Booked], *, final: bool) -> None:
        """Every interruption ends with the tram somewhere on its path, and he goes on from there."""
        car, course, done = self.car, self.car.course, 0
        self._under_way = True
        while done < len(stops):
            try:
                if self._cab.wanted():
                    await self._cab.drive()
                    self._resume()
                    ahead = [stop for stop in stops if course.stops[stop.halt] >= car.x - NEAR]
                    done = max(1, len(stops) - max(1, len(ahead)))
                    if self._cab.wanted():  # at the end of the path
                        break
                stop = stops[done]
                self._keep_time(leg, stops[done - 1], stop)
                gate = course.gates[self._gate] if self._gate < len(course.gates) else None
                if done and gate and gate.wait < course.stops[stop.halt] - NEAR:
                    await self._approach(gate, course.stops[stop.halt])
                    self._gate += 1
                    self.driving.status = self.manner
                else:
                    await self._call(leg, stop, ends_trip=final and stop is stops[-1])
                    done += 1
            except GiveWay as way:
                await self._give_way(way)
            except TakenOver:
                continue
        self._under_way = False

    def _keep_time(self, leg: Leg, last: Booked, stop: Booked) -> None:
        """Towards a timetabled arrival he takes the whole of the booked running time."""
        car, top = self.car, self.trip.speed
        if stop.halt in leg.arrives:
            start, end = car.course.stops[last.halt], car.course.stops[stop.halt]
            top = self._timetable.pace(self.trip, car.course, start, end, stop.arrive - last.depart)
        if top != self.driving.top:
            self.driving.top, car.disturbed = top, True

    async def _approach(self, gate: Gate, stop: float) -> None:
        if gate.circuit is None or gate.circuit.working != "fixed-signals":
            await Approach(self, gate).run()
            return
        beyond = self.car.course.gates[self._gate + 1 : self._gate + 2]
        await self._driver.approach(gate, min([stop, *(each.wait for each in beyond)]))

    async def _call(self, leg: Leg, stop: Booked, *, ends_trip: bool) -> None:
        """Run to a stop and wait there. A late tram stops as long as any: he never makes up time."""
        car, driving, trip = self.car, self.driving, self.trip
        course, dwell = car.course, 0.0
        if stop.halt:
            driving.aim(
                max(course.stops[stop.halt], driving.stopping_point() if car.standing else 0)
            )
            inside = course.insides[stop.halt] - NEAR
            while not (
                car.standing and (driving.arrived() or (driving.hindered and car.x >= inside))
            ):
                await driving.pause()
            if ends_trip:
                driving.aim(car.x)
                return
            dwell = trip.dwell + (
                car.random.random() * trip.dwell_spread if trip.dwell_spread else 0
            )
        arrived, self._at_a_stop = car.now, True
        if driving.goal != car.x:
            driving.aim(car.x)
        ready = max(arrived + ms(dwell), ms(leg.departs.get(stop.halt, 0)))
        await driving.pause_until(ready + self._moment())
        self._at_a_stop = False
        if car.supplies:
            self.outages.notice(at_the_controls=True)
        place = course.path.halts[stop.halt].place
        call = Call(trip=trip.id, place=place, arrived=arrived / 1000, due=stop.depart)
        car.publish(f"tram/{car.id}/call", call)

    async def _give_way(self, way: GiveWay) -> None:
        driving = self.driving
        self._at_a_stop = False
        self._dismiss_pilot()
        while True:
            try:
                driving.status = way.status
                driving.aim(way.x)
                while not driving.arrived():
                    await driving.pause()
                break
            except GiveWay as further:
                way = further
            except TakenOver:
                return
        self._resume()

    def _counted(self) -> bool:
        boxes, circuits = self.car.layout.boxes, self.car.layout.circuits
        return any(circuits[boxes[box].circuit].working == "counting" for box in self.greens)

    def _resume(self) -> None:
        """Go on from wherever the tram now is, with no leave for any gate still ahead."""
        self.driving.begin()
        self._gate = bisect_left(self.car.course.limits, self.car.x - NEAR)
        self._at_a_stop = False
        if not self.car.singles:
            self._come_out()
        self.driving.status = self.manner

    def _attend(self) -> None:
        """What he does about news, whatever else he is in the middle of."""
        car = self.car
        while car.heard:
            word = car.heard.pop(0)
            if word.says == "duplicate":
                car.publish(Word.topic_for(word.speaker), Word(speaker=car.id, says="understood"))
            if word.token:
                self._driver.receive(word.token)
            self.understood = self.understood or word.says == "understood"
            self.pilot_came = self.pilot_came or word.says == "follow_pilot"
        if not car.on_line:
            return
        self._driver.attend()
        if car.singles:
            self._inside = True
        elif self._inside:
            self._come_out()
        if self.outages.notice(at_the_controls=not self._at_a_stop):
            self._resume_after_outage()
        if car.controls and self._under_way and not self.driving.hands_off and self._cab.wanted():
            raise TakenOver

    def _resume_after_outage(self) -> None:
        car = self.car
        if not self._counted():
            self.greens.clear()
        if car.singles:  # "the RED signal will not be showing at the loop he is approaching"
            self._take_care()
        elif self._gate and not self._reported and not self.driving.hands_off:
            gate = car.course.gates[self._gate - 1]
            if (
                car.x <= gate.limit + NEAR and self._under_way
            ):  # he had a signal, and must get it again
                raise GiveWay(min(car.x, gate.wait), Status(doing="setting_back"))

    def _take_care(self) -> None:
        driving = self.driving
        if driving.status is self.manner:
            driving.status = _CAUTION
        self.manner, driving.cautious, self.car.disturbed = _CAUTION, True, True

    def _come_out(self) -> None:
        driving = self.driving
        if driving.status is self.manner:
            driving.status = RUNNING
        self.manner, driving.cautious, self._inside, self.car.avoiding = RUNNING, False, False, ()
        self._dismiss_pilot()

    def _dismiss_pilot(self) -> None:
        if self._reported:
            report = Report(tram=self.car.id, sections=self._reported, state="through")
            self.car.publish(Report.topic, report)
            self._reported = ()
