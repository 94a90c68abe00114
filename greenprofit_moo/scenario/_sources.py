"""Finding a scenario's file, and choosing its reader."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from greenprofit_moo.errors import Fault, Findings, InputError, nearest
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._csv_reader import CsvFile
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._grid import (
    WORKBOOK_SUFFIXES,
    Grid,
    Recogniser,
    Row,
    date_cell,
    find_header,
    is_empty,
    tidy_cell,
)
from greenprofit_moo.formats._numbers import Notation
from greenprofit_moo.formats._text import read_text
from greenprofit_moo.formats._yaml import parse_yaml
from greenprofit_moo.scenario.tables._reading import GridReader, add_tables, choose_tables
from greenprofit_moo.scenario.tables._records import is_header
from greenprofit_moo.scenario.tables._sheets import table_named

_EXAMPLES = Path(__file__).parent.parent / "examples"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_TEMPLATE = "To get one to start from: greenprofit convert smartphone TARGET."
_FROM_EXPORT = "To start from a bill of materials: greenprofit convert EXPORT TARGET.xlsx."


def built_in_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.yaml"))


def locate(reference: str, folder: Path, place: str = "") -> Path:
    """The file of a built-in name, or else the path from `folder`. `place` is where the reference stands."""
    path, names = folder / os.path.expanduser(reference), built_in_names()
    if reference in names:
        return _EXAMPLES / f"{reference}.yaml"
    if reference.strip() and os.path.exists(path):
        return path
    beside = [str(Path(reference).parent / name) for name in _listing(path.parent)[:1000]]
    meant = nearest(reference, beside, cutoff=0.8) or nearest(reference, names)
    mend = f"Did you mean '{meant}'?" if meant else f"The built-in names are {', '.join(names)}."
    problem = "is no file, folder or built-in name."
    raise InputError(
        Fault(place, f"'{reference}' {problem}", mend) if place else Fault(reference or "''", problem, mend)
    )


def _listing(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []


def csv_files(folder: Path) -> list[str]:
    """Without the hidden and lock files that macOS and spreadsheets leave."""
    names = (name for name in _listing(folder) if not name.startswith((".", "~")))
    return [name for name in names if name.lower().endswith(_TABLE_SUFFIXES)]


def read_document(path: Path, found: Findings) -> Entry:
    """The document as it was typed."""
    suffix = path.suffix.lower()
    if path.is_dir():
        return _read_folder(path, found)
    if suffix in WORKBOOK_SUFFIXES:
        from greenprofit_moo.formats._xlsx_reader import WorkbookFile

        book = WorkbookFile(path)
        places = {title: f"{path}, sheet '{title}'" for title in book.titles}
        return _read_tables(path, places, lambda title, _, most_rows: book.grid(title, most_rows), found)
    if suffix in (".csv", ".tsv"):
        raise InputError(
            Fault(str(path), "is only one table.", f"Give the folder of all tables. {_FROM_EXPORT}")
        )
    if suffix in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError(Fault(str(path), "is a kind of workbook that cannot be read.", "Save it as .xlsx."))
    source = f"built-in {path.stem}" if path.parent == _EXAMPLES else str(path)
    data = parse_yaml(read_text(path), source, found.faults)
    if not isinstance(data, Entry):
        raise InputError(Fault(source, "is empty." if data is None else "is not a scenario.", _TEMPLATE))
    data.place = source
    return data


def _read_folder(folder: Path, found: Findings) -> Entry:
    habits: dict[str, Notation] = {}

    def read(title: str, recognises: Recogniser, most_rows: int) -> Grid:
        file = CsvFile(folder / title, recognises)
        return file.grid(most_rows, habits.setdefault(file.delimiter, Notation()))

    return _read_tables(folder, {name: str(folder / name) for name in csv_files(folder)}, read, found)


def _read_tables(path: Path, places: dict[str, str], read: GridReader, found: Findings) -> Entry:
    titles, document = choose_tables(places, found), Entry(str(path))
    if not titles and len(places) == 1 and not path.is_dir():
        raise InputError(Fault(str(path), "is only one table.", _FROM_EXPORT))
    if not titles:
        mend = (
            f"Did you mean {path / 'scenario.yaml'}?" if os.path.exists(path / "scenario.yaml") else _TEMPLATE
        )
        raise InputError(
            Fault(str(path), "holds none of a scenario's tables, such as settings or grades.", mend)
        )
    add_tables(document, titles, read, found)
    return document


def bare_export(path: Path) -> Grid | None:
    """The bill of materials, if the file is one table, or a workbook with no other table of a scenario."""
    recognises = partial(is_header, table="parts")
    if not path.is_file():
        return None
    if path.suffix.lower() in _TABLE_SUFFIXES:
        file = CsvFile(path, recognises)
        is_parts = table_named(path.stem) in (None, "parts", "items")
        is_yaml = path.suffix.lower() == ".txt" and find_header(file.rows(), recognises)[1] < 2
        return file.grid(_limits.ROWS) if is_parts and not is_yaml else None
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        return None
    from greenprofit_moo.formats._xlsx_reader import WorkbookFile

    book = WorkbookFile(path)
    if any(table_named(title) not in (None, "parts", "items") for title in book.titles):
        return None
    grids = (book.grid(title, _limits.ROWS) for title in book.titles)
    return max(grids, key=lambda grid: find_header(grid.rows, recognises)[1], default=None)


def read_mapping(source: Mapping[str, Any], found: Findings) -> Mapping[str, Any]:
    """Its DataFrames are read like the sheets of a workbook."""
    frames = {str(key): value for key, value in source.items() if hasattr(value, "itertuples")}
    if not frames:
        return source
    document, notation = Entry(), Notation()
    for key, value in source.items():
        if str(key) not in frames:
            document[key] = list(value) if isinstance(value, list | tuple) else value
    titles = choose_tables({title: f"table '{title}'" for title in frames}, found)
    add_tables(document, titles, lambda title, *_: _frame_grid(title, frames[title], notation), found)
    return document


def _frame_cell(value: Any) -> Any:
    if isinstance(value, str):
        return tidy_cell(value)
    # pandas' own Timestamp and Period can be formatted as dates too.
    return date_cell(value) if hasattr(value, "strftime") else value


def _frame_grid(title: str, frame: Any, notation: Notation) -> Grid:
    if frame.index.name or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=frame.index.name or "name", allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    rows = (
        Row(number, list(map(_frame_cell, row))) for number, row in enumerate([tuple(frame.columns), *cells])
    )
    return Grid(
        f"table '{title}'", "frame", [row for row in rows if not all(map(is_empty, row.cells))], notation
    )
