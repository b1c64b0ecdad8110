"""Working through failures: pilots, written orders, and calls to the lineman."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ...broker.kernel.agent import NEVER, Agent
from ...rules.base import rule_book
from ...schemas.layout import Circuit, Layout
from ...schemas.messages import Errand, Pilot, Report, Word
from ...schemas.netlist import Counter
from ...schemas.units import ms
from .observer import Observer
from .register import Register

LOOK_MS = 15_000
"""How long a pilot holds the ends before looking along the track, and between looks. It lets
a tram that had its signal before he came reach the points, where he will find it."""
QUIET_MS = 120_000
"""A signal has failed if it keeps a tram out of a section that has been empty for this long."""
QUIET_LOOKS = 3
"""It must seem so at this many looks running, which outlasts putting a signal back by hand."""


@dataclass
class _Job:
    """One driver's report."""

    report: Report
    circuit: Circuit
    due: int
    stage: Literal["doubted", "pilot_called", "holding", "piloted", "to_set_back"]
    motorist: bool = False
    """Its pilot is a passing motorist."""
    quiet_looks: int = 0


class Failures:
    """Owns the reports of failed signals, the pilots' holds, and the lineman's calls.

    A pilot holds other trams out of the section, sees that it is empty, and leads the way. On a
    railway the lineman then puts everything back to normal, and the next train finds out whether
    the fault is still there. A tramway signal that is stuck against a tram may not be passed, so
    the lineman resets it. A passing motorist may do the pilot's work, if he comes first.
    """

    def __init__(self, bus: Agent, layout: Layout, register: Register, observer: Observer) -> None:
        self._bus = bus
        self._layout = layout
        self._register = register
        self._observer = observer
        self._jobs: dict[str, _Job] = {}
        self._held: dict[str, str] = {}
        """Sections that a pilot holds, each with the tram that it is for."""
        self._repairs: dict[str, tuple[Literal["reset", "restore"], int]] = {}
        """For each circuit, the lineman's job and when he next tries it."""
        self._busy_until: dict[str, int] = {}
        """Circuits whose staff or tokens are being carried, which is no failure."""

    def hear_report(self, report: Report) -> None:
        if done := self._jobs.pop(report.tram, None):
            self._finish(done)
        name = self._layout.sections[report.sections[0]].circuit
        if name and report.state != "through":
            self._jobs[report.tram] = self._job_for(report, self._layout.circuits[name])

    def _job_for(self, report: Report, circuit: Circuit) -> _Job:
        rules, now = self._layout.rules, self._bus.now
        if report.state == "standing":
            return _Job(report, circuit, now, "doubted")
        job = _Job(report, circuit, now + ms(rules.pilot_wait), "pilot_called")
        if report.state == "overrun":
            if not self._is_at_an_intermediate(report.tram):
                job.stage = "to_set_back"
        elif rules.motorist_every and not _is_railway(circuit):
            passes = now + ms(self._bus.random.expovariate(1 / rules.motorist_every))
            if passes < job.due or report.state == "unsure":
                job.due, job.motorist = passes, True
        return job

    def _is_at_an_intermediate(self, tram: str) -> bool:
        _, status = self._observer.status(tram) or (0, None)
        return bool(status and status.box and self._layout.boxes[status.box].along)

    def hear_errand(self, circuit: str, errand: Errand) -> None:
        if errand.job == "carry":
            self._busy_until[circuit] = (
                NEVER if errand.state == "called" else self._bus.now + QUIET_MS
            )

    def attend(self) -> int:
        """Do what is due, and return when more will be."""
        if not (self._jobs or self._repairs):
            return NEVER
        now = self._bus.now
        for job in self._jobs.values():
            if job.due <= now:
                job.due = now + LOOK_MS
                self._advance(job)
        for name, (work, due) in list(self._repairs.items()):
            if due <= now:
                self._repair(self._layout.circuits[name], work)
        dues = [job.due for job in self._jobs.values()] + [due for _, due in self._repairs.values()]
        return min(dues, default=NEVER)

    def _advance(self, job: _Job) -> None:
        tram, sections, now = job.report.tram, job.report.sections, self._bus.now
        if job.stage == "to_set_back":
            job.due = NEVER
            self._bus.publish(Word.topic_for(tram), Word(speaker="office", says="set_back"))
        elif job.stage == "doubted":
            job.quiet_looks = job.quiet_looks + 1 if self._is_quiet(job) else 0
            if job.quiet_looks < QUIET_LOOKS:
                return
            if _is_railway(job.circuit):
                job.stage, job.due = "pilot_called", now + ms(self._layout.rules.pilot_wait)
            else:
                self._call_lineman(job.circuit)
        elif job.stage == "pilot_called":
            if _is_railway(job.circuit) and not self._is_quiet(job):
                job.stage = "doubted"
            elif self._is_inside(job) or self._held.keys().isdisjoint(sections):
                job.stage = "holding"
                self._hold(sections, tram, motorist=job.motorist)
        elif job.stage == "piloted":
            if _is_railway(job.circuit) or self._is_inside(job):
                job.due = NEVER
            elif self._is_quiet(job):  # a red has come up, which not even a pilot may pass
                self._call_lineman(job.circuit)
        elif self._is_clear_for(job, self._contenders(sections)):
            job.stage, job.due = "piloted", now + QUIET_MS
            self._bus.publish(Word.topic_for(tram), self._authority(job))

    def _authority(self, job: _Job) -> Word:
        """A pilot takes the place of a failed instrument. A failed signal is passed on an order."""
        _, status = self._observer.status(job.report.tram) or (0, None)
        if _is_railway(job.circuit) and status and status.box:
            methods = (self._layout.signalmen[each].method for each in job.circuit.signalmen)
            instruments = any(self._layout.methods[each].bell for each in methods)
            if self._is_inside(job) or not (instruments and self._observer.lights(status.box).red):
                return Word(speaker="office", says="pass_signal")
        return Word(speaker="motorist" if job.motorist else "pilot", says="follow_pilot")

    def _finish(self, job: _Job) -> None:
        if job.stage not in ("holding", "piloted"):
            return
        if _is_railway(job.circuit):
            self._repairs[job.circuit.id] = "restore", self._bus.now + LOOK_MS
            return
        self._hold(job.report.sections, None)
        designs = (
            self._layout.designs[self._layout.boxes[box].design] for box in job.circuit.boxes
        )
        if any(isinstance(part, Counter) for design in designs for part in design.parts):
            self._call_lineman(job.circuit)  # its count can no longer be trusted

    def _call_lineman(self, circuit: Circuit) -> None:
        if circuit.id not in self._repairs:
            self._repairs[circuit.id] = "reset", self._bus.now + ms(self._layout.rules.lineman_wait)
            self._bus.publish(Errand.topic_for(circuit.id), Errand(job="reset", state="called"))

    def _repair(self, circuit: Circuit, work: Literal["reset", "restore"]) -> None:
        """He waits until he can do no harm: for all to be out but those who stand waiting for him."""
        others = self._users(circuit.sections)
        if work == "reset":
            jobs = self._jobs.items()
            others -= {
                tram for tram, job in jobs if job.stage == "doubted" or not self._is_inside(job)
            }
        else:
            others = self._users(circuit.sections, entered=True)
        if others:
            self._repairs[circuit.id] = work, self._bus.now + LOOK_MS
            return
        del self._repairs[circuit.id]
        self._bus.publish(Errand.topic_for(circuit.id), Errand(job=work, state="done"))
        self._busy_until[circuit.id] = self._bus.now + QUIET_MS
        if work == "restore":
            self._hold(tuple(each for each in circuit.sections if each in self._held), None)

    def _is_quiet(self, job: _Job) -> bool:
        """Whether nothing but a failure can explain why a tram is kept waiting."""
        now, sections = self._bus.now, job.circuit.sections
        since = max(self._register.used_at[track] for track in self._layout.tracks_of(sections))
        if now < max(since + QUIET_MS, self._busy_until.get(job.circuit.id, 0)):
            return False
        if _is_railway(job.circuit):
            return self._is_clear_for(job, self._users(sections, entered=True))
        inside = self._users(sections, entered=True) - {job.report.tram}
        return not (inside - self._jobs.keys() if self._is_inside(job) else inside)

    def _contenders(self, sections: tuple[str, ...]) -> set[str]:
        """The trams that are in some sections or about to go in, less those that cannot."""
        coming = self._users(sections) - self._jobs.keys()
        able = {tram for tram in coming if not self._observer.is_disabled(tram)}
        return self._users(sections, entered=True) | able

    def _is_clear_for(self, job: _Job, ahead: set[str]) -> bool:
        """Whether none of some trams is ahead of the one that reported."""
        tram, sections = job.report.tram, job.report.sections
        for track in self._layout.tracks_of(sections):
            queue = self._register.queues[track]
            for index, own in enumerate(queue):
                if own.journey.tram == tram and own.entered:
                    behind = queue[index:]
                    ahead -= {
                        each.journey.tram
                        for each in behind
                        if each.heading == own.heading or not each.entered
                    }
        return ahead <= {tram}

    def _is_inside(self, job: _Job) -> bool:
        return job.report.tram in self._users(job.circuit.sections, entered=True)

    def _users(self, sections: tuple[str, ...], *, entered: bool = False) -> set[str]:
        """The trams that are on some sections, or have leave to be, or have yet to free their signals."""
        tracks = self._layout.tracks_of(sections)
        claims = [each for name in tracks for each in self._register.queues[name]]
        claims = [each for each in claims if each.entered or not entered]
        claims += [each for each in self._observer.lingering() if each.track in tracks]
        return {each.journey.tram for each in claims}

    def _hold(self, sections: tuple[str, ...], tram: str | None, *, motorist: bool = False) -> None:
        for section in sections:
            self._held.pop(section, None)
            if tram:
                self._held[section] = tram
            self._bus.publish(Pilot.topic_for(section), Pilot(tram=tram, motorist=motorist or None))


def _is_railway(circuit: Circuit) -> bool:
    return rule_book(circuit.working).procedure == "signal"
