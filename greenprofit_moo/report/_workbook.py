"""A plan's tables as a workbook that prints well."""

import math
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from greenprofit_moo.analysis._wording import decimals_for
from greenprofit_moo.report._colours import INK
from greenprofit_moo.report._plan_tables import Cell, PlanSheet
from greenprofit_moo.results._plan_file import PERIOD

_FITS_ACROSS, _PERIODS_ON_A_PAGE, _ROWS_ON_A_PAGE = 6, 13, 50


def write_workbook(path: Path, sheets: list[PlanSheet], notes: list[str], price_decimals: int) -> None:
    """The notes stand under the first sheet's table. Rows are streamed, as there may be 200,000."""
    workbook = Workbook(write_only=True)
    for sheet in sheets:
        worksheet = workbook.create_sheet(sheet.title)
        _lay_out(worksheet, sheet)
        _fill(worksheet, sheet, price_decimals)
        if sheet is sheets[0]:
            _add_notes(worksheet, sheet, notes)
    workbook.save(path)


def _lay_out(worksheet: Worksheet, sheet: PlanSheet) -> None:
    is_wide = len(sheet.header) > _FITS_ACROSS
    for column, cells in enumerate(zip(sheet.header, *sheet.rows, strict=True), start=1):
        longest = max(len(cell) for cell in cells if isinstance(cell, str))
        width = min(max(longest + 3, 11 if is_wide else 19), 70)
        worksheet.column_dimensions[get_column_letter(column)].width = width
    worksheet.freeze_panes, worksheet.print_title_rows = "A2", "1:1"
    worksheet.sheet_properties.pageSetUpPr.fitToPage = True
    worksheet.page_setup.fitToHeight = 0
    if is_wide:
        worksheet.freeze_panes = f"{get_column_letter(sheet.names + 1)}2"
        worksheet.print_title_cols = f"A:{get_column_letter(sheet.names)}"
        worksheet.page_setup.orientation = "landscape"
        worksheet.page_setup.fitToWidth = math.ceil((len(sheet.header) - sheet.names) / _PERIODS_ON_A_PAGE)
    if sheet.header[0] == PERIOD or len(sheet.rows) > _ROWS_ON_A_PAGE:
        worksheet.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{1 + len(sheet.rows)}"


def _fill(worksheet: Worksheet, sheet: PlanSheet, price_decimals: int) -> None:
    headings = [_cell(worksheet, text) for text in sheet.header]
    for column, heading in enumerate(headings):
        heading.font, heading.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=INK[1:])
        heading.alignment = Alignment(horizontal="left" if column < sheet.names else "right")
    worksheet.append(headings)
    of_prices = ["price" in text.lower() for text in sheet.header]
    for row in sheet.rows:
        is_price_row = "price" in str(row[0]).lower()
        worksheet.append(
            _cell(worksheet, value, price_decimals if is_price or is_price_row else None)
            for value, is_price in zip(row, of_prices, strict=True)
        )


def _add_notes(worksheet: Worksheet, sheet: PlanSheet, notes: list[str]) -> None:
    worksheet.append([])
    for row, note in enumerate(notes, start=len(sheet.rows) + 3):
        cell = _cell(worksheet, note)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        worksheet.merged_cells.add(f"A{row}:{get_column_letter(len(sheet.header))}{row}")
        worksheet.row_dimensions[row].height = 15 * (1 + len(note) // 55)
        worksheet.append([cell])


def _cell(worksheet: Worksheet, value: Cell, decimals: int | None = None) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(worksheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        # openpyxl would take "=1+1" for a formula and "#N/A" for an error.
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
        return cell
    if value is None:
        return None
    cell, decimals = (
        WriteOnlyCell(worksheet, value),
        decimals or (decimals_for(value) if abs(value) < 1 else 2),
    )
    cell.number_format = "#,##0" if isinstance(value, int) else "#,##0." + "0" * min(max(decimals, 2), 12)
    return cell
