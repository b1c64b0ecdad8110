"""Commands that join, watch and steer a run on a broker."""

import typer

commands = typer.Typer()
