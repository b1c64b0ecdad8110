"""Finds a circuit's pair of magazines, and follows what they hold from their boxes' messages."""

from __future__ import annotations

from ...rules.signalman import Interpreter
from ...schemas.layout import Circuit, Layout, Signalman
from ...schemas.messages import BoxState
from ...schemas.netlist import Magazine


class End:
    """One end of a section, as the lineman knows it: its signalman's post, box and magazine."""

    def __init__(self, post: Signalman, magazine: Magazine, layout: Layout) -> None:
        self.post, self.box = post.id, post.box
        self.magazine = f"{post.box}.{magazine.id}"
        self.held = magazine.holds
        self.changed_at = 0
        """When a token last went in or came out."""
        self.filled_at = -1
        """When the lineman last changed what it holds."""
        self.keeps_part = False
        """The signalman has part of a token, which is waiting for a train."""
        self._part = magazine.id
        self._method = Interpreter(layout.methods[post.method])

    def see(self, state: BoxState, now: int) -> None:
        held = int(state.positions[self._part].split()[0])
        if held != self.held:
            self.held, self.changed_at = held, now
        self.keeps_part = self._method.keeps_part_of_a_token(state.positions.__getitem__)


def ends_of(circuit: Circuit, layout: Layout) -> tuple[End, End] | None:
    """Its ends, if its signalmen take tokens from just two magazines, at different places."""
    ends, places = [], set()
    for post in (layout.signalmen[name] for name in circuit.signalmen):
        routines = layout.methods[post.method].routines
        taken = {step.take for routine in routines for step in routine.steps}
        for part in layout.designs[layout.boxes[post.box].design].parts:
            if isinstance(part, Magazine) and part.id in taken and post.place:
                ends.append(End(post, part, layout))
                places.add(post.place)
    return (ends[0], ends[1]) if len(ends) == len(places) == 2 else None
