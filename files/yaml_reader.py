"""Reads YAML into dicts, lists and text, keeping the line of every value.

Scalars stay text until a model says what they are: `007` is a name, `8:30` a time and `off` a
position of the selector. The parser's events are taken one by one, so that limits on depth and
size apply before the work is done.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

import yaml

from ..schemas.base import fold_key
from ..schemas.errors import InputError, Where, suggest
from ..schemas.limits import NESTING, VALUES

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("~", "null")
_MERGE = "<<"
_VALUE_BYTES = 64
"""Long text counts as one more value for each so many characters, since aliases repeat it."""

_ADVICE = {
    "tab character": "Indent with spaces, not tabs.",
    "cannot start any token": "Indent with spaces, not tabs, and quote text that begins with a sign.",
    "mapping values are not allowed": (
        "Put quotes around text that holds a colon, and check the indentation of this line."
    ),
    "alphabetic or numeric": "Put quotes around text that begins with * or &.",
    "escape": "Write / in paths, or put the text in single quotes.",
}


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
                error.file, error.line = self.file, self.line(error.where)
            raise

    def line(self, where: Where) -> int | None:
        """The line of a value, or else of the nearest thing around it that is written."""
        found: Where = ()
        for step in where:
            if (*found, step) not in self.lines and isinstance(step, str):
                keys = (each[-1] for each in self.lines if each and each[:-1] == found)
                step = next((key for key in keys if fold_key(str(key)) == fold_key(step)), step)
            if (*found, step) not in self.lines:
                break
            found = (*found, step)
        return self.lines.get(found)


def parse(text: str, file: str) -> Document:
    if "\t" in text:
        text = re.sub(r"(?m)^[ \t]+$", "", text)
    try:
        return _Builder(text, file).document()
    except yaml.MarkedYAMLError as error:
        raise _malformed(error, text, file) from None
    except yaml.reader.ReaderError as error:
        mark = chr(error.character)
        raise InputError(
            f"this line holds the control character {mark!r}",
            "Delete it.",
            file=file,
            line=text.count("\n", 0, max(0, text.find(mark))) + 1,
        ) from None


def _malformed(error: yaml.MarkedYAMLError, text: str, file: str) -> InputError:
    problem, context = error.problem or "", error.context or ""
    remedy = next(
        (advice for words, advice in _ADVICE.items() if words in problem),
        "Check the indentation, brackets and quotes, and that a space follows each colon.",
    )
    mark = error.problem_mark
    if "flow" in context or "simple key" in context or "end of stream" in problem:
        mark = error.context_mark or mark  # what was left open, and not where that was noticed
    line = min(mark.line + 1 if mark else 1, text.rstrip().count("\n") + 1)
    if "nesting depth" in problem:  # the parser looks ahead, and has met a limit of its own
        NESTING.check(inf, file=file, line=line)
    return InputError(f"this is not valid YAML: {problem}", remedy, file=file, line=line)


class _Anchor(NamedTuple):
    value: Any
    size: int
    depth: int


class _Builder:
    """Builds a `Document` from the YAML parser's events.

    It records each value's line and each anchor, and counts size and depth against the limits.
    """

    def __init__(self, text: str, file: str) -> None:
        self._next: Any = _Parser(text).get_event
        self._file = file
        self._lines: dict[Where, int] = {}
        self._anchors: dict[str, _Anchor] = {}
        self._size = 0
        self._deepest = 0

    def document(self) -> Document:
        self._next()
        data = ""
        if isinstance(self._next(), yaml.DocumentStartEvent):
            event = self._next()
            self._lines[()] = _line(event)
            data = self._value(event, ())
            self._next()
            while isinstance(start := self._next(), yaml.DocumentStartEvent):
                if getattr(self._next(), "value", None) != "":
                    raise self._error(start, "a second document begins here", "Remove this `---`.")
                self._next()
        if data in ("", None):
            remedy = "`trolleywire new` writes a scenario to start from."
            raise InputError("the file is empty", remedy, file=self._file, line=1)
        return Document(self._file, data, self._lines)

    def _value(self, event: Any, where: Where) -> Any:
        before, deepest = self._size, self._deepest
        self._deepest = len(where)
        value: Any
        if isinstance(event, yaml.AliasEvent):
            value = self._alias(event, where)
        elif event.tag and not event.tag.startswith("tag:yaml.org"):
            raise self._error(event, f"'{event.tag}' reads as a YAML tag", "Put it in quotes.")
        elif isinstance(event, yaml.ScalarEvent):
            self._count(event, 1 + len(event.value) // _VALUE_BYTES, len(where))
            value = None if event.value in _NULLS and not event.style else event.value
        else:
            self._count(event, 1, len(where))
            listed = isinstance(event, yaml.SequenceStartEvent)
            value = self._list(where) if listed else self._mapping(where)
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            depth = self._deepest - len(where)
            self._anchors[event.anchor] = _Anchor(value, self._size - before, depth)
        self._deepest = max(deepest, self._deepest)
        return value

    def _alias(self, event: Any, where: Where) -> Any:
        if (anchor := self._anchors.get(event.anchor)) is None:
            remedy = (
                f"Put quotes around text that begins with *. {suggest(event.anchor, self._anchors)}"
            )
            raise self._error(event, f"no anchor &{event.anchor} is complete before this", remedy)
        self._deepest += anchor.depth
        self._count(event, anchor.size, len(where) + anchor.depth)
        return anchor.value

    def _list(self, where: Where) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := self._next(), yaml.SequenceEndEvent):
            here = (*where, len(items))
            self._lines[here] = _line(event)
            items.append(self._value(event, here))
        return items

    def _mapping(self, where: Where) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        last: Any = None
        while not isinstance(event := self._next(), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._error(event, "a key should be a word here", "Check the brackets.")
            key, written = event.value.strip(), self._next()
            self._size += len(key) // _VALUE_BYTES
            if _is_split_number(last, event, written):
                mapping[next(reversed(mapping))] += f",{key}"
                last = event
                continue
            if key in mapping:
                cause = f"the key '{key}' is repeated from line {self._lines[*where, key]}"
                raise self._error(event, cause, "Keep one.")
            self._lines[*where, key] = _line(event)
            mapping[key], last = self._value(written, (*where, key)), written
        if _MERGE not in mapping:
            return mapping
        merged = mapping.pop(_MERGE)
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                cause, line = "only keys and values can be merged", self._lines[*where, _MERGE]
                raise InputError(cause, "Write `<<: *name`.", file=self._file, line=line)
            mapping |= {key: value for key, value in source.items() if key not in mapping}
        return mapping

    def _count(self, event: Any, size: int, depth: int) -> None:
        self._size += size
        if self._size > VALUES.most or depth > NESTING.most:
            VALUES.check(self._size, file=self._file, line=_line(event))
            NESTING.check(depth, file=self._file, line=_line(event))

    def _error(self, event: Any, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=self._file, line=_line(event))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _is_split_number(value: Any, key: Any, nothing: Any) -> bool:
    """Between braces, YAML reads `length: 1,5 km` as the value `1` and a bare key `5 km`."""
    return bool(
        key.value[:1].isdigit()
        and isinstance(value, yaml.ScalarEvent)
        and value.value[-1:].isdigit()
        and getattr(nothing, "value", None) == ""
        and key.start_mark.index == getattr(value.end_mark, "index", -2) + 1
        and len(value.value) + len(key.value) < _VALUE_BYTES
    )
