"""The traffic office's agent. All that it knows comes by message, and all that it does is to send them."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.messages import Errand, Faults, Order, Presence, Report, Request
from ..line.course import Courses
from .controller import Controller
from .failures import Failures
from .jams import JamBreaker
from .observer import Observer
from .register import Register


class TrafficOffice(Agent):
    """Owns the inbox, and hands each message to the controller or to those who deal with failures."""

    def __init__(self, courses: Courses) -> None:
        super().__init__("office")
        self._courses = courses

    async def run(self) -> None:
        layout, register = self._courses.layout, Register()
        observer = Observer(self, layout, register)
        controller = Controller(self, self._courses, register, observer)
        failures = Failures(self, layout, register, observer)
        jams = JamBreaker(self, layout, register, controller.regulation, observer)
        for model in (Request, Errand):
            self.subscribe(model.topic_for("+"))
        for other in (Presence, Faults, Order):
            self.subscribe(other.topic_for("+", "+"))
        self.subscribe(Report.topic)
        due = NEVER
        while True:
            for envelope in await self.wait(due):
                message = envelope.message
                if type(message) is Presence:
                    _, track, tram = envelope.topic.split("/")
                    controller.hear_presence(tram, track, message)
                elif type(message) is Request:
                    controller.hear_request(envelope.subject, message)
                    if message.state == "back":
                        jams.alert()
                elif type(message) is Report:
                    failures.hear_report(message)
                elif type(message) is Errand:
                    controller.hear_errand(envelope.subject, message)
                    failures.hear_errand(envelope.subject, message)
                else:
                    jams.alert()
            due = min(controller.review(), failures.attend(), jams.attend())
