"""Reads the heading and the cells of a timetable's distances."""

from __future__ import annotations

import re
import unicodedata

from ...schemas.errors import InputError
from ...schemas.units import DAY, LENGTH, parse_time_of_day

MILES_AND_CHAINS = "mi ch"
CHAINS_IN_A_MILE = 80
_UNITS = {
    MILES_AND_CHAINS: r"(?:miles?|mls?|mi|m) (?:and )?(?:chains?|chs?|c)|mch",
    "km": r"kms?|kilomet(?:re|er)s?",
    "mi": r"miles?|mls?|mi|mileage|milepost|mp",
    "ch": r"chains?|chs?|c",
    "m": r"m|met(?:re|er)s",
    "yd": r"yds?|yards",
    "": r"distances?|dist",
}


def distance_unit(heading: str) -> str | None:
    """The unit of a heading such as `Miles from Ashby`: empty if it has none, None if it is other."""
    text = unicodedata.normalize("NFKC", heading[:100]).casefold()
    text = re.sub(r"\bfrom [^()\[\]]*", "", text)
    words = " ".join(re.findall(r"[^\W_]+", text))
    words = re.sub(r"^(?:distances?|dist|mileage|chainage) (?:in )?", "", words)
    return next((unit for unit, form in _UNITS.items() if re.fullmatch(form, words)), None)


def metres(cell: str, unit: str) -> float:
    """A distance in the unit of its heading, unless it has its own."""
    if re.fullmatch(r"\d\d:\d\d:\d\d", cell):  # a long fraction in a workbook passes for a time
        cell = f"{parse_time_of_day(cell) / DAY:.4f}"
    between = r" ?m(?:i|iles?)?\.? ?" + r"|[-.,: ]" * (unit == MILES_AND_CHAINS)
    both = re.fullmatch(rf"(\d+)(?:{between})(\d\d?[¼½¾]?) ?(c|chs?|chains)?\.?", cell.lower())
    if both and (both[3] or unit in (MILES_AND_CHAINS, "mi")):
        if re.fullmatch(r"\d+[.,][1-7]", cell):
            cause = f"'{cell}' is ambiguous: it could be {both[2]} chains or {both[2]}0"
            raise InputError(cause, f"Write it like {both[1]}m {both[2]}0ch.")
        if int(both[2].rstrip("¼½¾")) >= CHAINS_IN_A_MILE:
            cause = f"'{cell}' is not miles and chains, since a mile has {CHAINS_IN_A_MILE}"
            raise InputError(cause, "For decimal miles, head the distances `Miles`.")
        cell = f"{both[1]} mi {both[2]} ch"
    elif not re.search(r"[a-z]\.?$", cell.lower()):
        if not unit and cell.strip("0.,"):
            cause = f"the distance {cell} has no unit"
            raise InputError(cause, "Head the distances `km`, `Miles`, `M Ch` or `Metres`.")
        cell = f"{cell} {(unit or 'm').split()[0]}"
    try:
        return LENGTH.parse(cell)
    except ValueError as error:
        cause, _, remedy = str(error).rpartition(". ")
        raise InputError(cause, f"{remedy}.") from None
