"""Cells as they lie in a CSV file, a sheet or a DataFrame, and finding the header among them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from greenprofit_moo.errors import Fault, InputError, some_of
from greenprofit_moo.formats._numbers import DateCell, Formatted, Notation, Unreadable

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_HEADER_ROWS = 30
"""A header is looked for among this many rows that hold something."""
_NOTE = re.compile(
    r"\b(notes?|comments?|remarks?|description|sources?|memo|meaning|read ?me|unnamed)(\b|_)"
    r"|^(#|no\.?|index|units?)$",
    re.IGNORECASE,
)

Recogniser = Callable[[str], object]
"""Whether a text is one of the headers that are looked for."""


class Row(NamedTuple):
    number: int
    cells: Sequence[Any]
    """A blank cell is "". Text is stripped."""

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""


class Grid(NamedTuple):
    """The rows that hold something."""

    source: str
    kind: Literal["csv", "sheet", "frame"]
    rows: list[Row]
    notation: Notation
    notices: tuple[str, ...] = ()
    """What was read though the user may not see it, such as hidden rows."""

    def place(self, row: Row, column: int | None = None) -> str:
        if self.kind == "csv":
            return f"{self.source}, line {row.number}" + (
                "" if column is None else f", column {letters(column)}"
            )
        if column is None or self.kind == "frame":
            return f"{self.source}, row {row.number}" if row.number else f"{self.source}, header"
        return f"{self.source}, cell {letters(column)}{row.number}"


def letters(column: int) -> str:
    """A spreadsheet's name for the column with this index."""
    rest, last = divmod(column, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


def tidy_cell(text: str) -> str:
    """Stripped, and without the codes such as _x000D_ that a workbook has for a line end or a tab."""
    if "_x00" in text:
        text = re.sub(r"_x000([9AD])_", lambda code: chr(int(code[1], 16)), text, flags=re.IGNORECASE)
    return text.strip()


def date_cell(moment: object) -> DateCell:
    text = str(moment).removesuffix(" 00:00:00")
    mend = "Excel turns entries such as 1/2 or 1.5 into dates: format the cell as General, and retype it."
    cell = DateCell(f"holds a date or time ({text}).", mend)
    cell.text = text
    return cell


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and not cell


def is_note(title: str) -> bool:
    """Whether a column or a sheet is plainly meant for people."""
    return bool(_NOTE.search(title))


def cell_text(cell: Any) -> str:
    if isinstance(cell, Unreadable):
        return ""
    if isinstance(cell, Formatted):
        return cell.text
    return cell if isinstance(cell, str) else str(cell).removesuffix(".0")


def find_header(rows: Iterable[Row], recognises: Recogniser) -> tuple[int, int]:
    """The index of the first row with the most known headers, and how many it has."""
    best, most = 0, 0
    for index, row in zip(range(_HEADER_ROWS), rows, strict=False):
        count = sum(bool(recognises(text)) for text in set(map(cell_text, row.cells)) if text)
        if count > most:
            best, most = index, count
        if count > max(3, len(row.cells) / 2):
            break
    return best, most


def split_at_header(grid: Grid, recognises: Recogniser, example: str) -> tuple[Row, list[Row]]:
    """The header and the rows below it. `example` shows the user what a header looks like."""
    at, known = find_header(grid.rows, recognises)
    if not known:
        widest = max(grid.rows[:_HEADER_ROWS], key=lambda row: len(_texts(row)), default=Row(0, ()))
        found = f" The columns that were found are {some_of(_texts(widest), 12)}." if widest.cells else ""
        mend = f"Begin with a row of column names: {example}, ..."
        raise InputError(Fault(grid.source, f"has no header that is known.{found}", mend))
    header, rows = grid.rows[at], grid.rows[at + 1 :]
    faults = [
        Fault(
            grid.place(row), "looks like data, but stands above the header.", "Move it below, or remove it."
        )
        for row in grid.rows[:at]
        if _looks_like_data(row)
    ]
    if faults := [*faults, *_overflow_faults(grid, header, rows)]:
        raise InputError(*faults)
    return header, rows


def _texts(row: Row) -> list[str]:
    return [text[:60] for text in map(cell_text, row.cells) if text]


def _looks_like_data(row: Row) -> bool:
    """Sorting a sheet can move its header down. A title, or a row that numbers the columns, is no data."""
    texts = (cell_text(float(cell) if isinstance(cell, Formatted) else cell) for cell in row.cells)
    numbers = [text for text in texts if re.fullmatch(r"-?[\d.,]+%?", text)]
    return len(numbers) > 1 and numbers != [str(count) for count in range(1, len(numbers) + 1)]


def _overflow_faults(grid: Grid, header: Row, rows: list[Row]) -> Iterator[Fault]:
    """In CSV, a delimiter inside a value without quotes moves the rest of its row to the wrong columns."""
    width, ragged = len(header.cells), len({len(row.cells) for row in rows}) > 1
    for row in rows if grid.kind == "csv" else ():
        if len(row.cells) > width and (ragged or any(row.cells[width:])):
            problem = f"has {len(row.cells)} cells, but the header has {width}."
            yield Fault(
                grid.place(row), problem, 'Put a value that holds the delimiter in quotes, as in "1,5".'
            )
