"""Making a scenario from a GTFS feed."""
