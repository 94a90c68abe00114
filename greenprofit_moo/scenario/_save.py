"""Writing a scenario as YAML, a workbook or a folder of CSV."""

import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.formats._yaml import write_yaml
from greenprofit_moo.scenario._schema import Scenario
from greenprofit_moo.scenario._sources import csv_files
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.scenario.tables._blank import blank_document, blank_yaml
from greenprofit_moo.scenario.tables._sheets import table_named
from greenprofit_moo.scenario.tables._writing import Table, tables_of

_YAML = (".yaml", ".yml")
_MISTAKEN = (".csv", ".tsv", ".txt", ".json", ".toml", ".xls", ".xlsm", ".xlsb", ".xslx", ".ods")


def save(
    scenario: Scenario, target: str | os.PathLike[str], *, force: bool = False, matrix: bool = False
) -> None:
    """Write a scenario: as .yaml, as .xlsx, or under any other name as a folder of CSV.

    A target that exists is replaced only with `force`. `matrix` writes a bill of materials as items and
    operations.
    """
    _write(to_document(scenario, matrix=matrix), _checked(target, force))


def save_blank(target: str | os.PathLike[str], *, force: bool = False, matrix: bool = False) -> None:
    """Write an empty template, for a bill of materials or for a matrix."""
    path = _checked(target, force)
    if path.suffix.lower() in _YAML:
        with whole_file(path) as scratch:
            scratch.write_text(blank_yaml(matrix), encoding="utf-8")
    else:
        _write(blank_document(matrix), path)


def _checked(target: str | os.PathLike[str], force: bool) -> Path:
    path = Path(target).expanduser()
    is_file = path.suffix.lower() in (*_YAML, ".xlsx")
    if path.suffix.lower() in _MISTAKEN:
        mend = "End the name in .yaml or .xlsx, or give a folder's name for CSV."
        raise InputError(Fault(str(path), f"a scenario cannot be written as {path.suffix}.", mend))
    if path.exists() and path.is_dir() == is_file:
        raise InputError(Fault(str(path), f"is a {'folder' if is_file else 'file'}.", "Choose another name."))
    if path.exists() and not force and (is_file or any(path.iterdir())):
        raise InputError(Fault(str(path), "is already there.", "Choose another name, or give --force."))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Fault(str(path), f"its folder cannot be made: {error.strerror}.", "Check the path.")
        ) from None
    return path


def _write(document: dict[str, Any], path: Path) -> None:
    try:
        if path.suffix.lower() in _YAML:
            write_yaml(path, document)
        elif path.suffix.lower() == ".xlsx":
            from greenprofit_moo.scenario.tables._workbook import write_workbook

            write_workbook(path, tables_of(document))
        else:
            _write_folder(path, tables_of(document))
    except OSError as error:
        mend = "Close it if it is open, or choose another place."
        raise InputError(Fault(str(path), f"cannot be written: {error.strerror}.", mend)) from None


def _write_folder(folder: Path, tables: dict[str, Table]) -> None:
    """All tables are written before any is moved in. Other files in the folder stay."""
    scratch = (folder if folder.exists() else folder.parent) / f".partial-{uuid.uuid4().hex[:8]}"
    scratch.mkdir()
    try:
        for name, table in tables.items():
            write_csv(scratch / f"{name}.csv", [field.name for field in table.columns], table.rows)
        if not folder.exists():
            scratch.rename(folder)
            return
        for stale in csv_files(folder):
            if table_named(Path(stale).stem):
                (folder / stale).unlink()
        for file in list(scratch.iterdir()):
            file.replace(folder / file.name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
