"""`trolleywire schema` describes the file formats and topics for other tools."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer


class Format(StrEnum):
    scenario = "scenario"
    netlist = "netlist"
    bridge = "bridge"
    asyncapi = "asyncapi"


def schema(
    of: Annotated[Format, typer.Argument(help="What to describe.")] = Format.scenario,
) -> None:
    """Print JSON Schema for a kind of file, or an AsyncAPI document for the topics."""
    import json

    from ...schemas.bridge import Hookup
    from ...schemas.export import asyncapi, json_schema, netlist_schema
    from ...schemas.scenario import Scenario

    if of is Format.asyncapi:
        document = asyncapi()
    elif of is Format.netlist:
        document = netlist_schema()
    else:
        document = json_schema(Scenario if of is Format.scenario else Hookup)
    print(json.dumps(document, indent=2))
