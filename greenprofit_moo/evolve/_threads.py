"""Work in threads, waited for in a way that Ctrl-C can end: Windows does not see it in an endless wait."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from greenprofit_moo.model._types import Progress

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

WAIT_SECONDS = 0.1
_QUIET_WAITS = 10


def in_threads(work: Callable[[_Job], _Result], jobs: Sequence[_Job], workers: int) -> Iterator[_Result]:
    """The jobs' results, in their order. After an interruption, those that have not begun never do."""
    if min(workers, len(jobs)) < 2:
        yield from map(work, jobs)
        return
    pool = ThreadPoolExecutor(workers)
    try:
        for future in [pool.submit(work, job) for job in jobs]:
            while wait([future], WAIT_SECONDS).not_done:
                pass
            yield future.result(WAIT_SECONDS)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def announced(work: Callable[[], _Result], stage: Callable[[], str], progress: Progress) -> _Result:
    """Do work that cannot report its progress, and name its stage if it takes more than a second."""
    future, shown, waits = Future[_Result](), set(), 0

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while wait([future], WAIT_SECONDS).not_done:
        if (waits := waits + 1) >= _QUIET_WAITS and (name := stage()) not in shown:
            shown.add(name)
            progress(name, 0, 0)
    for name in shown:
        progress(name, 1, 1)
    return future.result(WAIT_SECONDS)
