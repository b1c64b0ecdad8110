"""Fills in the Jinja2 templates of the HTML reports, so that a user's text stays text."""

from __future__ import annotations

from pathlib import Path


def render(template: Path, /, **values: object) -> str:
    """Fill in a template, which may include or import others from its folder.

    Every value is escaped. A name that the template uses and `values` lacks is an error.
    """
    # Imported here so that a command that writes no HTML does not wait for it to load.
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(template.parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template.name).render(values)
