"""Standard output and error that fail cleanly: under a closed pipe or terminal, or a full disk."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from ..files.write_errors import ReaderGone, is_broken_pipe, reason, remedy
from ..schemas.errors import InputError


class _Guarded:
    """Stands for a stream. After a failed write, it sends everything to the null device.

    The failure is raised as `ReaderGone` or `InputError`, unless the stream is `quiet`.
    """

    def __init__(self, stream: TextIO | None, *, quiet: bool) -> None:
        self._stream = stream or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
        self._terminal = self._stream.isatty()
        self.quiet = quiet
        self.failure: ReaderGone | InputError | None = None
        if isinstance(self._stream, io.TextIOWrapper):
            # On Windows a file or pipe would get the ANSI code page, which lacks most letters.
            encoding = self._stream.encoding if self._terminal else "utf-8"
            self._stream.reconfigure(encoding=encoding, errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            self._fail(error)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._fail(error)

    def _fail(self, error: OSError) -> None:
        if is_broken_pipe(error) or (self._terminal and error.errno == errno.EIO):
            self.failure = ReaderGone()
        else:
            cause = f"standard output cannot be written: {reason(error)}"
            self.failure = InputError(cause, remedy(error))
        null = os.open(os.devnull, os.O_WRONLY)
        os.dup2(null, self._stream.fileno())
        os.close(null)
        if not self.quiet:
            raise self.failure from None


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Guard both streams from now on. The block raises `InputError` if any output was lost."""
    output = _Guarded(sys.stdout, quiet=False)
    sys.stdout, sys.stderr = output, _Guarded(sys.stderr, quiet=True)
    try:
        yield
    except ReaderGone:
        pass
    except SystemExit:
        _finish(output)
        raise
    finally:
        output.quiet = True
    _finish(output)


def _finish(output: _Guarded) -> None:
    output.quiet = True
    output.flush()
    if isinstance(output.failure, InputError):
        raise output.failure


def outlast_standard_output() -> None:
    """From now on a failure of standard output does not stop the command, which has more to do."""
    if isinstance(sys.stdout, _Guarded):
        sys.stdout.quiet = True
