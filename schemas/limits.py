"""Limits on the size of input. Each is far above real use, and bounds time and memory."""

from __future__ import annotations

from typing import NamedTuple

from .errors import InputError, Where

MB = 1_000_000


class Limit(NamedTuple):
    most: int
    of: str
    remedy: str

    def check(
        self, count: float, where: Where = (), *, file: str | None = None, line: int | None = None
    ) -> None:
        if count > self.most:
            cause = f"this goes past the limit of {self.most:,} {self.of}"
            raise InputError(cause, self.remedy, where=where, file=file, line=line)


_DIVIDE = "Divide it between several scenarios."

FILE_BYTES = Limit(8 * MB, "bytes in a file", "Check that it is the file you mean, or divide it.")
NESTING = Limit(32, "levels of nesting", "Look for a bracket that is never closed.")
VALUES = Limit(
    500_000, "values in a file, with every alias written out", "Use fewer aliases, or divide it."
)

SECTIONS = Limit(10_000, "sections", _DIVIDE)
TRIPS = Limit(20_000, "trips", "Check the interval between them, or divide the scenario.")
QUEUE = Limit(300, "trips due to leave one loop within an hour", "Check the interval between them.")
ROUTE_HALTS = Limit(50_000, "loops and stops on all the different routes", _DIVIDE)
ROAD_HALTS = Limit(
    4 * ROUTE_HALTS.most,
    "loops and stops on the routes by every choice of road",
    "Use fewer `roads`.",
)
TRIP_HALTS = Limit(2_000_000, "loops and stops passed by all the trips", _DIVIDE)
EVENTS = Limit(20_000, "events", "Use `random_faults`, or divide them between several scenarios.")
RANDOM_FAULTS = Limit(100, "random faults", "Aim one at many targets with `*`.")
STRIKES = Limit(1_000_000, "expected random faults in a run", "Lengthen `every`.")

NETLIST_VALUES = Limit(20_000, "values in a netlist", "Divide it into several circuits.")
INSTALLED = Limit(1_000_000, "parts, wires and sites installed from your netlists", _DIVIDE)
BOXES = Limit(16, "boxes in a netlist", "Divide it into several circuits.")
PARTS = Limit(200, "parts in a box", "Divide them between several boxes.")
WIRES = Limit(32, "wires in a cable", "Divide the netlist into several circuits.")

_OWN_BOOK = "Copy just the timetable into a new workbook."
WORKBOOK_BYTES = Limit(50 * MB, "unpacked bytes in a workbook", _OWN_BOOK)
CELLS = Limit(2_000_000, "cells in a timetable's file, counting empty ones", _OWN_BOOK)
CALLS = Limit(50_000, "times in a timetable", _DIVIDE)

_CUT_FEED = "Cut the feed down to the routes that you need."
FEED_BYTES = Limit(4000 * MB, "unpacked bytes in a feed", _CUT_FEED)
PACKING = Limit(
    100, "unpacked bytes for each byte of a zip", "If it is a real feed, unpack it first."
)
ROW_LENGTH = Limit(100_000, "characters in a row of a feed", "Check that the file is a GTFS table.")
FEED_ROWS = Limit(300_000, "rows of one table that concern the route", _CUT_FEED)
