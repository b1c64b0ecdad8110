"""What the ways of getting past a gate have in common, and what they can decide."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

from ...schemas.messages import Status
from ..line.features import Gate
from .controls import Controls
from .sight import Sight
from .voice import Voice


class Clearance(NamedTuple):
    """The tram may pass the gate."""

    manner: Status | None = None
    """How it is to run through the section, if not as it has been."""
    cautious: bool | None = None
    """Whether to go at caution, if that changes."""
    avoiding: tuple[str, ...] | None = None
    """Contactors to keep the wheel off."""


class SetBack(NamedTuple):
    """The tram must go back to `x`, and begin again from there."""

    x: float
    status: Status


class Procedure(ABC):
    """What a driver does at a gate. It can drive, look and speak, and has neither him nor the car."""

    def __init__(self, controls: Controls, sight: Sight, voice: Voice) -> None:
        self._controls = controls
        self._sight = sight
        self._voice = voice
        self._signals = sight.signals
        self._car = sight.car

    @abstractmethod
    async def approach(self, gate: Gate, onward: float) -> Clearance | SetBack:
        """`onward` is the next place beyond the gate at which he may have to stop."""
