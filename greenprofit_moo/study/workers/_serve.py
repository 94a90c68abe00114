"""The program of a local worker: pickled jobs on standard input, their records on standard output."""

import os
import pickle
import queue
import sys
import threading
from contextlib import suppress

from greenprofit_moo.study.workers._protocol import attempt


def _listen(jobs: "queue.SimpleQueue[bytes]") -> None:
    """The input ends when the parent does, however it ends. Then stop, even in the middle of a job."""
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    # What a library prints must not get among the replies.
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    with suppress(BrokenPipeError):
        while True:
            pickle.dump(attempt(pickle.loads(jobs.get())), replies)
            replies.flush()
    os._exit(0)


if __name__ == "__main__":
    _serve()
