"""Work in threads, waited for in a way that Ctrl-C can end: Windows does not see it in an endless wait."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

WAIT_SECONDS = 0.1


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
