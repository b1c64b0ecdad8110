"""Writing a file so that it is replaced whole, or left as it was."""

from __future__ import annotations

import io
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from ..schemas.errors import InputError
from .in_use import mark_in_use
from .write_errors import ReaderGone, is_broken_pipe, reason, unwritable

_RENAME_PAUSES_S = (0.05, 0.15, 0.3)
"""On Windows a virus scanner may have a new file open for a moment, which stops a rename."""


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """A UTF-8 stream whose text takes the place of `path` when the block ends without an error.

    Raises InputError on entry if the target cannot be written, so enter it before the work that
    it is to record. A link is followed, and an existing file keeps its permissions. A device or a
    pipe, such as /dev/stdout, cannot be replaced and is written directly.

    The text goes to a draft beside the target. If the finished draft cannot be renamed it is
    kept, and the error says where.
    """
    name = os.fspath(path)
    with _refusing(name):
        descriptor, draft, target = _open(Path(path))
    stream = io.TextIOWrapper(io.BufferedWriter(_File(descriptor, name)), "utf-8", newline="\n")
    try:
        yield stream
        with _refusing(name):
            stream.flush()
            if draft:
                os.fsync(descriptor)
            stream.close()
    except BaseException:
        with suppress(OSError, InputError, ReaderGone):  # it would only repeat a failed write
            stream.close()
        if draft:
            with suppress(OSError):
                draft.unlink()
        raise
    if draft:
        _rename(draft, target, name)


def warn_of_drafts(path: Path) -> None:
    """Say where the drafts of `path` are that no living process is writing. They are left alone."""
    import logging

    target = Path(os.path.realpath(path))
    pattern = re.compile(re.escape(_draft_prefix(target)) + r"[0-9a-f]{8}\.tmp")
    with suppress(OSError):
        for draft in sorted(target.parent.glob(".*.tmp")):
            if pattern.fullmatch(draft.name) and _is_abandoned(draft):
                remedy = "Rename or delete it" if draft.stat().st_size else "It is empty: delete it"
                logging.getLogger("trolleywire").warning(
                    "warning: an earlier run left a draft of %s at %s. %s.",
                    path,
                    draft,
                    remedy,
                )


def is_standard_stream(path: Path) -> bool:
    """Whether an existing file is this process's standard output or error."""
    return _standard_stream(path.stat()) is not None


class _File(io.FileIO):
    """A file whose failed writes name it, so that with several open the right one is blamed."""

    def __init__(self, descriptor: int, name: str) -> None:
        super().__init__(descriptor, "w")
        self._shown = name

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if is_broken_pipe(error):
                raise ReaderGone from None
            raise unwritable(self._shown, error) from None


def _open(path: Path) -> tuple[int, Path | None, Path]:
    """The descriptor to write, the draft that it fills (if any), and the file it stands in for."""
    try:
        existing = path.stat()
    except FileNotFoundError:
        existing = None
    if existing:
        if (shared := _standard_stream(existing)) is not None:
            return os.dup(shared), None, path
        descriptor = os.open(path, os.O_WRONLY)  # refuses folders and read-only files
        if not stat.S_ISREG(existing.st_mode):
            return descriptor, None, path
        os.close(descriptor)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f"{_draft_prefix(target)}{os.urandom(4).hex()}.tmp")
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
    mark_in_use(descriptor)
    if existing:
        with suppress(OSError):  # FAT and some network shares have no permissions to keep
            draft.chmod(stat.S_IMODE(existing.st_mode))
    return descriptor, draft, target


def _draft_prefix(target: Path) -> str:
    return f".{target.name[:40]}."


def _is_abandoned(draft: Path) -> bool:
    with suppress(OSError):
        if draft.is_file():
            with draft.open("rb") as stream:
                return mark_in_use(stream.fileno())
    return False


def _rename(draft: Path, target: Path, name: str) -> None:
    try:
        for pause in _RENAME_PAUSES_S:
            with suppress(PermissionError):
                draft.replace(target)
                return
            time.sleep(pause)
        draft.replace(target)
    except OSError as error:
        if not os.path.lexists(draft):
            raise unwritable(name, error) from None
        remedy = f"The whole of the new file is kept as {draft}. Rename that"
        if isinstance(error, PermissionError):
            remedy += ", once no other program has the old one open"
        cause = f"this file cannot be replaced: {reason(error)}"
        raise InputError(cause, f"{remedy}.", file=name) from None


def _standard_stream(file: os.stat_result) -> int | None:
    """The descriptor of standard output or error, if that is where `file` is open."""
    for descriptor, stream in ((1, sys.stdout), (2, sys.stderr)):
        with suppress(OSError):
            if os.path.samestat(file, os.fstat(descriptor)):
                stream.flush()
                return descriptor
    return None


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unwritable(name, error) from None
