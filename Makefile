PYTHON ?= python3
BIN := .venv/bin

.PHONY: run demo test test-slow test-wide pins lint bench

run: .venv/.run
	$(BIN)/trolleywire run outage --broker embedded

demo: .venv/.run
	$(BIN)/trolleywire demo

test: .venv/.test
	$(BIN)/pytest -n 2 -m "not slow" --dist worksteal

test-slow: .venv/.test
	$(BIN)/pytest -n 2 -m "slow and not wide" --dist worksteal

test-wide: .venv/.test
	$(BIN)/pytest -n 2 -m wide --dist worksteal

pins: .venv/.test
	$(BIN)/python tests/pins.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	.ci/typecheck

bench: .venv/.bench
	$(BIN)/python benchmarks/bench.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

# Any other stamp names an extra of pyproject.toml. `dev` includes `test`.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ .venv/.run $(if $(filter dev,$*),.venv/.test)
