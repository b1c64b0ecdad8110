"""Marks an open file as in use by this process.

The operating system keeps the mark, and drops it when the file is closed or the process dies in
any way. Nothing is left behind for anyone to clear up.
"""

from __future__ import annotations

import errno
import os
import sys

_FAR_BYTE = 2**31 - 2
"""Windows lets nobody else read the bytes that are locked, so the lock is put past the end."""


def mark_in_use(descriptor: int) -> bool:
    """False if the file is marked already. A file system that keeps no marks gives True."""
    try:
        if sys.platform == "win32":
            import msvcrt

            position = os.lseek(descriptor, 0, os.SEEK_CUR)
            os.lseek(descriptor, _FAR_BYTE, os.SEEK_SET)
            try:
                msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(descriptor, position, os.SEEK_SET)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
