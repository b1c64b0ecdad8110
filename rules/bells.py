"""Bell codes as rhythms: beating one, and making one out."""

from __future__ import annotations

PRESS_MS = 120
BETWEEN_BEATS_MS = 180
BETWEEN_GROUPS_MS = 680
NEW_GROUP_MS = 550
"""A stroke this long after the last begins a new group."""
SILENCE_MS = 1200
"""A code is over this long after its last stroke."""


def beats(code: str) -> list[int]:
    """The rest after each beat of a code such as `3-1`."""
    rests = [
        BETWEEN_BEATS_MS if beat else BETWEEN_GROUPS_MS
        for group in code.split("-")
        for beat in reversed(range(int(group)))
    ]
    return [*rests[:-1], BETWEEN_BEATS_MS]


class Ear:
    """Makes out a code from the times of a bell's strokes, in milliseconds."""

    def __init__(self) -> None:
        self._groups: list[int] = []
        self.ends: int | None = None
        """When the code now being heard will be over, unless another stroke comes. None in silence."""

    def stroke(self, now: int) -> None:
        if self.ends is None or now - (self.ends - SILENCE_MS) >= NEW_GROUP_MS:
            self._groups.append(0)
        self._groups[-1] += 1
        self.ends = now + SILENCE_MS

    def code(self) -> str:
        """What was heard. The ear is then ready for the next."""
        groups, self._groups, self.ends = self._groups, [], None
        return "-".join(map(str, groups))
