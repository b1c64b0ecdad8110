"""What can break into anything that a driver is doing. They come only out of `Controls.wait`."""

from __future__ import annotations

from ...schemas.messages import Status


class GiveWay(Exception):
    """He must set back to `x`, showing `status`."""

    def __init__(self, x: float, status: Status) -> None:
        self.x = x
        self.status = status


class TakenOver(Exception):
    """A person wants the controls."""


class OrderedOff(Exception):
    """The traffic office has ordered the tram off the line, to free a jam."""
