"""Programs that join a run from outside: the tap, commands and the model railway bridge."""
