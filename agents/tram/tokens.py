"""The tokens that a driver carries, and the signalmen who wait for his train."""

from __future__ import annotations

from typing import NamedTuple

from ...schemas.layout import Circuit, Signalman
from ...schemas.messages import Word
from .state import CarState
from .voice import Voice


class _Passage(NamedTuple):
    origin: str
    token: str | None


class Tokens:
    """Owns what he has been handed, from the signalman who gives it to the one who takes it back."""

    def __init__(self, car: CarState, voice: Voice) -> None:
        self._car = car
        self._voice = voice
        self._asked: str | None = None
        """The signalman who knows that he is waiting."""
        self._given: str | None = None
        """A token that he has been handed for the section ahead."""
        self._wrong = False
        """He has the last section's token, and takes it for the next."""
        self._within: dict[str, _Passage] = {}
        """Circuits whose signalmen wait to hear that he is out."""
        self._kept: list[tuple[str, str]] = []
        self.at_siding = False
        """He is waiting for the guard to hand back the staff, or give the right away."""

    def has_authority(self) -> bool:
        """Whether he believes that he has the token for the section ahead."""
        return bool(self._given or self._wrong)

    def receive(self, word: Word) -> None:
        if self._car.layout.signalmen[word.speaker].siding:
            self.at_siding = False
        else:
            self._given = word.token

    def ask_for_siding(self, guard: Signalman) -> None:
        """Give the guard whatever he carries for this section, to unlock the points with."""
        passage = self._within.get(guard.circuit)
        self.at_siding = True
        self._voice.tell(guard.id, "waiting", passage.token if passage else None)

    def leave_siding(self, guard: Signalman) -> None:
        self._voice.tell(guard.id, "withdrawn" if self.at_siding else "passed")
        self.at_siding = False

    def ask(self, signalman: str, *, again: bool) -> None:
        """Ask for the section. When he has to ask again, he first reads the token that he has."""
        if self._wrong and not again:
            return
        self._wrong = False
        while self._kept:
            post, token = self._kept.pop()
            self._voice.tell(post, "arrived", token)
        if not self._given:
            self._asked = signalman
            self._voice.tell(signalman, "waiting")

    def withdraw(self) -> None:
        """Tell the signalman that he is no longer waiting."""
        if self._asked:
            self._voice.tell(self._asked, "withdrawn")
            self._asked = None

    def surrender(self) -> None:
        """A pilotman is working the section ahead, and no token for it is of any use."""
        self.withdraw()
        self._given, self._wrong = None, False

    def leave_line(self) -> None:
        self.surrender()
        self._within.clear()

    def pass_signal(self, signalman: str) -> None:
        self._asked = None
        self._voice.tell(signalman, "passed")

    def enter(self, circuit: Circuit, origin: str) -> None:
        self._within[circuit.id] = _Passage(origin, self._given)
        self._given, self._wrong = None, False

    def give_up(self) -> None:
        """Hand in the token, and be seen complete, on coming off a section."""
        if not self._within:
            return
        car, layout = self._car, self._car.layout
        for name, (origin, token) in list(self._within.items()):
            circuit = layout.circuits[name]
            place = next(
                (car.exits[each] for each in reversed([*car.exits]) if each in circuit.sections),
                None,
            )
            if place is None or not car.singles.keys().isdisjoint(circuit.sections):
                continue
            del self._within[name]
            posts = (layout.signalmen[each] for each in circuit.signalmen)
            post = next((each.id for each in posts if each.place == place), None)
            if post and token and "wrong_token" in car.faults:
                self._wrong = True
                self._kept.append((post, token))
            elif post:
                self._voice.tell(post, "returned" if place == origin else "arrived", token)
