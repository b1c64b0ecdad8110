"""The Python API: `run(load(path))` returns the summary and the events."""

from ..schemas.errors import InputError, RunError
from .loading.scenario import load
from .runtime.run import Result, run

__all__ = ["InputError", "Result", "RunError", "load", "run"]
