from concurrent.futures import Future
from contextlib import nullcontext

import pytest

from greenprofit_moo.cli._study import experiment
from greenprofit_moo.study.page import _panels
from greenprofit_moo.study.workers import _choice
from greenprofit_moo.study.workers._protocol import attempt
from tests.study.helpers import write_config


class InProcess:
    """Workers that cost no start-up. `jobs` lists what they were given."""

    def __init__(self):
        self.jobs = []

    def slots(self):
        return 1

    def cores_for_each(self, jobs):
        return 1

    def submit(self, job):
        self.jobs.append(job)
        future = Future()
        future.set_result(attempt(job))
        return future

    def collect(self, future):
        return future.result()


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(_panels, "save_figures", lambda *arguments: None)


@pytest.fixture
def in_process(monkeypatch):
    workers = InProcess()
    monkeypatch.setattr(_choice, "local_workers", lambda count: nullcontext(workers))
    return workers


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The folder of the usual test study, done by one real worker."""
    folder = tmp_path_factory.mktemp("finished")
    experiment(write_config(folder), out=folder / "out", workers=1, quiet=True)
    return folder / "out"
