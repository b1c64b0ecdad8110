"""The driver: he works his trips stop by stop, and gets leave to go wherever he must."""

from __future__ import annotations

from bisect import bisect_left
from typing import Literal

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.layout import Leg, Signalman, Trip
from ...schemas.messages import Call, Status, TripMark
from ...schemas.units import ms
from ..line.course import Course
from ..line.features import Gate
from ..line.motion import NEAR
from ..line.timetable import Booked, Timetable
from .cab import Cab
from .contactor_procedure import ContactorProcedure
from .controls import Controls
from .interrupts import GiveWay, OrderedOff, TakenOver
from .procedure import Procedure, SetBack
from .sight import Sight
from .signal_procedure import SignalProcedure
from .tokens import Tokens
from .voice import Voice

LIFTING_MS = 120_000
"""How long a tram that is ordered off the line takes to be ready to come back."""

_STABLED = Status(doing="stabled")


class Driver:
    """Owns the trip, and how far along it he has leave to go.

    At each gate he runs the procedure that its rule book names, and carries out what it decides.
    """

    _trip: Trip

    def __init__(
        self,
        bus: Agent,
        controls: Controls,
        sight: Sight,
        voice: Voice,
        cab: Cab,
        timetable: Timetable,
    ) -> None:
        self._bus = bus
        self._controls = controls
        self._sight = sight
        self._voice = voice
        self._cab = cab
        self._timetable = timetable
        self._car = sight.car
        self._tokens = Tokens(sight.car, voice)
        self._procedures: dict[str, Procedure] = {
            "contactor": ContactorProcedure(controls, sight, voice),
            "signal": SignalProcedure(controls, sight, voice, self._tokens),
        }
        self._gate = 0
        """How many gates of this leg he has leave to pass."""
        self._inside = self._piloted = self._at_a_stop = self._under_way = False

    async def work(self) -> None:
        car, controls = self._car, self._controls
        controls.show(_STABLED)
        for number, name in enumerate(car.build.trips, 1):
            self._trip = trip = car.layout.trips[name]
            await self._work_trip(trip)
            if number == len(car.build.trips) or car.layout.places[trip.route[-1]].siding:
                controls.take_off()
                controls.show(_STABLED)
        while True:
            await controls.wait()

    def attend(self) -> None:
        """What he does about news, whatever else he is in the middle of."""
        car = self._car
        if token := self._voice.answer():
            self._tokens.receive(token)
        if not car.on_line:
            return
        self._tokens.give_up()
        if car.singles:
            self._inside = True
        elif self._inside:
            self._come_out()
        voice = self._voice
        if voice.pilot_word and not car.singles.keys().isdisjoint(voice.reported):
            self._piloted = True
        elif self._piloted:  # he is through, though he may be on the next single track already
            self._piloted = False
            if voice.pilot_word:
                self._come_out()
        if voice.requests.ordered_off and self._under_way and not self._controls.by_hand:
            raise OrderedOff
        if self._sight.outages.notice(at_the_controls=not self._at_a_stop):
            self._resume_after_outage()
        cab = self._cab
        if cab.orders and self._under_way and not self._controls.by_hand and cab.wanted():
            raise TakenOver

    async def _work_trip(self, trip: Trip) -> None:
        self._voice.begin(trip)
        await self._lay_over(ms(trip.depart))
        legs = self._timetable.booked(trip)
        for number, (leg, stops) in enumerate(zip(trip.legs, legs, strict=True)):
            self._voice.requests.begin(trip.id, number)
            await self._join(leg, self._timetable.course(trip, leg))
            if number == 0:
                self._mark("started", trip.route[0], trip.depart)
            await self._work_leg(leg, stops, final=number == len(legs) - 1)
        self._mark("completed", trip.route[-1], legs[-1][-1].arrive)

    def _mark(self, state: Literal["started", "completed"], place: str, due: float) -> None:
        mark = TripMark(trip=self._trip.id, state=state, place=place, due=due)
        self._bus.publish(TripMark.topic_for(self._car.id), mark)

    async def _lay_over(self, until: int) -> None:
        car, self._at_a_stop = self._car, True
        self._controls.limit(self._trip.speed)
        while car.now < until or "hold" in car.faults:
            try:
                await self._controls.wait(until if car.now < until else NEVER)
            except GiveWay as way:
                await self._set_back(way.x, way.status)

    async def _join(self, leg: Leg, course: Course) -> None:
        car, controls = self._car, self._controls
        if car.on_line and leg.joins == "appear":  # it changes ends and crosses to another road
            controls.take_off()
        if not car.on_line:
            await self._appear(course, 0)
        elif leg.joins == "continue":
            self._put(course, car.x - car.way.low)
        else:
            self._put(course, course.stops[0] + car.course.stops[-1] - car.x, 0)

    async def _appear(self, course: Course, halt: int) -> None:
        x = course.stops[halt]
        self._put(course, x, await self._controls.await_berth(course, course.way_at(x)))

    def _put(self, course: Course, x: float, road: int | None = None) -> None:
        controls = self._controls
        controls.put(course, x, road)
        controls.show()
        self._gate = bisect_left(course.limits, x - NEAR)
        self._sight.signals.forget_greens()
        self._sight.outages.notice(at_the_controls=False)

    async def _work_leg(self, leg: Leg, stops: list[Booked], *, final: bool) -> None:
        """Every interruption ends with the tram somewhere on its path, and he goes on from there."""
        done, self._under_way = 0, True
        while done < len(stops):
            try:
                done = await self._go_on(leg, stops, done, final=final)
            except OrderedOff:
                done = await self._leave_line(stops, done)
        self._under_way = False

    async def _go_on(self, leg: Leg, stops: list[Booked], done: int, *, final: bool) -> int:
        """Deal with the next gate or stop. Returns how many stops are then done."""
        course = self._car.course
        try:
            if self._cab.wanted():
                await self._cab.drive()
                self._resume()
                done = self._stops_behind(stops)
                if self._cab.wanted():  # at the end of the path
                    return len(stops)
            stop = stops[done]
            self._keep_time(leg, stops[done - 1], stop)
            gate = course.gates[self._gate] if self._gate < len(course.gates) else None
            if not (done and gate and gate.wait < course.stops[stop.halt] - NEAR):
                await self._call(leg, stop, ends_trip=final and stop is stops[-1])
                return done + 1
            await self._approach(gate, course.stops[stop.halt])
        except GiveWay as way:
            await self._set_back(way.x, way.status)
        except TakenOver:
            pass
        return done

    def _stops_behind(self, stops: list[Booked]) -> int:
        car = self._car
        ahead = [stop for stop in stops if car.course.stops[stop.halt] >= car.x - NEAR]
        return max(1, len(stops) - max(1, len(ahead)))

    async def _leave_line(self, stops: list[Booked], done: int) -> int:
        """Go off the line, and come back at the last loop passed. Returns how many stops are done."""
        car, controls, course = self._car, self._controls, self._car.course
        self._voice.requests.carry_out_order()
        loops = [number for number, halt in enumerate(course.path.halts) if halt.length]
        passed = [number for number in loops if course.path.halts[number].start < car.x]
        if not loops:
            return done
        controls.take_off()
        self._tokens.leave_line()
        self._voice.dismiss_pilot()
        self._come_out()
        self._at_a_stop = False
        controls.show(Status(doing="lifted"))
        await controls.wait_until(car.now + LIFTING_MS)
        await self._appear(course, passed[-1] if passed else loops[0])
        return self._stops_behind(stops)

    def _keep_time(self, leg: Leg, last: Booked, stop: Booked) -> None:
        """Towards a timetabled arrival he takes the whole of the booked running time."""
        trip, course = self._trip, self._car.course
        top = trip.speed
        if stop.halt in leg.arrives:
            start, end = course.stops[last.halt], course.stops[stop.halt]
            top = self._timetable.pace(trip, course, start, end, stop.arrive - last.depart)
        self._controls.limit(top)

    async def _approach(self, gate: Gate, stop: float) -> None:
        controls, beyond = self._controls, self._car.course.gates[self._gate + 1 : self._gate + 2]
        procedure = self._procedures[gate.book.procedure if gate.book else "contactor"]
        decided = await procedure.approach(gate, min([stop, *(each.wait for each in beyond)]))
        if isinstance(decided, SetBack):
            await self._set_back(*decided)
            return
        if decided.manner:
            controls.run_as(decided.manner, cautious=decided.cautious)
        if decided.avoiding is not None:
            controls.change_pole(decided.avoiding)
        if gate in self._car.course.checkpoint_at:
            self._voice.requests.passed()
        controls.show()
        self._gate += 1

    async def _call(self, leg: Leg, stop: Booked, *, ends_trip: bool) -> None:
        """Run to a stop and wait there. A late tram stops as long as any: he never makes up time."""
        car, controls, trip = self._car, self._controls, self._trip
        course, dwell = car.course, 0.0
        if stop.halt:
            controls.aim(max(course.stops[stop.halt], car.x if car.standing else 0))
            inside = course.insides[stop.halt] - NEAR
            while not (
                car.standing and car.x >= (inside if controls.hindered else controls.goal - NEAR)
            ):
                await controls.wait()
            if ends_trip:
                controls.aim(car.x)
                return
            spread = self._bus.random.random() * trip.dwell_spread if trip.dwell_spread else 0
            dwell = trip.dwell + spread
        arrived, self._at_a_stop = car.now, True
        if controls.goal != car.x:
            controls.aim(car.x)
        if stop.halt and (guard := course.siding_at(stop.halt)):
            await self._shunt(guard)
        ready = max(arrived + ms(dwell), ms(leg.departs.get(stop.halt, 0)))
        await controls.wait_until(ready + controls.moment(trip.reaction))
        self._at_a_stop = False
        if car.supplies:
            self._sight.outages.notice(at_the_controls=True)
        place = course.path.halts[stop.halt].place
        call = Call(trip=trip.id, place=place, arrived=arrived / 1000, due=stop.depart)
        self._bus.publish(f"tram/{car.id}/call", call)

    async def _shunt(self, guard: Signalman) -> None:
        """Stand at a siding until the guard has done with its points."""
        controls, tokens = self._controls, self._tokens
        controls.show(Status(doing="shunting", box=guard.box))
        try:
            tokens.ask_for_siding(guard)
            while tokens.at_siding:
                await controls.wait()
        finally:
            tokens.leave_siding(guard)
        controls.show()

    async def _set_back(self, x: float, status: Status) -> None:
        controls, self._at_a_stop = self._controls, False
        self._tokens.withdraw()
        self._voice.dismiss_pilot()
        while True:
            try:
                controls.show(status)
                controls.aim(x)
                while not controls.arrived():
                    await controls.wait()
                break
            except GiveWay as further:
                x, status = further.x, further.status
            except TakenOver:
                return
        self._resume()

    def _resume(self) -> None:
        """Go on from wherever the tram now is, with no leave for any gate still ahead."""
        self._voice.requests.back(self._car.way.index)
        self._controls.take_up()
        self._gate = bisect_left(self._car.course.limits, self._car.x - NEAR)
        self._at_a_stop = False
        if not self._car.singles:
            self._come_out()
        self._controls.show()

    def _resume_after_outage(self) -> None:
        car = self._car
        self._sight.signals.note_outage()
        if car.singles:  # "the RED signal will not be showing at the loop he is approaching"
            gate = car.course.gates[self._gate - 1] if self._gate else None
            if car.build.traction == "electric" or (gate and gate.touch):
                self._controls.take_care()
        elif self._gate and not self._voice.reported and not self._controls.by_hand:
            gate = car.course.gates[self._gate - 1]
            if car.x <= gate.limit + NEAR and self._under_way:  # he must get his signal again
                raise GiveWay(min(car.x, gate.wait), Status(doing="setting_back"))

    def _come_out(self) -> None:
        self._inside = False
        self._controls.run_normally()
        if self._voice.pilot_word:
            self._voice.dismiss_pilot()
