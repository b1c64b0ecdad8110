"""Whether a system has any locking for `--hands any` to try."""

from __future__ import annotations

from collections import defaultdict

from ...schemas.layout import Layout
from ...schemas.netlist import EARTH, TROLLEY, Battery, Contact, Contactor, Lamp, Lever, Magazine

_Item = tuple[str, str, str]
"""A box, `node` or `part`, and the name of one."""


def has_locks(layout: Layout) -> bool:
    """True if a lever or magazine `needs` something, or if a signal that has a lever also depends
    on a track circuit, or on a hand in another box.
    """
    parts = {
        (box.id, "part", part.id): part
        for box in layout.boxes.values()
        for part in layout.designs[box.design].parts
    }
    handles = {item: part for item, part in parts.items() if isinstance(part, Lever | Magazine)}
    if any(part.needs for part in handles.values()):
        return True
    depends = _dependence(layout)
    proceed = {lamp for circuit in layout.circuits.values() for lamp in circuit.proceed}
    for box in {box for entry in layout.entries if not entry.contactor for box in entry.boxes}:
        ahead = [
            item
            for item, part in parts.items()
            if item[0] == box and isinstance(part, Lamp) and (part.shows or part.id) in proceed
        ]
        found = set(ahead)
        while ahead:
            ahead += (fresh := depends[ahead.pop()] - found)
            found |= fresh
        hands = {item[0] for item in found if item in handles}
        tracks = any(isinstance(parts.get(item), Contactor) for item in found)
        if len(hands) + tracks > 1 and not any(entry.contactor for entry in layout.entries):
            return True
    return False


def _dependence(layout: Layout) -> dict[_Item, set[_Item]]:
    """What each part or node is joined to or worked by. Nothing depends on what shares its supply."""
    depends: dict[_Item, set[_Item]] = defaultdict(set)
    supplies: set[_Item] = set()
    for box in layout.boxes.values():
        supplies |= {(box.id, "node", EARTH), (box.id, "node", TROLLEY)}
        for part in layout.designs[box.design].parts:
            item = box.id, "part", part.id
            nodes = {(box.id, "node", node) for node in getattr(part, "between", None) or ()}
            depends[item] |= nodes
            for node in nodes:
                depends[node].add(item)
            if isinstance(part, Battery):
                supplies |= nodes
            elif isinstance(part, Contact):
                depends[item].add((box.id, "part", part.of))
    for cable in layout.cables.values():
        for wire in cable.wires:
            one, other = (cable.origin, "node", wire.nodes[0]), (cable.to, "node", wire.nodes[1])
            depends[one].add(other)
            depends[other].add(one)
    for node in supplies:
        depends[node].clear()
    return depends
