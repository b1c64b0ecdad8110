"""Which vehicles are trams and which are trains, and what to call them in text for people."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping

from .base import LONGEST_NAME
from .layout import Layout, Tram, VehicleKind


def kind_of(
    traction: str, procedures: Collection[str], line_is_railway: Callable[[], bool]
) -> VehicleKind:
    """`procedures` are those of the rule books that the vehicle meets on all its trips."""
    if traction != "electric" or "signal" in procedures:
        return "train"
    return "train" if not procedures and line_is_railway() else "tram"


def with_kinds(
    layout: Layout, procedure_of: Callable[[str], str], line_is_railway: Callable[[], bool]
) -> Layout:
    """The layout with each vehicle's `kind`. `procedure_of` takes the name of a rule book."""
    by_section = {
        section: procedure_of(circuit.working)
        for circuit in layout.circuits.values()
        for section in circuit.sections
    }
    by_path = {
        name: {
            by_section[track.of]
            for track in (layout.tracks[step.track] for step in layout.paths[name].steps)
            if track.kind != "loop" and track.of in by_section
        }
        for name in {leg.path for trip in layout.trips.values() for leg in trip.legs}
    }
    trams = {}
    for name, tram in layout.trams.items():
        legs = (leg for trip in tram.trips for leg in layout.trips[trip].legs)
        met = {procedure for leg in legs for procedure in by_path[leg.path]}
        trams[name] = tram.model_copy(update={"kind": kind_of(tram.traction, met, line_is_railway)})
    return layout.model_copy(update={"trams": trams})


def listed(names: Iterable[str]) -> str:
    """`a`, `a and b`, `a, b and c`."""
    *rest, last = names
    return f"{', '.join(rest)} and {last}" if rest else last


class Vehicles:
    """Words for the vehicles of a layout. One that it does not know is called a tram."""

    def __init__(self, layout: Layout | None = None) -> None:
        self._trams: Mapping[str, Tram] = layout.trams if layout else {}

    def kind(self, name: str) -> VehicleKind:
        return self._trams[name].kind if name in self._trams else "tram"

    def one(self, name: str) -> str:
        """`tram 3`, `train goods`."""
        return f"{self.kind(name)} {name}"

    def several(self, names: Collection[str]) -> str:
        """`tram 3`, `trams 3 and 5`, `trams 3 and 5 and train goods`."""
        groups: dict[str, list[str]] = {}
        for name in names:
            groups.setdefault(self.kind(name), []).append(name)
        return " and ".join(
            f"{kind}{'s' * (len(group) > 1)} {listed(group)}" for kind, group in groups.items()
        )

    def renamed(self, logged: str) -> str:
        """Text from an incident. In the logs of release 0.1.0 it calls every vehicle a tram."""

        def word(found: re.Match[str]) -> str:
            rest = logged[found.end() + 1 :][: LONGEST_NAME + 1]
            names = [rest[: end.start()] for end in re.finditer(r"[ ,:;]|$", rest)]
            return self.kind(next((name for name in reversed(names) if name in self._trams), ""))

        return re.sub(r"\btram(?= )", word, logged)

    def kinds(self) -> list[VehicleKind]:
        """The kinds that there are, trams first."""
        found = {tram.kind for tram in self._trams.values()}
        return sorted(found, reverse=True) or ["tram"]

    def any_one(self) -> str:
        """`tram`, `train` or `tram or train`."""
        return " or ".join(self.kinds())

    def all(self) -> str:
        """`trams`, `trains` or `trams and trains`."""
        return " and ".join(f"{kind}s" for kind in self.kinds())
