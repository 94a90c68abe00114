"""A plan's tables as a workbook that prints well."""

import math
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from greenprofit_moo.analysis._wording import decimals_for
from greenprofit_moo.report._colours import INK
from greenprofit_moo.report._plan_tables import Cell, PlanSheet
from greenprofit_moo.results._plan_file import PERIOD

_FITS_ACROSS, _PERIODS_ON_A_PAGE = 6, 13


def write_workbook(path: Path, sheets: list[PlanSheet], notes: list[str], price_decimals: int) -> None:
    """The notes stand under the first sheet's table."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for sheet in sheets:
        _fill(workbook.create_sheet(sheet.title), sheet, price_decimals)
    first = workbook.worksheets[0]
    for row, note in enumerate(notes, start=first.max_row + 2):
        _put(first, row, 1, note)
        first.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(sheets[0].header))
        first.cell(row, 1).alignment = Alignment(wrap_text=True, vertical="top")
        first.row_dimensions[row].height = 15 * (1 + len(note) // 55)
    workbook.save(path)


def _fill(worksheet: Worksheet, sheet: PlanSheet, price_decimals: int) -> None:
    least_width = 19 if len(sheet.header) <= _FITS_ACROSS else 11
    for column, cells in enumerate(zip(sheet.header, *sheet.rows, strict=True), start=1):
        for row, value in enumerate(cells, start=1):
            is_price = "price" in f"{cells[0]} {worksheet.cell(row, 1).value}".lower()
            _put(worksheet, row, column, value, price_decimals if is_price else None)
        heading = worksheet.cell(1, column)
        heading.font, heading.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=INK[1:])
        heading.alignment = Alignment(horizontal="left" if column <= sheet.names else "right")
        longest = max(len(cell) for cell in cells if isinstance(cell, str))
        worksheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 3, least_width), 70)
    worksheet.freeze_panes, worksheet.print_title_rows = "A2", "1:1"
    worksheet.sheet_properties.pageSetUpPr.fitToPage = True
    worksheet.page_setup.fitToHeight = 0
    if len(sheet.header) > _FITS_ACROSS:
        worksheet.freeze_panes = worksheet.cell(2, sheet.names + 1).coordinate
        worksheet.print_title_cols = f"A:{get_column_letter(sheet.names)}"
        worksheet.page_setup.orientation = "landscape"
        worksheet.page_setup.fitToWidth = math.ceil((len(sheet.header) - sheet.names) / _PERIODS_ON_A_PAGE)
    elif sheet.header[0] == PERIOD:
        worksheet.auto_filter.ref = worksheet.dimensions


def _put(worksheet: Worksheet, row: int, column: int, value: Cell, decimals: int | None = None) -> None:
    cell = worksheet.cell(row, column)
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
        # openpyxl would take "=1+1" for a formula and "#N/A" for an error.
        cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
    elif value is not None:
        cell.value = value
        decimals = decimals or (decimals_for(value) if abs(value) < 1 else 2)
        cell.number_format = "#,##0" if isinstance(value, int) else "#,##0." + "0" * min(max(decimals, 2), 12)
