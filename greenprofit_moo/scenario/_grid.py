"""Cells as they lie in a CSV file, a sheet or a DataFrame, and finding the header among them."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple

from greenprofit_moo.scenario._numbers import Notation, Unreadable

HEADER_ROWS = 30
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


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and not cell


def is_note(title: str) -> bool:
    """Whether a column or a sheet is plainly meant for people."""
    return bool(_NOTE.search(title))


def cell_text(cell: Any) -> str:
    if isinstance(cell, Unreadable):
        return ""
    return cell if isinstance(cell, str) else str(cell).removesuffix(".0")


def find_header(rows: Iterable[Row], recognises: Recogniser) -> tuple[int, int]:
    """The index of the first row with the most known headers, and how many it has."""
    best, most = 0, 0
    for index, row in zip(range(HEADER_ROWS), rows, strict=False):
        count = sum(bool(recognises(text)) for text in set(map(cell_text, row.cells)) if text)
        if count > most:
            best, most = index, count
        if count > max(3, len(row.cells) / 2):
            break
    return best, most
