"""The search's model of motormen who obey the 1937 instructions or the K-2 bulletin."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ....rules.aspects import DARK, Lamps, Lights, read
from ....rules.base import Decision
from ....schemas.errors import InputError
from ....schemas.layout import Strip
from ....schemas.units import ms
from ..apparatus import Apparatus, Move, Node
from ..replay.tramway import TramwayReplay
from ..section import ENDS, SectionUnderTest, short
from ..trace import Step, Trace, settled
from .base import SearchModel

BARRED, COMMITTED, FREE = range(3)
"""A motorman who is committed saw a clear signal, and was too near to stop when it changed."""


class End(NamedTuple):
    """One end of the section, and the trams that have come from it."""

    leave: int = BARRED
    """Whether a tram may now run under the setting contactor."""
    green: Lights = DARK
    """The proceed aspect that the motormen there have already seen."""
    doing: str = "idle"
    """Or `under`, `reading`, `refused`, `backing` and `rereading`."""
    inside: tuple[int, ...] = ()
    """Trams that have a proceed, foremost first: 2n is short of onward strip n, 2n + 1 under it."""


World = tuple[End, End]


class _Way(NamedTuple):
    """The apparatus that a tram from one end meets."""

    boxes: tuple[int, ...]
    setting: Strip
    onward: list[Strip]
    clear_at: int
    """The place in `End.inside` from which a tram is off the single track."""
    guards: tuple[int, ...]


class Tramway(SearchModel[World]):
    """Trams that set their own signal by running under a contactor.

    It owns the order in which a tram from each end meets the contactors. Its world is an `End` for
    each end of the section.
    """

    start = End(), End()
    assumptions = (
        "A motorman runs under the setting contactor only when the rule book lets him, or when the "
        "signal changed after he was committed. He goes on only on a steady proceed of his own.",
        "With a non-counting signal, a green that his own wheel lights is a proceed even beside a red.",
        "One who gets no proceed sets back under the contactor. A further try counts as a tram.",
        "Motormen cannot see each other, and the timetable does not warn them after an outage.",
        "No tram goes in duplicate or behind a pilot, or turns back within the section.",
    )

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        super().__init__(bench, apparatus)
        self._ways = self._way(0), self._way(1)

    def _way(self, end: int) -> _Way:
        layout, heading, number = self.bench.layout, (1, -1)[end], self.apparatus.names.index
        strips = sorted(
            (strip for strip in layout.strips if strip.heading == heading),
            key=lambda strip: strip.offset,
        )
        entry = next((each for each in layout.entries if each.going[0][1] == heading), None)
        if not (entry and entry.boxes and strips and strips[0].contactor == entry.contactor):
            raise InputError(
                f"a tram from {self.bench.system.places[end]} has no signal to set before all else",
                "To be verified, each end needs one of `entries` with `boxes`, "
                "whose `contactor` is the first that a tram meets.",
            )
        if entry.selector:
            raise InputError("verify cannot work a selector", "Try this system with `campaign`.")
        within = sum(strip.offset < self.bench.length for strip in strips[1:])
        guards = [box for each in layout.guards if each.heading == heading for box in each.boxes]
        return _Way(
            tuple(map(number, entry.boxes)),
            strips[0],
            strips[1:],
            2 * within + 1,
            tuple(map(number, guards)),
        )

    def view(self, node: Node) -> bool:
        return node.condition.volts > 0

    def steps(self, world: World, node: Node) -> Sequence[tuple[Step, World]]:
        found, powered = [], self.view(node)
        for end, state in enumerate(world):
            for step, after in (*self._at_signal(end, state), *self._onward(end, state)):
                if powered or step.verb == "off":
                    ends = [after if each == end else world[each] for each in (0, 1)]
                    if step.verb in ("pass", "leave"):  # by now anyone committed has been and gone
                        ends = [_uncommitted(each) for each in ends]
                    found.append((step, (ends[0], ends[1])))
        return found

    def _at_signal(self, end: int, state: End) -> Iterator[tuple[Step, End]]:
        strip = self._ways[end].setting
        if state.doing == "idle" and state.leave:
            verb = "set" if state.leave == FREE else "overrun"
            step = self._on(verb, end, strip, strip.contactor)
            step = step._replace(trams=1, weight=1 if state.leave == FREE else 3)
            yield step, state._replace(doing="under", leave=BARRED)
        elif state.doing == "under":
            yield self._off(end, strip.contactor), state._replace(doing="reading")
        elif state.doing == "refused" and strip.reversing:
            yield self._on("back", end, strip, strip.reversing), state._replace(doing="backing")
        elif state.doing == "backing" and strip.reversing:
            doing = "rereading" if strip.reversing == strip.contactor else "idle"
            yield self._off(end, strip.reversing), state._replace(doing=doing)

    def _onward(self, end: int, state: End) -> Iterator[tuple[Step, End]]:
        way, inside = self._ways[end], state.inside
        last = max(2 * len(way.onward), way.clear_at)
        for index, place in enumerate(inside):
            if index and inside[index - 1] <= place + 1 - place % 2:
                continue  # the tram ahead is in the way
            if place // 2 == len(way.onward):
                step = Step("leave", f"a tram from {ENDS[end]} leaves", end)
            elif place % 2:
                step = self._off(end, way.onward[place // 2].contactor)
            else:
                step = self._on(
                    "pass", end, way.onward[place // 2], way.onward[place // 2].contactor
                )
            moved = (place + 1,) * (place + 1 < last)
            yield step, state._replace(inside=(*inside[:index], *moved, *inside[index + 1 :]))

    def _on(self, verb: str, end: int, strip: Strip, contactor: str) -> Step:
        how = {"back": "sets back", "overrun": "runs, too late to stop,"}.get(verb, "runs")
        return Step(
            verb,
            f"a tram from {ENDS[end]} {how} under {short(contactor)}",
            end,
            (self._contact(contactor, "closed"),),
            holds=(self._contact(contactor, "open"), ms(strip.length / strip.speed)),
        )

    def _off(self, end: int, contactor: str) -> Step:
        text = f"the wheel leaves {short(contactor)}"
        return Step("off", text, end, (self._contact(contactor, "open"),))

    def _contact(self, name: str, to: str) -> Move:
        contactor = self.bench.layout.contactors[name]
        return self.apparatus.move(contactor.box, contactor.part, to)

    def quiet(self, world: World) -> bool:
        return not any(
            state.doing in ("under", "backing") or any(place % 2 for place in state.inside)
            for state in world
        )

    def look(self, world: World, node: Node) -> tuple[Step, World] | None:
        return self._seen(world, node.lit) if self.view(node) else None

    def _seen(self, world: World, lit: tuple[Lamps, ...]) -> tuple[Step, World] | None:
        ends, circuit, book = list(world), self.bench.circuit, self.book
        for end, (state, way) in enumerate(zip(world, self._ways, strict=True)):
            boxes = [read(lit[box], circuit.stop, circuit.proceed) for box in way.boxes]
            stop, green = any(each.red for each in boxes), self._green(boxes)
            if state.doing in ("reading", "rereading"):
                if book.after_contact(state.green, green):
                    text = f"the tram at {ENDS[end]} gets a proceed{' beside the red' * stop}"
                    step = Step("proceed_at_red" if stop else "proceed", text, end)
                    ends[end] = state._replace(doing="idle", inside=(*state.inside, 0))
                else:
                    step = Step("refusal", f"the tram at {ENDS[end]} gets no proceed", end)
                    back = state.doing == "reading" and way.setting.reversing
                    ends[end] = state._replace(doing="refused" if back else "idle")
                return step, (_either(world, end, ends[end]))
            clear = all(book.at_signal(each, mine=False) is Decision.SET for each in boxes)
            leave = FREE if clear else min(state.leave, COMMITTED)
            known = green if all(map(book.remembers, boxes)) else state.green
            ends[end] = state._replace(leave=leave, green=known)
        return None if tuple(ends) == world else (Step("look"), (ends[0], ends[1]))

    def _green(self, boxes: list[Lights]) -> Lights:
        """The proceed aspect that the boxes of one end show together, or else `DARK`."""
        circuit = self.bench.circuit
        if self.book.never_green_beside_red:  # so take the red as unseen, to test the apparatus
            others = (tuple(x for x in each.lamps if x not in circuit.stop) for each in boxes)
            boxes = [read(lamps, circuit.stop, circuit.proceed) for lamps in others]
        lamps = tuple(lamp for each in boxes for lamp in each.lamps)
        return Lights(lamps, red=False, green=True) if all(each.green for each in boxes) else DARK

    def _holding(self, world: World, end: int) -> bool:
        return any(place < self._ways[end].clear_at for place in world[end].inside)

    def trimmed(self, world: World, trams: int) -> World | None:
        wanted = [world[end].doing == "idle" and not self._holding(world, end) for end in (0, 1)]
        if sum(wanted) > trams:
            return None
        for end, state in enumerate(world):
            if wanted[1 - end] == trams:  # no more can be spared for this end
                green = DARK if state.doing == "idle" else state.green
                world = _either(world, end, state._replace(leave=BARRED, green=green))
        return world

    def opposed(self, world: World) -> bool:
        return self._holding(world, 0) and self._holding(world, 1)

    def hazards(self, world: World, node: Node) -> Iterator[str]:
        stop = self.bench.circuit.stop
        for end, way in enumerate(self._ways):
            shown = any(lamp in stop for box in way.guards for lamp in node.lit[box])
            if self.view(node) and way.guards and self._holding(world, end) and not shown:
                yield "unprotected"
        if all(state.doing == "idle" and not state.inside for state in world):
            for end, state in enumerate(world):
                trying = _either(world, end, state._replace(doing="reading"))
                outcome = self.look(trying, self.entering(end, node))
                if state.leave != FREE or not outcome or outcome[0].verb != "proceed":
                    yield "stops"

    def entering(self, end: int, node: Node) -> Node:
        contactor = self._ways[end].setting.contactor
        return settled(node, self._contact(contactor, "closed"), self._contact(contactor, "open"))

    def shows(self, node: Node) -> list[Lamps]:
        return [tuple(lamp for box in way.boxes for lamp in node.lit[box]) for way in self._ways]

    def alike(self) -> bool:
        def seen_from(end: int) -> object:
            way, contactors = self._ways[end], self.bench.layout.contactors
            strips = [
                (
                    name
                    and (
                        self.apparatus.names.index(contactors[name].box) ^ end,
                        contactors[name].part,
                    )
                )
                for strip in (way.setting, *way.onward)
                for name in (strip.contactor, strip.reversing)
            ]
            boxes = [[box ^ end for box in each] for each in (way.boxes, way.guards)]
            return strips, boxes, way.clear_at

        return seen_from(0) == seen_from(1)

    def replays(self, trace: Trace) -> Iterator[dict[str, Any]]:
        return self._replay.scenarios(trace)

    @cached_property
    def _replay(self) -> TramwayReplay:
        strips = [[way.setting, *way.onward] for way in self._ways]
        return TramwayReplay(self.bench, self.apparatus, strips)


def _either(world: World, end: int, state: End) -> World:
    return (world[0], state) if end else (state, world[1])


def _uncommitted(state: End) -> End:
    return state._replace(leave=BARRED) if state.leave == COMMITTED else state
