import io
import operator
import os
import signal
import subprocess
import sys
from functools import partial
from unittest.mock import Mock

import psutil
import pytest

from greenprofit_moo.cli._study import experiment
from greenprofit_moo.model._types import silent
from greenprofit_moo.study._folder import Journal
from greenprofit_moo.study._runner import Runner
from greenprofit_moo.workers import _local
from greenprofit_moo.workers._choice import workers_at
from greenprofit_moo.workers._local import local_workers
from greenprofit_moo.workers._messages import MOST_SHARED
from tests.study import helpers
from tests.study.helpers import COMMAND, GRID, journal_keys, rows, timeless, wait_until, write_config

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs sessions and signals")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def finished_job(workers, job):
    (future := workers.submit(job)).result(timeout=60)
    return workers.collect(future)


@pytest.mark.parametrize("count", [1, 2])
def test_rounds_of_jobs(count):
    with workers_at(count) as workers:
        helpers.check_rounds(workers)
        (processes,) = workers.map(helpers.map_within, [count])
        assert len(processes) == 1 and (os.getpid() in processes) == (count == 1)
        for factor in range(2 * MOST_SHARED):
            assert workers.map(operator.mul, [1, 2], workers.share(factor)) == [factor, 2 * factor]


def test_a_shared_value_that_a_worker_has_forgotten_is_sent_again():
    with local_workers(1) as workers:
        shared = [workers.share(factor) for factor in range(MOST_SHARED + 1)]
        assert [workers.map(operator.mul, [2], one)[0] for one in shared * 2] == [
            2 * x.value for x in shared * 2
        ]
        with pytest.raises(RuntimeError, match="ValueError: <function"):
            workers.map(helpers.refuse, [4])


@posix_only
def test_ctrl_c_ends_a_map_and_its_workers_in_a_script_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text("""
import pathlib, sys
from greenprofit_moo.workers._choice import workers_at
from tests.study.helpers import hang
try:
    with workers_at(2, preload=["tests.study.helpers"]) as workers:
        workers.map(hang, [pathlib.Path(sys.argv[1])])
except KeyboardInterrupt:
    sys.exit(130)
""")
    pid_file, environment = tmp_path / "pid", os.environ | {"PYTHONPATH": str(helpers.HERE.parents[1])}
    command = [sys.executable, tmp_path / "script.py", pid_file]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as parent:
        try:
            wait_until(pid_file.exists)
            children = psutil.Process(parent.pid).children()
        finally:
            parent.send_signal(signal.SIGINT)
        assert (parent.communicate(timeout=60)[1], parent.returncode) == ("", 130)
    assert len(children) == 2 and all(map(has_ended, children))


@posix_only
def test_jobs_that_answer_fail_or_kill_their_worker(tmp_path):
    jobs = [
        partial(helpers.die_at_first, str(tmp_path / "once"), 1),
        partial(helpers.die_at_first, str(tmp_path / "always"), 99),
        partial(helpers.fail),
        partial(helpers.answer, 7),
    ]
    with local_workers(2) as workers:
        records = Runner(Journal(io.BytesIO()), workers).do("Jobs", jobs, silent)
    assert records == [
        {"value": "survived"},
        {"error": "The worker died 3 times in this run, last with signal 9."},
        {"error": "ZeroDivisionError: on purpose"},
        {"value": 7, "threads": "1"},
    ]


def test_jobs_do_not_come_on_standard_input():
    with local_workers(1) as workers:
        assert finished_job(workers, helpers.read_standard_input) == {"read": ""}


@posix_only
def test_ctrl_c_does_not_reach_a_worker():
    with local_workers(1) as workers:
        assert finished_job(workers, os.getpgrp) != os.getpgrp()


def test_on_windows_a_worker_gets_its_own_process_group(monkeypatch):
    windows = Mock(CREATE_NEW_PROCESS_GROUP=0x200)
    monkeypatch.setattr(_local, "subprocess", windows)
    _local._start()
    assert windows.Popen.call_args.kwargs["creationflags"] == 0x200


def test_a_busy_worker_ends_with_its_killed_parent(tmp_path):
    program = """
import functools, pathlib, sys
from greenprofit_moo.workers import _local
from greenprofit_moo.workers._local import LocalWorkers
from tests.study.helpers import hang
LocalWorkers(1).submit(functools.partial(hang, pathlib.Path(sys.argv[1]))).result()
"""
    pid_file = tmp_path / "pid"
    with subprocess.Popen([sys.executable, "-c", program, pid_file], cwd=helpers.HERE.parents[1]) as parent:
        try:
            wait_until(lambda: pid_file.exists() and pid_file.read_text().endswith("\n"))
            worker = psutil.Process(int(pid_file.read_text()))
        finally:
            parent.kill()
    wait_until(lambda: has_ended(worker))


@pytest.mark.usefixtures("no_figures")
def test_two_workers_give_the_same_tables_as_one(finished, tmp_path):
    experiment(write_config(tmp_path), out=tmp_path / "out", workers=2)
    assert timeless(tmp_path / "out") == timeless(finished)


@pytest.mark.usefixtures("no_figures", "in_process")
@posix_only
@pytest.mark.parametrize(("stop", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_stopped_study_resumes_and_repeats_nothing(finished, tmp_path, stop, status):
    config, out = write_config(tmp_path, GRID.replace("seeds: 3", "seeds: 15")), tmp_path / "out"
    command = [*COMMAND, "experiment", config, "--out", out, "--workers", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: journal_keys(out) or process.poll() is not None)
            children = psutil.Process(process.pid).children()
        finally:
            process.send_signal(getattr(signal, stop))
        assert "Traceback" not in process.communicate()[1] and process.returncode == status
    wait_until(lambda: all(map(has_ended, children)))
    kept = journal_keys(out)
    assert 0 < len(kept) < 60
    if stop == "SIGINT":
        assert len(rows(out / "runs.csv")) == len(kept)

    experiment(config, out=out)
    keys = journal_keys(out)
    assert keys[: len(kept)] == kept and len(keys) == len(set(keys)) == 60
    assert [run for run in timeless(out)["runs.csv"] if int(run["seed"]) <= 3] == timeless(finished)[
        "runs.csv"
    ]
