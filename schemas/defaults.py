"""Defaults of a run on a broker. They stand apart so that `--help` need not load the models."""

DEFAULT_RUN = "default"
PATIENCE_S = 30.0
"""How long a run waits for a worker or a broker that it has lost."""
