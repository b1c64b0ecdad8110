"""The assumed values of a netlist, and the systems that result from changing one of them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...circuits.library import build_system
from ...files.load import Document
from ...schemas.errors import InputError
from ...schemas.units import CURRENT, LENGTH, LINE_RESISTANCE, RESISTANCE, SPAN, SPEED, VOLTAGE
from .section import SectionUnderTest

_MEASURES = (SPAN, RESISTANCE, CURRENT, VOLTAGE, LENGTH, SPEED, LINE_RESISTANCE)
_QUANTITIES = ("ohms", "volts", "lit_from", "picks_at", "drops_at", "blows_at")
_TIMES = ("picks_in", "drops_in", "blows_in")
_COUNTS_AND_SHARES = {"holds", "most", "share", "start", "end"}

_Path = tuple[Any, ...]


class Variant(NamedTuple):
    """One value made higher or lower."""

    value: str
    """One of the netlist's `values`, or one part's own, as `design.part.key`."""
    was: str
    now: str
    part: tuple[str, str, str] | None = None
    source: str | None = None
    """The entry of `values` that the part takes it from."""

    def applied(self, bench: SectionUnderTest) -> SectionUnderTest:
        """Raises `InputError` if the netlist cannot have this value."""
        if self.part is None:
            return bench.changed({self.value: self.now})
        design, part, key = self.part
        designs = {
            name: each.model_dump(mode="json", exclude_defaults=True)
            for name, each in bench.system.designs.items()
        }
        next(each for each in designs[design]["parts"] if each["id"] == part)[key] = self.now
        return bench.changed(designs=designs)


def variants(bench: SectionUnderTest, margin: float) -> tuple[list[Variant], dict[str, str]]:
    """Each assumed value, lower and higher by this share. Also the reason for each that is left.

    A value that several parts share is changed for all together, and then for each alone, as two
    that are equal only because they have one name may hide a race.
    """
    system, found, left = bench.system, list[Variant](), dict[str, str]()
    sources: dict[_Path, str] = {}
    users: dict[str, int] = {}
    for name, was in system.values.items():
        paths = _uses(bench, name, _scaled(was, 1 + margin))
        sources |= dict.fromkeys(paths or (), name)
        users[name] = len(paths or ())
        if name in system.documented:
            left[name] = "documented"
        elif not paths or not _COUNTS_AND_SHARES.isdisjoint(path[-1] for path in paths):
            left[name] = "unused" if paths == [] else "a count or a share"
        else:
            found += [Variant(name, was, _scaled(was, 1 + way * margin)) for way in (-1, 1)]
    for design in dict.fromkeys(box.design for box in system.boxes):
        for number, part in enumerate(system.designs[design].parts):
            given = part.model_dump(mode="json", exclude_unset=True)
            for key in (key for key in (*_QUANTITIES, *_TIMES) if key in given):
                source = sources.get(("designs", design, "parts", number, key))
                if source is None or (source not in left and users[source] > 1):
                    was, where = _plainly(given[key]), (design, part.id, key)
                    found += [
                        Variant(".".join(where), was, _scaled(was, 1 + way * margin), where, source)
                        for way in (-1, 1)
                    ]
    return found, left


def _uses(bench: SectionUnderTest, name: str, value: str) -> list[_Path] | None:
    """Where a new value changes the system. None if it cannot be had, as half a pair cannot."""
    try:
        changed = build_system(Document(name, bench.netlist), {**bench.values, name: value})
    except InputError:
        return None
    one, other = (
        each.model_dump(exclude={"values", "defaults"}) for each in (bench.system, changed)
    )
    return list(_differences(one, other, ()))


def _differences(one: Any, other: Any, path: _Path) -> Iterator[_Path]:
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        one, other = dict(enumerate(one)), dict(enumerate(other))
    if isinstance(one, dict) and isinstance(other, dict):
        for key in one.keys() | other.keys():
            yield from _differences(one.get(key), other.get(key), (*path, key))
    elif one != other:
        yield path


def _scaled(text: str, factor: float) -> str:
    """A quantity times a factor, in its own unit if it has just one. Other text stays as it is."""
    if single := re.fullmatch(r"(-?\d+(?:\.\d+)?)( ?[^\d.,]*)", text.strip()):
        return f"{float(single[1]) * factor:.6g}{single[2]}"
    for measure in _MEASURES:
        try:
            return measure.write(float(f"{measure.parse(text) * factor:.6g}"))
        except ValueError:
            continue
    return text


def _plainly(written: str) -> str:
    """A short time in milliseconds, as netlists give it."""
    number, unit = written.split()
    return f"{float(number) * 1000:g} ms" if unit == "s" and float(number) < 1 else written
