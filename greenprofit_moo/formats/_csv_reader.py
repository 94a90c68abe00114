"""Reading CSV, whatever its delimiter."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._csv_writer import unescape_text
from greenprofit_moo.formats._grid import Grid, Recogniser, Row, find_header, tidy_cell
from greenprofit_moo.formats._numbers import Notation
from greenprofit_moo.formats._text import read_text

_DELIMITERS = ",;\t|"
# No text holds a NUL. If this line does not come back as a row of its own, a quote was left open.
_END = "\0"
_CODE_FENCE = re.compile(r"```\w*")


class CsvFile:
    """The delimiter is the one under which most headers are known."""

    def __init__(self, path: Path, recognises: Recogniser, most_bytes: int = _limits.FILE_BYTES) -> None:
        self.source, self._text = str(path), read_text(path, most_bytes)
        self._line_ends = self._text.count("\n")
        if self._line_ends > _limits.LINES:
            raise InputError(
                Fault(self.source, f"is past the limit of {_limits.LINES:,} lines.", "Remove some.")
            )
        self.delimiter = max(_DELIMITERS, key=lambda delimiter: self._score(delimiter, recognises))

    def _score(self, delimiter: str, recognises: Recogniser) -> int:
        try:
            return find_header(self._rows(delimiter), recognises)[1] if delimiter in self._text else 0
        except InputError:
            return 0

    def rows(self) -> Iterator[Row]:
        return self._rows(self.delimiter)

    def most_rows(self, width: int) -> int:
        """How many rows of this many cells the text can hold."""
        return min(self._line_ends, len(self._text) // width) + 1

    def lines(self) -> Iterator[str]:
        return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", self._text))

    def _rows(self, delimiter: str) -> Iterator[Row]:
        reader = csv.reader(chain(self.lines(), [_END]), delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for cells in reader:
                if cells == [_END]:
                    return
                if cells and cells[-1].endswith(_END):
                    break
                if "".join(cells).strip() and not _CODE_FENCE.fullmatch(cells[0]):
                    yield Row(line, [unescape_text(tidy_cell(cell)) for cell in cells])
                line = reader.line_num + 1
        except csv.Error:
            pass
        problem = "has a quote that is never closed, or a cell of great length."
        raise InputError(Fault(f"{self.source}, line {line}", problem, 'Write a quote within text as "".'))

    def grid(self, most_rows: int, siblings: Notation | None = None, most_cells: int = _limits.CELLS) -> Grid:
        if self._text.count(self.delimiter) > most_cells:
            raise InputError(
                Fault(self.source, f"is past the limit of {most_cells:,} cells.", "Remove some.")
            )
        rows = []
        for row in self.rows():
            rows.append(row)
            if len(rows) > most_rows + 1:
                raise InputError(
                    Fault(self.source, f"is past the limit of {most_rows:,} rows.", "Remove some.")
                )
        # Spreadsheets leave the comma as delimiter only where the decimal mark is a point.
        notation = Notation(point_is_usual=self.delimiter == ",", point_is_syntax=False, siblings=siblings)
        return Grid(self.source, "csv", rows, notation)
