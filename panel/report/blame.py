"""Who a tram was waiting for, at each moment of its wait."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from .history import History, Passage
from .waits import Wait

HANDOVER = 60.0
"""Seconds for which an empty section may still be another tram's, before it enters or once it has
left. A signal that stays against a tram for longer is not put down to anyone."""
MOST_INSIDE = 50
"""How many of a section's latest passages are searched for one that is still going on."""

_AT_A_SIGNAL = ("waiting_red", "waiting_green", "waiting_authority")


class Share(NamedTuple):
    """A part of a wait, and the tram that it was for, if any."""

    start: float
    end: float
    blocker: str | None


class Blame:
    """Shares out waits among the trams that caused them."""

    def __init__(self, history: History) -> None:
        self._passages = {section: _held(history, section) for section in history.passages}
        self._beyond: dict[str, dict[str, None]] = defaultdict(dict)
        """By box, the sections in which a tram can hold its signal."""
        layout = history.layout
        for entry in layout.entries:
            # A tramway's circuit gives all its track to one tram. A railway's signal guards its own.
            going = tuple(section for section, _ in entry.going)
            sections = layout.circuits[entry.circuit].sections if entry.contactor else going
            for box in entry.boxes:
                self._beyond[box] |= dict.fromkeys(sections)

    def shares(self, wait: Wait) -> list[Share]:
        """The whole of a wait, in order."""
        status = wait.status
        if status.doing not in _AT_A_SIGNAL:
            return [
                Share(wait.start, wait.end, None if status.doing == "wrecked" else status.other)
            ]
        ahead = list(self._ahead(wait))
        changes = (t for each in ahead for t in (each.start, each.end) if wait.start < t < wait.end)
        shares = []
        for start, end in pairwise(sorted({wait.start, *changes, wait.end})):
            inside = (each for each in ahead if each.start <= start and end <= each.end)
            last_out = max(inside, key=lambda each: (each.end, each.start), default=None)
            shares.append(Share(start, end, last_out.what if last_out else None))
        for index, share in enumerate(shares):
            if share.blocker is None and share.end - share.start <= HANDOVER and len(shares) > 1:
                shares[index] = share._replace(blocker=shares[index - 1 if index else 1].blocker)
        runs = (list(run) for _, run in groupby(shares, key=lambda each: each.blocker))
        return [run[0]._replace(end=run[-1].end) for run in runs]

    def _ahead(self, wait: Wait) -> Iterator[Passage]:
        """Others' passages beyond the signal during a wait, but for those of trams that follow."""
        status = wait.status
        for section in self._beyond[status.box] if status.box else (status.section or "",):
            passages = self._passages.get(section, [])
            first, last = (
                bisect_left(passages, t, key=lambda each: each.start)
                for t in (wait.start, wait.end)
            )
            followers_from = None
            for passage in passages[max(0, first - MOST_INSIDE) : last]:
                if passage.end <= wait.start:
                    continue
                if passage.what == wait.tram:
                    followers_from = passage.origin
                elif passage.origin != followers_from:
                    yield passage


def _held(history: History, section: str) -> list[Passage]:
    """A section's passages. On a tramway each lasts from setting the signal to restoring it."""
    layout, passages = history.layout, history.passages[section]
    circuit = layout.sections[section].circuit
    setting = {each.contactor for each in layout.entries if each.circuit == circuit} - {None}
    if not setting:
        return passages
    own = {
        name
        for name, each in layout.contactors.items()
        if layout.boxes[each.box].circuit == circuit
    }
    found = []
    for passage in passages:
        start, end, contacts = passage.start, passage.end, history.contacts.get(passage.what, [])
        before, after = (bisect_left(contacts, (t, "")) for t in (start, end))
        if before and contacts[before - 1][1] in setting:
            start = contacts[before - 1][0]
        if (
            after < len(contacts)
            and contacts[after][1] in own
            and contacts[after][1] not in setting
        ):
            end = contacts[after][0]
        found.append(replace(passage, start=start, end=end))
    return sorted(found, key=lambda each: each.start)
