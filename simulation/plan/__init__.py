"""From a scenario to its layout: every track, wire and trip, worked out in full."""
