"""One man's own record of the trains that wait for a section, and of those still to come."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict

from ...rules.signalman import Outlook
from ...schemas.envelope import Envelope
from ...schemas.messages import Errand, Presence, Train
from ..line.timetable import Timetable
from .passages import Passage, passages


class TrainRegister:
    """Ticks trains off the timetable as they enter, in whatever order they come.

    Its owner subscribes to `topics` and to the circuit's errands, and has it `note` all his mail.
    A train that is not timetabled is unknown until it waits.
    """

    def __init__(self, circuit: str, timetable: Timetable) -> None:
        layout = timetable.courses.layout
        posts, sections = layout.circuits[circuit].signalmen, layout.circuits[circuit].sections
        self._ends = {post for post in posts if layout.signalmen[post].place}
        self.topics = [*map(Train.topic_for, posts)]
        self.topics += [Presence.topic_for(section, "+") for section in sections]
        self.waiting: dict[str, str] = {}
        """Each train that waits at an end, with its post."""
        self.inside: dict[str, set[str]] = {}
        """Each train that is on the circuit's track, with the topics that say so."""
        self._journeys: dict[str, list[Passage]] = defaultdict(list)
        self._made: dict[str, int] = defaultdict(int)
        """How many of its passages each tram has begun."""
        every = passages(timetable, circuit)
        for passage in every:
            self._journeys[passage.tram].append(passage)
        self._to_come = sorted(passage for passage in every if passage.timetabled)

    def note(self, envelope: Envelope) -> None:
        match message := envelope.message:
            case Train(state="waiting") if envelope.subject in self._ends:
                self.waiting[message.tram] = envelope.subject
                self._find(message, envelope.subject)
            case Train() if self.waiting.get(message.tram) == envelope.subject:
                del self.waiting[message.tram]
            case Presence(state="on" | "off"):
                self._see(envelope.topic, on=message.state == "on")
            case Errand(job="restore", state="done"):
                self.waiting.clear()

    def turns(self, tram: str) -> bool:
        """Whether a train that waits is going to turn within the section."""
        own = self._next_of(tram)
        return own is not None and own.turns

    def next_through(self, post: str) -> Passage | None:
        """The first booked train still to go right through from this post. It may be overdue."""
        return next((each for each in self._to_come if each.post == post and not each.turns), None)

    def next_post(self) -> str | None:
        """Where the section will next be wanted, so far as is known."""
        return next(iter(self.waiting.values()), self._to_come[0].post if self._to_come else None)

    def outlook(self, tram: str, now: int) -> Outlook:
        """What comes after a waiting train. One that is really waiting comes before any booked."""
        own = self._next_of(tram)
        if own is None or own.turns:
            return Outlook(turning=own is not None)
        if others := {name: post for name, post in self.waiting.items() if name != tram}:
            followed = set(others.values()) == {own.post}
            return Outlook(followed, closely=followed and not self.turns(next(iter(others))))
        follower = next((each for each in self._to_come if each is not own), None)
        if follower is None or follower.post != own.post:
            return Outlook()
        # There is no telling when a train will come that should have gone before this one.
        due = own.enters <= follower.enters <= now + own.leaves - own.enters
        return Outlook(True, closely=due and follower.tram != tram and not follower.turns)

    def _next_of(self, tram: str) -> Passage | None:
        journey, made = self._journeys[tram], self._made[tram]
        return journey[made] if made < len(journey) else None

    def _see(self, topic: str, *, on: bool) -> None:
        """Trains are ticked off by sight, since one that is piloted tells nobody."""
        tram = topic.rsplit("/", 1)[1]
        if on:
            if tram not in self.inside:
                self.waiting.pop(tram, None)
                self._set_made(tram, self._made[tram] + 1)
            self.inside.setdefault(tram, set()).add(topic)
        elif tram in self.inside:
            self.inside[tram].discard(topic)
            if not self.inside[tram]:
                del self.inside[tram]

    def _find(self, train: Train, post: str) -> None:
        """Go by what the driver says. After backing out, he asks again for a passage ticked off."""
        made = self._made[train.tram]
        fitting = [
            number
            for number, each in enumerate(self._journeys[train.tram])
            if (each.trip, each.post) == (train.trip, post)
        ]
        self._set_made(train.tram, min(fitting, key=lambda each: abs(each - made), default=made))

    def _set_made(self, tram: str, made: int) -> None:
        journey, before = self._journeys[tram], self._made[tram]
        for passage in journey[before:made]:
            if passage.timetabled:
                del self._to_come[bisect_left(self._to_come, passage)]
        for passage in journey[made:before]:
            if passage.timetabled:
                insort(self._to_come, passage)
        self._made[tram] = made
