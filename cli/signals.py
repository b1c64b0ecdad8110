"""Makes every polite way of ending a command work as Ctrl-C does, so that its files are kept."""

from __future__ import annotations

import signal

_ENDINGS = ("SIGTERM", "SIGHUP", "SIGBREAK")
"""From `kill`, from a terminal that is closed, and from Ctrl-Break on Windows."""


def treat_as_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's `&` has it ignored
    for name in _ENDINGS:
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:  # as it is under `nohup`
            signal.signal(number, _interrupt)


def _interrupt(number: int, _frame: object) -> None:
    if number != signal.SIGTERM:
        # Both the shell and the kernel send a hang-up. The second must not cut the cleaning short.
        signal.signal(number, signal.SIG_IGN)
    signal.raise_signal(signal.SIGINT)
