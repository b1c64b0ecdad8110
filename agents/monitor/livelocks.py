"""Finds a tram that keeps moving without getting anywhere."""

from __future__ import annotations

from dataclasses import dataclass

from ...schemas.layout import Layout
from ...schemas.messages import Doing

TRIES = 4
SPAN_MS = 600_000
FURTHER = 5.0
"""Metres by which a try must beat the best before it, to count as progress."""

SETTING_BACK: tuple[Doing, ...] = ("setting_back", "backing_out", "no_light")


@dataclass
class _Tries:
    path: str
    furthest: float
    section: str | None
    since: int
    count: int = 0


class Livelocks:
    """Owns, for each tram that has had to set back, how often it has failed to get further."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._tries: dict[str, _Tries] = {}

    def set_back(self, tram: str, path: str, x: float, now: int) -> str | None:
        """A tram turns back at `x`. Returns the section, if it has now done so too often."""
        path = self._layout.paths[path].variant_of or path
        tries = self._tries.get(tram)
        if tries is None or tries.path != path or x > tries.furthest + FURTHER:
            tries = self._tries[tram] = _Tries(path, x, self._section_at(path, x), now)
        tries.count += 1
        return tries.section if tries.count >= TRIES and now - tries.since >= SPAN_MS else None

    def got_through(self, section: str) -> None:
        """A tram has come out of a section going forwards, so the traffic there is moving."""
        for tram in [tram for tram, tries in self._tries.items() if tries.section == section]:
            del self._tries[tram]

    def _section_at(self, path: str, x: float) -> str | None:
        """The single track that a tram is on, or is next to enter."""
        layout = self._layout
        ahead = (each for each in layout.paths[path].steps if each.start + each.length > x)
        return next((each.track for each in ahead if each.track in layout.sections), None)
