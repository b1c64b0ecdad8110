"""Commands that check, compare and export circuits."""

import typer

commands = typer.Typer()
