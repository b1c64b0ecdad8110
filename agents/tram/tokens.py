"""The tokens that a driver carries, and the signalmen who wait for his train."""

from __future__ import annotations

from ...schemas.layout import Circuit
from .state import CarState
from .voice import Voice


class Tokens:
    """Owns what he has been handed, from the signalman who gives it to the one who takes it back."""

    def __init__(self, car: CarState, voice: Voice) -> None:
        self._car = car
        self._voice = voice
        self._given: str | None = None
        """A token that he has been handed for the section ahead."""
        self._wrong = False
        """He has the last section's token, and takes it for the next."""
        self._within: dict[str, str | None] = {}
        """Circuits whose signalmen wait to hear that he is out, each with the token that he has."""
        self._entered_at: dict[str, str] = {}
        self._kept: list[tuple[str, str]] = []

    def has_authority(self) -> bool:
        """Whether he believes that he has the token for the section ahead."""
        return bool(self._given or self._wrong)

    def receive(self, token: str) -> None:
        self._given = token

    def ask(self, signalman: str, *, again: bool) -> None:
        """Ask for the section. When he has to ask again, he first reads the token that he has."""
        if self._wrong and not again:
            return
        self._wrong = False
        while self._kept:
            post, token = self._kept.pop()
            self._voice.tell(post, "arrived", token)
        if not self._given:
            self._voice.tell(signalman, "waiting")

    def enter(self, circuit: Circuit) -> None:
        self._within[circuit.id], self._given, self._wrong = self._given, None, False
        self._entered_at[circuit.id] = self._car.way.places[0]

    def give_up(self) -> None:
        """Hand in the token, and be seen complete, on coming off a section."""
        if not self._within:
            return
        car, layout = self._car, self._car.layout
        for name, token in list(self._within.items()):
            circuit = layout.circuits[name]
            if car.singles.keys().isdisjoint(circuit.sections):
                del self._within[name]
                posts = (layout.signalmen[each] for each in circuit.signalmen)
                post = next((each.id for each in posts if each.place == car.way.places[0]), None)
                if post and token and "wrong_token" in car.faults:
                    self._wrong = True
                    self._kept.append((post, token))
                elif post:
                    back = self._entered_at[name] == car.way.places[0]
                    self._voice.tell(post, "returned" if back else "arrived", token)
