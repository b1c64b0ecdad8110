"""Joins a run to a model railway that speaks JMRI's topics."""
