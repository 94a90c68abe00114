"""The transition matrix as the paper lays it out: items down, operations across, inputs negative."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._entry import BROKEN
from greenprofit_moo.formats._grid import (
    Grid,
    Row,
    cell_text,
    is_empty,
    is_note,
    split_at_header,
)
from greenprofit_moo.formats._numbers import BadValueError, is_blank, is_dash, parse_number
from greenprofit_moo.formats._text import Names, fold_key, tidy_name

_LAYOUT = "Head the first column 'item', and each further one with the name of an operation."


class Flow(NamedTuple):
    operation: str
    operation_place: str
    item: str
    amount: Any
    """Negative for an input; BROKEN if it cannot be read."""
    place: str


def is_matrix_header(text: str, operations: Names) -> bool:
    return _is_corner(text) or operations.find(text) is not None


def _is_corner(text: str) -> bool:
    return fold_key(text) in ("item", "items", "name")


def read_matrix(grid: Grid, operations: Names, faults: list[Fault]) -> Iterator[Flow]:
    if not grid.rows:
        return
    header, rows = split_at_header(grid, lambda text: is_matrix_header(text, operations), "item, OPERATION")
    titles = [tidy_name(cell_text(cell)) for cell in header.cells]
    first = next((column for column, title in enumerate(titles) if operations.find(title)), 0)
    corner = next((column for column, title in enumerate(titles) if _is_corner(title)), first - 1)
    if corner < 0:
        raise InputError(Fault(grid.source, "has no column with the names of the items.", _LAYOUT))
    cells = [
        (row, column, cell)
        for row in rows
        for column, cell in enumerate(row.cells)
        if column != corner and not is_empty(cell)
    ]
    columns = _operation_columns(grid, header, corner, {column for _, column, _ in cells}, operations, faults)
    cells = [(row, column, cell) for row, column, cell in cells if column in columns]
    for _, _, cell in cells:
        grid.notation.observe(cell)
    items = _item_rows(grid, list({row.number: row for row, _, _ in cells}.values()), corner, faults)
    for row, column, cell in cells:
        if row.number not in items or is_blank(cell) or is_dash(cell):
            continue
        place = grid.place(row, column)
        try:
            amount = parse_number(cell, grid.notation)
        except BadValueError as error:
            faults.append(
                Fault(f"{place} ({items[row.number]} in {titles[column]})", error.problem, error.mend)
            )
            amount = BROKEN
        yield Flow(titles[column], grid.place(header, column), items[row.number], amount, place)


def _operation_columns(
    grid: Grid, header: Row, corner: int, filled: set[int], operations: Names, faults: list[Fault]
) -> set[int]:
    columns: dict[str, int] = {}
    for column in sorted(filled):
        title = tidy_name(cell_text(header.cell(column)))
        name, place = operations.find(title), grid.place(header, column)
        # The paper numbers its rows in a column before the names.
        if name is None and (is_note(title) or (column < corner and not title)):
            continue
        if not title:
            faults.append(Fault(place, "the column has values, but no header.", _LAYOUT))
        elif columns.setdefault(name or title, column) != column:
            faults.append(Fault(place, f"the column '{title}' is repeated.", "Keep one of them."))
    return set(columns.values())


def _item_rows(grid: Grid, rows: list[Row], corner: int, faults: list[Fault]) -> dict[int, str]:
    numbers: dict[str, int] = {}
    for row in rows:
        name = tidy_name(cell_text(row.cell(corner)))
        if not name:
            faults.append(
                Fault(grid.place(row, corner), "the row has values, but names no item.", "Name it.")
            )
        elif numbers.setdefault(name, row.number) != row.number:
            faults.append(
                Fault(grid.place(row, corner), f"the row '{name}' is repeated.", "Keep one of them.")
            )
    return {number: name for name, number in numbers.items()}
