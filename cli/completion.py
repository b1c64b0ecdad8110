"""What the shell offers when Tab is pressed after part of a scenario's or system's name."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# The folders are looked into directly, since importing the simulator would make Tab slow.
_SCENARIOS, _SYSTEMS = _PACKAGE / "scenarios", _PACKAGE / "circuits" / "systems"


def bundled_scenario(incomplete: str) -> list[str]:
    return _starting(incomplete, (path.stem for path in _SCENARIOS.glob("*.yaml")))


def bundled_system(incomplete: str) -> list[str]:
    return _starting(incomplete, (path.stem for path in _SYSTEMS.glob("*.yaml")))


def scenario(incomplete: str) -> list[str]:
    return bundled_scenario(incomplete) + _yaml_files(incomplete)


def system(incomplete: str) -> list[str]:
    return bundled_system(incomplete) + _yaml_files(incomplete)


def scenario_or_system(incomplete: str) -> list[str]:
    return sorted({*scenario(incomplete), *bundled_system(incomplete)})


def _yaml_files(incomplete: str) -> list[str]:
    """Those of the working folder. When nothing is offered, the shell completes paths itself."""
    with suppress(OSError):
        names = (each.name for each in os.scandir())
        return _starting(incomplete, (name for name in names if name.endswith((".yaml", ".yml"))))
    return []


def _starting(incomplete: str, names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if name.startswith(incomplete))
