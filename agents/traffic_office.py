"""The traffic office, which finds a pilot for a tram whose signal has failed."""

from __future__ import annotations

from dataclasses import dataclass

from ..broker.kernel.agent import NEVER, Agent
from ..schemas.layout import Layout
from ..schemas.messages import Pilot, Presence, Report, Word
from ..schemas.units import ms

LOOK_MS = 15_000
"""How long a pilot holds the ends before looking along the track, and between looks. It lets
a tram that had its signal before he came reach the points, where he will find it."""


@dataclass
class _Job:
    report: Report
    due: int
    holding: bool = False


class TrafficOffice(Agent):
    """A pilot holds other trams out of the section, sees that it is empty, and leads the way."""

    def __init__(self, layout: Layout) -> None:
        super().__init__("office")
        self._wait = ms(layout.rules.pilot_wait)
        self._jobs: dict[str, _Job] = {}

    async def run(self) -> None:
        self.subscribe(Report.topic)
        while True:
            for job in self._jobs.values():
                if job.due <= self.now:
                    self._attend(job)
            due = min((job.due for job in self._jobs.values()), default=NEVER)
            for envelope in await self.wait(due):
                if isinstance(report := envelope.message, Report):
                    if (done := self._jobs.pop(report.tram, None)) and done.holding:
                        self._hold(done.report.sections, None)
                    if report.state == "failed":
                        self._jobs[report.tram] = _Job(report, self.now + self._wait)

    def _attend(self, job: _Job) -> None:
        tram, sections = job.report.tram, job.report.sections
        job.due = self.now + LOOK_MS
        if not job.holding:
            held = {
                name
                for each in self._jobs.values()
                if each.holding
                for name in each.report.sections
            }
            if held.isdisjoint(sections):
                job.holding = True
                self._hold(sections, tram)
        elif all(self._on(section) <= {tram} for section in sections):
            job.due = NEVER
            self.publish(Word.topic_for(tram), Word(speaker="pilot", says="follow_pilot"))

    def _hold(self, sections: tuple[str, ...], tram: str | None) -> None:
        for section in sections:
            self.publish(Pilot.topic_for(section), Pilot(tram=tram))

    def _on(self, section: str) -> set[str]:
        return {each.topic.split("/")[2] for each in self.peek(Presence.topic_for(section, "+"))}
