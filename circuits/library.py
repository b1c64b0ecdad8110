"""Finds netlists, bundled or a user's, and makes each into a whole and checked `System`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ..files.load import Document, read, validate
from ..schemas.errors import InputError, unknown
from ..schemas.netlist import CableRun, Design, System
from .checks import check_system
from .expand import expand, with_defaults

_FOLDER = Path(__file__).parent / "systems"


def bundled_systems() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


@cache
def bundled_netlist(name: str) -> Document:
    if name not in bundled_systems():
        raise unknown("signalling system", name, [*bundled_systems(), "none"])
    return read(_FOLDER / f"{name}.yaml")


def build_system(netlist: Document, values: Mapping[str, str] | None = None) -> System:
    """Fill in a netlist's values, replaced by `values` where it has them, and what it includes."""
    with netlist.located():
        if not isinstance(netlist.data, dict):
            raise InputError("a netlist should hold keys and values", "Start from a bundled one.")
        own = netlist.data.get("values") or {}
        if not isinstance(own, dict):
            raise InputError("values should hold keys and values", where=("values",))
        wanted = {**own, **(values or {})}
        base = None
        if (include := netlist.data.get("include")) is not None:
            if include not in bundled_systems():
                raise unknown("bundled system", str(include), bundled_systems(), ("include",))
            base = build_system(bundled_netlist(include), wanted)
        filled = {**(base.values if base else {}), **{name: wanted[name] for name in own}}
        data = expand({**netlist.data, "values": filled}, filled)
        system = validate(System, with_defaults(data, data.get("defaults", base and base.defaults)))
        if base:
            changes = {name: getattr(system, name) for name in system.model_fields_set}
            changes |= {"methods": base.methods | system.methods, "on_double": system.on_double}
            system = base.model_copy(update=changes)
            if "cables" not in changes:
                system = system.model_copy(update={"cables": _between_boxes(system)})
        designs = dict(base.designs) if base else {}
        for name in system.designs if "designs" in data else ():
            designs[name] = _derive(name, system.designs[name], designs)
        system = system.model_copy(update={"designs": designs})
        check_system(system)
        return system


def _between_boxes(system: System) -> tuple[CableRun, ...]:
    """An included system's cables, less any to a box that has been left out."""
    boxes = {box.id for box in system.boxes}
    return tuple(cable for cable in system.cables if {cable.origin, cable.to} <= boxes)


def _derive(name: str, design: Design, earlier: Mapping[str, Design]) -> Design:
    if design.like is None:
        return design
    if design.like not in earlier:
        raise unknown("design before this one called", design.like, earlier, ("designs", name))
    model = earlier[design.like]
    parts = {part.id: part for part in model.parts}
    for gone in design.without:
        if parts.pop(gone, None) is None:
            raise unknown("part", gone, parts, ("designs", name, "without"))
    parts |= {part.id: part for part in design.parts}
    paths = {
        path: tuple(part for part in members if part in parts)
        for path, members in model.paths.items()
    }
    return Design(parts=tuple(parts.values()), paths=paths | design.paths)
