"""Finds whether a section is the same seen from either end, and if so each fault's mirror image."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Any

from ...schemas.layout import Box, Layout
from ...schemas.netlist import EARTH, TROLLEY
from .line import ENDS
from .section import Fault, SectionUnderTest, short

_Node = tuple[str, str]


def mirror_images(bench: SectionUnderTest) -> dict[Fault, Fault]:
    """For each fault that has one, the same at the other end. Empty if the ends differ."""
    layout = bench.layout
    boxes = _boxes(layout, bench.length) if bench.line.simple else None
    nodes = _nodes(layout, boxes) if boxes else None
    if not boxes or nodes is None:
        return {}
    wires = _wires(layout, boxes, nodes)
    names = {**boxes, **(wires or {})}
    for box, twin in boxes.items():
        parts = layout.designs[layout.boxes[box].design].parts
        names |= {f"{box}.{part.id}": f"{twin}.{part.id}" for part in parts}
    if wires is None or _worked(layout, 1, lambda name: name) != _worked(
        layout, -1, names.__getitem__
    ):
        return {}
    images = {}
    for fault in bench.every_fault.values():
        targets = [short(names[value]) for key, value in fault.event if key in ("target", "with")]
        for order in (targets, targets[::-1]) if targets else ():
            if image := bench.every_fault.get(" ".join([fault.verb, *order])):
                images[fault] = image
    return images


def _boxes(layout: Layout, length: float) -> dict[str, str] | None:
    """Pair the boxes that stand in opposite places, and have parts of the same names."""

    def seen(box: Box, heading: int) -> Hashable:
        along = box.along[1] if box.along else length * ENDS.index(box.place)
        parts = frozenset(part.id for part in layout.designs[box.design].parts)
        return round(along if heading > 0 else length - along, 1), (box.faces or 0) * heading, parts

    there = {seen(box, -1): box.id for box in layout.boxes.values()}
    pairs = {box.id: there.get(seen(box, 1), "") for box in layout.boxes.values()}
    return pairs if set(pairs.values()) == set(pairs) else None


def _nodes(layout: Layout, boxes: dict[str, str]) -> dict[_Node, _Node] | None:
    """Pair the nodes of paired boxes, if their parts are alike and are joined alike."""
    pairs = {(box, n): (twin, n) for box, twin in boxes.items() for n in (EARTH, TROLLEY)}
    for box, twin in boxes.items():
        own, theirs = (layout.designs[layout.boxes[each].design].parts for each in (box, twin))
        others = {part.id: part.model_dump(exclude={"label"}) for part in theirs}
        for part in own:
            one, other = part.model_dump(exclude={"label"}), others[part.id]
            between = zip(
                one.pop("between", None) or (), other.pop("between", None) or (), strict=False
            )
            if one != other or any(
                pairs.setdefault((box, node), (twin, image)) != (twin, image)
                for node, image in between
            ):
                return None
    return pairs


def _wires(
    layout: Layout, boxes: dict[str, str], nodes: dict[_Node, _Node]
) -> dict[str, str] | None:
    """Pair the wires. One that only passes through a box is followed from an end that is paired."""
    ends = {
        wire.id: ((cable.origin, wire.nodes[0]), (cable.to, wire.nodes[1]), wire.ohms)
        for cable in layout.cables.values()
        for wire in cable.wires
    }

    def images(wire: str) -> Iterator[tuple[str, dict[_Node, _Node]]]:
        *own, ohms = ends[wire]
        for name, (one, other, their_ohms) in ends.items():
            for way in ((one, other), (other, one)):
                paired: dict[Any, _Node] = dict(zip(own, way, strict=True))
                if abs(ohms - their_ohms) < 1e-6 and all(
                    boxes[node[0]] == image[0] and nodes.get(node, image) == image
                    for node, image in paired.items()
                ):
                    yield name, paired

    pairs: dict[str, str] = {}
    while fresh := [
        w for w, (a, b, _) in ends.items() if w not in pairs and (a in nodes or b in nodes)
    ]:
        for wire in fresh:
            found = next((each for each in images(wire) if each[0] not in pairs.values()), None)
            if found is None:
                return None
            pairs[wire] = found[0]
            nodes |= found[1]
    return pairs if len(pairs) == len(ends) and len({*nodes.values()}) == len(nodes) else None


def _worked(layout: Layout, heading: int, rename: Callable[[str], str]) -> set[Hashable]:
    """All the apparatus on the line and those who work it, as seen from one end."""

    def renamed(*names: str | None) -> Hashable:
        return tuple(name and rename(name) for name in names)

    def man(name: str | None) -> Hashable:
        post = layout.signalmen.get(name or "")
        if post is None:
            return None
        receives = post is next(
            each for each in layout.signalmen.values() if each.place == post.place
        )
        method = layout.methods[post.method].model_dump_json()
        return rename(post.box), method, bool(post.siding), bool(post.place) and receives

    return {
        *(man(name) for name in layout.signalmen),
        *((each.heading * heading, renamed(*each.boxes)) for each in layout.guards),
        *(
            (
                each.heading * heading,
                renamed(each.contactor, each.reversing),
                round(each.offset, 1),
                round(each.length, 1),
            )
            for each in layout.strips
        ),
        *(
            (
                each.going[0][1] * heading,
                renamed(*each.boxes, each.contactor),
                each.follows_green and renamed(*each.follows_green),
                renamed(*each.duplicate_avoids),
                each.selector and (rename(each.selector[0]), *each.selector[1:]),
                (round(each.limit, 1), each.retires, each.token, man(each.signalman)),
            )
            for each in layout.entries
        ),
    }
