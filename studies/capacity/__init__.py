"""How close a line's services can run, what limits them, and where a new loop would help."""
