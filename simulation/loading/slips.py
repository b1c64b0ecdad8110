"""Warns of what is allowed in a network, but is more likely to be a slip of the pen."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import combinations, islice, product

from ...schemas.errors import InputError, Where
from ...schemas.scenario import MAIN, Network, Scenario

SHORTEST_SECTION = 15
"""Metres. A section of less was probably measured in miles or kilometres."""
_ALIKE = 0.7
_SLIP = 3
"""The most letters that are added to a name by mistake."""
_MOST_PAIRS = 2000
"""Of names compared in one search, to keep a huge network quick."""


def network_slips(scenario: Scenario) -> Iterator[InputError]:
    network = scenario.network
    ends = _Ends(network)
    worked = {each.route[0] for each in (*scenario.trams, *scenario.services)}
    aimed_at = {str(event.target).partition(".")[0] for event in scenario.events}
    worked.update(each.origin for each in network.sections if each.id in aimed_at)
    yield from ends.pieces(worked)
    yield from ends.twins()
    for index, section in enumerate(network.sections):
        if section.length < SHORTEST_SECTION:
            yield InputError(
                f"section {section.id} is only {section.length:g} m long",
                "If you meant miles or kilometres, write mi or km.",
                where=("network", "sections", index, "length"),
            )
    fed = {MAIN, *(each.feed for each in network.sections), *(x.feed for x in network.places)}
    for index, substation in enumerate(network.substations):
        if substation.id not in fed:
            yield InputError(
                f"substation {substation.id} feeds nothing",
                f"Give a section `feed: {substation.id}`, or remove it.",
                where=("network", "substations", index),
            )


class _Ends:
    """Owns the places at the ends of sections: where each is first named, and in which piece it is."""

    def __init__(self, network: Network) -> None:
        self._written: dict[str, Where] = {}
        self._uses: Counter[str] = Counter()
        self._next_to: dict[str, list[str]] = {}
        self._described = {place.id for place in network.places}
        for index, each in enumerate(network.sections):
            for key, name, far in (("from", each.origin, each.to), ("to", each.to, each.origin)):
                self._written.setdefault(name, ("network", "sections", index, key))
                self._uses[name] += 1
                self._next_to.setdefault(name, []).append(far)
        self._pieces = list(self._joined())

    def pieces(self, worked: set[str]) -> Iterator[InputError]:
        """One warning for each piece but the first. `worked` are places with trips or events.

        Pieces that are all worked are lines set side by side on purpose, unless a name says not.
        """
        all_worked = all(worked.intersection(piece) for piece in self._pieces)
        count = "two" if len(self._pieces) == 2 else len(self._pieces)
        earlier = list(self._pieces[0])
        for piece in self._pieces[1:]:
            one, other = earlier[0], piece[0]
            remedy = "Add the section between them, unless they are meant to be separate lines."
            pair = self._most_alike(earlier, piece)
            earlier += piece
            if all_worked and (not pair or abs(len(pair[0]) - len(pair[1])) > _SLIP):
                continue
            if pair:
                one, other = sorted(pair, key=self._trust, reverse=True)
                remedy = f"Did you mean '{one}' for '{other}'?"
            cause = f"the line is in {count} pieces: no track joins {one} to {other}"
            yield InputError(cause, remedy, where=self._written[other])

    def twins(self) -> Iterator[InputError]:
        """Two ends of one piece with nearly one name, as when a slip has cut a ring."""
        for piece in self._pieces:
            ends = [name for name in piece if self._uses[name] == 1 and len(name) > 3]
            for one, other in islice(combinations(ends, 2), _MOST_PAIRS):
                if _likeness(one, other) >= 0.85 and {one, other} - self._described:
                    yield InputError(
                        f"the line ends at both {one} and {other}, which are spelt nearly alike",
                        "If they are one place, spell it one way. If not, list both under `places`.",
                        where=self._written[other],
                    )

    def _joined(self) -> Iterator[list[str]]:
        seen: set[str] = set()
        for first in self._next_to:
            if first not in seen:
                seen.add(first)
                piece = [first]
                for name in piece:
                    piece += [far for far in self._next_to[name] if far not in seen]
                    seen.update(self._next_to[name])
                yield piece

    def _most_alike(self, earlier: list[str], piece: list[str]) -> tuple[str, str] | None:
        """A misspelt name is most often used once, and near the right one."""
        most = max(10, _MOST_PAIRS * 10 // len(self._pieces))
        recent = sorted(earlier[: -most - 1 : -1], key=self._uses.__getitem__)
        pairs = islice(product(sorted(piece, key=self._uses.__getitem__), recent), most)
        late, early = max(pairs, key=lambda pair: _likeness(*pair))
        return (early, late) if _likeness(early, late) >= _ALIKE else None

    def _trust(self, name: str) -> tuple[bool, int]:
        return name in self._described, self._uses[name]


def _likeness(one: str, other: str) -> float:
    """Names that differ in a number or a lone letter, as a1 and a2 do, are not alike at all."""
    tags = [
        re.findall(r"\d+|(?<![^\W_])[^\W_](?![^\W_])", name.casefold()) for name in (one, other)
    ]
    if tags[0] != tags[1] and all(tags):
        return 0
    return SequenceMatcher(None, one.casefold(), other.casefold()).ratio()
