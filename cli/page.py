"""Commands that show a run in a browser."""

import typer

commands = typer.Typer()
