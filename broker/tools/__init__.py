"""Programs that join a run from outside: the tap and commands."""
