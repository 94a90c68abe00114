"""Workers on a Dask cluster. Jobs and results travel in messages, so workers need no shared disk."""

import asyncio
import importlib.metadata
import logging
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

from greenprofit_moo.errors import Fault, InputError, WorkerDiedError
from greenprofit_moo.workers._extras import import_extra
from greenprofit_moo.workers._messages import keep_latest, perform, request_for, result_in
from greenprofit_moo.workers._workers import Shared, Workers

_PACKAGE = "greenprofit-moo"
_CONNECT_SECONDS = 10


class DaskWorkers(Workers):
    def __init__(self, client: Any, place: str) -> None:
        self._client, self._place = client, place
        self._executor = client.get_executor(pure=False)
        self._threads: dict[str, int] = {}
        self._next_count = 0.0
        self._shared: dict[str, Any] = {}
        """By key, Dask's futures of their bytes. Unlike scattered data, they outlive a worker."""

    def slots(self) -> int:
        # No reserve: when a worker dies, Dask also blames the jobs that were only waiting there.
        if time.monotonic() >= self._next_count:
            if self._client.status != "running":
                raise self._lost()
            try:
                threads = self._client.nthreads()
            except OSError:
                raise self._lost() from None
            self._check_versions(sorted(threads.keys() - self._threads.keys()))
            self._threads, self._next_count = threads, time.monotonic() + 1
        return sum(self._threads.values())

    def submit(self, job: Callable[..., Any], *shared: Shared[Any]) -> "Future[bytes]":
        if self._client.status != "running":
            raise self._lost()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            keys = [one.key for one in shared]
            return self._executor.submit(partial(perform, request_for(job), keys), *map(self._sent, shared))

    def _sent(self, shared: Shared[Any]) -> Any:
        sent = self._shared.get(shared.key) or self._client.submit(bytes, shared.pickled, pure=False)
        keep_latest(self._shared, shared.key, sent)
        return sent

    def collect(self, future: "Future[bytes]") -> Any:
        from distributed import KilledWorker

        try:
            reply = future.result()
        except KilledWorker as error:
            raise WorkerDiedError(
                f"The worker died {error.allowed_failures + 1} times in this run."
            ) from None
        except (CancelledError, OSError):
            raise self._lost() from None
        return result_in(reply)

    def _check_versions(self, addresses: list[str]) -> None:
        if not addresses:
            return
        ours = importlib.metadata.version(_PACKAGE)
        found = self._client.run(importlib.metadata.version, _PACKAGE, workers=addresses, on_error="return")
        for address, version in found.items():
            # An OSError is a worker that has just left.
            if version != ours and not isinstance(version, OSError):
                problem = f"has {_PACKAGE} {version}" if isinstance(version, str) else f"lacks {_PACKAGE}"
                raise InputError(
                    Fault(self._place, f"the worker {address} {problem}.", f"Install version {ours} there.")
                )

    def _lost(self) -> InputError:
        mend = "Start it again, and repeat this command. A study resumes where it was."
        return InputError(Fault(self._place, "the scheduler was lost.", mend))


async def _knock(address: str) -> None:
    """A Client that was given an unusable address hangs when it is closed, so try the address first."""
    from distributed import Security, comm

    connection = await comm.connect(address, _CONNECT_SECONDS, **Security().get_connection_args("client"))
    await connection.close()


@contextmanager
def dask_workers(address: str) -> Iterator[DaskWorkers]:
    distributed = import_extra("distributed", "--scheduler")
    place = f"--scheduler {address}"
    # A lost scheduler is reported once, in plain words; these would log it with tracebacks.
    for name in ("distributed.client", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        # On a thread, since the caller's may already run an event loop, as in a notebook.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, _knock(address)).result()
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        mend = "Start one with `dask scheduler`, and give the address that it prints, as in tcp://HOST:8786."
        raise InputError(Fault(place, "no Dask scheduler answers there.", mend)) from None
    with client:
        yield DaskWorkers(client, place)
