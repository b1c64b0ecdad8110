"""A substation, and the rule that a day-time outage lasts at least a minute and a half."""

from __future__ import annotations

from ...broker.kernel.agent import NEVER, Agent
from ...schemas.layout import Layout
from ...schemas.messages import Fault, Faults, Supply
from ...schemas.units import ms


class Substation(Agent):
    """Publishes the trolley voltage of one feed.

    It owns the feed's faults, and the times at which the latest outage began and will end.
    """

    def __init__(self, name: str, layout: Layout) -> None:
        super().__init__(f"substation/{name}")
        self._id = name
        self._layout = layout
        self._faults: tuple[Fault, ...] = ()
        self._off_at: int | None = None
        self._back_at = 0
        """When the latest outage ended or, while it lasts, when it is expected to."""
        self._not_before = 0
        self._off = False

    async def run(self) -> None:
        self.subscribe(Faults.topic_for("substation", self._id))
        told = None
        while True:
            tripped = any(each.action.do != "low_voltage" for each in self._faults)
            if self._off and not tripped:
                self._off = self.now < self._not_before
                self._back_at = max(self.now, self._not_before)
            if (supply := self._supply()) != told:
                told = supply
                self.publish(Supply.topic_for(self._id), supply)
            for envelope in await self.wait(self._back_at if self._off and not tripped else NEVER):
                if isinstance(message := envelope.message, Faults):
                    self._faults = message.active
                    if message.began and message.began.action.do != "low_voltage":
                        self._trip(message.began)

    def _trip(self, fault: Fault) -> None:
        if not self._off:
            self._off, self._off_at, self._back_at = True, self.now, self.now
        if fault.action.do == "power_off" and self._layout.by_day(self.now):
            shortest = ms(self._layout.rules.restoration)
            self._not_before = max(self._not_before, (self._off_at or 0) + shortest)
        mended = NEVER if fault.action.lasts is None else self.now + ms(fault.action.lasts)
        self._back_at = max(self._back_at, self._not_before, mended)

    def _supply(self) -> Supply:
        lowered = [each.action.volts for each in self._faults if each.action.volts is not None]
        known = self._off_at is not None and self._back_at != NEVER
        return Supply(
            volts=0 if self._off else min([self._layout.substations[self._id], *lowered]),
            off_at=None if self._off_at is None else self._off_at / 1000,
            back_at=self._back_at / 1000 if known else None,
        )
