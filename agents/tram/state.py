"""A car as its crew know it. Nothing can be changed through this view, as mypy checks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from ...schemas.events import Action
from ...schemas.layout import Layout, Tram
from ...schemas.messages import Doing, Supply
from ..line.course import Course, Touch, Way


class Pass(NamedTuple):
    """The wheel's passing under a contactor."""

    on: int
    off: int
    """`NEVER` while it is still there."""
    worked: str | None
    """The contactor that it closed, if it closed one."""


class CarState(Protocol):
    """`Car` describes each of these."""

    @property
    def id(self) -> str: ...
    @property
    def build(self) -> Tram: ...
    @property
    def layout(self) -> Layout: ...
    @property
    def now(self) -> int: ...
    @property
    def on_line(self) -> bool: ...
    @property
    def course(self) -> Course: ...
    @property
    def way(self) -> Way: ...
    @property
    def x(self) -> float: ...
    @property
    def speed(self) -> float: ...
    @property
    def standing(self) -> bool: ...
    @property
    def voltage(self) -> float: ...
    @property
    def singles(self) -> Mapping[str, str]: ...
    @property
    def faults(self) -> Mapping[str, Action]: ...
    @property
    def supplies(self) -> Mapping[str, Supply]: ...
    @property
    def touched(self) -> Mapping[Touch, Pass]: ...
    @property
    def avoiding(self) -> tuple[str, ...]: ...
    def disabled(self) -> Doing | None: ...
    def reaches(self, x: float) -> int: ...
