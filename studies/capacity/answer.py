"""What a study of capacity found, as data. Times are seconds, and distances are metres."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

ANSWER_FORMAT = 1
AS_IT_IS = "as it is"
"""The `line` of a run in which nothing but the headway was changed."""


@dataclass(frozen=True)
class NewLoop:
    section: str
    at_m: float
    """Its middle, from the section's `from` end."""
    length_m: float
    halt: str | None
    """The stop that it takes the place of."""
    from_name: str
    """The name of the place at the section's `from` end."""
    headway_s: int | None
    gain_s: int
    """0 if the gain is too small for the search to be sure of."""


@dataclass(frozen=True)
class Together:
    """A new loop in each of several equal bottlenecks."""

    loops: list[tuple[str, float]]
    """Each one's section and `at_m`."""
    headway_s: int | None
    gain_s: int


@dataclass(frozen=True)
class Busy:
    """Single track between two crossing places, and the share of the time that it is in demand."""

    sections: list[str]
    percent: float


@dataclass(frozen=True)
class Run:
    """One simulation."""

    line: str
    headway_s: int
    steady: bool
    crowded: bool
    """Whether it was given up because platoons were running many headways late."""
    growth_s: float
    """Delay added in each headway."""
    simulated_s: float
    delays_s: list[float]
    """The mean delay of the services' first trips, then of their second, and so on."""


@dataclass(frozen=True)
class Answer:
    name: str
    note: str
    vehicles: str
    """`trams`, `trains` or `trams and trains`."""
    services: list[str]
    assumed: list[str]
    runs: list[Run]
    headway_s: int | None = None
    """None if delays grew at every headway that was tried."""
    too_short_s: int | None = None
    """The longest headway at which they grew."""
    crowded: bool = False
    """Whether that run was `crowded`, so that a thorough study might find a shorter headway."""
    mean_delay_s: float | None = None
    incidents: list[str] = field(default_factory=list)
    """The kinds that happened at `headway_s`, or at `too_short_s` if there is none."""
    limited_by: Literal["section", "loop", "cars"] | None = None
    bottleneck: str | None = None
    """The section or loop that limits the track, even if the cars are a greater limit."""
    bottleneck_name: str | None = None
    equal_bottlenecks: list[str] = field(default_factory=list)
    """Other sections that are as much of a limit."""
    track_headway_s: int | None = None
    """With as many cars as are needed."""
    busy: list[Busy] = field(default_factory=list)
    """At `track_headway_s`, in the order of the scenario."""
    new_loops: list[NewLoop] = field(default_factory=list)
    """The best first."""
    together: Together | None = None
    no_room: dict[str, str] = field(default_factory=dict)
    """Sections where a loop was wanted, and why each cannot have one."""

    def as_json(self) -> dict[str, Any]:
        return {"format": ANSWER_FORMAT, **asdict(self)}
