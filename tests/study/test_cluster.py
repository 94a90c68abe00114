"""A real scheduler and two workers, on the loopback interface only."""

import asyncio
import os
import socket
import subprocess
import sys
from functools import partial

import psutil
import pytest

import greenprofit_moo as gp
from greenprofit_moo.cli._study import experiment
from greenprofit_moo.errors import InputError, WorkerDiedError
from greenprofit_moo.study._experiment import run_experiment
from greenprofit_moo.study._session import Options
from greenprofit_moo.study.design._config import read_config
from greenprofit_moo.workers import _cluster
from tests.kettle import kettle
from tests.study import helpers
from tests.study.helpers import plugged_config, timeless, wait_until, write_config

LOOPBACK = "127.0.0.1"


def closed_port():
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    address = f"tcp://{LOOPBACK}:{closed_port()}"
    local = ["--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
    worker = ["worker", address, "--host", LOOPBACK, "--nthreads", "1", "--no-nanny", *local]
    environment = os.environ | {
        "PYTHONPATH": str(helpers.HERE.parents[1]),
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
    }
    processes = [
        psutil.Popen(
            [sys.executable, "-m", "dask", *arguments],
            cwd=tmp_path_factory.mktemp("dask"),
            env=environment,
            stderr=subprocess.DEVNULL,
        )
        for arguments in (["scheduler", "--host", address, *local], worker, worker)
    ]
    try:
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[0]
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
                process.wait()


@pytest.mark.usefixtures("no_figures")
def test_dask_gives_the_same_tables_and_survives_deaths(finished, scheduler, tmp_path):
    """One test, since each step uses up more of the cluster."""
    address, scheduler_process = scheduler
    experiment(write_config(tmp_path), out=tmp_path / "out", scheduler=address)
    assert timeless(tmp_path / "out") == timeless(finished)
    config = read_config(plugged_config(tmp_path, "pymoo-nsga2, mine:stock", seeds=1))
    (tmp_path / "mine.py").unlink()  # The workers share no disk.
    built_in, plugged = run_experiment(config, Options(tmp_path / "own", scheduler=address)).runs
    assert built_in["hypervolume_ratio"] == plugged["hypervolume_ratio"] > 0
    sweep = gp.solve_sweep(kettle(), steps=1)
    assert gp.stress(sweep, draws=2, scheduler=address) == gp.stress(sweep, draws=2, workers=1)

    with _cluster.dask_workers(address) as workers:
        assert workers.slots() == 2
        helpers.check_rounds(workers)
        killer = workers.submit(partial(helpers.die_at_first, tmp_path / "tally", 99))
        with pytest.raises(WorkerDiedError, match="died 2 times"):
            workers.collect(killer)
        wait_until(lambda: workers.slots() == 0)

        waiting = workers.submit(partial(helpers.answer, 7))
        scheduler_process.kill()
        with pytest.raises(InputError, match="the scheduler was lost"):
            wait_until(lambda: workers.slots() or (waiting.done() and workers.collect(waiting)))


@pytest.mark.parametrize("form", ["tcp://{}:{}", "tpc://{}:{}", "tls://{}:{}", "{}:port{}"])
def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch, form):
    pytest.importorskip("distributed")
    monkeypatch.setattr(_cluster, "_CONNECT_SECONDS", 0.2)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        experiment(
            write_config(tmp_path), out=tmp_path / "out", scheduler=form.format(LOOPBACK, closed_port())
        )
    assert not (tmp_path / "out").exists()


def test_the_caller_may_run_an_event_loop_as_a_notebook_does(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(_cluster, "_CONNECT_SECONDS", 0.2)

    async def cell():
        gp.sensitivity(kettle(), scheduler=f"tcp://{LOOPBACK}:{closed_port()}")

    with pytest.raises(InputError, match="no Dask scheduler answers"):
        asyncio.run(cell())


def test_the_missing_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'pip install "dask\[distributed\]'):
        experiment(write_config(tmp_path), scheduler=f"tcp://{LOOPBACK}:{closed_port()}")
