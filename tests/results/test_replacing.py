"""Putting results in place of earlier ones. Windows' ways are simulated."""

import dataclasses
import errno
import os
import shutil
import stat
import tempfile
from pathlib import Path

import pytest

import greenprofit_moo as gp
from greenprofit_moo import solve
from greenprofit_moo.errors import InputError
from greenprofit_moo.formats import _files
from greenprofit_moo.results import _write
from greenprofit_moo.results._output import claimed_output, prepare_output
from greenprofit_moo.results._write import write_results
from tests.commands import greenprofit
from tests.solved import FROZEN

RUN = gp.load_results(FROZEN / "results-1")
SWEEP = dataclasses.replace(RUN, front=None, heuristic=None, comparison=None, command="sweep")
FILES = sorted(path.name for path in (FROZEN / "results-1").iterdir())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(_files, "_PAUSES", (0, 0))
    return shutil.copytree(FROZEN / "results-1", tmp_path / "run")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def folders_in(folder):
    return sorted(path.name for path in folder.iterdir() if path.is_dir())


def claim(folder, force):
    with claimed_output(folder, "run", force):
        pass


def refuse_moves(monkeypatch, refuses):
    honest = os.replace

    def replace(source, target):
        if refuses(Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "The file is being used by another process", str(source))
        honest(source, target)

    monkeypatch.setattr(os, "replace", replace)


def open_in_excel(monkeypatch, path):
    refuse_moves(monkeypatch, lambda source, target: path in (source, target))


def test_an_output_folder_is_checked_and_left_as_it_is(tmp_path):
    claim(tmp_path / "new" / "deep", force=False)
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    for folder, force, problem in (
        (tmp_path, False, "--force"),
        (notes, True, "is a file"),
        (notes / "below", True, "cannot be written"),
    ):
        with pytest.raises(InputError, match=problem):
            claim(folder, force)
    claim(tmp_path, force=True)
    assert contents(tmp_path) == {"notes.txt": b"mine"}
    (tmp_path / "front.csv").mkdir()
    with pytest.raises(InputError, match=r"a folder named front\.csv"):
        prepare_output(tmp_path, force=True)


def test_two_runs_never_mix_and_other_files_stay(folder):
    (folder / "figures").mkdir()
    for name in ("report.html", "front.png", "notes.txt", "figures/flow.svg", "figures/mine.svg"):
        (folder / name).write_text("old")
    assert write_results(SWEEP, folder) == (folder, None, "")
    left = {path.relative_to(folder).as_posix() for path in folder.rglob("*")}
    ours = {"run.json", "scenario.yaml", "baseline.csv", "sweep_exact.csv", "bound_curve.csv"}
    assert left == ours | {"notes.txt", "figures", "figures/mine.svg"}


def test_a_scenario_that_a_person_edited_is_kept(folder):
    for number in (1, 2):
        (folder / "scenario.yaml").write_text(f"extends: smartphone  # try {number}")
        assert write_results(RUN, folder).kept_scenario == folder / f"scenario.kept-{number}.yaml"
    assert (folder / "scenario.kept-1.yaml").read_text() == "extends: smartphone  # try 1"


def test_a_failed_write_leaves_the_old_results(folder, monkeypatch):
    def full_disk(*arguments):
        raise OSError("No space left on device")

    monkeypatch.setattr(_write, "record_of", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_results(SWEEP, folder)
    assert contents(folder) == contents(FROZEN / "results-1") and not folders_in(folder)


def test_an_open_file_is_named_before_solving(folder, monkeypatch):
    open_in_excel(monkeypatch, folder / "front.csv")
    monkeypatch.setattr(solve, "solve_sweep", lambda *arguments, **keywords: pytest.fail("it solved"))
    assert (
        "'front.csv' cannot be replaced. Close it"
        in greenprofit("sweep", "--out", folder, "--force", status=2).err
    )
    assert contents(folder) == contents(FROZEN / "results-1")


@pytest.mark.parametrize("name", FILES)
def test_a_file_opened_meanwhile_loses_neither_set(folder, monkeypatch, name):
    (folder / "scenario.yaml").write_text("extends: smartphone")
    before = contents(folder)
    open_in_excel(monkeypatch, folder / name)
    placed = write_results(SWEEP, folder)
    assert name in placed.problem and contents(folder) == before
    assert folders_in(folder) == [placed.folder.name] == ["new-results-1"]
    assert gp.load_results(placed.folder).exact.points == SWEEP.exact.points


def test_the_command_says_where_the_new_results_went(folder, monkeypatch):
    def solve_while_a_file_is_opened(*arguments, **keywords):
        open_in_excel(monkeypatch, folder / "baseline.csv")
        return RUN.exact

    monkeypatch.setattr(solve, "solve_sweep", solve_while_a_file_is_opened)
    printed = greenprofit("sweep", folder / "scenario.yaml", "--out", folder, "--force", status=2)
    assert f"The new ones are in {folder / 'new-results-1'}" in printed.err
    assert (
        gp.load_results(folder).command == "run"
        and gp.load_results(folder / "new-results-1").command == "sweep"
    )


def test_a_failure_half_way_in_is_rolled_back(folder, monkeypatch):
    refuse_moves(
        monkeypatch, lambda source, _: source.name == "run.json" and ".partial" in source.parent.name
    )
    assert gp.load_results(write_results(SWEEP, folder).folder).command == "sweep"
    assert contents(folder) == contents(FROZEN / "results-1")


def test_old_files_that_cannot_be_put_back_are_kept_and_named(folder, monkeypatch):
    refuse_moves(monkeypatch, lambda source, target: target == folder / "baseline.csv")
    placed = write_results(SWEEP, folder)
    assert str(folder / "earlier-results-1") in placed.problem
    assert contents(folder) | contents(folder / "earlier-results-1") == contents(FROZEN / "results-1")
    assert gp.load_results(placed.folder).command == "sweep"


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_waited_for(folder, monkeypatch):
    refusals = iter([True, True])
    refuse_moves(monkeypatch, lambda source, _: source.name == "front.csv" and next(refusals, False))
    assert write_results(SWEEP, folder).folder == folder and next(refusals, None) is None


def test_a_read_only_file_is_replaced_without_leftovers(folder, monkeypatch):
    honest = os.unlink

    def unlink(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWUSR:
            raise PermissionError(errno.EACCES, "Access is denied")
        honest(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", unlink)
    (folder / "front.csv").chmod(stat.S_IRUSR)
    prepare_output(folder, force=True)
    assert write_results(SWEEP, folder).folder == folder and not folders_in(folder)


def test_a_folder_without_write_access_is_refused_at_the_first_try(tmp_path, monkeypatch):
    """On Windows, tempfile takes the refusal for a name that is taken, and tries two billion others."""
    tries = []

    def refuse(path, *arguments, **keywords):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patched:
        patched.setattr(Path, "open", refuse)
        with pytest.raises(InputError, match="cannot be written"):
            claim(tmp_path, force=False)
    assert len(tries) == 1


def test_results_are_not_made_in_a_private_folder(folder, monkeypatch):
    """On Windows, a file keeps the owner-only access of such a folder when it is moved out."""
    honest, modes = os.mkdir, []

    def mkdir(path, mode=0o777):
        modes.append(mode)
        honest(path, mode)

    monkeypatch.setattr(os, "mkdir", mkdir)
    write_results(SWEEP, folder)
    assert set(modes) == {0o777}
    tempfile.mkdtemp(dir=folder)
    assert 0o700 in modes


def test_one_open_file_stays_whole_and_is_named(folder, monkeypatch):
    open_in_excel(monkeypatch, folder / "front.csv")
    with (
        pytest.raises(PermissionError, match=r"Close it.*front\.csv"),
        _files.whole_file(folder / "front.csv") as scratch,
    ):
        scratch.write_text("new")
    assert contents(folder) == contents(FROZEN / "results-1")
    (folder / "plan.xlsx").touch()
    open_in_excel(monkeypatch, folder / "plan.xlsx")
    assert "Close it" in greenprofit("pick", folder, "--out", folder / "plan.xlsx", "--force", status=2).err
