"""Warns of what a netlist allows, but is more likely to be a slip of the pen."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from ..schemas.errors import InputError, Where
from ..schemas.netlist import EARTH, TROLLEY, Contactor, Design, Lamp, System

_SUPPLY = (EARTH, TROLLEY)


def netlist_slips(system: System, written: Any) -> Iterator[InputError]:
    """Each warning's `where` leads into `written`, which is the netlist as its file has it."""
    told = set()
    for box in system.boxes:
        design = system.designs[box.design]
        for part, cause, remedy in (
            *_wiring(system, box.id, design),
            *_idle(system, box.id, design),
        ):
            if (key := (box.design, cause)) not in told:
                told.add(key)
                where = _where(written, box.design, part)
                yield InputError(f"in box {box.id}, {cause}", remedy, where=where)
    if any(entry.boxes for entry in system.entries):  # drivers look at its lamps
        yield from _unlit(system)


def _wiring(system: System, box: str, design: Design) -> Iterator[tuple[str, str, str]]:
    touching: dict[str, list[str]] = defaultdict(list)
    for part in design.parts:
        ends = getattr(part, "between", None) or ()
        for node in dict.fromkeys(ends):
            touching[node].append(part.id)
        if ends and ends[0] == ends[1]:
            cause = f"both ends of {part.id} are on node '{ends[0]}', so it carries no current"
            yield part.id, cause, "Correct one of them."
    cabled = {
        ends[side]
        for cable in system.cables
        for side, name in enumerate((cable.origin, cable.to))
        if name == box
        for ends in cable.wires.values()
    }
    lone = [
        node
        for node, parts in touching.items()
        if len(parts) == 1 and node not in cabled and node not in _SUPPLY
    ]
    unused = [node for node in _SUPPLY if node not in touching]
    for node, parts in touching.items():
        if node in lone:
            near = _nearest(node, lone, 0.5) or _nearest(node, [*touching, *_SUPPLY], 0.6)
            remedy = f"Did you mean '{near}'?" if near else "Join it to another part or a wire."
            cause = f"node '{node}' touches only {parts[0]}, which can carry no current"
            yield parts[0], cause, remedy
        elif node not in _SUPPLY and (near := _nearest(node, unused, 0.8)) and near not in node:
            cause = f"node '{node}' is an ordinary node, and nothing is joined to '{near}'"
            yield parts[0], cause, f"Did you mean '{near}'?"


def _idle(system: System, box: str, design: Design) -> Iterator[tuple[str, str, str]]:
    """Contactors that no box of this design has on the track."""
    alike = {each.id for each in system.boxes if system.designs[each.design] is design}
    sited = {each.part for each in system.tracks if each.box in alike}
    sited.update(
        x
        for each in system.contactors
        if each.box in alike
        for x in (each.part, each.reversing)
        if x
    )
    for part in design.parts:
        if isinstance(part, Contactor) and part.id not in sited and not part.worked_by:
            cause = f"contactor {part.id} is nowhere on the track, so nothing closes it"
            yield part.id, cause, "Give it a site under `contactors` or `tracks`, or remove it."


def _unlit(system: System) -> Iterator[InputError]:
    parts = (part for box in system.boxes for part in system.designs[box.design].parts)
    lamps = [part.shows or part.id for part in parts if isinstance(part, Lamp)]
    for key in ("stop", "proceed"):
        names = getattr(system, key)
        if lamps and names and not set(names) & set(lamps):
            near = _nearest(names[0], lamps, 0.6)
            remedy = f"Did you mean '{near}'?" if near else f"List the lamps under `{key}`."
            cause = f"no lamp shows '{names[0]}', which means {key}"
            yield InputError(cause, remedy, where=(key,))


def _nearest(name: str, others: list[str], cutoff: float) -> str | None:
    known = {each.casefold(): each for each in others if each != name}
    near = get_close_matches(name.casefold(), known, n=1, cutoff=cutoff)
    return known[near[0]] if near else None


def _where(written: Any, design: str, part: str) -> Where:
    """A part's place in its design differs from its place in the file, after `like` or `for`."""
    own = (written.get("designs") or {}).get(design)
    parts = own.get("parts") if isinstance(own, dict) else None
    for index, each in enumerate(parts if isinstance(parts, list) else ()):
        if isinstance(each, dict) and str(each.get("id")) == part:
            return "designs", design, "parts", index
    return "designs", design
