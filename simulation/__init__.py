"""The Python API: `run(load(path))` returns the summary and the events."""

from ..schemas.errors import InputError, RunError
from .loading import load
from .running import Result, run

__all__ = ["InputError", "Result", "RunError", "load", "run"]
