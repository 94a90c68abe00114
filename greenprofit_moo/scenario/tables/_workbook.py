"""A workbook that explains itself: units, a note on each column, drop-downs and checks on entry."""

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.formats._grid import letters
from greenprofit_moo.scenario._fields import Declared, range_of
from greenprofit_moo.scenario.tables._sheets import meaning_of, settings
from greenprofit_moo.scenario.tables._writing import Table, default_of

_SPARE_ROWS = 2000
_MOST_DESCRIBED = 60
_TEXT_FORMAT = "@"
_FACE = "Calibri"
_REFERENCES = {"parent": "parts", "item": "items", "grade": "grades", "operation": "operations"}
_TO_FILL = PatternFill("solid", fgColor="FFF2B3")
_YELLOW = "Yellow cells are what the export could not tell: fill them in. Then fill in the other sheets."
_FILLS = {True: PatternFill("solid", fgColor="1F4E5F"), False: PatternFill("solid", fgColor="DCE9ED")}
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_INTRODUCTION = (
    "Fill in the sheets from left to right, save, and run: greenprofit check FILE.xlsx",
    "With today's prices and units in observed, a segment needs only its size, and a grade no curve.",
    "Then run: greenprofit calibrate FILE.xlsx FITTED.xlsx. Competitors and responses may stay empty.",
    "Dark columns are always required. Point at a header to see its note, and when it is needed.",
    "A blank cell means not given. Money and impact are in the units that you name in the settings.",
    "Columns may stand in any order. A column or a sheet with 'note' in its name is ignored.",
    "A column such as works:good or uses:labour is there once for each grade or resource: keep them in step.",
    "For sheets and columns on several offers, periods, stock or spare parts, convert with --full.",
)


def write_workbook(path: Path, tables: dict[str, Table]) -> None:
    book = Workbook()
    # There are no formulas to calculate, and a reader would distrust those that users add.
    book.calculation.fullCalcOnLoad = False
    _write_guide(book.active, tables)
    for name, table in tables.items():
        _write_table(book.create_sheet(name), table, tables)
    _dress_settings(book["settings"], tables["settings"])
    for sheet in book:
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    with whole_file(path) as scratch:
        book.save(scratch)


def _put(sheet: Any, row: int, column: int, value: Any) -> Any:
    cell = sheet.cell(row, column, repr(value) if isinstance(value, float) else value)
    if isinstance(value, float):
        # Given as a float, openpyxl would keep only 16 of the 17 digits.
        cell.data_type = "n"
    elif isinstance(value, str):
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@", "'")):
            cell.quotePrefix = True
    return cell


def _note(field: Declared) -> str:
    unit, allowed = field.unit and f"Unit: {field.unit}.", range_of(field) and f"Allowed: {range_of(field)}."
    return " ".join(filter(None, (field.meaning, unit, allowed, default_of(field, has_parts=False))))


def _write_table(sheet: Any, table: Table, tables: dict[str, Table]) -> None:
    for number, row in enumerate(table.rows, 2):
        for column, value in enumerate(row, 1):
            if value is not None and value != "":
                _put(sheet, number, column, value)
    for row_index, index in table.to_fill:
        sheet.cell(row_index + 2, index + 1).fill = _TO_FILL
    marked = {index for _, index in table.to_fill}
    for index, field in enumerate(table.columns):
        header, dimension = _put(sheet, 1, index + 1, field.name), sheet.column_dimensions[letters(index)]
        header.font = Font(_FACE, 11, bold=True, color="FFFFFF" if field.required else "000000")
        header.fill = _TO_FILL if index in marked and not field.required else _FILLS[field.required]
        header.alignment = Alignment(
            "right" if field.kind in ("number", "amounts") else "left", "top", wrap_text=True
        )
        header.comment = Comment(_note(field), "greenprofit", height=130, width=320)
        if field.unit:
            # The format shows the unit, while the cell's text stays the bare name.
            header.number_format = f'@" [{field.unit}]"'
        longest_word = max(map(len, (*field.name.split(), f"[{field.unit}]")))
        dimension.width = max(longest_word + 3, 11)
        if field.kind == "text":
            # Excel would make a date of a part named 1-2.
            dimension.number_format = _TEXT_FORMAT
            dimension.width = min(max([20, *(len(str(row[index])) + 2 for row in table.rows)]), 45)
        cells = f"{letters(index)}2:{letters(index)}{len(table.rows) + _SPARE_ROWS}"
        _validate(sheet, cells, field, tables)
    sheet.row_dimensions[1].height = 62 if sheet.title == "matrix" else 46
    sheet.freeze_panes = "B2"


def _validate(sheet: Any, cells: str, field: Declared, tables: dict[str, Table]) -> None:
    source, limits = _REFERENCES.get(field.name) if field.kind == "text" else None, field.limits
    if source in tables:
        rule = DataValidation("list", f"{source}!$A$2:$A${len(tables[source].rows) + _SPARE_ROWS}")
    elif field.kind in ("choice", "yes/no"):
        rule = DataValidation("list", '"' + ",".join(map(str, field.choices or ("yes", "no"))) + '"')
    elif len(limits) == 2:
        rule = DataValidation("decimal", min(limits.values()), max(limits.values()), operator="between")
    elif limits:
        ((kind, limit),) = limits.items()
        operator = {
            "ge": "greaterThanOrEqual",
            "gt": "greaterThan",
            "lt": "lessThan",
            "le": "lessThanOrEqual",
        }[kind]
        rule = DataValidation("decimal", limit, operator=operator)
    else:
        return
    rule.allow_blank, rule.showErrorMessage, rule.errorStyle = True, True, "warning"
    rule.error = f"Allowed: {range_of(field) or 'a value from the list'}."
    rule.add(cells)
    sheet.add_data_validation(rule)


def _dress_settings(sheet: Any, table: Table) -> None:
    sheet.column_dimensions["B"].number_format = "General"
    sheet.column_dimensions["D"].width = 100
    for number, (path, _, _, meaning) in enumerate(table.rows, 2):
        sheet.cell(number, 1).font = Font(_FACE, 11, bold=meaning.endswith("Required."))
        # A description of several lines would make its row tall.
        sheet.row_dimensions[number].height = 16
        sheet.cell(number, 2).alignment = Alignment("left", "top")
        _validate(sheet, f"B{number}", settings()[path], {})


def _write_guide(sheet: Any, tables: dict[str, Table]) -> None:
    sheet.title, sheet.sheet_view.showGridLines = "read me", False
    sheet.append(["A scenario for greenprofit"])
    sheet["A1"].font = Font(_FACE, 14, bold=True)
    is_started = any(table.to_fill for table in tables.values())
    for line in (*[_YELLOW] * is_started, *_INTRODUCTION):
        sheet.append([line])
    for name, table in tables.items():
        row = sheet.max_row + 2
        for column, text in enumerate((name, meaning_of(name)), 1):
            cell = _put(sheet, row, column, text)
            cell.font, cell.fill = Font(_FACE, 11, bold=True), _FILLS[False]
        for offset, field in enumerate(
            () if name in ("settings", "matrix") else table.columns[:_MOST_DESCRIBED], 1
        ):
            for column, text in enumerate((field.name, _note(field)), 1):
                _put(sheet, row + offset, column, text).alignment = _WRAPPED
            sheet.row_dimensions[row + offset].height = 15 * (1 + len(_note(field)) // 110)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 110
