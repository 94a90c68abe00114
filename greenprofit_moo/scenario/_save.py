"""Writing a scenario as YAML, a workbook or a folder of CSV."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError, some_of
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._csv_writer import write_csv
from greenprofit_moo.formats._files import scratch_folder, whole_file
from greenprofit_moo.formats._grid import Grid
from greenprofit_moo.formats._yaml import write_yaml
from greenprofit_moo.scenario._fields import lists
from greenprofit_moo.scenario._offers import offers_of
from greenprofit_moo.scenario._periods import periods_of
from greenprofit_moo.scenario._schema import Record, Scenario
from greenprofit_moo.scenario._sources import csv_files
from greenprofit_moo.scenario.document._plain import to_document
from greenprofit_moo.scenario.tables._sheets import table_named
from greenprofit_moo.scenario.tables._templates import blank_document, blank_yaml
from greenprofit_moo.scenario.tables._writing import Table, tables_of
from greenprofit_moo.scenario.tables.bills._template import export_tables

_YAML = (".yaml", ".yml")
_COLUMNS_OF_A_SHEET = 16_384
_MISTAKEN = (".csv", ".tsv", ".txt", ".json", ".toml", ".xls", ".xlsm", ".xlsb", ".xslx", ".ods")


def save(
    scenario: Scenario, target: str | os.PathLike[str], *, force: bool = False, matrix: bool = False
) -> None:
    """Write a scenario: as .yaml, as .xlsx, or under any other name as a folder of CSV.

    A target that exists is replaced only with `force`. `matrix` writes a bill of materials as items and
    operations.
    """
    save_as(scenario, target, force=force, matrix=matrix, full=False)


def save_as(
    scenario: Scenario, target: str | os.PathLike[str], *, force: bool, matrix: bool, full: bool
) -> None:
    """`save`, where `full` writes the tables and columns that are not in use too."""
    if not isinstance(scenario, Scenario):
        mend = "Write save(scenario, target), with the result of load(...) or a calibration's .scenario."
        raise InputError(Fault("scenario", f"is a {type(scenario).__name__}.", mend))
    document = _as_matrix(scenario) if matrix and scenario.parts else to_document(scenario)
    path = _checked(target, force)
    with _writing(path):
        if path.suffix.lower() in _YAML:
            write_yaml(path, document)
        else:
            _write_tables(path, tables_of(document, full))


def save_blank(
    target: str | os.PathLike[str], *, force: bool = False, matrix: bool = False, full: bool = False
) -> None:
    """Write an empty template, for a bill of materials or for a matrix."""
    path = _checked(target, force)
    with _writing(path):
        if path.suffix.lower() in _YAML:
            with whole_file(path) as scratch:
                scratch.write_text(blank_yaml(matrix, full), encoding="utf-8")
        else:
            _write_tables(path, tables_of(blank_document(matrix), full))


def save_export(export: Grid, target: Path, *, force: bool, totals: bool, full: bool) -> list[str]:
    """Write a template with the parts of an exported bill of materials. Returns what to tell the user."""
    if target.suffix.lower() in _YAML:
        mend = "Write a workbook, fill it in, and then convert that."
        raise InputError(Fault(str(target), "an export is not yet a scenario, so it cannot be YAML.", mend))
    found = Findings([], [])
    tables = export_tables(export, totals, full, found)
    path = _checked(target, force)
    with _writing(path):
        _write_tables(path, tables)
    return found.notices


def _as_matrix(scenario: Scenario) -> dict[str, Any]:
    """A period's paths name parts, which a matrix lacks. So it gets those of the numbers that they change."""
    if names := [row.name for row in scenario.uncertain if row.path.casefold().startswith("parts")]:
        mend = "Leave --matrix out, or drop them: --set 'uncertain.NAME.drop=yes'."
        raise InputError(
            Fault("uncertain", f"the paths of {some_of(names)} name parts, which a matrix lacks.", mend)
        )
    document, usual = to_document(scenario, matrix=True), dict(_numbers(scenario))
    for period, during in zip(document.get("periods", ()), periods_of(scenario), strict=False):
        # An amount that is left out is 0.
        numbers = dict.fromkeys(usual, 0.0) | dict(_numbers(during))
        period["set"] = {path: number for path, number in numbers.items() if number != usual.get(path)}
    return document


def _numbers(scenario: Scenario) -> Iterator[tuple[str, float]]:
    """Each number of the scenario as a matrix, by its path."""
    records: dict[str, Record | None] = {"product": scenario.product, "takeback": scenario.takeback}
    for section in (
        name for name in lists() if name not in ("parts", "periods", "returns", "observed", "uncertain")
    ):
        entries = offers_of(scenario) if section == "offers" else getattr(scenario, section)
        records |= {f"{section}.{entry.name}": entry for entry in entries}
    for holder, record in records.items():
        for name, value in record or ():
            if isinstance(value, float):
                yield f"{holder}.{name}", value
            elif isinstance(value, Mapping):
                yield from ((f"{holder}.{name}.{key}", amount) for key, amount in value.items())


def _checked(target: str | os.PathLike[str], force: bool) -> Path:
    if not isinstance(target, str | os.PathLike):
        raise InputError(
            Fault("target", f"is a {type(target).__name__}.", "Give a path, such as 'mine.yaml'.")
        )
    path = Path(target).expanduser()
    is_file = path.suffix.lower() in (*_YAML, ".xlsx")
    if path.suffix.lower() in _MISTAKEN:
        mend = "End the name in .yaml or .xlsx, or give a folder's name for CSV."
        raise InputError(Fault(str(path), f"a scenario cannot be written as {path.suffix}.", mend))
    if path.exists() and path.is_dir() == is_file:
        raise InputError(Fault(str(path), f"is a {'folder' if is_file else 'file'}.", "Choose another name."))
    if (
        path.exists()
        and not force
        and (is_file or any(not one.name.startswith(".") for one in path.iterdir()))
    ):
        raise InputError(Fault(str(path), "is already there.", "Choose another name, or give --force."))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Fault(str(path), f"its folder cannot be made: {error.strerror}.", "Check the path.")
        ) from None
    return path


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        mend = "Close it if it is open, or choose another place."
        raise InputError(Fault(str(path), f"cannot be written: {error.strerror}.", mend)) from None


def _write_tables(path: Path, tables: dict[str, Table]) -> None:
    is_workbook = path.suffix.lower() == ".xlsx"
    for name, table in tables.items():
        rows, columns = len(table.rows), len(table.columns)
        if rows * columns > _limits.CELLS or (is_workbook and columns > _COLUMNS_OF_A_SHEET):
            problem = f"its table {name}, of {rows:,} rows and {columns:,} columns, could not be read again."
            raise InputError(Fault(str(path), problem, "Write it as .yaml."))
    if is_workbook:
        from greenprofit_moo.scenario.tables._workbook import write_workbook

        write_workbook(path, tables)
    else:
        _write_folder(path, tables)


def _write_folder(folder: Path, tables: dict[str, Table]) -> None:
    """All tables are written before any is moved in. Other files in the folder stay."""
    with scratch_folder(folder if folder.exists() else folder.parent) as scratch:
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
