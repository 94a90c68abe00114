"""The place where results go: checking it before solving, and putting them in place of an earlier run's."""

import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._files import CLOSE_IT, is_locked, move_together, remove_folder
from greenprofit_moo.results._lock import held, looks_empty
from greenprofit_moo.results._names import FIGURES, OUR_FILES, RUN, SCENARIO, WHAT_IF_FILES, record_name


class Placed(NamedTuple):
    folder: Path
    """Where the new results are."""
    kept_scenario: Path | None = None
    """The new name of a scenario.yaml that a person wrote or edited."""
    problem: str = ""
    """Why they are not where they were meant to go."""


@contextmanager
def claimed_output(out: Path | None, command: str, force: bool) -> Iterator[Path]:
    """The folder for a command's results, checked and kept from other commands. By default a new one."""
    folder = out or _new_folder(command)
    with held(folder):
        prepare_output(folder, force)
        yield folder


def _new_folder(command: str) -> Path:
    """Making it settles which of two commands that start together gets it."""
    (runs := Path("results", "runs")).mkdir(parents=True, exist_ok=True)
    while True:
        with suppress(FileExistsError):
            (folder := _free_name(runs, f"{command}-{{}}")).mkdir()
            return folder


def prepare_output(folder: Path, force: bool) -> None:
    """Raise an InputError if results cannot go there. Nothing is removed."""

    def refuse(problem: str, mend: str) -> InputError:
        return InputError(Fault(f"--out {folder}", problem, mend))

    folder.mkdir(parents=True, exist_ok=True)
    if not force and not looks_empty(folder):
        raise refuse("is not empty.", "Name a new folder, or add --force to replace the results in it.")
    for name in OUR_FILES:
        if (folder / name).is_dir():
            raise refuse(f"holds a folder named {name}.", "Rename that, or name another folder.")
    if locked := [name for name in OUR_FILES if is_locked(folder / name)]:
        raise refuse(f"{some_of(locked)} cannot be replaced.", f"{CLOSE_IT}, or name another folder.")


def recorded(path: Path, key: str) -> Any:
    """A value in a JSON file of ours; None if it cannot be read."""
    try:
        return json.loads(path.read_bytes())[key]
    except (OSError, ValueError, LookupError, TypeError):
        return None


def stale_what_ifs(folder: Path, scenario_content: str) -> list[str]:
    """What sensitivity, stress or equilibrium wrote for a scenario with another digest."""
    return [
        name
        for command, files in WHAT_IF_FILES.items()
        if isinstance(digests := recorded(folder / record_name(command), "holds_for"), list)
        and scenario_content not in digests
        for name in files
        if (folder / name).is_file()
    ]


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def put_in_place(staged: Path, folder: Path) -> Placed:
    """Swap the folder's results for the staged ones: all files or none. If none, both sets are kept."""
    earlier = _free_name(folder, "earlier-results-{}")
    stale = stale_what_ifs(folder, recorded(staged / RUN, "scenario_content_sha256"))
    aside = {name: earlier / name for name in (*OUR_FILES, *stale) if (folder / name).is_file()}
    kept = None
    if SCENARIO in aside and _is_a_persons(folder, staged / SCENARIO):
        kept = aside[SCENARIO] = _free_name(folder, "scenario.kept-{}.yaml")
    new = [name for name in reversed(OUR_FILES) if (staged / name).exists()]
    try:
        move_together(
            [(folder / name, place) for name, place in aside.items()]
            + [(staged / name, folder / name) for name in new]
        )
    except OSError as error:
        _remove_if_empty(earlier / FIGURES, earlier)
        stranded = f"Some of the earlier results are now in {earlier}."
        state = stranded if earlier.exists() else "The earlier results are as they were."
        problem = f"{error.filename or folder} could not be replaced ({error.strerror or error}). {state}"
        return Placed(_rescued(staged, folder, new), problem=problem)
    remove_folder(earlier)
    _remove_if_empty(folder / FIGURES)
    return Placed(folder, kept)


def _rescued(staged: Path, folder: Path, names: list[str]) -> Path:
    """By copying, which works even while another program holds the staged files."""
    rescue = _free_name(folder, "new-results-{}")
    rescue.mkdir()
    for name in names:
        # A file that is no longer staged was moved in, and could not be moved back.
        shutil.copyfile((staged if (staged / name).exists() else folder) / name, rescue / name)
    return rescue


def _free_name(folder: Path, pattern: str) -> Path:
    return next(path for n in itertools.count(1) if not os.path.lexists(path := folder / pattern.format(n)))


def _remove_if_empty(*folders: Path) -> None:
    for folder in folders:
        if not folder.is_symlink():
            with suppress(OSError):
                folder.rmdir()


def _is_a_persons(folder: Path, replacement: Path) -> bool:
    """Whether a person wrote or edited the folder's scenario. One that cannot be read may be theirs."""
    try:
        return digest(folder / SCENARIO) not in (
            digest(replacement),
            recorded(folder / RUN, "scenario_sha256"),
        )
    except OSError:
        return True
