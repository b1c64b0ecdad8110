"""The one thing that an agent's task may await, and the means of resuming that task directly."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Generator
from contextvars import Context
from types import NoneType

from ...schemas.envelope import Envelope


class Inbox:
    """An agent's unread mail. To the task that awaits it, it is a future that can be used again.

    A real future would wake the task through the event loop's queue, at the price of a turn of
    the loop for each simulated instant. The scheduler calls `context.run(resume, inbox)` instead,
    which runs the task up to its next wait there and then.

    `_asyncio_future_blocking` is the mark by which asyncio knows a future. Here it is None unless
    a task is waiting. That tells the scheduler whether the task came back, and it keeps `gather`
    and its like from taking the inbox for a future of their own.
    """

    __slots__ = ("_asyncio_future_blocking", "_loop", "context", "mail", "result", "resume")

    resume: Callable[[Inbox], None]
    context: Context

    def __init__(self) -> None:
        self.mail: list[Envelope] = []
        self.result: Callable[[], None] = NoneType
        """The task calls this each time that it wakes. A built-in is quicker than a method."""
        self._loop = asyncio.get_running_loop()
        self._asyncio_future_blocking: bool | None = None

    def __await__(self) -> Generator[Inbox, None, list[Envelope]]:
        if self._asyncio_future_blocking is not None:
            raise RuntimeError("only an agent's own task may await its inbox")
        self._asyncio_future_blocking = True
        yield self
        self._asyncio_future_blocking = None
        mail, self.mail = self.mail, []
        return mail

    def add_done_callback(self, resume: Callable[[Inbox], None], context: Context) -> None:
        self.resume = resume
        self.context = context

    def cancel(self, msg: object = None) -> bool:
        """Have the waiting task raise `CancelledError` on the event loop's next turn."""
        if self._asyncio_future_blocking is not None:
            self._asyncio_future_blocking = None
            self.result = _raise_cancelled
            self._loop.call_soon(self.resume, self, context=self.context)
            self.resume = _do_nothing
        return True


def _raise_cancelled() -> None:
    raise asyncio.CancelledError


def _do_nothing(inbox: Inbox) -> None:
    """Stands for the `resume` of a task that is no longer waiting."""
