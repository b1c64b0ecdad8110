"""What the lamps of a signal mean to a driver."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

Lamps = tuple[str, ...]

STEADY_MS = 1000
"""A light that has not changed for this long is steady."""
FLICKER_MS = 100
"""One that lasts less than this is not taken for an aspect."""


class Lights(NamedTuple):
    """The lamps that are alight in a box, and what they say."""

    lamps: Lamps
    red: bool
    """A stop lamp is alight."""
    green: bool
    """A proceed lamp is alight, and no stop lamp."""


DARK = Lights((), red=False, green=False)


@lru_cache(maxsize=1024)
def read(lamps: Lamps, stop: Lamps, proceed: Lamps) -> Lights:
    """`stop` and `proceed` are the lamps that have those meanings in the system."""
    red = not set(lamps).isdisjoint(stop)
    return Lights(lamps, red, green=not red and not set(lamps).isdisjoint(proceed))
