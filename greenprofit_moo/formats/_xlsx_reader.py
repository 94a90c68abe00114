"""Reading the sheets of a workbook, within limits."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._grid import Grid, Row, date_cell, is_empty, letters, tidy_cell
from greenprofit_moo.formats._number_format import scales_by_100, shown_as
from greenprofit_moo.formats._numbers import Formatted, Notation, Percentage, Unreadable
from greenprofit_moo.formats._text import read_bytes

_Cells = Iterator[tuple[int, tuple[Any, ...]]]
_STRICT = b"http://purl.oclc.org/ooxml/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN = re.compile(
    rb"""<(?:\w+:)?(row|col)\s(?=[^>]*\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?)["'])([^>]*)>"""
)
_POSITION = re.compile(rb"""\b(r|min|max)=["'](\d+)""")
_MOST_NAMED = 8
_WIDEST_MERGE = 100
_NO_VALUE = Unreadable(
    "is a formula with no saved value.",
    "Open the workbook in Excel or LibreOffice, recalculate, and save it.",
)


class WorkbookFile:
    def __init__(self, path: Path) -> None:
        self._source, self._data = str(path), read_bytes(path)
        self._notation = Notation(point_is_usual=False, point_is_syntax=False)
        with self._guarded():
            self._archive = zipfile.ZipFile(io.BytesIO(self._data))
            # zipfile never unpacks more than a member's stated size, so the statement can be trusted.
            if sum(member.file_size for member in self._archive.infolist()) > _limits.UNPACKED_BYTES:
                problem = f"unpacks to more than the limit of {_limits.UNPACKED_BYTES // 10**6} MB."
                raise InputError(Fault(self._source, problem, "Remove the sheets that are not needed."))
            if any(_STRICT in self._archive.read(name) for name in _openings(self._archive)):
                self._data = _transitional(self._archive)
                self._archive = zipfile.ZipFile(io.BytesIO(self._data))
            self._book = self._open(saved_values=False)
            self.titles: list[str] = [sheet.title for sheet in self._book.worksheets]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """openpyxl has errors of many kinds for a damaged file, and warns of features that we do not use."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:
            problem = "is damaged, locked by a password, or not an .xlsx workbook."
            raise InputError(Fault(self._source, problem, "Save it again as an Excel workbook.")) from error

    def _open(self, saved_values: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(self._data), read_only=True, data_only=saved_values, keep_links=False
        )

    @cached_property
    def _saved(self) -> Any:
        return self._open(saved_values=True)

    @cached_property
    def _never_calculated(self) -> bool:
        """Some libraries save 0 for every formula, and ask the spreadsheet to calculate when it opens."""
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', self._archive.read("xl/workbook.xml")))

    def grid(self, title: str, most_rows: int) -> Grid:
        source = f"{self._source}, sheet '{title}'"
        with self._guarded():
            rows, formulas, struck = [], {}, []
            for number, cells in self._cells(self._book[title], source, most_rows):
                values = [_value(cell) for cell in cells]
                if not all(map(is_empty, values)):
                    rows.append(Row(number, values))
                    if any(cell.value is not None and cell.font.strike for cell in cells):
                        struck.append(number)
                    formulas[number] = (
                        values,
                        [at for at, cell in enumerate(cells) if cell.data_type == "f"],
                    )
            if any(columns for _, columns in formulas.values()):
                self._fill_results(self._cells(self._saved[title], source, most_rows), formulas)
            xml = self._archive.read(self._book[title]._worksheet_path)
            _fill_merged(rows, xml)
            is_hidden = self._book[title].sheet_state != "visible"
            notices = tuple(f"{source}: {text}" for text in _unseen(rows, xml, is_hidden, struck))
        return Grid(source, "sheet", rows, self._notation, notices)

    def _fill_results(self, saved: _Cells, formulas: dict[int, tuple[list[Any], list[int]]]) -> None:
        """`formulas` holds, by row number, the row's values and the columns that are formulas."""
        results = []
        for number, cells in saved:
            values, columns = formulas.get(number, ([], []))
            results += [(values, column, cells[column]) for column in columns]
        trusted = any(cell.value != 0 for _, _, cell in results) or not self._never_calculated
        for values, column, cell in results:
            has_value = cell.value is not None or cell.data_type == "str"
            values[column] = _value(cell) if trusted and has_value else _NO_VALUE

    def _cells(self, sheet: Any, source: str, most_rows: int) -> _Cells:
        # Counting in the raw XML refuses a huge sheet long before parsing it would.
        xml = self._archive.read(sheet._worksheet_path)
        too_long = xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>") > most_rows + 1
        too_large = xml.count(b"</c>") > _limits.CELLS
        # The stated size of a sheet is often wrong.
        sheet.reset_dimensions()
        cell_count = 0
        for number, cells in enumerate(sheet.iter_rows(), 1):
            cell_count += len(cells)
            if too_long or too_large or number > _limits.LINES or cell_count > _limits.CELLS:
                problem = f"is past the limit of {most_rows:,} rows or {_limits.CELLS:,} cells."
                raise InputError(Fault(source, problem, "Delete the rows and columns that are not needed."))
            if cells:
                yield number, cells


def _openings(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if name in ("_rels/.rels", "xl/workbook.xml")]


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """In what we read, Strict Open XML differs from the usual kind only by its namespaces."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        for name in archive.namelist():
            data = archive.read(name)
            for strict, usual in _NAMESPACES.items():
                data = data.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
            target.writestr(name, data)
    return packed.getvalue()


def _fill_merged(rows: list[Row], xml: bytes) -> None:
    """A merged cell holds for each of its rows, and a number also for each of its columns.

    Text that is merged across is a title. A row that holds nothing else stays empty.
    """
    numbers = [row.number for row in rows]
    for reference in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        start, stop = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if start == stop or numbers[start] != top or is_empty(value := rows[start].cell(left - 1)):
            continue
        right = left if isinstance(value, str) else min(right, left + _WIDEST_MERGE)
        for at in range(start, stop):
            cells = [*rows[at].cells, *[""] * (right - len(rows[at].cells))]
            cells[left - 1 : right] = [value] * (right - left + 1)
            rows[at] = Row(numbers[at], cells)


def _unseen(rows: list[Row], xml: bytes, is_hidden: bool, struck: list[int]) -> Iterator[str]:
    """People hide, filter or strike out what should not count, but also what is only in the way."""
    filled_rows = {row.number for row in rows}
    filled_columns = {at for row in rows for at, cell in enumerate(row.cells, 1) if not is_empty(cell)}
    hidden_rows, hidden_columns = [], []
    for kind, attributes in _HIDDEN.findall(xml):
        at = {key: int(number) for key, number in _POSITION.findall(attributes)}
        if kind == b"col":
            hidden_columns += [
                letters(one - 1) for one in sorted(filled_columns) if at[b"min"] <= one <= at[b"max"]
            ]
        elif at.get(b"r") in filled_rows:
            hidden_rows.append(at[b"r"])
    if is_hidden and rows:
        yield "is hidden, and was read all the same. Unhide it; or delete it if it should not count."
    for noun, places, state in (
        ("row", hidden_rows, "hidden or filtered out"),
        ("column", hidden_columns, "hidden"),
        ("row", struck, "struck out, wholly or in part"),
    ):
        if places:
            named = ", ".join(map(str, places[:_MOST_NAMED]))
            more = f" and {len(places) - _MOST_NAMED:,} more" if len(places) > _MOST_NAMED else ""
            subject = f"{noun}s {named}{more} are" if len(places) > 1 else f"{noun} {named} is"
            yield f"{subject} {state}, but read all the same. Delete what should not count."


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"holds the error {value}.", "Mend its formula, or leave the cell blank.")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return date_cell(value)
    if cell.data_type == "n" and value is not None and cell.number_format != "General":
        return _formatted(value, cell.number_format)
    return "" if value is None else tidy_cell(value) if isinstance(value, str) else value


def _formatted(value: float, number_format: str) -> Any:
    text = shown_as(value, number_format)
    is_percentage = scales_by_100(number_format)
    if "%" in text and value and not is_percentage:
        problem = f"shows {text}, but holds {value:g}: its format only adds the sign."
        return Unreadable(problem, "Format the cell as a percentage or as General, and retype it.")
    if text == str(value):
        return value
    number = (Percentage if is_percentage else Formatted)(value)
    number.text = text
    return number
