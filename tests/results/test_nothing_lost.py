"""Two commands in one folder, a killed command, and a full disk."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import filelock
import pytest

import greenprofit_moo as gp
from greenprofit_moo.results._lock import held
from greenprofit_moo.results._output import claimed_output
from greenprofit_moo.results._results import Results
from greenprofit_moo.results._write import write_results
from tests.commands import greenprofit
from tests.solved import FROZEN
from tests.study.conftest import in_process
from tests.study.helpers import write_config

__all__ = ["in_process"]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FROZEN / "what-if-1", tmp_path / "out")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@contextmanager
def room_for(size):
    """As on a full disk, a write that goes further fails, and names no file."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_folder_in_use_refuses_every_other_command(folder, tmp_path):
    before, scenario = contents(folder), folder / "scenario.yaml"
    commands = [(name, scenario) for name in ("run", "front", "sweep", "sensitivity", "equilibrium")]
    commands += [("stress", folder), ("experiment", write_config(tmp_path))]
    with held(folder):
        assert "another command is at work" in greenprofit("report", folder, status=2).err
        for command in commands:
            assert (
                "another command is at work"
                in greenprofit(*command, "--out", folder, "--force", status=2).err
            )
    assert contents(folder) == before


def test_commands_without_out_get_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with claimed_output(None, "run", False) as one, claimed_output(None, "run", False) as other:
        assert (one.name, other.name) == ("run-1", "run-2")


def test_after_a_kill_the_folder_is_free_and_clean(tmp_path):
    program = """
import pathlib, sys
from greenprofit_moo.formats._files import scratch_folder, whole_file
from greenprofit_moo.results._lock import held
out = pathlib.Path(sys.argv[1])
with held(out), scratch_folder(out) as staged, whole_file(out / "report.html") as scratch:
    (staged / "front.csv").touch(), scratch.touch(), print(flush=True), sys.stdin.read()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], **pipes) as process:
        try:
            process.stdout.readline()
            with pytest.raises(gp.InputError, match="at work"), held(tmp_path):
                pass
            assert len(list(tmp_path.glob(".partial-*"))) == 2
        finally:
            process.kill()
    (tmp_path / ".DS_Store").touch()
    with claimed_output(tmp_path, "run", force=False):
        pass
    assert os.listdir(tmp_path) == [".DS_Store"]


def test_a_file_system_without_locks_is_still_written_to(tmp_path, monkeypatch):
    def acquire(*arguments):
        raise NotImplementedError

    monkeypatch.setattr(filelock.FileLock, "acquire", acquire)
    with claimed_output(tmp_path, "run", force=False) as folder:
        assert folder == tmp_path


@pytest.mark.usefixtures("in_process")
def test_a_full_disk_names_the_journal_and_the_command_resumes(folder):
    command = ("stress", folder, "--draws", 3, "--along", 0, "--force")
    with room_for(500):
        printed = greenprofit(*command, status=2)
    assert f"{folder / '.stress.journal'}: File too large. Make room" in printed.err
    assert "3 draws earn" in greenprofit(*command).out


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_names_the_file_and_keeps_what_was_there(folder):
    before, again = contents(folder), ("sweep", folder / "scenario.yaml", "--steps", 1, "--force")
    commands = {
        "scenario.yaml": (*again, "--out", folder),
        "report.html": ("report", folder),
        "plan.xlsx": ("pick", folder, "--out", folder / "plan.xlsx"),
        "plan.json": ("pick", folder, "--out", folder / "plan.json"),
    }
    for name, command in commands.items():
        with room_for(500):
            printed = greenprofit(*command, status=2)
        assert f"Error: {folder / name}: " in printed.err and "File too large" in printed.err
        assert contents(folder) == before


def test_a_baseline_that_misses_the_quota_is_stored_and_read(tmp_path):
    sweep = gp.solve_sweep(gp.load(FROZEN.parent / "cases" / "baseline-quota.yaml"), [0])
    write_results(Results(sweep.scenario, sweep.baseline, exact=sweep), tmp_path)
    assert gp.load_results(tmp_path).baseline == sweep.baseline
