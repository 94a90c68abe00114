"""What solvers and studies need of workers, wherever those are.

    with workers_at(count, scheduler) as workers:
        model = workers.share(model)
        for prices in rounds:
            answers = workers.map(solve_block, [(block, prices) for block in blocks], model)

A function is known to a worker by its module and name. It must not change its arguments, which are copies
in a worker and the originals in this process.
"""

import math
import pickle
import uuid
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.25
"""On Windows, an endless wait does not see Ctrl-C."""
_BATCHES_FOR_EACH_SLOT = 2
_MOST_IN_A_BATCH = 16


class Shared(Generic[T]):
    """A value that many jobs need. Each worker gets it once, and keeps the same object for them all."""

    def __init__(self, value: T) -> None:
        self.value, self.key = value, uuid.uuid4().hex

    @cached_property
    def pickled(self) -> bytes:
        return pickle.dumps(self.value, pickle.HIGHEST_PROTOCOL)


class Workers(ABC):
    @abstractmethod
    def slots(self) -> int:
        """How many jobs to have in hand at once; 0 while there is no worker."""

    @abstractmethod
    def submit(self, job: Callable[..., Any], *shared: Shared[Any]) -> "Future[Any]":
        """Start `job(*values of shared)`. It is tried again if its worker dies."""

    @abstractmethod
    def collect(self, future: "Future[Any]") -> Any:
        """What a job that is done returned. What it raised is raised here."""

    def cores_for_each(self, jobs: int) -> int:
        """How many cores a job may use when only this many jobs can run."""
        return 1

    def share(self, value: T) -> Shared[T]:
        return Shared(value)

    def map(self, function: Callable[..., T], jobs: Iterable[Any], *shared: Shared[Any]) -> list[T]:
        """`function(*values of shared, job)` for each job, in order. Put the longest jobs first."""
        return list(self.each(function, jobs, *shared))

    def each(self, function: Callable[..., T], jobs: Iterable[Any], *shared: Shared[Any]) -> Iterator[T]:
        """As `map`, but results come as they are done: for progress, and to keep them after Ctrl-C."""
        waiting, started = deque(jobs), deque["Future[Any]"]()
        running: set[Future[Any]] = set()
        try:
            while waiting or started:
                slots = max(self.slots(), 1)
                while waiting and len(running) < slots:
                    # Batches spare messages. They shrink, so that all workers end together.
                    size = min(math.ceil(len(waiting) / slots / _BATCHES_FOR_EACH_SLOT), _MOST_IN_A_BATCH)
                    batch = [waiting.popleft() for _ in range(size)]
                    started.append(self.submit(partial(_do_batch, function, batch), *shared))
                    running.add(started[-1])
                if started[0] in running:
                    running = wait(running, POLL_SECONDS, FIRST_COMPLETED).not_done
                else:
                    yield from self.collect(started.popleft())
        finally:
            for future in running:
                future.cancel()


def _do_batch(function: Callable[..., T], jobs: list[Any], *shared: Any) -> list[T]:
    return [function(*shared, job) for job in jobs]


class InProcess(Workers):
    """The caller does each job itself. Nothing is pickled."""

    def slots(self) -> int:
        return 1

    def submit(self, job: Callable[..., Any], *shared: Shared[Any]) -> "Future[Any]":
        future: Future[Any] = Future()
        try:
            future.set_result(job(*(one.value for one in shared)))
        except Exception as error:
            future.set_exception(error)
        return future

    def collect(self, future: "Future[Any]") -> Any:
        return future.result()

    def each(self, function: Callable[..., T], jobs: Iterable[Any], *shared: Shared[Any]) -> Iterator[T]:
        return (function(*(one.value for one in shared), job) for job in jobs)
