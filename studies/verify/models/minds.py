"""The states of one signalman in the search, each made once and remembering what follows it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ....rules import signalman as rules
from ....schemas.methods import Method

HABITS = rules.Habits(
    counts_repeats=False,
    hears_bell_while_busy=False,
    keeps_withdrawn_job=False,
    answers_whatever_the_train=False,
)


class Mind:
    """One signalman's interpreter, and every state that he has been found in."""

    def __init__(self, method: Method) -> None:
        self.rules = rules.Interpreter(method, HABITS)
        self._men: dict[Hashable, Man] = {}

    def man(self, state: rules.State, strokes: int = 0, rung: tuple[int, ...] = ()) -> Man:
        if (man := self._men.get(key := (state, strokes, rung))) is None:
            man = self._men[key] = Man(self, *key)
        return man


class Man:
    """A signalman in one state: the interpreter's, and how far he has got with a beat."""

    __slots__ = ("action", "busy", "known", "mind", "on_the_line", "rung", "state", "strokes")

    def __init__(self, mind: Mind, state: rules.State, strokes: int, rung: tuple[int, ...]) -> None:
        self.mind, self.state = mind, state
        self.strokes = strokes
        """Of the beat in hand: 1 once the code is rung, 2 while the last is held, 3 when let go."""
        self.rung = rung
        """The men whose bells have followed it."""
        self.busy = state.place is not None
        self.action = mind.rules.action(state) if self.busy else None
        self.on_the_line = bool(strokes) or isinstance(self.action, rules.Listen)
        """Whether he is beating a code or awaiting one, so that no other man starts to."""
        self.known: dict[Hashable, Any] = {}
        """What has been worked out about him, by the question."""

    def minding(self, state: rules.State) -> Man:
        """The same, with a new state of the interpreter."""
        return self if state is self.state else self.mind.man(state, self.strokes, self.rung)

    def told(self, on: str, token: str | None) -> Man:
        """News of a train. Trains have no names here: he knows only an incoming and an outgoing."""
        if (man := self.known.get(key := ("told", on, token))) is None:
            news = rules.News(on, "incoming" if on == "arrived" else "outgoing", token=token)
            man = self.known[key] = self.minding(self.mind.rules.tell(self.state, news))
        return man

    def hearing(self, what: str, *, rung: bool) -> Man:
        if (man := self.known.get(key := ("hearing", what, rung))) is None:
            hear = self.mind.rules.hear_code if rung else self.mind.rules.hear_word
            man = self.known[key] = self.minding(hear(self.state, what))
        return man
