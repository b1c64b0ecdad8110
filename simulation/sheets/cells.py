"""Reads one cell of a timetable: its times, and the marks that are printed with them."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import Literal, NamedTuple

from ...schemas.units import LONGEST_QUANTITY, parse_time_of_day

Side = Literal["", "arrive", "depart", "pass"]
HALF_DAY = 12 * 3600

_SIDE_WORDS: dict[Side, str] = {
    "arrive": "arr arrive arrives arrival ar a an ank",
    "depart": "dep depart departs departure dp d lv lve leave leaves ab abf",
    "pass": "pass",
}
SIDES = {word: side for side, words in _SIDE_WORDS.items() for word in words.split()}
_HALVES = dict.fromkeys(("am", "morn", "mrn"), 0) | dict.fromkeys(("pm", "aft", "aftn"), HALF_DAY)
_NO_CALL = re.compile(
    r"[-\u2010-\u2015−_.·•…⋯⋮|¦‖│┃\uff5c\u2223≀~<>:/↓↑→←▼▲ ]*|pass", re.IGNORECASE
)
_ON_REQUEST = re.compile(r"\(?(?:[x×✕*]|req\.?|request(?: stop)?|on request)\)?", re.IGNORECASE)
_FRACTIONS = {"¼": 15, "½": 30, "¾": 45}
_LETTERS = r"[^\W\d_]"
_CLOCK = re.compile(
    r"(?<!\d)(?:"
    rf"(?P<hour>\d\d?)(?P<inside>[:.,·] ?|[-/ ]|[:. ]?(?:{_LETTERS}{{1,2}}|[*+†‡§¶×]) ?)"
    r"(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d))?"
    r"|(?P<early_hour>\d\d?)[.a-z]? (?P<digit>\d)"  # old timetables print 10:05 as 10 5
    r"|(?P<packed>[0-2]?\d[0-5]\d)"
    r")(?!\d) ?(?P<fraction>[¼½¾])? ?(?:(?P<half>[ap])\.? ?m\b\.?)?",
    re.IGNORECASE,
)
_NUMBERED_NOTE = re.compile(r"[¹²³⁴-⁹⁰]+|\(\d\d?\)|\[\d\d?\]")
_MARK = re.compile(rf"{_LETTERS}+|[^\s.,;()\[\]/–—-]")
_LONGEST_MARK = 3


class Time(NamedTuple):
    seconds: float
    side: Side = ""
    has_half: bool = False
    """Whether am or pm is written with it."""


class Cell(NamedTuple):
    times: tuple[Time, ...] = ()
    marks: tuple[str, ...] = ()
    """Footnotes, and the letters a, d and p, whose meaning depends on the rest of the sheet."""
    calls: bool = False
    """Whether it stands for a call that has no time."""


@lru_cache(maxsize=4096)
def read_cell(text: str) -> Cell | None:
    """What a cell beside a station says, or None if that is not clear."""
    if _NO_CALL.fullmatch(text):
        return Cell()
    if _ON_REQUEST.fullmatch(text):
        return Cell(calls=True)
    if len(text) > LONGEST_QUANTITY or text.startswith(("=", "#")):
        return None
    with suppress(ValueError):
        seconds = parse_time_of_day(text)
        return Cell((Time(seconds, has_half=bool(re.search("[mn]", text.lower()))),))
    if re.fullmatch(rf"{_LETTERS}{{1,2}}|[†‡§¶]", text):
        return Cell(marks=(text,), calls=True)
    return _printed(text)


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds only the dashes or dots that fill an empty one."""
    return bool(_NO_CALL.fullmatch(text))


def is_time(text: str) -> bool:
    """Whether a cell is a time that could hardly be anything else, as 1205 or 2A05 could."""
    return bool(re.search(r"\d[:.,h]\d\d|\d ?[ap]\.?m", text, re.IGNORECASE)) and holds_time(text)


def holds_time(text: str) -> bool:
    return any(map(str.isdigit, text)) and bool((cell := read_cell(text)) and cell.times)


def side_of(text: str) -> Side:
    """What a cell such as `arr.` says."""
    return SIDES.get(text.strip(" .:()").casefold(), "")


def half_of(text: str) -> int | None:
    """The time at which the half of the day begins that a cell such as `p.m.` names."""
    return _HALVES.get(re.sub("[. ]", "", text[:20]).casefold())


def _printed(text: str) -> Cell | None:
    """One or two times, with any fraction of a minute and any marks before, inside or after."""
    marks: list[str] = _NUMBERED_NOTE.findall(text)
    text = _NUMBERED_NOTE.sub(" ", text).replace(" 1/2", "½").strip()
    text = "".join(c if c in _FRACTIONS else unicodedata.normalize("NFKC", c) for c in text)
    text = re.sub(r"^(\d\d?[:.])(\d\d)[-–/](\d\d)$", _with_both_hours, text)
    clocks = list(_CLOCK.finditer(text))
    around = _CLOCK.sub(" ", text)
    if not 1 <= len(clocks) <= 2 or re.search(r"\d", around):
        return None
    side: Side = ""
    inside = [clock["inside"] or "" for clock in clocks]
    if inside in (["/"], ["P"]):
        side, inside = "pass", []
    elif re.fullmatch(r"\([^()]*\d[^()]*\)|\[.*\d.*\]", text):
        marks.append("( )")
    inside += [clock[0] for clock in clocks if clock["digit"]]
    within = re.sub(r"[\d:·h¼½¾]", "", " ".join(inside))
    for word in _MARK.findall(f"{around} {within}"):
        if side_of(word) and (len(word) > 1 or f"({word})" in around):
            side = side_of(word)
        elif len(word) > _LONGEST_MARK:
            return None
        elif word not in ("x", "×"):
            marks.append(word)
    sides: tuple[Side, ...] = (side,)
    if len(clocks) == 2:
        sides = ("", "") if side else ("arrive", "depart")
    try:
        return Cell(tuple(map(_time, clocks, sides)), tuple(marks))
    except ValueError:
        return None


def _with_both_hours(short: re.Match[str]) -> str:
    """`10:05-06` in full. `10:59-01` ends in the next hour."""
    hour, arrive, depart = short.groups()
    return f"{hour}{arrive}-{int(hour[:-1]) + (depart < arrive)}:{depart}"


def _time(clock: re.Match[str], side: Side) -> Time:
    packed = clock["packed"] or ""
    hour = int(clock["hour"] or clock["early_hour"] or packed[:-2])
    minute = int(clock["minute"] or clock["digit"] or packed[-2:])
    if hour >= 48:
        raise ValueError(hour)
    half = f" {clock['half']}m" if clock["half"] else ""
    seconds = parse_time_of_day(f"{hour}:{minute:02}:{clock['second'] or '00'}{half}")
    return Time(seconds + _FRACTIONS.get(clock["fraction"], 0), side, bool(half))
