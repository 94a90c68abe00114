"""This process, local processes, or the workers of a Dask scheduler."""

import numbers
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from greenprofit_moo.errors import Fault, InputError, require
from greenprofit_moo.workers._cluster import dask_workers
from greenprofit_moo.workers._extras import import_extra
from greenprofit_moo.workers._local import local_workers, usable_cores
from greenprofit_moo.workers._messages import is_worker
from greenprofit_moo.workers._workers import InProcess, Workers


def check_choice(count: int | None, scheduler: str | None) -> None:
    if count is not None and not (isinstance(count, numbers.Integral) and count >= 1):
        raise InputError(Fault("workers", f"{count!r} is not allowed.", "Give a whole number from 1."))
    if scheduler is None:
        return
    require("scheduler", scheduler, str, "Pass its address, as in tcp://HOST:8786.")
    if count:
        raise InputError(Fault("--workers", "counts local processes.", "Leave it out with --scheduler."))
    import_extra("distributed", "--scheduler")


def workers_at(
    count: int | None, scheduler: str | None = None, preload: Sequence[str] = ()
) -> AbstractContextManager[Workers]:
    """By default one process for each core. A single worker, or one within a worker, is the caller itself.

    Local processes start at once, and import the modules in `preload` while the caller goes on.
    """
    check_choice(count, scheduler)
    if is_worker() or (scheduler is None and (count or usable_cores()) == 1):
        return nullcontext(InProcess())
    return local_workers(count, preload) if scheduler is None else dask_workers(scheduler)


def separate_workers_at(count: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    """Never the caller itself, so that it outlives a job that crashes. Processes start as jobs need them."""
    check_choice(count, scheduler)
    return local_workers(count) if scheduler is None else dask_workers(scheduler)
