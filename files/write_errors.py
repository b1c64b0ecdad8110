"""Says what a failed write means to the user."""

from __future__ import annotations

import errno
import sys

from ..schemas.errors import InputError

_FULL = "Free some space, or choose another disk."
_REMEDIES = {
    errno.ENOENT: "Create its folder first, or choose another path.",
    errno.EISDIR: "Name a file inside it.",
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: _FULL,
}


class ReaderGone(Exception):
    """A pipe's reader has had enough, as `head` does. That is not a failure.

    It is no `OSError`, since typer and rich turn a broken pipe into exit status 1.
    """


def is_broken_pipe(error: OSError) -> bool:
    """Windows reports a pipe with no reader as an invalid argument."""
    windows = sys.platform == "win32"
    return isinstance(error, BrokenPipeError) or (windows and error.errno == errno.EINVAL)


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower().rstrip(".")


def remedy(error: OSError) -> str:
    windows = sys.platform == "win32"
    if windows and isinstance(error, PermissionError):
        return "Close it in any program that has it open, or choose another path."
    return _REMEDIES.get(error.errno or 0, "Choose a path that you can write to.")


def unwritable(file: str, error: OSError) -> InputError:
    return InputError(f"this file cannot be written: {reason(error)}", remedy(error), file=file)
