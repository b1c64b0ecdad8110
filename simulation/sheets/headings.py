"""Reads the headings of a timetable's rows or columns: its stations, and its other facts."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ...schemas.base import fold
from ...schemas.errors import InputError
from ...schemas.units import SPAN, SPEED
from ..plan.tracks import Tracks
from .cells import SIDES, Side
from .mileage import distance_unit

_KEYS = {
    "id": "trip, trip id, trip no, trip number, id, no, number, train, run, service",
    "label": "train no, train nos, train number, train id, train name, trains, headcode, "
    "service no, service number, run no, run number, nr",
    "car": "car, car no, car number, tram, tram no, tram number, vehicle",
    "duplicate_of": "duplicate of",
    "speed": "speed",
    "dwell": "dwell",
    "forms": "forms",
    "loop": "loop, loops, crossing loop, passing loop, crossing place, passing place",
    "note": "note, notes, remark, remarks, comment, comments, from, to, origin, destination, "
    "direction, platform, plat",
}
"""A `label` is an id that is mended if it is repeated, or unfit for a topic."""
_KEY_NAMED = {name: key for key, names in _KEYS.items() for name in names.split(", ")}
_FRACTIONS = (f"{digit}{fraction}" for fraction in "½¼¾" for digit in range(10))
WORDS = (*_KEY_NAMED, "station", "stations", "arr", "dep", "km", "miles", *_FRACTIONS)
"""What to expect in any timetable, which helps to settle its separator and its code page."""
_SIDE = re.compile(rf"^({'|'.join(SIDES)}) | ({'|'.join(SIDES)})$")
_QUANTITY = re.compile(r"(?:(?:max\.?|maximum|top) )?(speed|dwell)(?: time)?[ ,:/_]*(?:in )?(.*)")
_DIRECTION = re.compile(
    r"(?:read )?(?:up|down|(?:in|out|north|south|east|west) ?(?:bound|wards?)?|return)"
    r"(?: trains| trams| trips)?"
)


class Heading(NamedTuple):
    text: str
    place: str | None = None
    side: Side = ""
    key: str | None = None
    """What it gives, if it is no place."""
    unit: str = ""
    loose: bool = False
    """Whether its key is worded freely, so that its cells may not be what the key takes."""
    back: bool = False
    """Whether it is on the way back, where a table lists its stations out and then back."""


class Headings:
    """Reads headings as the places and stops of a network, by id or by name."""

    def __init__(self, tracks: Tracks) -> None:
        named = [(each.id, each.name) for each in tracks.places.values()]
        named += [(stop.id, stop.name or stop.id) for _, stop in tracks.stops.values()]
        self.names = [name for pair in named for name in pair]
        self.loops = list(tracks.places)
        self._ids = {fold(place): place for place, _ in named}
        self._exactly: dict[str, set[str]] = defaultdict(set)
        self._roughly: dict[str, set[str]] = defaultdict(set)
        for place, name in named:
            self._exactly[fold(name)].add(place)
            self._roughly[rough(place)].add(place)
            self._roughly[rough(name)].add(place)
        self._find = lru_cache(maxsize=4096)(self._search)

    def place(self, text: str) -> str | None:
        """A place that a cell names, with no complaint if it could be several."""
        return min(self._find(text)[0], default=None)

    def read(self, text: str) -> Heading:
        places, side = self._find(text)
        if len(places) > 1:
            cause = f"the heading '{text}' could be {' or '.join(sorted(places))}"
            raise InputError(cause, "Head it with one of those ids.")
        return Heading(text, min(places), side) if places else key_heading(text)

    def misspelt(self, heading: Heading, present: Collection[str | None]) -> str | None:
        """The place that a heading nearly names, of those that its table lacks."""
        lacking = {name: min(ids) for name, ids in self._roughly.items() if min(ids) not in present}
        name = _SIDE.sub("", rough(heading.text[:200]))
        near = get_close_matches(name, lacking, n=1, cutoff=0.7)
        return lacking[near[0]] if near else None

    def _search(self, text: str) -> tuple[set[str], Side]:
        if not text:
            return set(), ""
        if place := self._ids.get(fold(text)):
            return {place}, ""
        if places := self._exactly.get(fold(text)):
            return places, ""
        for name in (rough(text), rough(re.sub(r"(?<=.)\(\w{1,2}\)|[¹²³⁴-⁹]", "", text))):
            if name and name in self._roughly:
                return self._roughly[name], ""
            for word in _SIDE.finditer(name):
                if places := self._roughly.get(name[: word.start()] + name[word.end() :]):
                    return places, SIDES[word[0].strip()]
        return set(), ""


def key_heading(text: str) -> Heading:
    """A heading that is no place."""
    plain = unicodedata.normalize("NFKC", text[:200])
    name, _, unit = re.sub(r"[])]$", "", plain).replace("[", "(").partition("(")
    if key := _KEY_NAMED.get(rough(name)):
        return Heading(text, key=key, unit=unit, loose=key in ("speed", "dwell") and plain != text)
    if quantity := _QUANTITY.fullmatch(name.strip().casefold()):
        units = (SPEED if quantity[1] == "speed" else SPAN).units
        if not quantity[2] or quantity[2] in units:
            return Heading(text, key=quantity[1], unit=quantity[2] or unit, loose=True)
    return Heading(text, key="distance" if distance_unit(plain) is not None else None)


def misspelt_key(heading: Heading) -> str | None:
    """The key that a heading such as `Sped` was meant for."""
    known = ("speed", "dwell", "duplicate of", "trip", "tram", "car")
    return next(iter(get_close_matches(rough(heading.text)[:100], known, n=1, cutoff=0.8)), None)


def is_direction(text: str) -> bool:
    return bool(_DIRECTION.fullmatch(rough(text)))


def with_way_back(headings: Sequence[Heading]) -> list[Heading]:
    """Marks the second half of stations that are listed like A, B, C, C, B, A."""
    placed = [(each.place, index) for index, each in enumerate(headings) if each.place]
    runs = [(place, [at for _, at in run]) for place, run in groupby(placed, lambda each: each[0])]
    for (before, _), (_, turn), (after, _) in zip(runs, runs[1:], runs[2:], strict=False):
        if before == after and len(turn) % 2 == 0:
            middle = turn[len(turn) // 2]
            return [each._replace(back=at >= middle) for at, each in enumerate(headings)]
    return list(headings)


def rough(name: str) -> str:
    """A name without its case, accents and punctuation, or the zeros that a spreadsheet drops."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ł", "l").replace("ø", "o"))
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return re.sub(r"^0+(?=\d+$)", "", " ".join(re.findall(r"[^\W_]+", plain)))
