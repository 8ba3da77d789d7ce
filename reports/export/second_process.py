"""Lets a second process do a part of the work, on another core."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import TypeVar, cast

T = TypeVar("T")


@contextmanager
def started_beside(work: Callable[[], T]) -> Iterator[Callable[[], T | None]]:
    """Yields what waits for the result. That gives None if the work failed for any reason.

    The caller then does the work itself, and so meets any error in its own process.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=_send, args=(work, receiver, sender), daemon=True)

    def result() -> T | None:
        with suppress(EOFError, OSError):
            return cast("T", receiver.recv())
        return None

    with sender, suppress(OSError):
        process.start()
    try:
        with receiver:
            yield result
    finally:
        if process.pid:
            process.kill()
            process.join()


def _send(work: Callable[[], object], receiver: Connection, sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process answers Ctrl-C
    receiver.close()  # so that sending fails, and does not wait, if the first process is gone
    with suppress(Exception):
        sender.send(work())
