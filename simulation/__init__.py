"""The Python API: load a scenario and run it."""
