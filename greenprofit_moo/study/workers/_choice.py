"""Local processes, or the workers of a Dask scheduler."""

from contextlib import AbstractContextManager

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.study._extras import import_extra
from greenprofit_moo.study.workers._cluster import dask_workers
from greenprofit_moo.study.workers._local import local_workers
from greenprofit_moo.study.workers._protocol import Workers


def check_choice(count: int | None, scheduler: str | None) -> None:
    if scheduler is not None:
        if count:
            raise InputError(Fault("--workers", "counts local processes.", "Leave it out with --scheduler."))
        import_extra("distributed", "--scheduler")


def workers_at(count: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    check_choice(count, scheduler)
    return local_workers(count) if scheduler is None else dask_workers(scheduler)
