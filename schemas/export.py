"""Generates JSON Schema and AsyncAPI documents from the models, for other tools."""

from __future__ import annotations

import re
from importlib.metadata import version
from inspect import cleandoc
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

from . import live
from .events import Action
from .layout import Layout
from .messages import MESSAGES
from .netlist import System

Json = dict[str, Any]

_SCHEMAS = "#/components/schemas/"
_STAMP = {
    "t": {"type": "number", "description": "Simulated seconds since the start"},
    "sender": {"type": "string"},
    "seq": {"type": "integer", "description": "Counts this sender's messages, from 1"},
}
_NUMBER = r"^\+?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?$"
_TAG = {"id": {"type": ["string", "integer"], "description": "Repeated in the result"}}


class _AsWritten(GenerateJsonSchema):
    def default_schema(self, schema: Any) -> Json:
        made = super().default_schema(schema)
        if made.get("type") == "string" and not isinstance(made.get("default"), str):
            made.pop("default", None)  # it is in SI units, and not what a user would write
        return made


class _InYaml(_AsWritten):
    def str_schema(self, schema: Any) -> Json:
        """Where text is wanted, a bare `4` is read as text, though an editor takes it for a number."""
        return super().str_schema(schema) | {"type": ["string", "number"]}


class _InNetlist(_InYaml):
    """Any single value of a netlist may be given as `$name` or `$(arithmetic)`."""

    def generate_inner(self, schema: Any) -> Json:
        made = super().generate_inner(schema)
        restricted = made.get("type") in ("integer", "number", "boolean") or "pattern" in made
        if (restricted or "enum" in made) and "const" not in made:
            return {"anyOf": [made, {"type": "string", "pattern": r"\$"}]}
        return made


def json_schema(model: type[BaseModel], generator: type[GenerateJsonSchema] = _InYaml) -> Json:
    """For a file that the user writes, as an editor wants it."""
    schema = model.model_json_schema(schema_generator=generator)
    return {"$schema": generator.schema_dialect, **schema}


def netlist_schema() -> Json:
    """For a netlist as it is written, with its shorthand."""
    schema = json_schema(System, _InNetlist)
    for model in schema["$defs"].values():
        if "kind" in model.get("required", ()):
            model["required"] = ["id", "kind"]  # a part's other keys may come from `defaults`
    return schema


class _Draft7(_AsWritten):
    """AsyncAPI's schemas are of draft 7, where a tuple's members are listed under `items`."""

    def tuple_schema(self, schema: Any) -> Json:
        made = super().tuple_schema(schema)
        if "prefixItems" in made:
            made["items"] = made.pop("prefixItems")
        return made

    def tagged_union_schema(self, schema: Any) -> Json:
        made = super().tagged_union_schema(schema)
        made.pop("discriminator", None)  # OpenAPI's form, which AsyncAPI does not take
        return made


def _or_in_digits(field: Json) -> Json:
    """A command's number may come as text, as it does from `send pace 60`."""
    choices = field.get("anyOf", ())
    if any(each.get("type") == "number" for each in choices):
        return field | {"anyOf": [*choices, {"type": "string", "pattern": _NUMBER}]}
    return field


def asyncapi() -> Json:
    """An AsyncAPI 3 document, from the run's side: it sends everything but commands."""
    commands: list[type[BaseModel]] = [Action, live.Steer]
    channels: dict[str, tuple[list[type[BaseModel]], bool]] = {
        **{model.topic: ([model], model.retained) for model in MESSAGES},
        live.LAYOUT: ([Layout], True),
        live.LAYOUT_PIECE: ([live.Piece], True),
        live.CLOCK: ([live.Clock], True),
        live.COMMAND: (commands, False),
        live.RESULT: ([live.Result], False),
    }
    models = [model for carried, _ in channels.values() for model in carried]
    mode: JsonSchemaMode = "validation"
    references, shared = models_json_schema(
        [(model, mode) for model in models],
        ref_template=_SCHEMAS + "{model}",
        schema_generator=_Draft7,
    )
    schemas, messages = shared["$defs"], {}
    for model in models:
        payload = dict(schemas[references[model, mode]["$ref"].removeprefix(_SCHEMAS)])
        if model in MESSAGES:
            payload["properties"] = _STAMP | payload["properties"]
            payload["required"] = [*_STAMP, *payload.get("required", ())]
        elif model in commands:
            fields = payload["properties"]
            payload["properties"] = {key: _or_in_digits(fields[key]) for key in fields} | _TAG
        summary = cleandoc(model.__doc__ or "").split("\n")[0]
        messages[model.__name__] = {"summary": summary, "payload": payload}
    document: Json = {
        "asyncapi": "3.0.0",
        "info": {"title": "Trolleywire", "version": version("trolleywire")},
        "defaultContentType": "application/json",
        "channels": {},
        "operations": {},
        "components": {"messages": messages, "schemas": schemas},
    }
    for topic, (carried, retained) in channels.items():
        name = "command" if topic == live.COMMAND else carried[0].__name__
        address = f"{live.ROOT}/{{run}}/{topic}"
        document["channels"][name] = {
            "address": address,
            "parameters": {each: {} for each in re.findall(r"{(\w+)}", address)},
            "messages": {
                model.__name__: {"$ref": f"#/components/messages/{model.__name__}"}
                for model in carried
            },
        }
        document["operations"][name] = {
            "action": "receive" if topic == live.COMMAND else "send",
            "channel": {"$ref": f"#/channels/{name}"},
            "bindings": {"mqtt": {"qos": 0, "retain": retained}},
        }
    return document
