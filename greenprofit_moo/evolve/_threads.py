"""Work in threads, waited for in a way that Ctrl-C can end: Windows does not see it in an endless wait."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from greenprofit_moo.model._types import Progress
from greenprofit_moo.workers._local import usable_cores
from greenprofit_moo.workers._workers import Shared, Workers

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

WAIT_SECONDS = 0.1
_QUIET_WAITS = 10


class Threads(Workers):
    """For jobs that spend their time in kernels. By default there is one for each core."""

    def __init__(self, count: int | None) -> None:
        self._count = count or usable_cores()
        self._pool = ThreadPoolExecutor(self._count)

    def __enter__(self) -> "Threads":
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def slots(self) -> int:
        return self._count

    def submit(self, job: Callable[..., Any], *shared: Shared[Any]) -> "Future[Any]":
        return self._pool.submit(job, *(one.value for one in shared))

    def collect(self, future: "Future[Any]") -> Any:
        return future.result(WAIT_SECONDS)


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
