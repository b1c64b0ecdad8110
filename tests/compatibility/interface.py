"""Lists what the installed Trolleywire offers to users, as names under headings.

It runs under release 0.1.0 as well as today's code, so that the two lists can be compared.
"""

import inspect
import json

from pydantic import BaseModel
from typer.main import get_command
from typer.testing import CliRunner

from trolleywire import simulation
from trolleywire.circuits.library import build_system, bundled_netlist, bundled_systems
from trolleywire.cli.app import app
from trolleywire.schemas import sync


def interface():
    parts = (_commands(get_command(app), "command"), _topics(), _formats(), _python(), _bundled())
    return {heading: sorted(set(names)) for part in parts for heading, names in part}


def _output(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def _commands(group, heading):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands(command, f"{heading} {name}")
            continue
        options = [each for each in command.params if each.param_type_name == "option"]
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        required = sorted(each.opts[0] for each in command.params if each.required)
        yield (
            f"{heading} {name}",
            [
                *(flag for each in options for flag in (*each.opts, *each.secondary_opts)),
                *(f"{each.opts[0]} from ${each.envvar}" for each in options if each.envvar),
                *(f"argument {n}: {each.name}" for n, each in enumerate(arguments, 1)),
                f"requires only: {' '.join(required) or 'nothing'}",
            ],
        )


def _fields(schema, document, path="", inside=()):
    """The dotted path of every key in a JSON Schema, and every word that a key may be set to."""
    if not isinstance(schema, dict):
        return
    if (reference := schema.get("$ref")) and reference not in inside:
        target = document
        for key in reference.split("/")[1:]:
            target = target[key]
        yield from _fields(target, document, path, (*inside, reference))
    for word in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{path}={word}"
    for key, inner in schema.get("properties", {}).items():
        whole = f"{path}.{key}".lstrip(".")
        yield whole
        yield from _fields(inner, document, whole, inside)
    for key in ("payload", "items", "prefixItems", "additionalProperties", "anyOf", "oneOf"):
        inner = schema.get(key)
        for each in inner if isinstance(inner, list) else [inner]:
            yield from _fields(each, document, path, inside)


def _topics():
    document = json.loads(_output("schema", "asyncapi"))
    for name, channel in document["channels"].items():
        retained = document["operations"][name]["bindings"]["mqtt"]["retain"]
        fields = [f for each in channel["messages"].values() for f in _fields(each, document)]
        yield (
            f"topic {channel['address']}",
            [*fields, "(retained)" if retained else "(not retained)"],
        )
    for name, model in vars(sync).items():
        topic = getattr(sync, name.upper(), None)
        if isinstance(topic, str) and inspect.isclass(model) and issubclass(model, BaseModel):
            yield f"topic {topic}", [each.alias or key for key, each in model.model_fields.items()]


def _formats():
    for name in ("scenario", "bridge"):
        document = json.loads(_output("schema", name))
        yield f"keys of a {name}", _fields(document, document)


def _python():
    yield "python names", simulation.__all__
    for name in ("load", "run", "Result", "InputError"):
        parameters = inspect.signature(getattr(simulation, name)).parameters.values()
        yield (
            f"python {name}",
            [
                *(each.name for each in parameters),
                *(
                    f"{n}: {e.name}"
                    for n, e in enumerate(parameters, 1)
                    if e.kind != e.KEYWORD_ONLY
                ),
                f"requires only: {' '.join(e.name for e in parameters if e.default is e.empty)}",
            ],
        )


def _bundled():
    yield "scenarios", [line.split()[0] for line in _output("list").splitlines()]
    yield "systems", bundled_systems()
    for name in bundled_systems():
        system = build_system(bundled_netlist(name))
        yield f"system {name}, values", system.values
        yield f"system {name}, wires", [wire for cable in system.cables for wire in cable.wires]
        for box in system.boxes:
            yield f"system {name}, box {box.id}", [p.id for p in system.designs[box.design].parts]
