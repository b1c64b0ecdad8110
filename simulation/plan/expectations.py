"""A scenario's `expect` lines, judged against the logged messages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypedDict

from ...agents.line.motion import Trajectory
from ...circuits.checks import need
from ...circuits.mechanisms import positions
from ...schemas.envelope import Envelope
from ...schemas.errors import InputError, Where
from ...schemas.layout import Layout
from ...schemas.messages import Aspect, BoxState, Motion, Status
from ...schemas.netlist import Counter, Lamp, Magazine
from ...schemas.scenario import Expectation, Scenario
from ...schemas.units import write_time_of_day
from ...schemas.vehicles import Vehicles

_FORMS = (
    {"at", "box", "lit"},
    {"at", "box", "part", "position"},
    {"at", "tram", "doing"},
    {"at", "tram", "on"},
    {"at", "tram", "doing", "on"},
    {"incidents"},
    {"trips_completed"},
    {"incidents", "trips_completed"},
)


class Verdict(TypedDict):
    ok: bool
    expected: str
    found: str


def check_expectation(claim: Expectation, layout: Layout, where: Where) -> None:
    """Refuse a claim that is incomplete, or that names what is not there."""
    if {key for key, value in claim if value is not None} not in _FORMS:
        raise InputError(
            "this is not something that can be expected",
            "Give at, box and lit; at, box, part and position; at, tram and doing or on; "
            "incidents; or trips_completed.",
            where=where,
        )
    if claim.tram is not None:
        need(Vehicles(layout).any_one(), claim.tram, layout.trams, (*where, "tram"))
    if claim.on is not None:
        need("section or loop", claim.on, [*layout.sections, *layout.places], (*where, "on"))
    if claim.box is None:
        return
    need("box", claim.box, layout.boxes, (*where, "box"))
    parts = layout.designs[layout.boxes[claim.box].design].parts
    lamps = [part.shows or part.id for part in parts if isinstance(part, Lamp)]
    for lamp in claim.lit or ():
        need(f"lamp in {claim.box} called", lamp, lamps, (*where, "lit"))
    if claim.part is not None and claim.position is not None:
        moving = {part.id: part for part in parts if positions(part)}
        need(f"moving part in {claim.box} called", claim.part, moving, (*where, "part"))
        if not (isinstance(moving[claim.part], Counter | Magazine) and claim.position.isdigit()):
            need("position", claim.position, positions(moving[claim.part]), (*where, "position"))


class Expectations:
    """Judges a scenario's `expect` lines. Feed it every message in order, then ask for verdicts.

    It keeps the latest messages, and judges each timed claim as the run passes its time.
    """

    def __init__(self, scenario: Scenario, layout: Layout) -> None:
        self._scenario = scenario
        self._layout = layout
        self._pending = sorted(
            (
                (scenario.tick(each.at), index)
                for index, each in enumerate(scenario.expect)
                if each.at
            ),
            reverse=True,
        )
        self._latest: dict[str, Envelope] = {}
        self._verdicts: dict[int, Verdict] = {}

    def feed(self, envelopes: Sequence[Envelope]) -> None:
        pending = self._pending
        for envelope in envelopes if pending else ():
            while pending and pending[-1][0] < envelope.t:
                self._judge(*pending.pop())
            if envelope.message.retained:
                self._latest[envelope.topic] = envelope

    def verdicts(self, incidents: set[str], trips_completed: int) -> list[Verdict]:
        while self._pending:
            self._judge(*self._pending.pop())
        verdicts = []
        for index, claim in enumerate(self._scenario.expect):
            if claim.at:
                verdicts.append(self._verdicts[index])
            if claim.incidents is not None:
                verdicts.append(_verdict("incidents:", set(claim.incidents), incidents))
            if claim.trips_completed is not None:
                verdicts.append(
                    _verdict("trips completed:", claim.trips_completed, trips_completed)
                )
        return verdicts

    def _judge(self, time: int, index: int) -> None:
        claim = self._scenario.expect[index]
        subject = claim.box or claim.tram or ""
        when = f"at {write_time_of_day(self._scenario.start + time / 1000)}, {subject}"
        if claim.lit is not None:
            aspect = self._latest[Aspect.topic_for(subject)].message
            assert isinstance(aspect, Aspect)
            verdict = _verdict(f"{when} shows", set(claim.lit), set(aspect.lit))
        elif claim.part is not None:
            state = self._latest[BoxState.topic_for(subject)].message
            assert isinstance(state, BoxState)
            stands = state.positions[claim.part]
            found = claim.position if claim.position in stands.split() else stands
            verdict = _verdict(f"{when}.{claim.part} is", claim.position, found)
        else:
            status = self._latest[Status.topic_for(subject)].message
            assert isinstance(status, Status)
            wanted, seen = (
                [claim.doing] if claim.doing else [],
                [status.doing] if claim.doing else [],
            )
            on = [f"on {place}" for place in (claim.on, self._place(subject, time)) if claim.on]
            verdict = _verdict(
                f"{when} is", " ".join([*wanted, *on[:1]]), " ".join([*seen, *on[1:]])
            )
        self._verdicts[index] = verdict

    def _place(self, tram: str, time: int) -> str:
        envelope = self._latest.get(Motion.topic_for(tram))
        if (
            envelope is None
            or not isinstance(motion := envelope.message, Motion)
            or not motion.path
        ):
            return "no track"
        x = Trajectory(envelope.t, motion.x, motion.segments).at(time)[0]
        return self._layout.track_at(motion.path, x).of


def _verdict(subject: str, expected: object, found: object) -> Verdict:
    def words(value: object) -> str:
        return (", ".join(sorted(value)) or "none") if isinstance(value, set) else str(value)

    return Verdict(
        ok=expected == found, expected=f"{subject} {words(expected)}", found=words(found)
    )
