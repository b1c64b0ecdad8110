"""Reads YAML into models, so that every error can name its file and line.

Scalars stay text until a model says what they are: `007` is a name, `8:30` a time and `off` a
position of the selector.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .errors import InputError, Where, suggest

M = TypeVar("M", bound=BaseModel)

_NULLS = ("", "~", "null")


@dataclass
class Document:
    """The contents of a file as dicts, lists and text, and the line of each value."""

    file: str
    data: Any = None
    lines: dict[Where, int] = field(default_factory=dict)

    @contextmanager
    def located(self) -> Iterator[None]:
        """Give an `InputError` raised inside this block the file and line of its `where`."""
        try:
            yield
        except InputError as error:
            if error.file is None:
                where = error.where
                while where and where not in self.lines:
                    where = where[:-1]
                error.file, error.line = self.file, self.lines.get(where)
            raise


def read(path: Path) -> Document:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from error
    except UnicodeDecodeError as error:
        raise InputError("is not UTF-8 text", "Save it as UTF-8.", file=str(path)) from error
    return parse(text, str(path))


def parse(text: str, file: str) -> Document:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError
    from ruamel.yaml.nodes import MappingNode, SequenceNode

    document = Document(file)

    def plain(node: Any, where: Where) -> Any:
        document.lines.setdefault(where, node.start_mark.line + 1)
        if isinstance(node, SequenceNode):
            return [plain(item, (*where, index)) for index, item in enumerate(node.value)]
        if not isinstance(node, MappingNode):
            return None if node.style is None and node.value in _NULLS else node.value
        mapping = {}
        for key_node, value in node.value:
            key, line = str(key_node.value), key_node.start_mark.line + 1
            if key in mapping:
                raise InputError(f"the key '{key}' is repeated", "Keep one.", file=file, line=line)
            document.lines[*where, key] = line
            mapping[key] = plain(value, (*where, key))
        return mapping

    try:
        root = YAML(typ="base", pure=True).compose(text)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"this is not valid YAML: {getattr(error, 'problem', error)}",
            "Check the indentation, brackets and quotes on this line and the one before.",
            file=file,
            line=mark.line + 1 if mark else None,
        ) from error
    if root is None:
        raise InputError("the file is empty", "Start from a bundled one.", file=file, line=1)
    document.data = plain(root, ())
    return document


def validate(model: type[M], data: Any) -> M:
    """Build a model, or raise an `InputError` that explains the first thing wrong."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = error.errors()
        # A misspelt key also shows as a missing one, and the misspelling is the cause.
        first = next((each for each in problems if each["type"] == "extra_forbidden"), problems[0])
        raise _explain(first, model, data) from None


def _explain(problem: ErrorDetails, model: type[BaseModel], data: Any) -> InputError:
    where = _written(problem["loc"], data)
    key = next((step for step in reversed(problem["loc"]) if isinstance(step, str)), "the top")
    match problem["type"]:
        case "extra_forbidden":
            keys = _keys(model, problem["loc"][:-1])
            return InputError(f"'{key}' is not a known key here", suggest(key, keys), where=where)
        case "missing":
            return InputError(f"'{key}' is missing", "Add it.", where=where)
        case "literal_error":
            choices = problem["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            remedy = suggest(str(problem["input"]), choices)
            if key == "format":
                remedy = "This version reads format 1; a later format needs a later Trolleywire."
            return InputError(f"{key} cannot be '{problem['input']}'", remedy, where=where)
        case "value_error":
            return InputError(f"{key}: {problem['ctx']['error']}.", where=where)
        case "model_type" | "dict_type" | "model_attributes_type":
            return InputError(
                f"{key} should hold keys and values", "Write key: value.", where=where
            )
        case "tuple_type":
            return InputError(f"{key} should be a list", "Write it like [a, b].", where=where)
    return InputError(f"{key}: {problem['msg'].lower()}", "Correct the value.", where=where)


def _written(location: Where, data: Any) -> Where:
    """A pydantic location less the steps that are not in the document, such as a union's tag."""
    where = []
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            continue
        where.append(step)
    return tuple(where)


def _keys(model: type[BaseModel], location: Where) -> list[str]:
    """The keys allowed at a location."""
    models = [model]
    for step in location:
        inner = [
            found
            for each in models
            for name, info in each.model_fields.items()
            if step == (info.alias or name)
            for found in _models(info.annotation)
        ]
        models = inner or [each for each in models if each.__name__.lower() == step] or models
    return [info.alias or name for each in models for name, info in each.model_fields.items()]


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)
