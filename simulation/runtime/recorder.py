"""Takes a run's messages and makes its log, digest and summary."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Sequence
from math import fsum
from typing import Any, TypedDict

from ...schemas.envelope import Envelope, log_lines
from ...schemas.messages import Incident, TripMark
from ...schemas.units import ms
from ..plan.build import Plan
from ..plan.expectations import Expectations, Verdict


class TripRecord(TypedDict):
    """Times are seconds since the start, and None for what did not happen."""

    trip: str
    tram: str
    depart: float
    started: float | None
    completed: float | None
    delay_s: float | None


class Summary(TypedDict):
    """What `run --json` prints."""

    name: str
    seed: int
    digest: str
    simulated_s: float
    messages: int
    trips_planned: int
    trips_completed: int
    trips_not_started: list[str]
    trips_unfinished: list[str]
    mean_delay_s: float
    max_delay_s: float
    incidents: list[dict[str, Any]]
    expectations: list[Verdict]
    trips: list[TripRecord]


class Recorder:
    """A sink that owns a run's digest, trip times, incidents and checks of `expect` lines.

    `write` gets the log's text as it grows.
    """

    def __init__(self, plan: Plan, write: Callable[[str], object] | None = None) -> None:
        self._plan = plan
        self._write = write
        self._hash = hashlib.sha256()
        self._messages = 0
        self._incidents: list[dict[str, Any]] = []
        self._expectations = Expectations(plan.scenario, plan.layout)
        self._trips = {
            trip.id: TripRecord(
                trip=trip.id,
                tram=trip.tram,
                depart=trip.depart,
                started=None,
                completed=None,
                delay_s=None,
            )
            for trip in plan.layout.trips.values()
        }

    def __call__(self, envelopes: Sequence[Envelope]) -> None:
        text = log_lines(envelopes)
        self._hash.update(text.encode())
        self._messages += len(envelopes)
        if self._write:
            self._write(text)
        self._expectations.feed(envelopes)
        for envelope in envelopes:
            message = envelope.message
            if type(message) is TripMark:
                trip = self._trips[message.trip]
                trip[message.state] = envelope.t / 1000
                if message.state == "completed":
                    trip["delay_s"] = round(envelope.t / 1000 - message.due, 1)
            elif type(message) is Incident:
                self._incidents.append(json.loads(envelope.payload()))

    def summary(self) -> Summary:
        scenario, trips = self._plan.scenario, list(self._trips.values())
        delays = [max(0.0, trip["delay_s"]) for trip in trips if trip["delay_s"] is not None]
        kinds = {incident["kind"] for incident in self._incidents}
        begun = [trip for trip in trips if trip["started"] is not None]
        return Summary(
            name=scenario.name,
            seed=scenario.seed,
            digest=self._hash.hexdigest(),
            simulated_s=ms(scenario.duration) / 1000,
            messages=self._messages,
            trips_planned=len(trips),
            trips_completed=len(delays),
            trips_not_started=[trip["trip"] for trip in trips if trip["started"] is None],
            trips_unfinished=[trip["trip"] for trip in begun if trip["completed"] is None],
            mean_delay_s=round(fsum(delays) / len(delays), 1) if delays else 0.0,
            max_delay_s=max(delays, default=0.0),
            incidents=self._incidents,
            expectations=self._expectations.verdicts(kinds, len(delays)),
            trips=trips,
        )
