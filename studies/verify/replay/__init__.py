"""Turning what the search found into a scenario that the simulator can play."""
