"""Commands that make and check scenarios."""

import typer

from .running import ScenarioName

commands = typer.Typer()


@commands.command()
def check(scenario: ScenarioName) -> None:
    """Validate a scenario without running it."""
    from ..simulation.loading import load_plan

    layout = load_plan(scenario).layout
    counts = {"section": len(layout.sections), "tram": len(layout.trams), "trip": len(layout.trips)}
    sizes = ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    print(f"{scenario} is valid: {sizes}")
