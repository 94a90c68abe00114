"""Reading a table of numbers with known headers, such as a file of plans."""

import csv
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from greenprofit_moo.errors import Fault, InputError, nearest, some_of, suggest
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._csv_reader import CsvFile
from greenprofit_moo.formats._grid import (
    WORKBOOK_SUFFIXES,
    Grid,
    Row,
    cell_text,
    find_header,
    is_empty,
    is_note,
    split_at_header,
)
from greenprofit_moo.formats._numbers import BadValueError, is_blank, is_dash, parse_number, shown
from greenprofit_moo.formats._text import Names, fold_key

_MOST_SLIPS = 3
"""More unknown columns than this are not slips of the keyboard."""


class NumberTable(NamedTuple):
    """The wanted columns that the file has, by name. A blank number is NaN."""

    numbers: dict[str, NDArray[np.float64]]
    texts: dict[str, list[str]]
    places: list[str]
    notices: list[str]


class _Headers:
    """Finds "takeback:good" from " Takeback: GOOD"."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = Names(names)
        self.heads = {fold_key(head): head for head in {name.partition(":")[0] for name in names}}

    def find(self, text: str) -> str | None:
        if text in self.names.known:
            return text
        head, colon, rest = text.partition(":")
        return self.names.find(self.heads.get(fold_key(head[:100]), head) + colon + rest.strip())


def read_number_table(path: Path, numbers: Sequence[str], texts: Sequence[str] = ()) -> NumberTable:
    """From CSV or .xlsx. A column that looks like a mistyped one of these is a fault; others are ignored."""
    headers = _Headers([*numbers, *texts])
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        from greenprofit_moo.formats._xlsx_reader import WorkbookFile

        book = WorkbookFile(path)
        grids = (book.grid(title, _limits.LINK_ROWS) for title in book.titles)
        return _read_cells(
            max(grids, key=lambda grid: find_header(grid.rows, headers.find)[1]), headers, texts
        )
    file = CsvFile(path, headers.find, _limits.PLAN_FILE_BYTES)
    with suppress(ValueError, StopIteration, csv.Error):
        return _read_clean(file, headers, texts)
    return _read_cells(file.grid(_limits.LINK_ROWS, most_cells=_limits.PLAN_CELLS), headers, texts)


def _read_clean(file: CsvFile, headers: _Headers, texts: Sequence[str]) -> NumberTable:
    """The quick way, for a file as we write it; a ValueError for any other."""
    lines = file.lines()
    titles = next(csv.reader([next(lines)]))
    if len(set(titles)) < len(titles) or not all(title in headers.names.known for title in titles):
        raise ValueError
    words: dict[int, list[str]] = {column: [] for column, title in enumerate(titles) if title in texts}
    values = np.empty((file.most_rows(len(titles)), len(titles)))
    count = 0
    for count, line in enumerate(lines, 1):
        cells: list[Any] = line.rstrip("\n").split(",")
        if len(cells) != len(titles) or '"' in line or not any(cells):
            raise ValueError
        for column, column_words in words.items():
            column_words.append(cells[column].strip())
            cells[column] = ""
        # Most cells of a large plan are 0, and comparing is quicker than converting.
        values[count - 1] = [0.0 if cell == "0" else float(cell) if cell else np.nan for cell in cells]
        if np.isfinite(values[count - 1]).sum() + cells.count("") < len(cells):
            raise ValueError
    return NumberTable(
        {title: values[:count, column] for column, title in enumerate(titles) if column not in words},
        {titles[column]: column_words for column, column_words in words.items()},
        [f"{file.source}, line {number}" for number in range(2, count + 2)],
        [],
    )


def _read_cells(grid: Grid, headers: _Headers, texts: Sequence[str]) -> NumberTable:
    header, rows = split_at_header(grid, headers.find, ", ".join(list(headers.names.known)[:3]))
    faults, notices = list[Fault](), list(grid.notices)
    columns = _read_header(grid, header, headers, faults, notices)
    rows = [row for row in rows if not all(is_empty(row.cell(column)) for column in columns.values())]
    last = max(columns.values())
    if grid.kind == "csv" and rows and len(rows[-1].cells) <= last and sum(map(bool, rows[-1].cells)) > 4:
        faults.append(
            Fault(grid.place(rows[-1]), "has fewer cells than the header.", "Is the file cut short?")
        )
    cells = {name: [row.cell(column) for row in rows] for name, column in columns.items()}
    words = {name: list(map(cell_text, cells.pop(name))) for name in texts if name in cells}
    # With its type, because TRUE equals 1.
    distinct = {(type(cell), cell) for column in cells.values() for cell in column}
    for _, cell in distinct:
        grid.notation.observe(cell)
    parsed = {key: _parsed(key[1], grid) for key in distinct}
    numbers = {}
    for name, column_cells in cells.items():
        values = [parsed[type(cell), cell] for cell in column_cells]
        for index, value in enumerate(values):
            if isinstance(value, BadValueError):
                faults.append(
                    Fault(f"{grid.place(rows[index], columns[name])} ({name})", value.problem, value.mend)
                )
                values[index] = np.nan
        numbers[name] = np.array(values, dtype=float)
    if faults:
        raise InputError(*faults)
    return NumberTable(numbers, words, [grid.place(row) for row in rows], notices)


def _parsed(cell: Any, grid: Grid) -> float | BadValueError:
    try:
        return np.nan if is_blank(cell) or is_dash(cell) else parse_number(cell, grid.notation)
    except BadValueError as error:
        return error


def _read_header(
    grid: Grid, header: Row, headers: _Headers, faults: list[Fault], notices: list[str]
) -> dict[str, int]:
    titles = list(map(cell_text, header.cells))
    names, columns = [headers.find(title) for title in titles], dict[str, int]()
    absent, unknown = sorted(headers.names.known.keys() - set(names)), {}
    for column, (title, name) in enumerate(zip(titles, names, strict=True)):
        place, (head, colon, _) = grid.place(header, column), title.partition(":")
        if name:
            if columns.setdefault(name, column) != column:
                faults.append(Fault(place, f"the column {shown(title)} is repeated.", "Keep one of them."))
        elif (colon and fold_key(head) in headers.heads) or (
            not is_note(title) and nearest(title, absent, 0.75)
        ):
            unknown[title] = place
        elif title and not is_note(title):
            notices.append(f"{place}: the column {shown(title)} is not known, and was ignored.")
    if len(unknown) > _MOST_SLIPS:
        problem = f"the columns {some_of(list(unknown), _MOST_SLIPS)} are not known."
        raise InputError(Fault(grid.place(header), problem, "Is the file from another scenario?"))
    for title, place in unknown.items():
        faults.append(Fault(place, f"the column {shown(title)} is not known.", suggest(title, absent)))
    return columns
