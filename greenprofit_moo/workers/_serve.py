"""The program of a local worker: pickled jobs on standard input, their replies on standard output."""

import importlib
import os
import pickle
import queue
import sys
import threading
from contextlib import suppress
from typing import Any, BinaryIO

from greenprofit_moo.workers._messages import perform


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the parent's pipes off the standard streams, which libraries use too.

    What one prints must not get among the replies. And on Windows, the first import of NumPy hangs while
    another thread waits on standard input.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(requests: BinaryIO, jobs: "queue.SimpleQueue[Any]") -> None:
    """The input ends when the parent does, however it ends. Then stop, even in the middle of a job."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def _serve() -> None:
    requests, replies = _take_pipes()
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    for module in sys.argv[1:]:
        with suppress(Exception):  # The job that needs it will say why.
            importlib.import_module(module)
    with suppress(OSError):  # Windows reports a broken pipe as an invalid argument.
        while True:
            pickle.dump(perform(*jobs.get()), replies)
            replies.flush()
    os._exit(0)


if __name__ == "__main__":
    _serve()
