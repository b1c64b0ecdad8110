"""What a driver says to other people, and what they have told him."""

from __future__ import annotations

from typing import Literal

from ...broker.kernel.agent import Agent
from ...schemas.layout import Trip
from ...schemas.messages import Report, Train, Word


class Voice:
    """Owns his dealings with the tram that he duplicates, the traffic office and signalmen."""

    trip: Trip
    """The trip in whose name he speaks."""

    def __init__(self, bus: Agent, tram: str) -> None:
        self._bus = bus
        self._tram = tram
        self._heard: list[Word] = []
        self.advised = False
        """He has told the tram that he duplicates that he is following."""
        self.understood = False
        """Its motorman has answered."""
        self.reported: tuple[str, ...] = ()
        """Sections whose signal he has reported as failed, and that he is not yet through."""
        self.pilot_came = False

    def begin(self, trip: Trip) -> None:
        self.trip, self.advised, self.understood = trip, False, False

    def hear(self, word: Word) -> None:
        self._heard.append(word)

    def answer(self) -> str | None:
        """Deal with all that he has heard. Returns a token, if he has been handed one."""
        token = None
        while self._heard:
            word = self._heard.pop(0)
            if word.says == "duplicate":
                self._say(word.speaker, "understood")
            token = word.token or token
            self.understood = self.understood or word.says == "understood"
            self.pilot_came = self.pilot_came or word.says == "follow_pilot"
        return token

    def advise(self, tram: str) -> None:
        """Tell the tram ahead that this one is following."""
        self.advised = self.advised or tram == self.trip.leader
        self._say(tram, "duplicate")

    def report(self, sections: tuple[str, ...]) -> None:
        """Send word to the traffic office that a signal has failed."""
        self.reported, self.pilot_came = sections, False
        self._bus.publish(Report.topic, Report(tram=self._tram, sections=sections, state="failed"))

    def dismiss_pilot(self) -> None:
        if self.reported:
            report = Report(tram=self._tram, sections=self.reported, state="through")
            self._bus.publish(Report.topic, report)
            self.reported = ()

    def tell(
        self,
        post: str,
        state: Literal["waiting", "passed", "arrived", "returned"],
        token: str | None = None,
    ) -> None:
        """Let a signalman know what the train is doing."""
        train = Train(tram=self._tram, trip=self.trip.id, state=state, token=token)
        self._bus.publish(Train.topic_for(post), train)

    def _say(self, tram: str, says: Literal["duplicate", "understood"]) -> None:
        self._bus.publish(Word.topic_for(tram), Word(speaker=self._tram, says=says))
