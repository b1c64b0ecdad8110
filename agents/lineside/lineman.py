"""The lineman, who takes staffs and tokens by road to the end where a train waits for one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum
from typing import Literal

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.envelope import Envelope
from ...schemas.layout import Circuit
from ...schemas.messages import BoxState, Errand, Train, Word
from ...schemas.units import ms
from ..line.timetable import Timetable
from .magazines import End, ends_of
from .passages import passages
from .signalman import MOVING_MS
from .train_register import TrainRegister

SETTING_OUT_MS = 120_000
ROAD_SPEED = 20 / 3.6
OVERDUE_MS = 120_000
"""He stops counting on a train that is this late."""
SETTLING_MS = 20_000
"""A signalman may still be at work for this long after a train has gone or stopped waiting."""
COUNTING_MS = MOVING_MS + 100
"""He counts tokens only when the hand that last moved one has seen it go."""


@dataclass
class _Call:
    """An errand that has been called, and is not yet done."""

    source: End
    to: End
    part: bool
    """It is for part of a token that was left behind, and not for what a magazine holds."""
    called_at: int
    due: int | None = None
    """When he can be there. None while he leaves it to a train."""


class Lineman(Agent):
    """Looks after one circuit's pair of magazines, and changes them only by `carry` errands.

    He owns the errand in hand, and his own record of the trains and of who has an authority.
    """

    def __init__(self, circuit: Circuit, ends: tuple[End, End], timetable: Timetable) -> None:
        super().__init__(f"lineman/{circuit.id}")
        self._topic = Errand.topic_for(circuit.id)
        self._ends = ends
        self._stock = self._held()
        self._first = min(passages(timetable, circuit.id), default=None)
        self._register = TrainRegister(circuit.id, timetable)
        sections = timetable.courses.layout.sections
        length = fsum(sections[name].length for name in circuit.sections)
        self._journey = SETTING_OUT_MS + ms(length / ROAD_SPEED)
        self._call: _Call | None = None
        self._listens_to: set[str] = set()
        self._holders: dict[str, bool] = {}
        """Each train that has an authority, and whether it has had its chance to use it."""
        self._settled_at = 0
        self._restored_at: int | None = None
        self._must_count = False

    async def run(self) -> None:
        boxes = (BoxState.topic_for(end.box) for end in self._ends)
        for topic in (self._topic, *boxes, *self._register.topics):
            self.subscribe(topic)
        self._place_the_staff()
        wake = NEVER
        while True:
            for envelope in await self.wait(wake):
                self._note(envelope)
            wake = min(self._put_right(), self._carry())

    def _place_the_staff(self) -> None:
        for end, other in (self._ends, self._ends[::-1]):
            if self._stock == other.held == 1 and self._first and self._first.post == end.post:
                self._leave({end: 1, other: 0})

    def _note(self, envelope: Envelope) -> None:
        self._register.note(envelope)
        match message := envelope.message:
            case BoxState():
                end = next(end for end in self._ends if end.box == envelope.subject)
                # A report that was on its way when he changed the magazine is out of date.
                if envelope.t > end.filled_at:
                    end.see(message, self.now)
            case Word(says="token") if any(end.post == message.speaker for end in self._ends):
                self._holders[envelope.subject] = False
            case Train(state="waiting") if message.tram not in self._listens_to:
                self._listens_to.add(message.tram)
                self.subscribe(Word.topic_for(message.tram))
            case Train(state="arrived" | "returned" | "withdrawn"):
                self._settled_at = self.now + SETTLING_MS
                if message.state != "withdrawn":
                    self._holders.pop(message.tram, None)
            case Errand(job="restore", state="done"):
                self._write_off()
        for tram in self._holders.keys() & self._register.inside.keys():
            self._holders[tram] = True

    # Putting the count right, after a failure.

    def _write_off(self) -> None:
        """A token is lost if its train has been through, or has not used it since the last time."""
        inside = self._register.inside
        self._holders = {
            tram: True for tram, used in self._holders.items() if tram in inside or not used
        }
        self._restored_at, self._must_count = self.now, True
        self._drop()

    def _put_right(self) -> int:
        """Make up a loss, or take out a surplus. Returns when to look again.

        A token that he has replaced may turn up later, so from then on he watches for a surplus.
        """
        surplus = self._held() - self._stock
        if self._restored_at is None or not (self._must_count or surplus > 0):
            return NEVER
        if self._holders and surplus <= 0:
            self._must_count = False  # if that token is lost too, there will be another restore
            return NEVER
        ready = max(self._restored_at + 5, *(end.changed_at + COUNTING_MS for end in self._ends))
        if self.now < ready:
            return ready
        self._must_count = False
        if surplus < 0:
            wanted = self._register.next_post()
            end = next((end for end in self._ends if end.post == wanted), self._ends[0])
            self._leave({end: end.held - surplus})
        elif surplus:
            last, other = sorted(self._ends, key=lambda end: -end.changed_at)
            kept = max(0, last.held - surplus)
            self._leave({last: kept, other: self._stock - kept})
        return NEVER

    # Carrying.

    def _carry(self) -> int:
        """Call, drop or finish the errand. Returns when to look again."""
        if any(used and tram not in self._register.inside for tram, used in self._holders.items()):
            self._drop()  # a train has gone off with its token, which is a failure
            return NEVER
        if self._call and not self._still_wanted(self._call):
            self._drop()
        if self._call is None:
            self._call = next(self._wants(), None)
            if self._call is None:
                return NEVER
            self._announce("called")
        call = self._call
        if call.due is None:
            if (until := self._left_to_a_train(call)) > self.now:
                return until
            call.due = self.now + self._journey
        if (ready := max(call.due, self._settled_at)) > self.now:
            return ready
        if self._is_safe(call):
            self._deliver(call)
        return NEVER

    def _wants(self) -> Iterator[_Call]:
        held = self._held()
        for tram, post in self._register.waiting.items():
            for here, there in (self._ends, self._ends[::-1]):
                if here.post != post or tram in self._holders:
                    continue
                if held >= self._stock:
                    if not here.held and self._load(there):
                        yield _Call(there, here, False, self.now)
                elif there.keeps_part:
                    yield _Call(there, here, True, self.now)
                elif here.keeps_part and self._register.turns(tram):
                    yield _Call(here, there, True, self.now)

    def _still_wanted(self, call: _Call) -> bool:
        return call.source.keeps_part if call.part else not call.to.held

    def _load(self, source: End) -> int:
        """The one staff, or else about half of the tokens: an even number keeps them in phase."""
        if self._stock == 1:
            return source.held
        return max(2, source.held // 4 * 2) if source.held > 1 else 0

    def _left_to_a_train(self, call: _Call) -> int:
        """Until when he counts on a booked train to bring it, if that is soon enough."""
        one_will_do = call.part or self._stock == 1
        train = self._register.next_through(call.source.post) if one_will_do else None
        if train is None or train.leaves > call.called_at + 2 * self._journey:
            return 0
        if call.part and any(map(self._register.turns, self._waiting_at(call.source))):
            return 0  # that train is behind one that needs the whole staff
        return train.enters + OVERDUE_MS

    def _is_safe(self, call: _Call) -> bool:
        """No authority is out, and none is about to be given."""
        waiting = self._waiting_at(call.source)
        if call.part:
            return not self._holders and all(map(self._register.turns, waiting))
        return not (self._holders or waiting) and self._held() >= self._stock

    def _deliver(self, call: _Call) -> None:
        source, to = call.source, call.to
        if call.part:
            self._leave({to: to.held + 1})
        else:
            load = self._load(source)
            self._leave({source: source.held - load, to: to.held + load})

    def _waiting_at(self, end: End) -> list[str]:
        return [tram for tram, post in self._register.waiting.items() if post == end.post]

    def _held(self) -> int:
        return sum(end.held for end in self._ends)

    def _drop(self) -> None:
        if self._call:
            self._call = None
            self._announce("dropped")

    def _announce(self, state: Literal["called", "dropped"]) -> None:
        self.publish(self._topic, Errand(job="carry", state=state))

    def _leave(self, holdings: dict[End, int]) -> None:
        """Finish an errand, with these magazines holding so many."""
        self._call = None
        for end, held in holdings.items():
            end.held, end.filled_at = held, self.now
        tokens = {end.magazine: end.held for end in self._ends}
        self.publish(self._topic, Errand(job="carry", state="done", tokens=tokens))


def linemen(timetable: Timetable) -> Iterator[Lineman]:
    """One for each circuit that has a pair of magazines."""
    layout = timetable.courses.layout
    for circuit in layout.circuits.values():
        if ends := ends_of(circuit, layout):
            yield Lineman(circuit, ends, timetable)
