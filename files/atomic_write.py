"""Writing a file so that it is replaced whole, or left as it was."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..schemas.errors import InputError

_REMEDIES = {
    errno.ENOENT: "Create its folder first, or choose another path.",
    errno.EISDIR: "Name a file inside it.",
    errno.ENOSPC: "Free some space, or choose another disk.",
}


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """A UTF-8 stream whose text takes the place of `path` when the block ends without an error.

    Raises InputError on entry if the target cannot be written, so enter it before the work that
    it is to record. A link is followed, and an existing file keeps its permissions. A device or a
    pipe, such as /dev/stdout, cannot be replaced and is written directly.
    """
    with _refusing(path):
        stream, draft, target = _open(Path(path))
    try:
        try:
            yield stream
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise _refusal(path, error) from None
            raise
        with _refusing(path):
            stream.flush()
            if draft:
                os.fsync(stream.fileno())
                stream.close()
                draft.replace(target)
    finally:
        with suppress(OSError):  # closing would only repeat the error of a failed write
            stream.close()
        if draft:
            draft.unlink(missing_ok=True)


def is_standard_stream(path: Path) -> bool:
    """Whether an existing file is this process's standard output or error."""
    return _standard_stream(path.stat()) is not None


def _open(path: Path) -> tuple[TextIO, Path | None, Path]:
    """The stream to write, the draft that it fills (if any), and the file it stands in for."""
    try:
        existing = path.stat()
    except FileNotFoundError:
        existing = None
    if existing:
        if (shared := _standard_stream(existing)) is not None:
            return _text(os.dup(shared)), None, path
        descriptor = os.open(path, os.O_WRONLY)  # refuses folders and read-only files
        if not stat.S_ISREG(existing.st_mode):
            return _text(descriptor), None, path
        os.close(descriptor)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    stream = draft.open("x", encoding="utf-8", newline="\n")
    if existing:
        with suppress(OSError):  # FAT and some network shares have no permissions to keep
            draft.chmod(stat.S_IMODE(existing.st_mode))
    return stream, draft, target


def _standard_stream(file: os.stat_result) -> int | None:
    """The descriptor of standard output or error, if that is where `file` is open."""
    for descriptor, stream in ((1, sys.stdout), (2, sys.stderr)):
        with suppress(OSError):
            if os.path.samestat(file, os.fstat(descriptor)):
                stream.flush()
                return descriptor
    return None


def _text(descriptor: int) -> TextIO:
    return os.fdopen(descriptor, "w", encoding="utf-8", newline="\n")


@contextmanager
def _refusing(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has had enough, as `head` does; that is not bad input
    except OSError as error:
        raise _refusal(path, error) from None


def _refusal(path: str | os.PathLike[str], error: OSError) -> InputError:
    remedy = _REMEDIES.get(error.errno or 0, "Choose a path that you can write to.")
    reason = (error.strerror or str(error)).lower()
    return InputError(f"this file cannot be written: {reason}", remedy, file=os.fspath(path))
