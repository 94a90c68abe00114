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
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from greenprofit_moo.study.workers._protocol import Job, Record

_ATTEMPTS = 3
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")

Process = subprocess.Popen[bytes]


def usable_cores() -> int:
    """Under Slurm or taskset this is less than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalWorkers:
    """A thread hands each job to an idle process, and starts one if there is none."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count)
        self._idle: queue.SimpleQueue[Process] = queue.SimpleQueue()
        self._started: list[Process] = []
        self._starting = threading.Lock()
        self._closed = False

    def slots(self) -> int:
        # A job in reserve for each, so that no worker waits while a record is stored.
        return 2 * self._count

    def cores_for_each(self, jobs: int) -> int:
        return max(1, self._count // jobs)

    def submit(self, job: Job) -> "Future[Record]":
        return self._threads.submit(self._run, pickle.dumps(job))

    def collect(self, future: "Future[Record]") -> Record:
        return future.result()

    def close(self) -> None:
        with self._starting:
            self._closed = True
        for process in self._started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._started:
            _dispose_of(process)

    def _run(self, job: bytes) -> Record:
        for _ in range(_ATTEMPTS):
            process = self._take()
            assert process.stdin and process.stdout
            try:
                pickle.dump(job, process.stdin)
                process.stdin.flush()
                record: Record = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                _dispose_of(process)
            else:
                self._idle.put(process)
                return record
        code = process.returncode
        cause = f"signal {-code}" if code < 0 else f"exit status {code}"
        return {"error": f"The worker died {_ATTEMPTS} times in this run, last with {cause}."}

    def _take(self) -> Process:
        with suppress(queue.Empty):
            return self._idle.get_nowait()
        with self._starting:
            if self._closed:
                raise RuntimeError("The workers were stopped.")
            self._started.append(_start())
            return self._started[-1]


def _start() -> Process:
    # Ctrl-C is for the parent alone, which then stops the workers. Windows has groups in place of sessions.
    own_group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "greenprofit_moo.study.workers._serve"],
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
def local_workers(count: int | None) -> Iterator[LocalWorkers]:
    workers = LocalWorkers(count or usable_cores())
    try:
        yield workers
    finally:
        workers.close()
