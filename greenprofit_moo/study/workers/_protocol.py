"""What a study needs of its workers, whether they are local processes or a Dask cluster."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

Record = dict[str, Any]
"""What a job returns, in JSON's types. A job that failed holds its cause under "error"."""

Job = Callable[[], Record]


class Workers(Protocol):
    def slots(self) -> int:
        """How many jobs to have in hand at once; 0 while there is no worker."""

    def cores_for_each(self, jobs: int) -> int:
        """How many cores a job may use when only this many jobs can run."""

    def submit(self, job: Job) -> "Future[Record]":
        """Start a job. It is tried again if its worker dies."""

    def collect(self, future: "Future[Record]") -> Record:
        """The record of a job that is done."""


def attempt(job: Job) -> Record:
    """Run a job in a worker. Its failure is a record too, so that the other jobs go on."""
    try:
        return job()
    except Exception as error:
        return {"error": " ".join(f"{type(error).__name__}: {error}".split())}
