"""The result of `verify`, and its form as JSON."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from .cases import Bounds, Case
from .margin import Change

VERIFY_FORMAT = 1


class Margin(NamedTuple):
    """What came of making each assumed value higher and lower by a `share` of itself."""

    share: float
    varied: list[str]
    left: dict[str, str]
    """The values that were not varied, or not both ways, each with the reason."""
    changes: dict[str, list[Change]]
    """For each case, the variants that give it another verdict."""


@dataclass(frozen=True)
class Verification:
    """Every case, and the bounds and assumptions that they rest on."""

    system: str
    title: str
    bounds: Bounds
    only: tuple[str, ...]
    assumptions: tuple[str, ...]
    cases: tuple[Case, ...]
    files: dict[str, Path]
    """The counterexample of each dangerous case, and of each `Change` to one, by `label`."""
    ends: tuple[str, ...]
    movements: tuple[str, ...]
    safety: str
    """What a safe verdict means."""
    locks: bool
    margin: Margin | None = None

    @property
    def states(self) -> int:
        return sum(case.states for case in self.cases)

    def as_json(self) -> dict[str, Any]:
        margin = self.margin
        return {
            "format": VERIFY_FORMAT,
            "system": self.system,
            "states": self.states,
            "complete": all(case.safe is not None for case in self.cases),
            "bounds": {**self.bounds._asdict(), "only": list(self.only)},
            "movements": list(self.movements),
            "locks": self.locks,
            "margin": margin
            and {"share": margin.share, "varied": margin.varied, "not_varied": margin.left},
            "assumptions": list(self.assumptions),
            "cases": [self._case(case) for case in self.cases],
        }

    def _case(self, case: Case) -> dict[str, Any]:
        return {
            "fault": case.fault,
            "safe": case.safe,
            "scenario": self._file(case.fault),
            "verdict": case.verdict,
            "stops_traffic": "stops" in case.hazards,
            "unprotected": "unprotected" in case.hazards,
            "shows": case.shows,
            "because": case.because,
            "every_order": case.every_order,
            "every_order_trams": case.every_order_trams,
            "race": case.race,
            "story": list(case.story),
            "states": case.states,
            "margin": self.margin and self._margin(case, self.margin.changes[case.fault]),
        }

    def _margin(self, case: Case, changes: list[Change]) -> dict[str, Any]:
        return {
            "holds": not changes,
            "safe_holds": all(change.case.safe == case.safe for change in changes),
            "changes": [
                {
                    "value": variant.value,
                    "source": variant.source,
                    "from": variant.was,
                    "to": variant.now,
                    "verdict": again.verdict,
                    "safe": again.safe,
                    "scenario": self._file(label(again.fault, Change(variant, again))),
                }
                for variant, again in changes
            ],
        }

    def _file(self, name: str) -> str | None:
        return str(self.files[name]) if name in self.files else None


def label(fault: str, change: Change) -> str:
    return f"{fault} with {change.variant.value} {change.variant.now}"
