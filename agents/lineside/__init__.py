"""Agents that stay in one place: boxes, contactors, substations and signalmen."""
