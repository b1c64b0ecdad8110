"""Finds what an action may target in a layout, and which agents must be told of it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from .errors import InputError, Where, suggest, unknown
from .events import ORDERS, Action, Verb
from .layout import Cable, Layout
from .netlist import Lever
from .vehicles import Vehicles


class Target(NamedTuple):
    kind: str
    """Of the owner: `substation`, `wire`, `box`, `contactor` or `tram`."""
    owner: str
    part: str | None = None


_NOUNS: Mapping[Verb, tuple[str, ...]] = {
    "power_off": ("substation",), "power_dip": ("substation",), "low_voltage": ("substation",),
    "break": ("wire",), "ground": ("wire",), "cross": ("wire",), "leak": ("wire",),
    "delay": ("wire",), "lose": ("wire",),
    "burn": ("lamp",), "blow": ("fuse",), "stick": ("relay", "contactor"), "weld": ("relay",),
    "touch": ("contactor",), "miss": ("contactor",), "bounce": ("contactor",),
    "dewire": ("tram",), "fail": ("tram",), "hold": ("tram",), "speed": ("tram",),
    "pass_red": ("tram",), "forget": ("tram",), "drive": ("tram",),
    "overrun": ("tram",), "wrong_token": ("tram",),
    "lever": ("lever",), "reset": ("circuit", "box"),
    "repair": ("circuit", "box", "wire", "lamp", "fuse", "relay", "contactor", "substation", "tram"),
}  # fmt: skip

_TAKES: Mapping[str, tuple[Verb, ...]] = {
    "other": ("cross",),
    "ohms": ("leak", "ground", "cross"),
    "volts": ("low_voltage",),
    "by": ("delay",),
    "chance": ("lose", "miss"),
    "position": ("lever", "drive"),
    "control": ("drive",),
    "distance": ("overrun",),
}
_NEEDS: Mapping[Verb, str] = {
    "low_voltage": "volts",
    "delay": "by",
    "overrun": "distance",
    "lever": "position",
    "drive": "control",
}


def is_for_trams(verb: Verb) -> bool:
    return _NOUNS[verb] == ("tram",)


class Targets:
    """An index of everything in a layout that an action can name.

    It lists the names that fit each verb, and checks an action against them.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def names(self, verb: Verb) -> dict[str, list[Target]]:
        """The names that a verb can be aimed at, each with what it stands for."""
        found: dict[str, list[Target]] = {}
        for noun in _NOUNS[verb]:
            for name, targets in self._by_noun.get(noun, {}).items():
                found[name] = [*found.get(name, ()), *targets]
        return found

    def fellows(self, wire: str) -> list[str]:
        """The other wires in a wire's cable."""
        return [each.id for each in self._cables[wire].wires if each.id != wire]

    def resolve(self, action: Action, where: Where = ()) -> list[Target]:
        """Whom an action concerns. Raises `InputError` if it cannot be done in this layout."""
        check_keys(action, where)
        verb, name, nouns = action.do, action.target, _NOUNS[action.do]
        if name is None:
            if nouns != ("substation",) and verb not in ("repair", "reset"):
                remedy = suggest("", self.names(verb))
                raise InputError(f"{verb} needs a target", remedy, where=where)
            return list(dict.fromkeys(each for all_ in self.names(verb).values() for each in all_))
        found = [each for noun in nouns for each in self._by_noun.get(noun, {}).get(name, ())]
        if not found:
            noun = " or ".join(nouns) if len(nouns) < 3 else f"thing to {verb} called"
            if nouns == ("tram",):
                noun = Vehicles(self._layout).any_one()
            raise unknown(noun, name, self.names(verb), (*where, "target"))
        if verb == "cross" and action.other not in self.fellows(name):
            raise InputError(
                f"{name} can be crossed only `with` another wire of its cable",
                suggest(action.other or "", self.fellows(name)),
                where=(*where, "with"),
            )
        if verb == "lever":
            self._check_position(found[0], action.position or "", where)
        return found

    def _check_position(self, target: Target, position: str, where: Where) -> None:
        for part in self._layout.designs[self._layout.boxes[target.owner].design].parts:
            positions = part.positions if isinstance(part, Lever) else ("take", "put")
            if part.id == target.part and position not in positions:
                raise unknown("position", position, positions, (*where, "position"))

    @cached_property
    def _cables(self) -> dict[str, Cable]:
        return {wire.id: cable for cable in self._layout.cables.values() for wire in cable.wires}

    @cached_property
    def _by_noun(self) -> dict[str, dict[str, list[Target]]]:
        layout = self._layout
        found = {
            kind: {name: [Target(kind, name)] for name in names}
            for kind, names in (
                ("substation", layout.substations),
                ("wire", self._cables),
                ("box", layout.boxes),
                ("contactor", layout.contactors),
                ("tram", layout.trams),
            )
        }
        for box in layout.boxes.values():
            for part in layout.designs[box.design].parts:
                if part.kind in ("lamp", "fuse", "relay", "lever", "magazine"):
                    named = found.setdefault("lever" if part.kind == "magazine" else part.kind, {})
                    named[f"{box.id}.{part.id}"] = [Target("box", box.id, part.id)]
        found["circuit"] = {
            circuit.id: [
                *(Target("box", box) for box in circuit.boxes),
                *(Target("wire", w.id) for c in circuit.cables for w in layout.cables[c].wires),
            ]
            for circuit in layout.circuits.values()
        }
        for contactor in layout.contactors.values():
            circuit = layout.boxes[contactor.box].circuit
            found["circuit"][circuit].append(Target("contactor", contactor.id))
        return found


def check_keys(action: Action, where: Where) -> None:
    """Refuse keys that mean nothing for a verb, and the lack of one that it needs."""
    verb = action.do
    idle = [key for key, verbs in _TAKES.items() if verb not in verbs]
    for field in [*idle, "lasts"] if verb in ORDERS else idle:
        if getattr(action, field) is not None:
            key = Action.model_fields[field].alias or field
            raise InputError(f"`{key}` means nothing for {verb}", "Remove it.", where=(*where, key))
    if verb in _NEEDS and getattr(action, _NEEDS[verb]) is None:
        raise InputError(f"{verb} needs `{_NEEDS[verb]}`", "Add it.", where=where)
