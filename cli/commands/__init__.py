"""One file for each command. `cli/app.py` lists them, in the order of `--help`."""
