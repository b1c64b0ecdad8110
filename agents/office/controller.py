"""The train controller, who answers drivers' requests."""

from __future__ import annotations

from typing import Literal

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.messages import Errand, Instruction, Presence, Request
from ...schemas.units import ms
from ..line.course import Courses
from . import points
from .journeys import Journey, Journeys
from .observer import Observer
from .races import let_race
from .register import Register
from .regulation import Regulation
from .roads import best_roads
from .turn_backs import LOOK_MS, TurnBacks
from .turns import Turns
from .wishes import Wait, Wish

Answer = Wait | int | Literal["ask the signalman"]
"""Why to wait; or the road that is given; or that no leave is needed while the signals say no."""


class Controller:
    """Owns the open wishes, and deals with them oldest first whenever anything changes.

    It can only object. A driver who hears nothing must still get his signal, and one whom the
    signals ought to stop is left to them, so that their failures show.
    """

    def __init__(
        self, bus: Agent, courses: Courses, register: Register, observer: Observer
    ) -> None:
        layout = courses.layout
        self._bus = bus
        self._register = register
        self._observer = observer
        self._journeys = Journeys(courses)
        self._ranks = {name: number for number, name in enumerate(layout.trips)}
        self._turn_backs = TurnBacks(bus, observer)
        self.regulation = Regulation(layout, register, observer)
        self._turns = Turns(ms(layout.rules.longest_wait), register, self.regulation)
        self._wishes: dict[str, Wish] = {}
        self._reversing: set[str] = set()
        """Trams that have left the line only to change ends. They have first call on a road."""
        self._fetching: set[str] = set()
        """Circuits whose staff or tokens are being fetched."""
        self._undecided = 0
        """At most this many wishes are ready and have no leave."""
        self._again = NEVER
        self._changed = False
        """Leave has been given or taken back, which may change the answer to others."""

    def hear_request(self, tram: str, request: Request) -> None:
        register, wish = self._register, self._wishes.get(tram)
        entry = register.entries.get(tram)
        if entry:
            journey = entry.journey
        else:
            journey = self._journeys.beginning(tram, request.trip, request.leg, request.step)
        first = journey.legs[request.trip, request.leg] + request.step
        if entry and request.state == "back":
            self._wishes.pop(tram, None)
            register.take_back(entry, first)
            register.extend(entry, first)
            return
        if wish is None or (wish.journey, wish.first) != (journey, first):
            wish = self._wishes[tram] = Wish(
                journey, first, self._bus.now, self._ranks[request.trip]
            )
        if tram in self._reversing:
            self._reversing.remove(tram)
            wish.reversing = True
        wish.number, wish.ready, wish.objection = request.number, request.state == "ready", None
        wish.granted = False
        self._undecided += wish.ready
        if entry and first:
            register.extend(entry, first - 1)
            register.commit(entry, first)
            if not wish.ready:
                register.take_back(entry, first - 1)

    def hear_presence(self, tram: str, track: str, presence: Presence) -> None:
        register, now = self._register, self._bus.now
        if (entry := register.entries.get(tram)) is None:
            return
        if presence.state == "on":
            register.come_on(entry, (track, presence.heading), now)
            wish = self._wishes.get(tram)
            if wish and any(each.entered and each.stride >= wish.first for each in entry.claims):
                del self._wishes[tram]
            for other in register.queues[track][1:]:
                if not other.entered and other.heading != presence.heading:
                    self._reopen(other.journey, but=entry.journey)
        elif claim := register.go_off(entry, track, now):
            self._turn_backs.note_leaving(claim)
            if not any(each.entered for each in entry.claims):
                register.remove(entry)
                self.regulation.remove(entry.journey)
                self._wishes.pop(tram, None)
                if claim.stride == entry.journey.last < len(entry.journey.strides) - 1:
                    self._reversing.add(tram)

    def hear_errand(self, circuit: str, errand: Errand) -> None:
        if errand.job == "carry":
            (self._fetching.add if errand.state == "called" else self._fetching.discard)(circuit)

    def _reopen(self, journey: Journey, but: Journey) -> None:
        """Take back the leave of a train that is still with its signalman, to decide it again."""
        wish = self._wishes.get(journey.tram)
        if wish and wish.at_fixed_signal and wish.granted and journey is not but:
            wish.granted = False
            self._undecided += 1
            self._register.take_back(self._register.entries[journey.tram], wish.first - 1)

    def review(self) -> int:
        """Answer whatever can be answered. Returns when to do so again if nothing happens."""
        self._again = self._turn_backs.attend()
        self._changed = bool(self._undecided)
        while self._changed:
            self._changed = False
            self._review_once()
        return self._again

    def _review_once(self) -> None:
        waiting = [each for each in self._wishes.values() if each.ready and not each.granted]
        self._undecided = len(waiting)
        if not waiting:
            return
        self.regulation.catch_up()
        waiting.sort(key=lambda wish: (not wish.reversing, wish.since, wish.rank))
        firsts: dict[object, Wish] = {}
        """The last wish that is queuing to come on at each road, or is with each signalman."""
        standing: list[Journey] = []
        answers: list[tuple[Wish, Wait | None]] = []
        for wish in waiting:
            key = wish.joining, wish.stride.roads[0]
            if ahead := firsts.get(key):
                answer: Answer = Wait("room" if wish.joining else "order", ahead.journey.tram)
            else:
                answer = self._decide(wish, standing)
            if isinstance(answer, int):
                wish.granted = True
                self._tell(wish, None, answer)
                self._undecided -= 1
                self._changed = self._changed or self._undecided > 0
                return
            if wish.joining or answer == "ask the signalman":
                firsts[key] = wish
            if isinstance(answer, Wait) and answer.why == "turn":
                standing.append(wish.journey)
            answers.append((wish, answer if isinstance(answer, Wait) else None))
        for wish, wait in answers:
            self._tell(wish, wait, 0)

    def _decide(self, wish: Wish, standing: list[Journey]) -> Answer:
        """Give a tram leave if it may have it."""
        register, journey, regulating = self._register, wish.journey, self.regulation.active
        entry, now = register.entries.get(journey.tram), self._bus.now
        if entry and entry.granted >= wish.first:  # it was set aside for it, or it has asked again
            entry.asked = max(entry.asked, journey.stage(wish.first)[-1])
            return next((each.road for each in entry.claims if each.stride == wish.first), 0)
        found = points.conflicts(register, wish, now, regulating=regulating)
        self._again = min(self._again, found.until or NEVER)
        if wait := points.behind(register, wish) or self._closed(wish) or found.wait:
            return wait
        if found.opposed and wish.at_fixed_signal:
            return "ask the signalman"
        if found.opposed:  # he has seen no red, so he is going
            register.grant(journey, wish.first, 0)
            register.upset()
            return 0
        if regulating and (turn := self._turns.owed(wish, self._wishes.values(), standing, now)):
            self._again = min(self._again, turn.lapses)
            return Wait("turn", turn.tram)
        if regulating and found.rivals:
            wait = let_race(register, self.regulation, wish, found.rivals)
            if wait and self._stand_down(found.rivals[0].journey, wish):
                return self._decide(wish, standing)
            return wait or 0
        roads = (
            best_roads(register, self.regulation.outlook, wish, self._wishes, now)
            if wish.stride.chosen or wish.joining
            else [0]
        )
        if isinstance(roads, Wait):
            return roads
        for road in roads:
            move = journey, wish.first, road
            if after := wish.once(self.regulation.version, road, self.regulation.after, move):
                register.grant(*move)
                self.regulation.adopt(*after)
                return road
        awaited = (each.tram for each in self.regulation.awaited if each is not journey)
        return Wait("jam", next(awaited, None))

    def _closed(self, wish: Wish) -> Wait | None:
        """Nobody enters until a turn-back is over, and none begins while the signal is another's."""
        journey = wish.journey
        for number in journey.stage(wish.first):
            road = journey.strides[number].roads[0]
            if other := self._turn_backs.closed_by(road[0]):
                return Wait("turning", other)
            for claim in self._observer.lingering() if number in journey.turns else ():
                if (claim.track, claim.heading) == road and claim.journey is not journey:
                    self._again = min(self._again, self._bus.now + LOOK_MS)
                    return Wait("order", claim.journey.tram)
        return None

    def _stand_down(self, rival: Journey, wish: Wish) -> bool:
        """Take back the leave of a train that waits for the staff, which this one may bring."""
        other = self._wishes.get(rival.tram)
        if other is None or other.stride.circuit not in self._fetching:
            return False
        if other.stood_down or wish.stood_down:
            return False
        other.stood_down = self._changed = True
        self._reopen(rival, but=wish.journey)
        self.regulation.catch_up()
        return True

    def _tell(self, wish: Wish, wait: Wait | None, road: int) -> None:
        """Say what has changed. Silence is no objection."""
        told = wish.objection
        if wait != told or road:
            wish.objection = wait
            about = wait or told
            instruction = Instruction(
                says="wait" if wait else "go_on",
                request=wish.number,
                why=about.why if about and not (told and wait and _same_hold(told, wait)) else None,
                other=wait.other if wait else None,
                place=wish.stride.way.track.of,
                road=road,
            )
            self._bus.publish(Instruction.topic_for(wish.journey.tram), instruction)


def _same_hold(told: Wait, wait: Wait) -> bool:
    return told.why == wait.why == "jam"
