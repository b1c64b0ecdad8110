"""Checks that everything a netlist names is there, and that its cables can be solved."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ..rules.base import rule_book
from ..schemas.errors import InputError, Where, unknown
from ..schemas.methods import Method, Standing, Step
from ..schemas.netlist import (
    EARTH,
    TROLLEY,
    Contact,
    Contactor,
    Counter,
    Design,
    Lever,
    Magazine,
    Relay,
    System,
)
from .mechanisms import positions


def need(noun: str, name: str, known: Collection[str], where: Where) -> None:
    if name not in known:
        raise unknown(noun, name, known, where)


def distinct(noun: str, names: Iterable[str], where: Where) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise InputError(
                f"there is more than one {noun} '{name}'", "Rename one.", where=(*where, index)
            )
        seen.add(name)


def check_system(system: System) -> None:
    for name, design in system.designs.items():
        _check_design(design, ("designs", name))
    if not system.boxes:
        raise InputError("the netlist has no boxes", "Add `boxes`, or `include` a bundled system.")
    distinct("place", system.places, ("places",))
    distinct("box", (box.id for box in system.boxes), ("boxes",))
    for index, box in enumerate(system.boxes):
        need("design", box.design, system.designs, ("boxes", index))
        for role in filter(None, (box.at, box.towards, box.faces)):
            need("place", role, system.places, ("boxes", index))
    boxes = {box.id: system.designs[box.design] for box in system.boxes}
    _check_cables(system, boxes)
    _check_trackside(system, boxes)
    distinct("signalman", (each.id for each in system.signalmen), ("signalmen",))
    for index, post in enumerate(system.signalmen):
        need("box", post.box, boxes, ("signalmen", index))
        need("method", post.method, system.methods, ("signalmen", index))
        _check_method(system.methods[post.method], boxes[post.box], ("methods", post.method))
    for index, name in enumerate(system.sidings):
        need("signalman", name, [each.id for each in system.signalmen], ("sidings", index))
    for index, name in enumerate(system.documented):
        need("value", name, system.values, ("documented", index))


def _check_standing(wanted: Standing, design: Design, where: Where) -> None:
    moving = {part.id: positions(part) for part in design.parts if positions(part)}
    for part, allowed in wanted.items():
        need("moving part", part, moving, where)
        for position in allowed:
            need(f"position of {part} called", position, moving[part], where)


def _check_method(method: Method, design: Design, where: Where) -> None:
    def named(kind: str) -> list[str]:
        return [part.id for part in design.parts if part.kind == kind]

    if method.bell:
        need("relay", method.bell, named("relay"), (*where, "bell"))
    for index, routine in enumerate(method.routines):
        here = (*where, "routines", index)
        _check_standing(routine.provided, design, here)
        for step in (*routine.steps, *routine.otherwise):
            if sum(getattr(step, key) is not None for key in Step.model_fields) != 3:
                raise InputError("a step must do exactly one thing", "Split it.", where=here)
            if step.reset and routine.on != "returned":
                cause = "relays may be reset only for a train that has returned"
                raise InputError(cause, "Move the step to a `returned` routine.", where=here)
            _check_standing(step.until or {}, design, here)
            moves = [step.move] if step.move else []
            moves += [(method.plunger or "plunger", each) for each in ("in", "out") if step.beat]
            for lever, position in moves:
                need("lever", lever, named("lever"), here)
                _check_standing({lever: (position,)}, design, here)
            if magazine := step.take or step.put:
                need("magazine", magazine, named("magazine"), here)
            if step.beat and not method.plunger:
                raise InputError("a method that beats needs a `plunger`", "Add it.", where=where)


def _check_design(design: Design, where: Where) -> None:
    distinct("part", (part.id for part in design.parts), (*where, "parts"))
    relays = [part.id for part in design.parts if isinstance(part, Relay)]
    for index, part in enumerate(design.parts):
        here = (*where, "parts", index)
        if isinstance(part, Contact):
            _check_standing({part.of: part.when}, design, here)
        elif isinstance(part, Magazine):
            _check_standing(part.needs, design, here)
        elif isinstance(part, Lever):
            for position, needs in part.needs.items():
                _check_standing({part.id: (position,), **needs}, design, here)
        elif isinstance(part, Counter):
            for relay in filter(
                None, (part.counts_in, part.counts_out, part.in_lock, part.out_lock)
            ):
                need("relay", relay, relays, here)
        elif isinstance(part, Relay) and part.drops_at > part.picks_at:
            raise InputError(
                f"relay {part.id} drops at more current than it picks up at",
                "Make drops_at no more than picks_at.",
                where=here,
            )
    for path, members in design.paths.items():
        for member in members:
            need("part", member, [part.id for part in design.parts], (*where, "paths", path))


def _check_cables(system: System, boxes: dict[str, Design]) -> None:
    group = {name: name for name in boxes}
    wires: set[str] = set()
    for index, cable in enumerate(system.cables):
        here = ("cables", index)
        for end, box in enumerate((cable.origin, cable.to)):
            need("box", box, boxes, here)
            nodes = {EARTH, TROLLEY}.union(
                *(getattr(part, "between", None) or () for part in boxes[box].parts),
                # A wire may also run straight through to another cable.
                *(
                    [ends[side] for ends in other.wires.values()]
                    for other in system.cables
                    for side, name in enumerate((other.origin, other.to))
                    if other is not cable and name == box
                ),
            )
            for wire, ends in cable.wires.items():
                need(f"node in box {box} called", ends[end], sorted(nodes), (*here, "wires", wire))
        if repeated := wires.intersection(cable.wires):
            raise InputError(f"two cables have a wire '{min(repeated)}'", "Rename one.", where=here)
        wires.update(cable.wires)
        kept, merged = group[cable.origin], group[cable.to]
        if kept == merged:
            raise InputError(
                f"this cable closes a ring through boxes {cable.origin} and {cable.to}",
                "Run its wires in the other cables, so that the boxes form a chain or a tree.",
                where=here,
            )
        group = {name: kept if each == merged else each for name, each in group.items()}


def _check_trackside(system: System, boxes: dict[str, Design]) -> None:
    def need_part(kind: type[Contactor | Lever], box: str, part: str, where: Where) -> None:
        need("box", box, boxes, where)
        known = [each.id for each in boxes[box].parts if isinstance(each, kind)]
        need(f"{kind.__name__.lower()} in box {box} called", part, known, where)

    for key in ("contactors", "tracks", "entries", "guards"):
        for index, site in enumerate(getattr(system, key)):
            for role in filter(None, (*site.going, getattr(site, "coming_from", None))):
                need("place", role, system.places, (key, index))
            for box in getattr(site, "boxes", ()):
                need("box", box, boxes, (key, index))
    for index, strip in enumerate(system.contactors):
        here = ("contactors", index)
        for part in filter(None, (strip.part, strip.reversing)):
            need_part(Contactor, strip.box, part, here)
        if [strip.before, strip.along, strip.after].count(None) != 2:
            raise InputError(
                "a contactor needs one position", "Give before, along or after.", where=here
            )
    for index, track in enumerate(system.tracks):
        need_part(Contactor, track.box, track.part, ("tracks", index))
        if track.end <= track.start:
            cause = "a track circuit must end beyond its start"
            raise InputError(cause, "Correct `start` or `end`.", where=("tracks", index))
    book = rule_book(system.working)
    for index, entry in enumerate(system.entries):
        here = ("entries", index)
        if entry.signalman:
            need("signalman", entry.signalman, [each.id for each in system.signalmen], here)
        try:
            book.check_entry(entry)
        except InputError as error:
            error.where = here
            raise
        if entry.contactor and not entry.boxes:
            raise InputError("an entry with a contactor needs `boxes`", "Add them.", where=here)
        named = entry.contactor, *(entry.follows_green or ()), *entry.duplicate_avoids
        for box, part in filter(None, named):
            need_part(Contactor, box, part, here)
        if entry.selector:
            box, lever, position = entry.selector
            need_part(Lever, box, lever, here)
            selector = next(each for each in boxes[box].parts if each.id == lever)
            need(f"position of {lever} called", position, positions(selector), here)
