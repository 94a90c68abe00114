"""Workers as local processes.

The standard process pool breaks as a whole when one process dies, and cannot tell which job was the
cause. Here each process has one job at a time, so a death costs just that job.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from greenprofit_moo.errors import WorkerDiedError
from greenprofit_moo.workers._messages import keep_latest, request_for, result_in
from greenprofit_moo.workers._workers import Shared, Workers

_ATTEMPTS = 3
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

Process = subprocess.Popen[bytes]


def usable_cores() -> int:
    """Under Slurm or taskset this is less than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers(Workers):
    """A thread hands each job to an idle process, and starts one if there is none."""

    def __init__(self, count: int, preload: Sequence[str] | None = None, attempts: int = _ATTEMPTS) -> None:
        """Given modules to `preload`, even none, all processes start now."""
        self._count, self._attempts = count, attempts
        self._threads = ThreadPoolExecutor(count)
        self._idle: queue.SimpleQueue[Process] = queue.SimpleQueue()
        self._started: dict[Process, dict[str, None]] = {}
        """Each with the keys of the shared values that it has."""
        self._starting = threading.Lock()
        self._closed = False
        for _ in range(0 if preload is None else count):
            self._idle.put(self._another(preload or ()))

    def slots(self) -> int:
        # A job in reserve for each, so that no worker waits while a result is taken in.
        return 2 * self._count

    def cores_for_each(self, jobs: int) -> int:
        return max(1, self._count // jobs)

    def submit(self, job: Callable[..., Any], *shared: Shared[Any]) -> "Future[bytes]":
        return self._threads.submit(self._run, request_for(job), [(one.key, one.pickled) for one in shared])

    def collect(self, future: "Future[bytes]") -> Any:
        return result_in(future.result())

    def close(self) -> None:
        with self._starting:
            self._closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._started:
            _dispose_of(process)

    def _run(self, request: bytes, shared: list[tuple[str, bytes]]) -> bytes:
        for _ in range(self._attempts):
            process = self._take()
            assert process.stdin and process.stdout
            known, values = self._started[process], []
            for key, pickled in shared:
                values.append(b"" if key in known else pickled)
                keep_latest(known, key, None)
            try:
                pickle.dump((request, [key for key, _ in shared], *values), process.stdin)
                process.stdin.flush()
                reply: bytes = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                _dispose_of(process)
            else:
                self._idle.put(process)
                return reply
        code = process.returncode
        cause = f"signal {-code}" if code < 0 else f"exit status {code}"
        times = f"{self._attempts} times in this run, last" if self._attempts > 1 else "in this run,"
        raise WorkerDiedError(f"The worker died {times} with {cause}.")

    def _take(self) -> Process:
        with suppress(queue.Empty):
            return self._idle.get_nowait()
        return self._another(())

    def _another(self, preload: Sequence[str]) -> Process:
        with self._starting:
            if self._closed:
                raise RuntimeError("The workers were stopped.")
            self._started[process := _start(preload)] = {}
            return process


def _start(preload: Sequence[str] = ()) -> Process:
    # Ctrl-C is for the parent alone, which then stops the workers. Windows has groups in place of sessions.
    own_group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "greenprofit_moo.workers._serve", *preload],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **dict.fromkeys(_THREAD_LIMITS, "1"), "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=not own_group,
        creationflags=own_group,
    )


def _dispose_of(process: Process) -> None:
    # A dying process closes its pipes first; killing it at once would hide its own exit status.
    with suppress(subprocess.TimeoutExpired):
        process.wait(timeout=1)
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        assert pipe
        with suppress(OSError):
            pipe.close()


@contextmanager
def local_workers(count: int | None, preload: Sequence[str] | None = None) -> Iterator[LocalWorkers]:
    workers = LocalWorkers(count or usable_cores(), preload)
    try:
        yield workers
    finally:
        workers.close()
