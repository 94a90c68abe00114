"""What people do to their files, and a careless reader would take for something else."""

import datetime
import zipfile

import openpyxl
import pandas as pd
import pytest
import yaml

from greenprofit_moo.scenario._load import load
from greenprofit_moo.scenario._save import save
from tests.scenario.samples import LAMP, PUMP, cart, lamp, only_fault, pump, written

RIVALS = "name,performance,price\nA,0.5,100\nB,0.8,300"
GRADES = "name,available,full_takeback_price\ngood,100,30"


@pytest.mark.parametrize(
    ("table", "text", "label"),
    [
        ("segments", PUMP["segments"] + "\nTotal,1000,39000,0.9", "Total"),
        ("segments", PUMP["segments"] + "\nGRAND TOTAL:,950,,", "GRAND TOTAL:"),
        ("segments", PUMP["segments"] + "\nAll buyers,1000,21600,0.48", "All buyers"),
        ("segments", PUMP["segments"] + "\nYhteensä,1000,39000,0.9", "Yhteensä"),
        ("segments", PUMP["segments"] + "\nYhteensä,1000,19500,0.45", "Yhteensä"),
        ("segments", PUMP["segments"].replace("Plants", "Whole market,1000,9,0.1\nPlants"), "Whole market"),
        ("competitors", RIVALS + "\nAverage,0.7,210", "Average"),
        ("competitors", RIVALS + "\nMarket average,0.65,200", "Market average"),
        ("segments", PUMP["segments"] + "\nTotal (2025),1100,20000,0.5", "Total (2025)"),
        ("periods", "name,segments.Farms.size\nH1,40\nH2,70\nFull year,110", "Full year"),
        ("parts", PUMP["parts"] + "\nSum,,7,,,300,12", "Sum"),
    ],
)
def test_a_row_of_totals_is_named(tmp_path, table, text, label):
    fault = only_fault(pump(tmp_path, **{table: text}))
    assert f"{table}.csv, line" in fault and f"the row '{label}' looks like a total" in fault


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("segments", PUMP["segments"] + "\nMines,1000,12000,0.5"),
        ("segments", "name,size,critical_price,reman_factor\nTotal,600,30000,0.6"),
        ("competitors", RIVALS + "\nMiddle,0.65,200"),
        ("competitors", RIVALS + "\nTotal Pumps Ltd,0.6,250"),
        ("competitors", "name,performance,price,note\nA,0.5,100,\nTotal,0.8,300,Not a total"),
    ],
)
def test_an_entry_that_only_resembles_one_is_read(tmp_path, table, text):
    assert len(getattr(load(pump(tmp_path, **{table: text})), table)) == text.count("\n")


@pytest.mark.parametrize(
    ("table", "text", "label"),
    [
        ("segments", PUMP["segments"] + "\nEurope,1000,21600,0.48", "Europe"),
        ("segments", PUMP["segments"] + "\nSubtotal EU,1000,21600,0.48\nAsia,70,9000,0.5", "Subtotal EU"),
        ("competitors", RIVALS + "\nIndustry avg,0.7,210", "Industry avg"),
        ("competitors", RIVALS.replace("A,", "Average,0.7,210\nA,"), "Average"),
        ("periods", "name,segments.Farms.size\nH1,40\nH2,70\nFY25,110", "FY25"),
        ("competitors", RIVALS + "\nC,1.3,400\nTotalEnergies,0.7,800", None),
        ("competitors", "name,performance,price,note\nA,0.5,100,\nMean Well,0.8,300,not a total", None),
    ],
)
def test_a_row_that_may_be_a_total_gets_a_warning(tmp_path, table, text, label):
    notices = load(pump(tmp_path, **{table: text}))._notices
    assert [f"'{label}' counts as one of the {table}" in notice for notice in notices] == [True] * bool(label)


def test_a_grade_may_be_average(tmp_path):
    parts = "name,parent,works:good,works:average,works:poor,purchase_cost\nPump,,,,,\nShaft,Pump,1,1,1,9"
    for rest in ("\naverage,200,20\npoor,300,10", "\npoor,300,10\naverage,250,15"):
        assert len(load(pump(tmp_path, parts=parts, grades=GRADES + rest)).grades) == 3


@pytest.mark.parametrize("form", ["s.xlsx", "s"])
def test_an_entry_named_total_survives_saving(tmp_path, form):
    document = lamp()
    document["competitors"].append({"name": "Total", "performance": 1, "price": 9})
    save(load(document), tmp_path / form)
    assert load(tmp_path / form) == load(document)


@pytest.mark.parametrize(
    "units", [",buyers,EUR,%", "[text],[-],[€/unit],[0-1]", "Unit,1000s,kg CO2e,", ",,$,"]
)
def test_a_row_of_units_is_named(tmp_path, units):
    segments = PUMP["segments"].replace("Plants", f"{units}\nPlants")
    assert "segments.csv, line 2: looks like a row of units" in only_fault(pump(tmp_path, segments=segments))


def test_what_stands_under_the_periods_is_no_period(tmp_path):
    periods = "name,segments.Farms.size\nQ1,5\nQ2,6\nQ3,"
    for footnote in ("\nSource: sales", "\n\nFigures from sales"):
        assert "looks like a footnote" in only_fault(pump(tmp_path, periods=periods + footnote))
    assert len(load(pump(tmp_path, periods=f"```csv\n{periods}\n```")).periods) == 3


@pytest.mark.parametrize(
    "header",
    [
        "Quarter,segments.Farms.size,grades.good.available",
        "name,SEGMENTS. FARMS. Size,Grades.Good.Available",
        "name,segments.Farms.size (buyers),grades.good.available [units]",
    ],
)
def test_periods_that_grow_evenly_under_any_header(tmp_path, header):
    scenario = load(pump(tmp_path, periods=f"{header}\nQ1,100,10\nQ2,200,20\nQ3,300,30"))
    assert scenario.periods[2].set == {"segments.Farms.size": 300, "grades.good.available": 30}
    assert not scenario._notices


def test_brackets_after_an_amount_belong_to_its_name(tmp_path):
    path = "operations.Assemble.outputs.Lamp (R)"
    document = yaml.safe_load(LAMP.replace("Lamp", "Lamp (R)"))
    save(load(document | {"periods": [{"name": "Q1", "set": {path: 0.9}}]}), tmp_path)
    assert load(tmp_path).periods[0].set == {path: 0.9}


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        (",Q1,Q2\nsegments.Farms.size,5,6", "line 2: has the values of 'segments.Farms.size' in a row"),
        ("name,segments.Farms.size (thousands)\nQ1,5", "gives a scale"),
        ("name,discount_rate\nQ1,0.1", "cannot vary by period"),
        ("name,segments.Farms.size,grades.good.available\n1,5,2\n2,6,3\n2025,11,5", "looks like a total"),
    ],
)
def test_periods_that_would_be_misread(tmp_path, periods, words):
    assert words in only_fault(pump(tmp_path, periods=periods))


def test_a_date_may_name_a_period(tmp_path):
    path, book = workbook_of(load(lamp() | {"periods": [{"name": "Q1"}]}), tmp_path)
    book["periods"]["A2"] = datetime.date(2025, 1, 1)
    book.save(path)
    assert load(path).periods[0].name == "2025-01-01"
    assert load(pd.read_excel(path, sheet_name=None)) == load(path)


def test_unknown_headers_are_listed_with_those_that_are_missing(tmp_path):
    fault = only_fault(pump(tmp_path, competitors="Firma,Güte,Preis\nA,1,2"))
    assert "'Firma', 'Güte', 'Preis'" in fault and "name, performance, price" in fault
    fault = only_fault(pump(tmp_path, competitors="Firma,Güte,price\nA,1,2"))
    assert "has the columns 'Firma', 'Güte', 'price', but lacks 'name', 'performance'" in fault


def test_a_column_that_resembles_a_later_field_is_still_only_ignored(tmp_path):
    scenario = load(pump(tmp_path, competitors="name,performance,price,Market share\nA,1,2,30%"))
    assert scenario.format == 1 and "'Market share' is not known" in scenario._notices[0]


def test_a_number_with_the_point_that_pandas_adds_names_the_same_part(tmp_path):
    parts = "name,parent,quantity,works:1.0,purchase_cost\n7100,,,,\n7110,7100.0,2,0.8,100"
    scenario = load(pump(tmp_path, parts=parts, grades=GRADES.replace("good", "1")))
    assert (scenario.parts[1].parent, scenario.product.new_cost) == ("7100", 200)


def test_a_blank_in_an_extension_keeps_the_bases_value_and_null_does_not(tmp_path):
    base = load(written(tmp_path, LAMP + "takeback: {discard_impact: 4}", "base.yaml"))
    text = """
    extends: base.yaml
    name: lamp
    takeback:
    #  minimum_rate: 20%
    competitors:
    #  - {name: Rival, price: 40}
    operations:
    - name: Open
      cost:
      outputs:
        Bulb:
    """
    assert load(written(tmp_path, text)) == base
    erased = load(written(tmp_path, text.replace("takeback:", "takeback: null")))
    assert (base.takeback.discard_impact, erased.takeback.discard_impact) == (4, 0)
    assert "'takebak' is not known" in only_fault(written(tmp_path, text.replace("takeback", "takebak")))


@pytest.mark.parametrize(
    ("change", "mend"),
    [
        ("parts.Tyre.purchase_cost=+20%", "*=1.2"),
        ("parts.Tyre.purchase_impact=-10%", "*=0.9"),
        ("grades.used.available=80%", "*=0.8"),
        ("segments.Shops.size=120 %", "*=1.2"),
        ("parts.Tyre.works_in_faulty=+10%", "*=1.1"),
        ("parts.Tyre.purchase_cost*=+20%", "*=1.2"),
        ("parts.Tyre.purchase_cost*=-20%", "*=0.8"),
        ("periods=[{name: Q1, set: {segments.Shops.size: 20%}}]", "*=1.2"),
    ],
)
def test_a_percentage_that_is_no_share_is_refused(change, mend):
    fault = only_fault(cart(), [change])
    assert "is a percentage" in fault and mend in fault


def workbook_of(scenario, folder):
    save(scenario, folder / "s.xlsx")
    return folder / "s.xlsx", openpyxl.load_workbook(folder / "s.xlsx")


def test_so_is_a_cell_that_shows_money_as_a_percentage(tmp_path):
    path, book = workbook_of(load(lamp()), tmp_path)
    book["competitors"]["B2"].number_format = book["competitors"]["C2"].number_format = "0%"
    book.save(path)
    assert "cell C2 (competitors.Rival.price): '4000%' is a percentage" in only_fault(path)


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    scenario = load("office-chair", {"parts.Mechanism.works.poor": 0.95})
    path, book = workbook_of(scenario, tmp_path)
    book["grades"].merge_cells("C2:C3")
    book["parts"].merge_cells("B4:B6")
    book["parts"].merge_cells("D7:E7")
    book.save(path)
    assert load(path) == scenario


def test_the_code_of_a_line_end_does_not_stay_in_a_name(tmp_path):
    path, book = workbook_of(load(lamp()), tmp_path)
    book["competitors"]["A2"], book["competitors"]["C1"] = "Big_x000D_\nrival_x000D_", "price_x000D_"
    book.save(path)
    assert load(path).competitors[0].name == "Big rival"
    assert load(pd.read_excel(path, sheet_name=None)) == load(path)


def test_strict_open_xml(tmp_path):
    path, _ = workbook_of(load(lamp()), tmp_path)
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "strict.xlsx", "w") as target:
        for name in source.namelist():
            data = source.read(name).replace(b"<workbook ", b'<workbook conformance="strict" ')
            for part in (b"spreadsheetml/%smain", b"officeDocument/%srelationships"):
                usual = b"schemas.openxmlformats.org/" + part % b"2006/"
                data = data.replace(usual, b"purl.oclc.org/ooxml/" + part % b"")
            target.writestr(name, data)
    assert load(tmp_path / "strict.xlsx") == load(lamp())
