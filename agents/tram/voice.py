"""What a driver says to other people, and what they have told him."""

from __future__ import annotations

from typing import Literal

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.layout import Trip
from ...schemas.messages import Report, Train, Word
from .requests import Requests

PATIENCE_MS = 180_000
"""How long he stands at a signal before he asks the office whether it has failed."""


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
        """Sections whose signal he has reported, and that he is not yet through."""
        self.pilot_word: str | None = None
        """`follow_pilot` or `pass_signal`, once he has been told either."""
        self.may_set_back = False
        """He has been given leave to, since his last report."""
        self.requests = Requests(bus, tram)
        self._standing_since: int | None = None

    def begin(self, trip: Trip) -> None:
        self.trip, self.advised, self.understood = trip, False, False

    def hear(self, word: Word) -> None:
        self._heard.append(word)

    def answer(self) -> Word | None:
        """Deal with all that he has heard. Returns the word that came with a token, if any did."""
        token = None
        while self._heard:
            word = self._heard.pop(0)
            if word.says == "duplicate":
                self._say(word.speaker, "understood")
            token = word if word.token else token
            self.understood = self.understood or word.says == "understood"
            if word.says in ("follow_pilot", "pass_signal") and self.reported:
                self.pilot_word = word.says
            self.may_set_back = self.may_set_back or word.says == "set_back"
        return token

    def advise(self, tram: str) -> None:
        """Tell the tram ahead that this one is following."""
        self.advised = self.advised or tram == self.trip.leader
        self._say(tram, "duplicate")

    def report(
        self, sections: tuple[str, ...], state: Literal["failed", "standing", "overrun", "unsure"]
    ) -> None:
        """Send word to the traffic office that a signal has failed, or may have, or been passed."""
        self.reported, self.pilot_word, self.may_set_back = sections, None, False
        self._bus.publish(Report.topic, Report(tram=self._tram, sections=sections, state=state))

    def keep_waiting(self, sections: tuple[str, ...]) -> int:
        """He is standing at a signal, and reports it in time. Returns when to call this again."""
        now = self._bus.now
        if self._standing_since is None:
            self._standing_since = now
        if self.reported != sections and now >= self._standing_since + PATIENCE_MS:
            self.report(sections, "standing")
        return NEVER if self.reported == sections else self._standing_since + PATIENCE_MS

    def stop_waiting(self) -> None:
        """He is no longer standing for a signal. If he reported it and needed no help, he says so."""
        since, self._standing_since = self._standing_since, None
        if since is not None and self.pilot_word is None:
            self.dismiss_pilot()

    def is_piloted(self, section: str) -> bool:
        """Whether he has a pilot or a written order for a section."""
        return self.pilot_word is not None and section in self.reported

    def dismiss_pilot(self) -> None:
        if self.reported:
            report = Report(tram=self._tram, sections=self.reported, state="through")
            self._bus.publish(Report.topic, report)
            self.reported, self.pilot_word = (), None

    def tell(
        self,
        post: str,
        state: Literal["waiting", "passed", "arrived", "returned", "withdrawn"],
        token: str | None = None,
    ) -> None:
        """Let a signalman know what the train is doing."""
        train = Train(tram=self._tram, trip=self.trip.id, state=state, token=token)
        self._bus.publish(Train.topic_for(post), train)

    def _say(self, tram: str, says: Literal["duplicate", "understood"]) -> None:
        self._bus.publish(Word.topic_for(tram), Word(speaker=self._tram, says=says))
