"""Spaces out the answers to a request that is repeated while the first answer is on its way."""

from __future__ import annotations

from collections.abc import Hashable
from time import monotonic

FIRST_S = 0.5
LONGEST_S = 4.0


class Backoff:
    """A new request is answered at once. Each repeat waits twice as long as the one before."""

    def __init__(self) -> None:
        self._request: Hashable = None
        self._wait = self._due = 0.0

    def allows(self, request: Hashable) -> bool:
        now = monotonic()
        if request != self._request:
            self._request, self._wait = request, FIRST_S
        elif now < self._due:
            return False
        else:
            self._wait = min(2 * self._wait, LONGEST_S)
        self._due = now + self._wait
        return True
