"""Nothing that a user sees is added up with `sum`, whose rounding of floats changed in Python 3.12."""

import builtins
import sys

import pytest
from typer.testing import CliRunner

from trolleywire.cli.app import app


@pytest.mark.parametrize(
    "name", ["chaos-stormy-day", "outage", "depot-pole-change", "queenscliff", "apb-normally-clear"]
)
def test_run_and_report_give_no_floats_to_sum(tmp_path, monkeypatch, name):
    usual, callers = sum, {}

    def watched(terms, start=0):
        total, caller = usual(terms, start), sys._getframe(1)
        if caller.f_globals["__name__"].startswith("trolleywire."):
            callers[f"{caller.f_code.co_filename}:{caller.f_lineno}"] = type(total)
        return total

    monkeypatch.setattr(builtins, "sum", watched)
    report = tmp_path / "report.html"
    CliRunner().invoke(
        app, ["run", name, "--story", "--report", str(report)], catch_exceptions=False
    )
    assert report.exists()
    assert callers
    assert [line for line, kind in callers.items() if kind is float] == [], "use math.fsum"
