"""Deadlines, and jobs on threads that Ctrl-C can stop."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

_Result = TypeVar("_Result")
_SECONDS_TO_STOP = 1.0


class Clock:
    """One job's deadline. HiGHS's own time limit can be overrun, and does not cover our share of the work."""

    def __init__(self, seconds: float = math.inf, stop: threading.Event | None = None) -> None:
        self._start, self._seconds, self._stop = time.perf_counter(), seconds, stop or threading.Event()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def left(self) -> float:
        return 0.0 if self._stop.is_set() else max(self._seconds - self.elapsed, 0.0)

    def part(self, share: float) -> "Clock":
        """For a step that may use so much of the time that is left."""
        return Clock(share * self.left, self._stop)

    def within(self, seconds: float) -> "Clock":
        return Clock(min(seconds, self.left), self._stop)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process counts from another start, so the deadline travels as a time of day."""
        return _ending_at, (time.time() + self.left,)


def _ending_at(time_of_day: float) -> Clock:
    return Clock(time_of_day - time.time())


class Jobs:
    """HiGHS releases the GIL. It also fixes its thread count once for each calling thread, so it is only
    ever called from these threads, never from the user's."""

    def __init__(self, workers: int) -> None:
        self._pool, self._stop = ThreadPoolExecutor(workers, thread_name_prefix="exact"), threading.Event()
        self._futures: list[Future[Any]] = []

    def start(self, job: Callable[[Clock], _Result], seconds: float = math.inf) -> Future[_Result]:
        """The job's time counts from the moment when a thread takes it up."""
        self._futures.append(self._pool.submit(lambda: job(Clock(seconds, self._stop))))
        return self._futures[-1]

    def __enter__(self) -> "Jobs":
        return self

    def __exit__(self, *error: object) -> None:
        """Stop what is still running. A job deep inside HiGHS is left to end by itself, soon after."""
        self._stop.set()
        running = [future for future in self._futures if not future.cancel()]
        self._pool.shutdown(wait=not wait(running, timeout=_SECONDS_TO_STOP).not_done)


def as_finished(futures: list[Future[_Result]]) -> Iterator[Future[_Result]]:
    """Waits in short spells, since on Windows Ctrl-C cannot break an endless wait."""
    pending = set(futures)
    while pending:
        done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from done


def result_of(future: Future[_Result]) -> _Result:
    return next(as_finished([future])).result()


def run_alone(job: Callable[[Clock], _Result], seconds: float = math.inf) -> _Result:
    with Jobs(1) as jobs:
        return result_of(jobs.start(job, seconds))
