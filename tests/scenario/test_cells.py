"""What a workbook shows, hides or strikes out; and numbers that cannot be meant."""

import openpyxl
import pytest
from openpyxl.styles import Font

import greenprofit_moo as gp
from greenprofit_moo.formats._number_format import shown_as
from greenprofit_moo.scenario._observed import today_of
from greenprofit_moo.scenario.advice._warnings import warnings_of
from tests.scenario.samples import lamp, only_fault, pump


def workbook(folder, title, *rows, change=lambda sheet: None):
    """An extension of the chair. A pair is a value and its format."""
    book = openpyxl.Workbook()
    book.active.title = "settings"
    for row in (["setting", "value"], ["extends", "office-chair"]):
        book.active.append(row)
    sheet = book.create_sheet(title)
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column)
            cell.value, cell.number_format = value if isinstance(value, tuple) else (value, "General")
    change(sheet)
    book.save(folder / "s.xlsx")
    return folder / "s.xlsx"


@pytest.mark.parametrize(
    ("number", "number_format", "text"),
    [
        (471, "00000", "00471"),
        (4711, "000-000", "004-711"),
        (471, '"P-"0000', "P-0471"),
        (12345678, r"00\.000\.000", "12.345.678"),
        (2025.1, "0.00", "2025.10"),
        (1.5, "0.0#", "1.5"),
        (100_000, "0.00E+00", "1.00E+05"),
        (1234567.5, "#,##0", "1,234,568"),
        (-1200, "#,##0.00_);[Red](#,##0.00)", "(1,200.00)"),
        (14, "0.00 [$€-407]", "14.00 €"),
        (0.25, "+0%;-0%", "+25%"),
        (471, "@", "471"),
    ],
)
def test_the_text_that_a_cell_shows(number, number_format, text):
    assert shown_as(number, number_format) == text


def test_a_label_is_the_text_that_its_cell_shows(tmp_path):
    rows = [["new", (430.4, "0"), 3500, (2025.1, "0.00")], ["new", 410, 3950, (2025.09, "0.00")]]
    today = today_of(gp.load(workbook(tmp_path, "observed", ["name", "price", "units", "when"], *rows)))
    assert (today["new"].when, today["new"].price) == ("2025.10", 430.4)
    rows = [["Shell", (471, "00000")], ["Mechanism", (1.23456789012346e18, "0")]]
    scenario = gp.load(workbook(tmp_path, "parts", ["name", "part_number"], *rows))
    assert {part.part_number for part in scenario.parts} == {None, "00471", "1234567890123460000"}
    assert "keeps only 15 digits" in scenario._notices[0]


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ((0.25, "+0%;-0%"), "'+25%' is a percentage"),
        ((0, "+0%;-0%"), "'+0%' is a percentage"),
        ((-0.1, "0%;(0%)"), "'-10%' is a percentage"),
        ((125, '0"%"'), "shows 125%, but holds 125"),
    ],
)
def test_a_change_is_no_factor(tmp_path, cell, said):
    assert said in only_fault(workbook(tmp_path, "periods", ["name", "segments.*.size*"], ["Q1", cell]))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda sheet: setattr(sheet, "sheet_state", "hidden"), "is hidden, and was read"),
        (lambda sheet: setattr(sheet, "sheet_state", "veryHidden"), "is hidden, and was read"),
        (lambda sheet: sheet.row_dimensions.group(2, 9, hidden=True), "rows 2, 3 are hidden"),
        (lambda sheet: sheet.column_dimensions.group("C", "H", hidden=True), "column C is hidden"),
        (lambda sheet: setattr(sheet["A3"], "font", Font(strike=True)), "row 3 is struck out"),
    ],
)
def test_what_is_read_unseen_is_named(tmp_path, change, said):
    rows = (["name", "performance", "price"], ["A", 0.5, 300], ["B", 0.6, 350])
    scenario = gp.load(workbook(tmp_path, "competitors", *rows, change=change))
    (notice,) = scenario._notices
    assert f"sheet 'competitors': {said}" in notice and scenario.competitors[-1].price == 350


def test_a_note_right_under_the_periods(tmp_path):
    periods = "name,segments.Farms.size\nQ1,5\nQ2,6\nQ3,\n"
    assert "line 5: looks like a footnote" in only_fault(
        pump(tmp_path, periods=periods + "All are estimates,")
    )
    for name in ("Draft", "Rest of the year", "After the price rise"):
        assert f"'{name}' counts as a period" in gp.load(pump(tmp_path, periods=periods + name))._notices[0]
    assert not gp.load(pump(tmp_path, periods=periods))._notices


def test_a_period_that_reads_like_a_note_is_saved_as_a_period(tmp_path):
    scenario = gp.load(
        lamp() | {"periods": [{"name": name} for name in ("Now", "Soon", "After we have moved")]}
    )
    gp.save(scenario, tmp_path / "s")
    assert gp.load(tmp_path / "s") == scenario


@pytest.mark.parametrize(("low", "high", "count"), [(80, 120, 1), (0.1, 0.2, 1), (0.8, 120, 1), (1, 1.2, 0)])
def test_a_range_that_is_no_range_of_factors(low, high, count):
    uncertain = [{"name": "size", "path": "segments.*.size", "low": low, "high": high}]
    warnings = warnings_of(gp.load(lamp() | {"uncertain": uncertain}))
    assert sum("low and high are factors" in text for text in warnings) == count


@pytest.mark.parametrize(
    "path", ["operations.Weld block.uses.Workshop hours", "operations.Weld block.cost", "grades.*.min_price"]
)
def test_absurd_numbers_are_named(path):
    assert any("is 1e+15, so large" in text for text in warnings_of(gp.load("diesel-engine", {path: 1e15})))


def test_a_number_that_the_exact_method_cannot_take_is_bad_input():
    scenario = gp.load("diesel-engine", {"operations.Weld block.uses.Workshop hours": 1e15})
    with pytest.raises(gp.InputError, match="too many orders of magnitude"):
        gp.solve_sweep(scenario, [0], workers=1)


def test_a_limit_may_be_huge():
    assert warnings_of(gp.load(lamp(), {"operations.Open.capacity": 1e15})) == []


def test_tables_too_large_to_read_again_are_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr("greenprofit_moo.formats._limits.CELLS", 100)
    with pytest.raises(gp.InputError, match=r"could not be read again. Write it as \.yaml"):
        gp.save(gp.load("office-chair"), tmp_path / "s")
    assert not list(tmp_path.iterdir())


def test_save_names_a_wrong_argument(tmp_path):
    with pytest.raises(gp.InputError, match="scenario: is a str"):
        gp.save("smartphone", tmp_path / "s.yaml")
    with pytest.raises(gp.InputError, match="target: is a NoneType"):
        gp.save(gp.load(lamp()), None)
