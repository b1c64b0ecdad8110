"""A snapshot as a deck for ngspice: every box and wire of a circuit in one network.

Nothing here uses the solver, so ngspice's answer is an independent check of it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...circuits.box import LEAK_OHMS
from ...schemas.layout import Cable
from ...schemas.netlist import CLOSED_OHMS, EARTH, TROLLEY, Battery, Contact, Part
from ...schemas.units import write_time_of_day
from .snapshot import Snapshot

_Node = tuple[str, str]
"""A box or a wire, and a place in it."""


class Deck(NamedTuple):
    text: str
    elements: dict[tuple[str, str], str]
    """The resistor that stands for each conducting part, by its box and its id."""


class _Writer:
    """Collects a deck's lines, and gives its nodes and elements unique names.

    It also tracks which nodes are joined, so that isolated parts can be tied to earth.
    """

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.printed: list[str] = []
        self._taken: set[str] = set()
        self._nodes: dict[_Node, str] = {}
        self._joined: dict[str, set[str]] = {"0": {"0"}}

    def name(self, letter: str, *words: str) -> str:
        """SPICE ignores case, and takes little but letters and digits."""
        stem = name = re.sub(r"[^a-z0-9]+", "_", "_".join((letter, *words)).lower())[:60]
        while name in self._taken:
            name = f"{stem}_{len(self._taken)}"
        self._taken.add(name)
        return name

    def node(self, node: _Node) -> str:
        if node[1] == EARTH:
            return "0"
        if node not in self._nodes:
            self._nodes[node] = name = self.name("n", *node)
            self._joined[name] = {name}
        return self._nodes[node]

    def remark(self, text: str) -> None:
        self.lines.append(f"* {_plain(text)}")

    def element(self, letter: str, words: _Node, one: _Node, other: _Node, value: float) -> str:
        name, ends = self.name(letter, *words), (self.node(one), self.node(other))
        self.lines.append(f"{name} {ends[0]} {ends[1]} {value!r}")
        joined = self._joined[ends[0]] | self._joined[ends[1]]
        self._joined |= dict.fromkeys(joined, joined)
        return name

    def source(self, words: _Node, plus: _Node, minus: _Node, volts: float, ohms: float) -> str:
        inside = words[0], f"{words[1]}/emf"
        self.element("v", words, inside, minus, volts)
        return self.element("r", words, plus, inside, ohms)

    def anchor(self) -> None:
        """One tie to earth carries no current, and gives an isolated part a voltage."""
        loose = sorted({min(group) for group in self._joined.values() if "0" not in group})
        if loose:
            self.remark("Ties for parts that have no path to earth. They carry no current.")
        self.lines += [f"{self.name('r', 'tie', node)} {node} 0 1000" for node in loose]


def deck(snapshot: Snapshot) -> Deck:
    layout, circuit, writer = snapshot.layout, snapshot.circuit, _Writer()
    when = write_time_of_day(layout.start + snapshot.t / 1000)
    writer.lines.append(
        _plain(f"Trolleywire: {circuit.id} ({circuit.title}) at {when}, in {layout.name}")
    )
    writer.remark(
        "Run with: ngspice -b FILE. Current is from an element's first node to its second."
    )
    if not snapshot.agreed:
        writer.remark(
            "Messages between the boxes may be on their way, so their currents may differ."
        )
    elements = {}
    for name in circuit.boxes:
        box, inside = layout.boxes[name], snapshot.boxes[name]
        writer.lines.append("")
        writer.remark(f"Box {name}")
        writer.source(
            (name, "feed"), (name, TROLLEY), (name, EARTH), snapshot.volts[box.feed], CLOSED_OHMS
        )
        faults = snapshot.faults.get(("box", name), ())
        gone = {each.part for each in faults if each.action.do in ("burn", "blow")}
        for part in layout.designs[box.design].parts:
            if (between := getattr(part, "between", None)) is None:
                continue
            if part.id in gone or not _conducts(part, inside.positions):
                writer.remark(f"{part.kind} {part.id} is open")
                continue
            writer.remark(f"{part.kind} {part.id}: the box finds {inside.amps.get(part.id, 0):g} A")
            words, one, other = (name, part.id), (name, between[0]), (name, between[1])
            elements[words] = (
                writer.source(words, one, other, part.emf(snapshot.volts[box.feed]), part.ohms)
                if isinstance(part, Battery)
                else writer.element("r", words, one, other, getattr(part, "ohms", CLOSED_OHMS))
            )
    for name in circuit.cables:
        _lay(writer, layout.cables[name], snapshot)
    writer.anchor()
    return Deck(
        "\n".join((*writer.lines, *_control([*elements.values(), *writer.printed]))), elements
    )


def _conducts(part: Part, positions: dict[str, str]) -> bool:
    if isinstance(part, Contact):
        return positions[part.of] in part.when or not {*part.when}.isdisjoint(
            positions[part.of].split()
        )
    return hasattr(part, "ohms") or positions[part.id] in ("whole", "closed")


def _lay(writer: _Writer, cable: Cable, snapshot: Snapshot) -> None:
    """Each wire in two halves, with its faults between them and a break on their far side."""
    for wire in cable.wires:
        actions = [each.action for each in snapshot.faults.get(("wire", wire.id), ())]
        middle, half = (wire.id, "/middle"), wire.ohms / 2 + CLOSED_OHMS
        writer.lines.append("")
        writer.remark(f"Wire {wire.id}" + "".join(f", {action.do}" for action in actions))
        near, far = (cable.origin, wire.nodes[0]), (cable.to, wire.nodes[1])
        writer.printed.append(writer.element("r", (wire.id, "from"), near, middle, half))
        if all(action.do != "break" for action in actions):
            writer.printed.append(writer.element("r", (wire.id, "to"), middle, far, half))
        for action in actions:
            if action.do in ("ground", "leak", "cross"):
                other = (action.other, "/middle") if action.other else (wire.id, EARTH)
                ohms = action.ohms or (LEAK_OHMS if action.do == "leak" else CLOSED_OHMS)
                writer.printed.append(
                    writer.element("r", (wire.id, action.do), middle, other, ohms)
                )


def _control(elements: list[str]) -> Iterator[str]:
    yield from ("", ".control", "set numdgt=9", "op")
    yield from (f"print @{name}[i]" for name in elements)
    yield from ("quit", ".endc", ".end", "")


def _plain(text: str) -> str:
    """Text from a user's file, kept to one line so that it can never become a command."""
    return re.sub(r"[^\w .,:()'-]+", " ", text).strip()
