"""The place where results go: checking it before solving, and clearing it of an earlier run."""

import hashlib
import itertools
import json
import shutil
import tempfile
from pathlib import Path

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.results._names import FIGURES, OUR_FILES, RUN, SCENARIO


def prepare_output(folder: Path, force: bool) -> None:
    """Make the folder if need be, or raise an InputError if results cannot go there. Nothing is removed."""

    def refuse(problem: str, mend: str) -> InputError:
        return InputError(Fault(f"--out {folder}", problem, mend))

    try:
        if folder.exists() and not folder.is_dir():
            raise refuse("is a file.", "Name a folder.")
        folder.mkdir(parents=True, exist_ok=True)
        if not force and any(folder.iterdir()):
            raise refuse("is not empty.", "Name a new folder, or add --force to replace the results in it.")
        for name in OUR_FILES:
            if (folder / name).is_dir():
                raise refuse(f"holds a folder named {name}.", "Rename that, or name another folder.")
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise refuse(f"cannot be written to ({error.strerror}).", "Name another folder.") from None


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def keep_users_scenario(folder: Path, replacement: Path) -> Path | None:
    """Copy the folder's scenario.yaml aside if a person wrote or edited it. Return the copy."""
    present = folder / SCENARIO
    if not present.is_file() or digest(present) in (digest(replacement), _digest_on_record(folder)):
        return None
    names = (folder / f"scenario.kept-{number}.yaml" for number in itertools.count(1))
    return Path(shutil.copy2(present, next(name for name in names if not name.exists())))


def _digest_on_record(folder: Path) -> str | None:
    try:
        return str(json.loads((folder / RUN).read_bytes())["scenario_sha256"])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def remove_our_files(folder: Path) -> None:
    for name in OUR_FILES:
        if (folder / name).is_file():
            (folder / name).unlink()
    figures = folder / FIGURES
    if figures.is_dir() and not figures.is_symlink() and not any(figures.iterdir()):
        figures.rmdir()
