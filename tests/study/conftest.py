from contextlib import nullcontext

import pytest

from greenprofit_moo.cli._study import experiment
from greenprofit_moo.study.page import _panels
from greenprofit_moo.workers import _choice
from greenprofit_moo.workers._workers import InProcess
from tests.study.helpers import write_config


class Listing(InProcess):
    """Workers that cost no start-up. `jobs` lists what they were given."""

    def __init__(self):
        self.jobs = []

    def submit(self, job):
        self.jobs.append(job)
        return super().submit(job)


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(_panels, "save_figures", lambda *arguments: None)


@pytest.fixture
def in_process(monkeypatch):
    workers = Listing()
    monkeypatch.setattr(_choice, "local_workers", lambda count: nullcontext(workers))
    return workers


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The folder of the usual test study, done by one real worker."""
    folder = tmp_path_factory.mktemp("finished")
    experiment(write_config(folder), out=folder / "out", workers=1, quiet=True)
    return folder / "out"
