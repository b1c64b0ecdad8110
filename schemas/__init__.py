"""Models of scenarios, netlists, layouts and messages, and the units they are written in."""
