"""A study's folder: its lock, its manifest, and the journal from which it resumes."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.study._records import Record

FORMAT = 2
MANIFEST = "study.json"
JOURNAL = "journal.jsonl"
TABLES = ("runs", "summary", "tests", "reference", "trials", "importances")
FIGURES = ("convergence", "boxes", "gaps", "heatmap", "attainment", "sensitivity", "tuning")
FIGURE_FORMATS = ("png", "svg", "pdf")
_LOCK = ".lock"
_SCRATCH = ".partial-*"


class Journal:
    """Records by key, one a line. It is only appended to, so a kill can tear just the last line."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.records: dict[str, Record] = {}
        file.seek(0)
        line = b"\n"
        for line in file:
            try:
                entry = json.loads(line)
                self.records[entry["key"]] = dict(entry["record"])
            except (ValueError, KeyError, TypeError):
                continue  # Its job is done again.
        if not line.endswith(b"\n"):
            file.write(b"\n")

    def add(self, key: str, record: Record) -> None:
        self._file.write(json.dumps({"key": key, "record": record}, separators=(",", ":")).encode() + b"\n")
        # Before the slow flush, so that a Ctrl-C during it finds the record in both places.
        self.records[key] = record
        self._file.flush()


@contextmanager
def open_study(folder: Path, manifest: dict[str, Any], force: bool) -> Iterator[Journal]:
    """Lock the folder. Resume if it holds the study with this manifest's fingerprint, else start anew."""
    from filelock import FileLock, Timeout

    if folder.exists() and not folder.is_dir():
        raise InputError(Fault(str(folder), "is a file.", "Give --out a folder."))
    if folder.is_dir() and not force:
        # Before the lock too, so that no lock file is left in a folder that is not ours.
        _refuse_other_content(folder, manifest)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            Fault(str(folder), "another command is at work in it.", "Wait for it, or give another --out.")
        ) from None
    try:
        if not force:
            _refuse_other_content(folder, manifest)
        if _fingerprint_in(folder) != manifest["fingerprint"]:
            _remove_results(folder)
        for scratch in folder.glob(_SCRATCH):
            scratch.unlink()
        with whole_file(folder / MANIFEST) as scratch:
            scratch.write_text(json.dumps({"format": FORMAT, **manifest}, indent=1) + "\n", encoding="utf-8")
        with (folder / JOURNAL).open("a+b") as file:
            yield Journal(file)
    finally:
        lock.release()


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        raise InputError(Fault(str(path), "is missing or damaged.", "Run the study again.")) from None
    if manifest.get("format") not in range(1, FORMAT + 1):
        problem = f"has format {manifest.get('format')!r}, and this version reads formats up to {FORMAT}."
        raise InputError(Fault(str(path), problem, "Use the version that wrote it."))
    return manifest


def _fingerprint_in(folder: Path) -> str | None:
    try:
        return read_manifest(folder).get("fingerprint")
    except InputError:
        return None


def _refuse_other_content(folder: Path, manifest: dict[str, Any]) -> None:
    # Listed first: a command that starts meanwhile writes its manifest before anything else.
    empty = all(path.name == _LOCK or path.match(_SCRATCH) for path in folder.iterdir())
    found = _fingerprint_in(folder)
    if empty or found == manifest["fingerprint"]:
        return
    problem = (
        "holds another study: the config, a scenario or the package's version has changed."
        if found
        else "is not empty, and holds no study that can be resumed."
    )
    raise InputError(Fault(str(folder), problem, "Give another --out, or --force to start anew in it."))


def _remove_results(folder: Path) -> None:
    """Only what a study writes. The journal goes last, since the rest can be made again from it."""
    figures = [f"{figure}.{suffix}" for figure in FIGURES for suffix in FIGURE_FORMATS]
    for name in [*(f"{table}.csv" for table in TABLES), *figures, "report.html", "best.yaml", JOURNAL]:
        try:
            (folder / name).unlink(missing_ok=True)
        except PermissionError:
            mend = "If it is open in another program, close it. The old study's runs are kept."
            raise InputError(Fault(str(folder / name), "cannot be removed.", mend)) from None
