"""A study's folder: its lock, its manifest, and the journal from which it resumes."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.results._lock import held, looks_empty
from greenprofit_moo.study._records import Record

FORMAT = 2
MANIFEST = "study.json"
JOURNAL = "journal.jsonl"
FRONTS = "fronts"
LATEX = "tables.tex"
TABLES = ("runs", "summary", "tests", "ranks", "levels", "traces", "reference", "trials", "importances")
FIGURES = (
    "convergence",
    "boxes",
    "gaps",
    "heatmap",
    "attainment",
    "sensitivity",
    "ranks",
    "levels",
    "tuning",
)
FIGURE_FORMATS = ("png", "svg", "pdf")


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
        line = json.dumps({"key": key, "record": record}, separators=(",", ":")).encode() + b"\n"
        try:
            self._file.write(line)
            # Before the slow flush, so that a Ctrl-C during it finds the record in both places.
            self.records[key] = record
            self._file.flush()
        except OSError as error:
            error.filename = self._file.name
            error.add_note("What was finished is kept, and the same command resumes.")
            raise


class _StudyJournal(Journal):
    """All records are kept in memory, so a run's front goes to a file of its own, which its record names."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file)
        self._folder = Path(file.name).parent
        for key, record in list(self.records.items()):
            if "front" in record and not (self._folder / record["front"]).is_file():
                del self.records[key]  # Its run is done again.

    def add(self, key: str, record: Record) -> None:
        if "front" in record:
            name = f"{FRONTS}/{key.split()[1]}.csv"
            (self._folder / FRONTS).mkdir(exist_ok=True)
            write_csv(self._folder / name, ("profit", "saving"), record["front"])
            record = record | {"front": name}
        super().add(key, record)


@contextmanager
def open_journal(path: Path | None, kind: type[Journal] = Journal) -> Iterator[Journal]:
    """Without a path, it is kept in memory."""
    file = io.BytesIO() if path is None else path.open("a+b")
    try:
        yield kind(file)
    finally:
        with suppress(OSError):  # Only what `add` could not write is left, and that has been reported.
            file.close()


@contextmanager
def open_study(folder: Path, manifest: dict[str, Any], force: bool) -> Iterator[Journal]:
    """Lock the folder. Resume if it holds the study with this manifest's fingerprint, else start anew."""
    with held(folder):
        if not force:
            _refuse_other_content(folder, manifest)
        if _fingerprint_in(folder) != manifest["fingerprint"]:
            _remove_results(folder)
        with whole_file(folder / MANIFEST) as scratch:
            scratch.write_text(json.dumps({"format": FORMAT, **manifest}, indent=1) + "\n", encoding="utf-8")
        with open_journal(folder / JOURNAL, _StudyJournal) as journal:
            yield journal


def is_study(folder: Path) -> bool:
    return (folder / MANIFEST).is_file()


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
    found = _fingerprint_in(folder)
    if looks_empty(folder) or found == manifest["fingerprint"]:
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
    tables = [f"{table}.csv" for table in TABLES]
    fronts = [f"{FRONTS}/{path.name}" for path in (folder / FRONTS).glob("[0-9a-f]" * 32 + ".csv")]
    for name in [*tables, *figures, LATEX, "report.html", "best.yaml", *fronts, JOURNAL]:
        try:
            (folder / name).unlink(missing_ok=True)
        except PermissionError:
            mend = "If it is open in another program, close it. The old study's runs are kept."
            raise InputError(Fault(str(folder / name), "cannot be removed.", mend)) from None
